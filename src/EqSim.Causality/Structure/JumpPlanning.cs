using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Plans how a run takes the <see cref="Impulses"/>, and how it knows that it must not.</summary>
internal sealed class JumpPlanning(EquationSystem system, Impulses impulses, SlotMap slots, ScheduleCompiler compiler)
{
    // A doubt only costs time, since the change is then translated whole.
    private const double SmallestImpulse = 1e-9;

    private readonly SymbolCatalog symbols = system.Symbols;
    private readonly ExprPool pool = system.Pool;
    private readonly HashSet<Symbol> storages = [.. impulses.Storages];

    // For each roster with a storage that has no start value: true in the rows that are new.
    private readonly Dictionary<int, Symbol> areNew = [];

    /// <summary>The slot that says whether the jumps are not defined, or not linear.</summary>
    public int Fails { get; private set; } = -1;

    /// <summary>Gives the steps of <see cref="Phase.Jump"/>. Call it first.</summary>
    /// <param name="betweenEvents">The continuous blocks of the run.</param>
    public ScheduleStep[] Jump(List<Block> betweenEvents)
    {
        var slicing = new Slicing();
        List<Symbol> dummies = impulses.Storages.FindAll(storage => !storage.IsState);
        List<Block> blocks =
        [
            .. slicing.For(impulses.Blocks.SelectMany(block => block.Expressions), betweenEvents),
            .. impulses.Blocks,
        ];
        List<Block> moves =
        [
            .. impulses.Befores.Keys.Where(variable => variable.IsState).Select(state => Set(state, After(state))),
        ];
        List<Block> checks = slicing.For(dummies.Select(dummy => dummy.Node), betweenEvents);
        List<Expr> faults =
        [
            .. dummies.Select(Misses),
            .. impulses.Undefined.Distinct().Select(IsNotZero),
            .. impulses
                .Storages.Where(GivesWay)
                .Select(storage => IsNew(storage) & IsNotZero(impulses.JumpOf(storage))),
        ];
        var (meetings, takeImpulses) = PlanParts(slicing, betweenEvents);
        faults.AddRange(takeImpulses);
        Expr fails = Faults.Count(faults, system);
        Fails = slots.Of(compiler.Temporary(fails, checks, default));
        List<Block> starts =
        [
            .. dummies.Where(dummy => dummy.Roster > 0 && impulses.IsUnanchored(dummy)).Select(StartIfFirst),
        ];
        return
        [
            .. compiler.Compile(starts),
            .. meetings,
            .. compiler.Compile(blocks),
            .. compiler.Compile(moves),
            .. compiler.Compile(checks),
        ];
    }

    /// <summary>Those of <see cref="Phase.BeforeJump"/>.</summary>
    public ScheduleStep[] Keep() =>
        compiler.Compile(
            [
                .. impulses.Befores.Select(pair => Set(pair.Value, pair.Key.Node)),
                .. areNew.Values.Select(isNew => Set(isNew, pool.Zero)),
                .. system.Modes.Parts.Select(part => Set(part.WasThere, part.Existed.Node)),
            ],
            hoists: false
        );

    /// <summary>Those of <see cref="Phase.UndoJump"/>.</summary>
    public ScheduleStep[] Undo() =>
        compiler.Compile(
            [
                .. impulses.Befores.Select(pair => Set(pair.Key, pair.Value.Node)),
                .. system.Modes.Parts.Select(part => Set(part.Existed, part.WasThere.Node)),
            ],
            hoists: false
        );

    /// <summary>What gives a new row its values of before, once it is initialised: its own, where it has any.</summary>
    public List<Block> ForBirth(int roster) =>
        [
            .. impulses
                .Befores.Where(pair => pair.Key.Roster == roster)
                .Select(pair => Set(pair.Value, StartOf(pair.Key) ?? pair.Key.Node)),
            .. areNew.Where(pair => pair.Key == roster).Select(pair => Set(pair.Value, pool.One)),
            .. system
                .Modes.Parts.Where(part => part.Existed.Roster == roster)
                .Select(part => Set(part.WasThere, pool.Zero)),
        ];

    /// <summary>The same for the rest of the model, as the run enters the configuration.</summary>
    public List<Block> ForArrival() =>
        [
            .. impulses
                .Befores.Where(pair => pair.Key.Roster == 0)
                .Select(pair => Set(pair.Value, impulses.Determines(pair.Key) ? Brought(pair.Key) : pair.Key.Node)),
            .. system
                .Modes.Parts.Where(part => part.Existed.Roster == 0)
                .Select(part => Set(part.WasThere, pool.Constant(system.Arrival.IsCarried(part.Existed)))),
        ];

    /// <summary>Whether an initial equation of a row only gives a storage its value of before.</summary>
    public bool IsStart(Equation equation) =>
        impulses.Storages.Exists(storage =>
            Jumps.StartIn(equation, storage, symbols) is not null && StartOf(storage) is not null
        );

    private static Assignment Set(Symbol target, Expr value) => new(target, value, SystemLoader.OriginOf(target));

    private Expr Brought(Symbol variable) =>
        system.Arrival.IsCarried(variable) ? system.Arrival.Before(variable) : StartOf(variable) ?? variable.Node;

    private Expr? StartOf(Symbol variable) =>
        storages.Contains(variable)
            ? impulses.OnlyStartOf(system.Modes.Stores.GetValueOrDefault(variable)?.Store ?? variable)
            : null;

    // Such a storage takes whatever value it meets, so that it must not be what takes an impulse.
    private bool GivesWay(Symbol storage) =>
        storage.Roster > 0
        && system.Modes.PartOf(storage) is null
        && !impulses.JumpOf(storage).IsZero
        && StartOf(storage) is null;

    private Expr IsNew(Symbol column)
    {
        if (!areNew.TryGetValue(column.Roster, out Symbol? isNew))
        {
            isNew = symbols.Add(SymbolKind.Temporary, ScalarType.Boolean, domain: column.Domain);
            areNew[column.Roster] = isNew;
        }

        return isNew.Node;
    }

    // A dynamic component that has just come brings its fixed start values. Its other variables take the values that
    // they meet, and so must not be what takes an impulse.
    private (ScheduleStep[] Steps, List<Expr> Faults) PlanParts(Slicing slicing, List<Block> continuous)
    {
        List<Block> befores = [];
        List<Expr> faults = [];
        foreach (var (variable, before) in impulses.Befores)
        {
            if (system.Modes.PartOf(variable) is not { } part)
            {
                continue;
            }

            Symbol withStart = system.Modes.Stores.GetValueOrDefault(variable)?.Store ?? variable;
            befores.Add(
                Set(
                    before,
                    pool.If(part.IsNew, withStart.IsFixed ? withStart.Start ?? pool.Zero : variable.Node, before.Node)
                )
            );
            faults.AddRange(
                !withStart.IsFixed && storages.Contains(variable)
                    ? [part.IsNew & IsNotZero(impulses.JumpOf(variable))]
                    : []
            );
        }

        List<Block> met = slicing.For(befores.SelectMany(block => block.Expressions), continuous);
        return ([.. compiler.Compile(met), .. compiler.Compile(befores)], faults);
    }

    // Members that come where there is none meet no value, so they take their start values.
    private Assignment StartIfFirst(Symbol storage)
    {
        Expr size = pool.Variable(system.Rosters[storage.Roster - 1].Size);
        Expr newRows = DomainFunction.Total(Op.Add, storage.Domain, size, IsNew(storage));
        Symbol before = impulses.Befores[storage];
        return Set(before, pool.If(pool.Apply(Op.Less, newRows, size), before.Node, storage.Start ?? pool.Zero));
    }

    private Expr After(Symbol variable) => impulses.Befores[variable].Node + impulses.JumpOf(variable);

    private Expr Misses(Symbol storage)
    {
        Expr scale = pool.One + pool.Apply(Op.Abs, impulses.Befores[storage].Node);
        Expr isStorage = system.Modes.Stores.GetValueOrDefault(storage)?.HasRate ?? pool.One;
        Expr exists = system.Modes.PartOf(storage)?.Exists ?? pool.One;
        return exists & isStorage & Faults.Exceeds(storage.Node - After(storage), ActionLowering.SmallestJump * scale);
    }

    private Expr IsNotZero(Expr impulse) => Faults.Exceeds(impulse, pool.Constant(SmallestImpulse));
}
