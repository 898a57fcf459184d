using EqSim.Equations;
using EqSim.Execution;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Compiles each phase of a causal model, and assembles the plan.</summary>
internal sealed class PlanBuilder
{
    // With more blocks than this, memory traffic costs more than arithmetic, and intermediate variables are inlined.
    private const int LargeModel = 500;

    // With more discrete equations than this, and few others, an event pays for finding out which it must evaluate.
    private const int ManyDiscreteBlocks = 200;

    private readonly CausalModel model;
    private readonly CancellationToken cancellation;
    private readonly RunningSystem running;
    private readonly EquationSystem system;
    private readonly SymbolCatalog symbols;
    private readonly Symbol[] states;
    private readonly Symbol[] derivatives;
    private readonly List<Block> derivativeCopies = [];
    private readonly List<Block> afterInitial = [];
    private readonly SlotMap slots;
    private readonly SourceCatalog sources = new();
    private readonly Cost cost = new();
    private readonly Slicing slicing = new();
    private readonly ScheduleCompiler compiler;
    private readonly StructurePlanning structure;
    private readonly RosterPlanning rosters;
    private readonly ModePlanning? modes;
    private readonly Triggers? triggers;
    private readonly int ownStateCount;
    private readonly Rewriter forRun;
    private readonly ExprProperty varies;
    private readonly ProbeFinder probeFinder;
    private readonly ScheduleStep[][] schedules = new ScheduleStep[(int)Phase.StateSets + 1][];
    private HashSet<Block> storedByDerivatives = [];

    public PlanBuilder(CausalModel model, CancellationToken cancellation)
    {
        this.model = model;
        this.cancellation = cancellation;
        system = model.System;
        symbols = model.System.Symbols;
        states = [.. SlotMap.ByFamily(symbols.All.Where(symbol => symbol.IsState)).OrderBy(symbol => symbol.Roster)];
        ownStateCount = states.Count(state => state.Roster == 0);
        derivatives = Array.ConvertAll(states, state =>
            state.Derivative!.IsState ? Copy(state.Derivative) : state.Derivative
        );
        slots = new SlotMap(system, [.. states.Take(ownStateCount)], [.. derivatives.Take(ownStateCount)]);
        compiler = new ScheduleCompiler(model, slots, sources, cost);
        running = model.Running with
        {
            AtEvents = compiler.Lowering.Run(model.Running.AtEvents, keepsInvariants: true),
            BetweenEvents = compiler.Lowering.Run(model.Running.BetweenEvents, keepsInvariants: true),
        };
        structure = new StructurePlanning(system, slots, sources);
        rosters = new RosterPlanning(model, slots, compiler, sources);
        modes = system.Modes.Any ? new ModePlanning(model, slots, compiler) : null;
        long continuousBlocks = ScalarCount(BetweenEvents);
        long discreteBlocks = ScalarCount(running.AtEvents) - continuousBlocks;
        bool isMostlyDiscrete = discreteBlocks > ManyDiscreteBlocks && discreteBlocks > 4 * continuousBlocks;
        triggers =
            system.StateSets.Count == 0 && (isMostlyDiscrete || system.Rosters.Count > 0) ? new Triggers(system) : null;
        forRun = Specialisation.ForRun(system.Pool);
        varies = new ExprProperty(Contents.Variable, node => node.Op == Op.Variable && IsContinuous(symbols[node]));
        probeFinder = new ProbeFinder(symbols, compiler, Varies);
    }

    private List<Block> BetweenEvents => running.BetweenEvents;

    public PlannedModel Build()
    {
        // The derivatives come first, so that the slots made on the way suit them best.
        List<Block> derivativeBlocks = DerivativeBlocks();
        List<Block> inlined = InlinedThroughViews(derivativeBlocks, derivatives.Select(derivative => derivative.Node));
        Set(Phase.Derivatives, compiler.Compile(inlined));
        var (jacobian, dependences) = PlanJacobian(derivativeBlocks, inlined);
        var (indicators, probes) = PlanWatching();
        Set(Phase.Outputs, AfterNeeded(BetweenEvents, []));
        DeadlinePlan[] deadlines = PlanEvent();
        var (initialActions, checks, eventActions) = PlanActions();
        Symbol[] withPre = [.. symbols.All.Where(symbol => symbol.Pre is not null)];
        Set(Phase.LeftLimits, AfterNeeded(slicing.For(withPre.Select(symbol => symbol.Node), BetweenEvents), []));
        DelayPlan[] delays = PlanDelays();
        StateSetPlan[] stateSets = PlanStateSets();
        ProbePlan outputProbes = PlanProbes(probeFinder.ForRestOf(BetweenEvents), Phase.OutputProbes, due: []);
        modes?.CheckStart(afterInitial);
        Set(Phase.AfterInitial, compiler.Compile(afterInitial));
        SamplePlan[] samples = PlanSamples();
        int[] nominals = compiler.Nominals(states.Take(ownStateCount));
        JumpPlanning? jumps = PlanJumps();
        rosters.Compile([.. states.Skip(ownStateCount)], [.. derivatives.Skip(ownStateCount)], jumps);
        Set(Phase.Initial, compiler.Compile([.. model.Initial.Blocks, .. jumps?.ForArrival() ?? []], hoists: false));
        var parameters = new ParameterPlanning(model, slots, compiler.Lowering);
        List<Block> parameterBlocks = parameters.Blocks();
        Set(Phase.Parameters, compiler.Compile([.. parameterBlocks, .. compiler.Early], hoists: false));
        RegularityPlan regularity = RegularityPlanning.Build(system, parameterBlocks, compiler, sources);
        VariableCatalog variables = new CatalogPlanning(system, slots, compiler.Hoisting, parameters).Build(
            running.IsContinuous.Length
        );
        Set(Phase.Invariants, compiler.Compile(compiler.Hoisting.Hoisted, hoists: false));
        DestructorPlan[] destructors = PlanDestructors();
        HashSet<int> lingering = Lingering.In(model);
        var plan = new ModelPlan
        {
            Name = system.Model.Name,
            Experiment = system.Model.Experiment,
            EquationCount = system.Model.EquationCount,
            Variables = variables,
            Nominals = nominals,
            Kernels = compiler.Library.Finish(),
            OutputCounts = [.. compiler.Library.Functions.Select(function => function.OutputCount)],
            Schedules = schedules,
            Loops = [.. compiler.Loops],
            MixedLoops = [.. compiler.MixedLoops],
            Jacobian = jacobian,
            Indicators = indicators,
            Probes = probes,
            OutputProbes = outputProbes,
            Deadlines = deadlines,
            Samples = samples,
            Delays = delays,
            DiscretePres = PlanDiscretePres(withPre, lingering),
            ContinuousPres = [.. withPre.Where(IsContinuous).Select(symbol => PlanPre(symbol, lingers: false))],
            DerivativeInputs = DerivativeInputs(derivativeBlocks),
            Varying = triggers is null ? null : slots.Of(symbols.All.Where(IsContinuous)),
            InitialActions = initialActions.Plans(),
            Checks = checks.Plans(),
            EventActions = eventActions.Plans(),
            Structure = structure.Build(
                [.. initialActions.Changes],
                [.. eventActions.Changes],
                rosters.Rosters(parameters),
                rosters.Ports(lingering),
                rosters.Ties,
                jumps?.Fails ?? -1,
                modes?.Build()
            ),
            StateSets = stateSets,
            Regularity = regularity,
            Destructors = destructors,
            HasHomotopy = model.Initial.Blocks.Exists(block =>
                block is not Assignment && block.Reads(symbols.Finder).Contains(system.Homotopy.Index)
            ),
            Sources = [.. sources.Sources],
            Strings = [.. system.Pool.Strings.Texts],
            SlotCount = slots.Count,
            Presets = slots.Presets(),
            Sets = slots.Sets(dependences),
        };

        // Listed operands make a plan no smaller.
        return new PlannedModel(system.Model.HasSets ? plan : plan.LaidOut, compiler.Library.Functions, model);
    }

    private JumpPlanning? PlanJumps()
    {
        JumpPlanning? jumps = model.Impulses is null ? null : new JumpPlanning(system, model.Impulses, slots, compiler);
        Set(Phase.Jump, jumps?.Jump(modes is null ? BetweenEvents : running.Continuous) ?? []);
        Set(Phase.BeforeJump, [.. modes?.Keep() ?? [], .. jumps?.Keep() ?? []]);
        Set(Phase.UndoJump, [.. jumps?.Undo() ?? [], .. modes?.Undo() ?? []]);
        Set(Phase.FollowMembers, modes?.FollowMembers() ?? []);
        Set(Phase.CheckModes, modes?.Check() ?? []);
        Set(Phase.EnterModes, modes?.Enter() ?? []);
        return jumps;
    }

    private SamplePlan[] PlanSamples()
    {
        Dictionary<Symbol, Expr> gates = SampleGates.Of(system, model.Running);
        List<Block> statements = [];
        SamplePlan Plan(SampleOperator sample) =>
            new(slots.Of(sample.Active), Invariant(sample.Start), Invariant(sample.Interval), sources.Of(sample.Origin))
            {
                Gate = gates.TryGetValue(sample.Active, out Expr? gate)
                    ? slots.Of(compiler.Leaf(forRun.Rewrite(gate), statements))
                    : -1,
            };
        SamplePlan[] plans = [.. system.Samples.Select(Plan)];
        Set(Phase.SampleGates, compiler.Compile(statements));
        return plans;
    }

    private DestructorPlan[] PlanDestructors() =>
        [
            .. system
                .BoundParameters.Where(symbol => symbol.Declaration?.Destructor is not null)
                .Select(symbol => new DestructorPlan(
                    slots.Of(symbol),
                    compiler.Library.NumberOf((ScalarFunction)symbol.Declaration!.Destructor!)
                )),
        ];

    private PrePlan[] PlanDiscretePres(Symbol[] withPre, HashSet<int> lingering)
    {
        bool Lingers(Symbol symbol) => lingering.Contains(symbol.Pre!.Index);
        return
        [
            .. withPre
                .Where(symbol => !IsContinuous(symbol) && !SystemModes.IsCondition(symbol))
                .OrderBy(symbol => !Lingers(symbol))
                .Select(symbol => PlanPre(symbol, Lingers(symbol))),
        ];
    }

    private PrePlan PlanPre(Symbol symbol, bool lingers) => new(slots.Of(symbol), slots.Of(symbol.Pre!), lingers);

    private bool IsContinuous(Symbol symbol) =>
        symbol.Index < running.IsContinuous.Length
            ? running.IsContinuous[symbol.Index]
            : compiler.Views.ValueOf(symbol) is { } value && Varies(value);

    private long ScalarCount(List<Block> blocks) =>
        blocks.Sum(block => compiler.Views.Contains(block) ? 0 : block.Domain.Box.Count);

    private bool Varies(Expr expr) => expr.Has(Contents.Time) || varies.HoldsIn(expr);

    private Symbol Copy(Symbol state)
    {
        Symbol copy = symbols.Holding(state.Node);
        derivativeCopies.Add(new Assignment(copy, state.Node, default));
        return copy;
    }

    private void Set(Phase phase, ScheduleStep[] steps)
    {
        cancellation.ThrowIfCancellationRequested();
        schedules[(int)phase] = steps;
    }

    private int Invariant(Expr expr) => slots.Of(compiler.Hoisting.Leaf(expr));

    // Where the derivatives do most of the work, their kernels are used again instead of compiling more.
    private bool ReusesDerivatives(List<Block> needed)
    {
        int shared = needed.Count(storedByDerivatives.Contains);
        return shared > 0 && 4 * shared >= 3 * storedByDerivatives.Count;
    }

    private ScheduleStep[] AfterNeeded(List<Block> needed, List<Block> statements) =>
        ReusesDerivatives(needed)
            ?
            [
                .. schedules[(int)Phase.Derivatives],
                .. compiler.Compile([.. needed.Where(block => !storedByDerivatives.Contains(block)), .. statements]),
            ]
            : compiler.Compile([.. needed, .. statements]);

    private List<Block> NeededBy(List<Block> statements, IEnumerable<Expr> leaves) =>
        slicing.For(statements.SelectMany(block => block.Expressions).Concat(leaves), BetweenEvents);

    private void SetWithNeeded(Phase phase, List<Block> statements, IEnumerable<Expr> leaves) =>
        Set(phase, AfterNeeded(NeededBy(statements, leaves), statements));

    private List<Block> DerivativeBlocks()
    {
        List<Block> blocks =
        [
            .. slicing.For(derivatives.Select(derivative => derivative.Node), BetweenEvents),
            .. derivativeCopies,
        ];
        probeFinder.Add(blocks);
        if (ScalarCount(blocks) > LargeModel)
        {
            blocks = Inlining.Run(blocks, [.. derivatives], symbols, cost);
        }
        else
        {
            storedByDerivatives = [.. blocks];
        }

        return blocks;
    }

    private List<Block> InlinedThroughViews(List<Block> blocks, IEnumerable<Expr> results) =>
        system.Model.HasSets && storedByDerivatives.Count == 0
            ? new ViewInlining(symbols, slots, compiler.Views, compiler.Lowering.Totals, cost).Run(blocks, results)
            : blocks;

    // A delayed signal or an impure function may jump at an event, with no slot to show it.
    private int[]? DerivativeInputs(List<Block> blocks)
    {
        Expr[] expressions =
        [
            .. blocks.SelectMany(block => block.Expressions),
            .. derivatives.Select(derivative => derivative.Node),
        ];
        return system.Delays.Count > 0 || Array.Exists(expressions, expr => expr.Has(Contents.ImpureCall))
            ? null
            : slots.Of(
                symbols
                    .Finder.All(expressions)
                    .Select(index => symbols[index])
                    .Where(symbol =>
                        symbol.Kind is not (SymbolKind.Parameter or SymbolKind.Temporary) && !IsContinuous(symbol)
                    )
                    .ToList()
            );
    }

    /// <param name="inlined">
    /// What is run of the blocks. The partial derivatives compute what they need of the rest.
    /// </param>
    private (JacobianPlan Plan, DependenceStep[]? Dependences) PlanJacobian(
        List<Block> derivativeBlocks,
        List<Block> inlined
    )
    {
        var builder = new JacobianBuilder(system, slots, compiler, states);
        var (pattern, seeds, results) = builder.Build(derivativeBlocks, derivatives);
        if (!builder.IsKnown && system.Rosters.Count > 0 && RowJacobianBuilder.Suits(derivativeBlocks, states))
        {
            var (matrix, partials) = new RowJacobianBuilder(system).Build(
                derivativeBlocks,
                states,
                derivatives,
                compiler,
                slots
            );
            Set(Phase.Partials, compiler.Compile(partials));
            Set(Phase.Tangent, []);
            return (new JacobianPlan(pattern, [], []) { RowMatrix = matrix }, builder.Dependences);
        }

        int[] seedSlots = builder.IsKnown ? slots.Of(seeds) : [];
        HashSet<Symbol> computed = inlined == derivativeBlocks ? [] : [.. inlined.SelectMany(block => block.Outputs)];
        List<Block> leftOut =
            inlined == derivativeBlocks
                ? []
                : slicing.For(
                    builder.Partials.Concat(builder.Tangent).SelectMany(block => block.Expressions),
                    derivativeBlocks.FindAll(block => !computed.Contains(block.Outputs.First()))
                );
        Set(Phase.Partials, builder.IsKnown ? compiler.Compile([.. leftOut, .. builder.Partials]) : []);
        Set(Phase.Tangent, builder.IsKnown ? compiler.Compile(InlinedThroughViews(builder.Tangent, results)) : []);
        return (
            new JacobianPlan(pattern, seedSlots, builder.IsKnown ? compiler.SlotsOf(results) : []),
            builder.Dependences
        );
    }

    private (IndicatorPlan[] Indicators, ProbePlan Probes) PlanWatching()
    {
        List<Block> statements = [];
        var watched = system
            .Conditions.Where(condition => condition.Deadline is null)
            .Select(condition => condition with { Literal = forRun.Rewrite(condition.Literal) })
            .Where(condition => Varies(condition.Literal))
            .ToList();
        List<Expr> margins = watched.ConvertAll(condition =>
            compiler.Leaf(IndicatorFunctions.Of(condition.Held.Node, condition.Literal), statements, condition.Origin)
        );
        List<Block> needed = NeededBy(statements, []);
        Set(Phase.Crossings, AfterNeeded(needed, statements));
        IndicatorPlan[] indicators =
        [
            .. watched.Select(
                (condition, i) =>
                    new IndicatorPlan(slots.Of(condition.Held), slots.Of(margins[i]), sources.Of(condition.Origin))
            ),
        ];
        return (
            indicators,
            PlanProbes(watched, stored: [.. needed, .. ReusesDerivatives(needed) ? storedByDerivatives : []])
        );
    }

    /// <param name="stored">The blocks whose results the indicators' phase has left in their slots.</param>
    private ProbePlan PlanProbes(List<Condition> conditions, HashSet<Block> stored)
    {
        bool reachDerivatives = probeFinder.HasAny;
        List<Probe> given =
        [
            .. system
                .Actions.OfType<CallAction>()
                .SelectMany(call =>
                    call.Probes.Select(probe => new Probe(probe.Kind, forRun.Rewrite(probe.Value), call.Origin))
                ),
        ];
        given.ForEach(probeFinder.Add);
        ExprPool pool = system.Pool;
        var calls = system.Actions.OfType<CallAction>().Where(call => !call.IsInWhen && call.Call.Function.IsPure);
        var asserts = system.Actions.OfType<AssertAction>().Where(assert => !assert.IsInWhen);
        Expr ResultOf(CallAction call) => pool.If(call.Guard, pool.Output(call.Call, 0), pool.Zero);
        Expr ConditionOf(AssertAction assert) => pool.If(assert.Guard, assert.Condition, pool.One);
        List<(Expr Value, Origin Origin)> watched =
        [
            .. given.Select(probe => (probe.Value, probe.Origin)),
            .. conditions.SelectMany(condition => condition.Literal.Arguments.Select(side => (side, condition.Origin))),
            .. system.Delays.Select(delay => (forRun.Rewrite(delay.Input), delay.Origin)),
            .. calls.Select(call => (forRun.Rewrite(ResultOf(call)), call.Origin)),
            .. asserts.Select(assert => (forRun.Rewrite(ConditionOf(assert)), assert.Origin)),
        ];
        probeFinder.Add(slicing.For(watched.Select(root => root.Value), BetweenEvents));
        List<Block> known = [.. BetweenEvents];
        foreach (var (value, origin) in watched)
        {
            List<Block> totals = [];
            Expr root = compiler.Lowering.WithCornersShown(value, totals, origin);
            probeFinder.Add(totals);
            probeFinder.Add(root, origin);
            known.AddRange(totals);
        }

        return PlanProbes(probeFinder, Phase.Probes, known.FindAll(block => !stored.Contains(block))) with
        {
            ReachDerivatives = reachDerivatives,
        };
    }

    /// <param name="due">
    /// The blocks that are yet to be evaluated when the probes' phase begins, should they need them.
    /// </param>
    private ProbePlan PlanProbes(ProbeFinder finder, Phase phase, List<Block> due)
    {
        var (probes, statements) = finder.Finish();
        List<Expr> leaves = probes.ConvertAll(probe => probe.Value);
        List<Block> needed = slicing.For(statements.SelectMany(block => block.Expressions).Concat(leaves), due);
        Set(phase, AfterNeeded(needed, statements));
        return new ProbePlan(
            compiler.SlotsOf(leaves),
            [.. probes.Select(probe => probe.Kind)],
            [.. probes.Select(probe => sources.Of(probe.Origin))],
            ReachDerivatives: false
        );
    }

    private DeadlinePlan[] PlanEvent()
    {
        List<Block> statements = [];
        Condition[] onTime = [.. system.Conditions.Where(condition => condition.Deadline is not null)];
        Expr[] times = Array.ConvertAll(onTime, condition =>
            compiler.Leaf(forRun.Rewrite(condition.Deadline!), statements)
        );
        List<Block> switches = [];
        structure.AddSwitches(switches, afterInitial);
        statements.AddRange(switches);
        Set(Phase.Switches, system.Rosters.Count > 0 ? compiler.Compile(switches) : []);
        Set(
            Phase.Event,
            triggers is null && running.AtEvents.SequenceEqual(BetweenEvents)
                ? [.. schedules[(int)Phase.Outputs], .. compiler.Compile(statements)]
                : CompileEvent(statements, times)
        );
        return
        [
            .. onTime.Select((condition, i) => new DeadlinePlan(slots.Of(times[i]), slots.Of(condition.Held.Node))),
        ];
    }

    private ScheduleStep[] CompileEvent(List<Block> statements, Expr[] leaves)
    {
        IEnumerable<Expr> read = statements.SelectMany(block => block.Expressions).Concat(leaves);
        HashSet<Block> unread = UnreadByEvents.Among(running.AtEvents, read, model);
        ScheduleStep[] Compile(IEnumerable<Block> blocks) => compiler.Compile([.. blocks], triggers: triggers);
        return
        [
            .. Compile([.. running.AtEvents.Where(block => !unread.Contains(block)), .. statements]),
            .. Compile(running.AtEvents.Where(unread.Contains)).Select(step => step with { IsUnread = true }),
        ];
    }

    private (ActionLowering Initial, ActionLowering Checks, ActionLowering AtEvents) PlanActions()
    {
        ActionLowering initial = new(system, compiler, sources);
        ActionLowering checks = new(system, compiler, sources);
        ActionLowering atEvents = new(system, compiler, sources, triggers);
        Rewriter initially = Specialisation.ForInitialization(system);
        model.Initial.JumpLimits.ForEach(initial.AddLimit);
        model.Initial.Surplus.ForEach(initial.AddSurplus);
        ActionLowering AtStart(FlatAction action) =>
            action.Origin.Roster == 0 ? initial : rosters.InitialActionsOf(action.Origin.Roster);
        system.Modes.SurplusAtEvents.ForEach(atEvents.AddSurplus);
        foreach (Equation surplus in system.Modes.SurplusAtBirth)
        {
            rosters.InitialActionsOf(surplus.Origin.Roster).AddSurplus(surplus.Map(initially));
        }

        system.InitialActions.ForEach(action => AtStart(action).Add(action.Map(initially.Rewrite)));
        foreach (FlatAction action in system.Actions)
        {
            FlatAction atStart = action.Map(initially.Rewrite);
            FlatAction later = action.Map(forRun.Rewrite);
            bool isInvariant =
                action is AssertAction assert
                && symbols.IsInvariant(assert.Guard)
                && symbols.IsInvariant(assert.Condition);
            if (
                isInvariant
                || (
                    !atStart.Guard.IsZero
                    && system.Arrival.IsNew(action.Origin)
                    && (action.IsInWhen || atStart.Guard != later.Guard)
                )
            )
            {
                AtStart(action).Add(atStart);
            }

            if (!isInvariant)
            {
                (action.IsInWhen ? atEvents : checks).Add(later);
            }
            else if (action.Origin.Roster > 0 && system.Rosters[action.Origin.Roster - 1].MayBeRetuned)
            {
                atEvents.Add(later);
            }
        }

        Set(Phase.EventActions, compiler.Compile(atEvents.Blocks, triggers: triggers));
        SetWithNeeded(Phase.Checks, checks.Blocks, checks.Leaves);
        Set(Phase.InitialActions, compiler.Compile(initial.Blocks, hoists: false));
        return (initial, checks, atEvents);
    }

    private DelayPlan[] PlanDelays()
    {
        List<Block> statements = [];
        Rewriter initially = Specialisation.ForInitialization(system);
        int Computed(Expr expr, Origin origin)
        {
            Symbol value = symbols.Add(SymbolKind.Temporary, domain: origin.Domain);
            var later = new Assignment(value, forRun.Rewrite(expr), origin);
            var first = new Assignment(value, initially.Rewrite(expr), origin);
            statements.Add(later);
            afterInitial.Add(origin.Roster == 0 ? first : later);
            if (origin.Roster > 0)
            {
                rosters.AddToBirth(first);
            }

            return slots.Of(value);
        }

        DelayPlan[] plans =
        [
            .. system.Delays.Select(delay => new DelayPlan(
                Computed(delay.Input, delay.Origin),
                Computed(delay.DelayTime, delay.Origin),
                Computed(delay.GreatestDelay, delay.Origin),
                symbols.IsInvariant(delay.DelayTime),
                sources.Of(delay.Origin)
            )
            {
                Line = delay.Line is null ? -1 : slots.Of(delay.Line),
            }),
        ];
        SetWithNeeded(Phase.DelayInputs, statements, []);
        return plans;
    }

    private StateSetPlan[] PlanStateSets()
    {
        List<Block> statements = [];
        List<Expr> leaves = [];
        StateSetPlan[] plans =
        [
            .. system.StateSets.Select(set =>
            {
                var pattern = MatrixPattern.FromRows([.. set.Matrix.Select(row => row.Keys)], set.ColumnCount);
                List<Block> own = [];
                List<Expr> entries = compiler.Entries(set.Matrix, pattern, own);
                statements.AddRange(own);
                leaves.AddRange(entries.Concat(set.Candidates.Select(candidate => candidate.Node)));
                afterInitial.AddRange(set.Rosters[0] == 0 ? own : []);
                rosters.NoteChoice(set, own, entries);
                return new StateSetPlan(
                    slots.Of(set.States),
                    slots.Of(set.Candidates),
                    slots.Of(set.Selection),
                    compiler.SlotsOf(entries),
                    pattern,
                    sources.Of(set.Equations[0].Origin)
                );
            }),
        ];
        SetWithNeeded(Phase.StateSets, statements, leaves);
        return plans;
    }
}
