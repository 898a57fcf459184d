using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Plans what a run does around a change of modes, besides the jumps.</summary>
internal sealed class ModePlanning(CausalModel model, SlotMap slots, ScheduleCompiler compiler)
{
    // The solutions of the probes are near one, and a singular block misses them by about as much.
    private const double ErrorOfProbe = 1e-3;
    private const double ErrorAtStart = 1e-9;

    private readonly EquationSystem system = model.System;
    private readonly ExprPool pool = model.System.Pool;
    private readonly SystemModes modes = model.System.Modes;
    private PartPlan[] parts = [];
    private int fails;
    private int startFails;

    /// <summary>Appends what judges the initial solution.</summary>
    public void CheckStart(List<Block> afterInitial)
    {
        Rewriter initially = Specialisation.ForInitialization(system);
        Expr Misses(Equation equation) =>
            Faults.Exceeds(
                equation.Residual,
                ErrorAtStart * (pool.Apply(Op.Abs, equation.Left) + pool.Constant(ErrorAtStart))
            );
        Expr count = Faults.Count(
            modes.ExpectedAtStart.Select(equation => initially.Rewrite(Misses(equation))),
            system
        );
        startFails = slots.Of(compiler.Leaf(count, afterInitial));
        parts =
        [
            .. modes.Parts.Select(part => new PartPlan(
                part.Name,
                slots.Of(part.Existed),
                slots.Of(compiler.Temporary(part.Exists, afterInitial, default))
            )),
        ];
    }

    /// <summary>
    /// The steps of <see cref="Phase.CheckModes"/>. An iteration must not begin at the last solution.
    /// </summary>
    public ScheduleStep[] Check()
    {
        ModeProbes probes = model.Probes!;
        List<Block> blocks = [.. probes.Blocks];
        IEnumerable<Expr> misses = probes.Expected.Select(probe =>
            Faults.Exceeds(probe.Unknown.Node - probe.Value, pool.Constant(ErrorOfProbe))
        );
        fails = slots.Of(compiler.Leaf(Faults.Count(misses, system), blocks));
        IEnumerable<Symbol> iterated = blocks
            .OfType<Loop>()
            .Where(loop => !loop.IsLinear)
            .SelectMany(loop => loop.Unknowns);
        return
        [
            .. Compile(iterated.Select(unknown => Set(unknown, pool.Zero))),
            .. compiler.Compile(blocks, hoists: false),
        ];
    }

    /// <summary>Those of <see cref="Phase.FollowMembers"/>.</summary>
    public ScheduleStep[] FollowMembers()
    {
        HashSet<Expr> derived =
        [
            .. system.Actions.OfType<ModeAction>().Where(mode => mode.IsReported.IsZero).Select(mode => mode.Wanted),
        ];
        List<Assignment> conditions =
            system.Rosters.Count == 0
                ? []
                : [.. model.Running.AtEvents.OfType<Assignment>().Where(step => derived.Contains(step.Target.Node))];
        List<Block> own = model.Running.AtEvents.FindAll(block =>
            block is Assignment step && (step.Target.IsView || derived.Contains(step.Target.Node))
        );
        return
        [
            .. Compile(new Slicing().For(conditions.Select(step => step.Target.Node), own)),
            .. Compile(conditions.Select(step => Set(step.Target.Pre!, step.Target.Node))),
        ];
    }

    /// <summary>Those of <see cref="Phase.EnterModes"/>.</summary>
    public ScheduleStep[] Enter()
    {
        List<Symbol> withPre =
        [
            .. system.Symbols.All.Where(symbol => symbol is { Kind: SymbolKind.Continuous, Pre: not null }),
        ];
        return
        [
            .. compiler.Compile(new Slicing().For(withPre.Select(symbol => symbol.Node), model.Running.Continuous)),
            .. Compile(withPre.Select(symbol => Set(symbol.Pre!, symbol.Node))),
        ];
    }

    /// <summary>The first of <see cref="Phase.BeforeJump"/>: a store that rests catches up with its variable.</summary>
    public ScheduleStep[] Keep() => Compile(modes.Stores.Values.Select(one => Set(one.Store, Kept(one))));

    /// <summary>The last of <see cref="Phase.UndoJump"/>.</summary>
    public ScheduleStep[] Undo() => Compile(modes.Stores.Values.Select(one => Set(one.Variable, one.Store.Node)));

    public ModePlan Build() =>
        new(fails, startFails, [.. modes.Stores.Values.Select(PlanOf)], parts, [.. modes.Doubtful]);

    private static Assignment Set(Symbol target, Expr value) => new(target, value, SystemLoader.OriginOf(target));

    private Expr Kept(ModeStore one)
    {
        Expr present = pool.If(one.IsState.Node, one.Store.Node, one.Variable.Node);
        return modes.PartOf(one.Variable) is { } part
            ? pool.If(part.Existed.Node, present, one.Store.Start ?? pool.Zero)
            : present;
    }

    private StorePlan PlanOf(ModeStore one) =>
        new(
            slots.Of(one.Variable),
            slots.Of(one.Store),
            slots.Of(one.IsState),
            slots.Of(one.Variable.Derivative!),
            one.RateIsKnown is { } flag ? slots.Of(flag) : -1
        );

    private ScheduleStep[] Compile(IEnumerable<Block> blocks) => compiler.Compile([.. blocks], hoists: false);
}
