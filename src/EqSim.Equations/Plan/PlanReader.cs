using System.Text;
using EqSim.Symbolic;

namespace EqSim.Equations;

/// <summary>Reads what <see cref="PlanWriter"/> wrote, field for field.</summary>
public sealed class PlanReader
{
    private readonly byte[] image;
    private readonly List<Domain> domains = [Domain.Point];
    private int position;

    private PlanReader(byte[] image) => this.image = image;

    public static ModelPlan Read(byte[] image) => new PlanReader(image).Plan();

    private ModelPlan Plan() =>
        new()
        {
            Name = Text(),
            Experiment = Experiment(),
            EquationCount = Integer(),
            SlotCount = Integer(),
            Presets = List(() => new Preset(Integer(), Integer(), Number(), Integer(), Integer())),
            Strings = List(Text),
            Variables = Variables(),
            Nominals = Sequence(),
            Kernels = List(() => new Kernel(List(Instruction), List(Number), Sequence(), Integer(), Sequence())),
            OutputCounts = Sequence(),
            Schedules = List(Schedule),
            Loops = List(Loop),
            MixedLoops = List(() =>
                new MixedLoopPlan(Sequence(), Sequence(), Sequence(), Sequence(), Flag(), Schedule())
                {
                    Guide = Guide(),
                }
            ),
            Jacobian = new JacobianPlan(Pattern(), Sequence(), Sequence()),
            Indicators = List(() => new IndicatorPlan(Integer(), Integer(), Integer())),
            Probes = Probes(),
            OutputProbes = Probes(),
            Deadlines = List(() => new DeadlinePlan(Integer(), Integer())),
            Samples = List(() => new SamplePlan(Integer(), Integer(), Integer(), Integer())),
            Delays = List(() => new DelayPlan(Integer(), Integer(), Integer(), Flag(), Integer())),
            DiscretePres = List(Pre),
            ContinuousPres = List(Pre),
            DerivativeInputs = Optional(),
            Varying = Optional(),
            InitialActions = List(Action),
            Checks = List(Action),
            EventActions = List(Action),
            StateSets = List(() =>
                new StateSetPlan(Sequence(), Sequence(), Sequence(), Sequence(), Pattern(), Integer())
            ),
            Regularity = new RegularityPlan(Schedule(), List(() => new MatrixPlan(Sequence(), Pattern(), Sequence()))),
            Destructors = List(() => new DestructorPlan(Integer(), Integer())),
            HasHomotopy = Flag(),
            Sources = List(() =>
                new PlanSource(
                    Text(),
                    Flag() ? new SourceLocation(Text(), Integer(), Integer(), Integer(), Text()) : null
                )
                {
                    Domain = DomainOnce(),
                }
            ),
            Sets = List(() => new SetPlan(List(SlotPlace), Sequence(), List(Dependences).SingleOrDefault()))
                .SingleOrDefault(),
        };

    private DependenceStep[] Dependences() => List(() => new DependenceStep(Sequence(), Sequence(), Optional()));

    private SlotPlace? SlotPlace() =>
        (PlaceTag)Integer() switch
        {
            PlaceTag.Stored => new StoredPlace(
                DomainOnce(),
                List(() => new ArrayHome(Integer(), Map())).SingleOrDefault()
            ),
            PlaceTag.View => new ViewPlace(DomainOnce(), List(() => new ViewPart(Box(), Integer(), Map()))),
            PlaceTag.Listed => new ListedPlace(DomainOnce(), Sequence()),
            PlaceTag.Iterator => new IteratorPlace(DomainOnce(), Integer()),
            _ => null,
        };

    // The iterators are variables of the flat model, which a plan does not know.
    private Domain DomainOnce()
    {
        if (Integer() is >= 0 and var number)
        {
            return domains[number];
        }

        Domain outer = DomainOnce();
        IndexBox box = Box();
        domains.Add(
            box.Rank == outer.Box.Rank
                ? outer.Within(box)
                : outer.WithAxes(new IndexBox([.. box.Ranges.Skip(outer.Box.Rank)]), [])
        );
        return domains[^1];
    }

    private IndexBox Box() => new(List(() => new IndexRange(Integer(), Integer(), Integer())));

    private IndexMap Map() => new(List(() => new Subscript(Integer(), Long(), Long(), Long())));

    private Experiment Experiment()
    {
        double?[] values = List<double?>(() =>
        {
            double value = Number();
            return double.IsNaN(value) ? null : value;
        });
        return new Experiment(values[0], values[1], values[2], values[3]);
    }

    private VariableCatalog Variables()
    {
        VariableTraits[] traits = List(() =>
            new VariableTraits(
                (ScalarType)Integer(),
                (Variability)Integer(),
                (PortDirection)Integer(),
                (Settability)Integer(),
                Flag(),
                Flag(),
                Text(),
                Text(),
                Text(),
                Text(),
                Integer(),
                Integer(),
                Flag(),
                (Retranslation)Integer()
            )
            {
                HidesResult = Flag(),
            }
        );
        return new VariableCatalog(
            List(() => new PlanVariable(Text(), Integer(), Flag(), Integer(), traits[Integer()])),
            List(Long),
            List(() => new PlanArray(Text(), traits[Integer()], Flag(), Box(), Address(), List(Address)))
        );
    }

    private ElementAddress Address() => new(Long(), Integer(), Integer(), Integer(), Integer());

    private LoopPlan Loop() =>
        new(
            (LoopKind)Integer(),
            Sequence(),
            Sequence(),
            Sequence(),
            Sequence(),
            Schedule(),
            Schedule(),
            Sequence(),
            Pattern()
        )
        {
            Guide = Guide(),
            Tearing = new TearingPlan(Sequence(), Sequence(), Sequence()),
            Integers = Sequence(),
        };

    private GuidePlan Guide() =>
        new(Schedule(), Schedule(), List(() => new RangePlan(Integer(), Integer(), Integer())), Flag());

    private ProbePlan Probes() => new(Sequence(), List(() => (ProbeKind)Integer()), Sequence(), Flag());

    private PrePlan Pre() => new(Integer(), Integer(), Flag());

    private Instruction Instruction() =>
        new((Operation)Integer(), (Op)Integer(), Integer(), Integer(), Integer(), Integer());

    private ScheduleStep[] Schedule() =>
        List(() =>
            new ScheduleStep((StepKind)Integer(), Integer(), new OperandMap(Sequence(), Sequence(), Sequence()))
            {
                Triggers = Optional(),
                Domain = DomainOnce(),
                Directions = Optional(),
            }
        );

    private int[]? Optional() => Integer() == 0 ? null : Sequence();

    private ActionPlan Action() => new((ActionKind)Integer(), Integer(), Integer(), Integer(), Integer());

    private MatrixPattern Pattern() => new(Sequence(), Sequence());

    private T[] List<T>(Func<T> read)
    {
        var items = new T[Integer()];
        for (int i = 0; i < items.Length; i++)
        {
            items[i] = read();
        }

        return items;
    }

    private int[] Sequence()
    {
        int[] values = new int[Integer()];
        for (int i = 0, value = 0; i < values.Length; i++)
        {
            value += Integer();
            values[i] = value;
        }

        return values;
    }

    private string Text()
    {
        int length = (int)Unsigned();
        position += length;
        return Encoding.UTF8.GetString(image, position - length, length);
    }

    private double Number() => BitConverter.Int64BitsToDouble(Long());

    private long Long()
    {
        position += sizeof(long);
        return BitConverter.ToInt64(image, position - sizeof(long));
    }

    private bool Flag() => image[position++] != 0;

    private int Integer()
    {
        uint zigzag = Unsigned();
        return (int)(zigzag >> 1) ^ -(int)(zigzag & 1);
    }

    private uint Unsigned()
    {
        uint value = 0;
        for (int shift = 0; ; shift += 7)
        {
            byte next = image[position++];
            value |= (uint)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return value;
            }
        }
    }
}
