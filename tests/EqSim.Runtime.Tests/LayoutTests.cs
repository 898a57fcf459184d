using EqSim.Equations;
using EqSim.Execution;
using EqSim.Symbolic;

namespace EqSim.Runtime.Tests;

/// <summary>The layout of compact plans that are written by hand.</summary>
public sealed class LayoutTests
{
    // Operand 1 = operand 0.
    private static readonly Kernel Copy = new(
        [new Instruction(Operation.Load, default, 0, 0), new Instruction(Operation.Store, default, 0, 1, 0, -1)],
        [],
        [],
        1,
        [1, 1]
    );

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1, 7)]
    [InlineData(-1, 61)]
    [InlineData(2, -1)]
    [InlineData(-3, 61)]
    [InlineData(0, 5)]
    public void AViewReadsAtAnyStride(int factor, int offset)
    {
        var plan = new CompactPlan();
        Domain readers = Axes(20);
        int iterator = plan.Add(new IteratorPlace(Axes(60), 0));
        int view = plan.View(readers, iterator, new Subscript(0, factor, offset));
        plan.Copies(view, "y", readers);
        Assert.Equal(Enumerable.Range(1, 20).Select(i => (double)(factor * i) + offset), plan.Run("y"));
    }

    [Fact]
    public void AViewOfAViewFollowsBothMapsAndAllParts()
    {
        var plan = new CompactPlan();
        Domain grid = Axes(12, 9);
        Domain turned = Axes(9, 12);
        int row = plan.Add(new IteratorPlace(grid, 0));
        int column = plan.Add(new IteratorPlace(grid, 1));
        int mixed = plan.Add(
            new ViewPlace(
                grid,
                [
                    new ViewPart(grid.Box.With(0, new IndexRange(1, 6, step: 2)), row, IndexMap.Identity(2)),
                    new ViewPart(grid.Box.With(0, new IndexRange(2, 6, step: 2)), column, IndexMap.Identity(2)),
                ]
            )
        );
        plan.Copies(plan.View(turned, mixed, new Subscript(1, -1, 13), Subscript.Along(0)), "y", turned);
        Assert.Equal(
            turned.Box.Points().Select(point => (double)(point[1] % 2 == 0 ? 13 - point[1] : point[0])),
            plan.Run("y")
        );
    }

    [Fact]
    public void AViewMayListItsValuesOneByOne()
    {
        var plan = new CompactPlan();
        Domain readers = Axes(200);
        int iterator = plan.Add(new IteratorPlace(readers, 0));
        static int Read(int i) => (i * i % 199) + 1;
        ViewPart[] parts =
        [
            .. Enumerable
                .Range(1, 200)
                .Select(i => new ViewPart(IndexBox.At([i]), iterator, IndexMap.Constant([Read(i)]))),
        ];
        plan.Copies(plan.Add(new ViewPlace(readers, parts)), "y", readers);
        Assert.Equal(Enumerable.Range(1, 200).Select(i => (double)Read(i)), plan.Run("y"));
    }

    [Fact]
    public void ThePiecesOfAnArrayLieAsItWould()
    {
        var plan = new CompactPlan();
        Domain middle = Axes(98);
        Domain all = Axes(100);
        int last = plan.Add(new StoredPlace(Domain.Point, new ArrayHome(1, IndexMap.Constant([100]))));
        int backwards = plan.Add(new StoredPlace(middle, new ArrayHome(1, new IndexMap(new Subscript(0, -1, 100)))));
        int first = plan.Add(new StoredPlace(Domain.Point, new ArrayHome(1, IndexMap.Constant([1]))));
        int whole = plan.Add(
            new ViewPlace(
                all,
                [
                    new ViewPart(IndexBox.At([1]), first, IndexMap.ToScalar),
                    new ViewPart(
                        new IndexBox(new IndexRange(2, 98)),
                        backwards,
                        new IndexMap(new Subscript(0, -1, 100))
                    ),
                    new ViewPart(IndexBox.At([100]), last, IndexMap.ToScalar),
                ]
            )
        );
        plan.Copies(whole, "y", all);
        ModelPlan laidOut = plan.Build().LaidOut;
        OperandMap map = Assert.Single(laidOut[Phase.Outputs]).OperandMap;
        Assert.Equal([100, Slots.FirstState, Slots.FirstState + 100], map.Runs);
        Assert.Empty(map.Rows);
        Assert.Equal(Slots.FirstState + 200, laidOut.SlotCount);
    }

    [Fact]
    public void AnOperandOfAnotherDomainIsAnInternalError()
    {
        var plan = new CompactPlan();
        plan.Copies(plan.Add(new StoredPlace(Axes(20), null)), "y", Axes(20));
        Assert.Contains(
            "does not enclose",
            Assert.Throws<InvalidOperationException>(() => plan.Build().LaidOut).Message
        );
    }

    private static Domain Axes(params int[] sizes) =>
        Domain.Point.WithAxes(new IndexBox([.. sizes.Select(size => new IndexRange(1, size))]), []);

    private sealed class CompactPlan
    {
        private static readonly VariableTraits Traits = new(
            ScalarType.Real,
            Variability.Continuous,
            PortDirection.None,
            Settability.Computed,
            false,
            false,
            "",
            "",
            "",
            ""
        );

        private readonly List<SlotPlace?> places = [.. new SlotPlace?[Slots.FirstState]];
        private readonly List<ScheduleStep> steps = [];
        private readonly List<PlanArray> arrays = [];

        public int Add(SlotPlace place)
        {
            places.Add(place);
            return places.Count - 1;
        }

        public int View(Domain domain, int slot, params Subscript[] subscripts) =>
            Add(new ViewPlace(domain, [new ViewPart(domain.Box, slot, new IndexMap(subscripts))]));

        public void Copies(int slot, string name, Domain domain)
        {
            int result = Add(new StoredPlace(domain, null));
            steps.Add(new ScheduleStep(StepKind.Kernel, 0, new OperandMap([], [slot, result], [])) { Domain = domain });
            arrays.Add(
                PlanArray.Over(domain.Box, name, Traits, isNegated: false, point => new ElementAddress(
                    domain.Box.PositionOf(point),
                    result,
                    -1,
                    -1,
                    -1
                ))
            );
        }

        /// <summary>With the plan taken through its image.</summary>
        public IEnumerable<double> Run(string name)
        {
            ModelPlan plan = PlanReader.Read(PlanWriter.Write(Build())).LaidOut;
            double[] values = plan.NewValues();
            var frame = new Frame(values, new FunctionContext(new StringPool()), (_, _) => 0);
            var interpreter = new KernelInterpreter(frame, [], []);
            Array.ForEach(plan[Phase.Outputs], step => interpreter.Run(plan.Kernels[step.Index], step.OperandMap));
            return plan.Variables.All.Where(one => one.Name == name).Select(one => one.Read(values));
        }

        public ModelPlan Build() =>
            new()
            {
                Name = "M",
                Experiment = new Experiment(),
                EquationCount = 0,
                SlotCount = places.Count,
                Presets = [],
                Strings = [],
                Variables = new VariableCatalog([], [], [.. arrays]),
                Nominals = [],
                Kernels = [Copy],
                OutputCounts = [],
                Schedules = [.. Enum.GetValues<Phase>().Select(phase => phase == Phase.Outputs ? steps.ToArray() : [])],
                Loops = [],
                MixedLoops = [],
                Jacobian = new JacobianPlan(MatrixPattern.FromRows([], 0), [], []),
                Indicators = [],
                Probes = new ProbePlan([], [], [], false),
                OutputProbes = new ProbePlan([], [], [], false),
                Deadlines = [],
                Samples = [],
                Delays = [],
                DiscretePres = [],
                ContinuousPres = [],
                DerivativeInputs = null,
                Varying = null,
                InitialActions = [],
                Checks = [],
                EventActions = [],
                StateSets = [],
                Destructors = [],
                HasHomotopy = false,
                Sources = [],
                Sets = new SetPlan([.. places], [], null),
            };
    }
}
