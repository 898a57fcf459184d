using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Turns the actions of one phase into statements that say whether each is due, and with what.</summary>
internal sealed class ActionLowering(
    EquationSystem system,
    ScheduleCompiler compiler,
    SourceCatalog sources,
    Triggers? triggers = null
)
{
    // Two initial conditions on one value agree if they are this close, relatively or absolutely.
    private const double RelativeAgreement = 1e-7;
    private const double AbsoluteAgreement = 1e-10;
    private const double SmallAgreement = 1e-3;
    private const double RoundedZero = 1e-15;

    /// <summary>What integration errors leave of a constraint that already held is no jump.</summary>
    public const double SmallestJump = 1e-5;

    private readonly ExprPool pool = system.Pool;
    private readonly List<Expr> changeLeaves = [];
    private readonly Dictionary<Expr, Expr> guards = [];
    private readonly List<(ActionKind Kind, Expr Fires, Expr Value, Expr State, Origin Origin)> actions = [];

    public List<Block> Blocks { get; } = [];

    public List<ChangePlan> Changes { get; } = [];

    /// <summary>What the runtime reads.</summary>
    public IEnumerable<Expr> Leaves =>
        actions.SelectMany(action => new[] { action.Fires, action.Value }).Concat(changeLeaves);

    /// <summary>Call this after the blocks are compiled, which lays out their slots.</summary>
    public ActionPlan[] Plans() =>
        [
            .. actions.Select(action =>
            {
                int[] slots = compiler.SlotsOf([action.Fires, action.Value, action.State]);
                return new ActionPlan(action.Kind, slots[0], slots[1], slots[2], sources.Of(action.Origin))
                {
                    Roster = action.Origin.Roster,
                };
            }),
        ];

    public void Add(FlatAction action)
    {
        switch (action)
        {
            case AssertAction assert:
                Expr fails = pool.If(assert.Guard, !assert.Condition, pool.Zero);
                Add(ActionKind.Assert, fails & !assert.IsWarning, assert.Message, action.Origin);
                Add(ActionKind.Warning, fails & assert.IsWarning, assert.Message, action.Origin);
                break;
            case TerminateAction terminate:
                Add(ActionKind.Terminate, terminate.Guard, terminate.Message, action.Origin);
                break;
            case ReinitAction reinit:
                bool isNegated = reinit.State.Op == Op.Negate;

                // Through a copy, since the value may be a state that another reinit of this round sets.
                Expr copy = compiler
                    .Temporary(
                        pool.If(reinit.Guard, isNegated ? -reinit.Value : reinit.Value, pool.Zero),
                        Blocks,
                        action.Origin
                    )
                    .Node;
                Add(ActionKind.Reinit, reinit.Guard, copy, action.Origin, isNegated ? reinit.State[0] : reinit.State);
                break;
            case CreateAction create:
                AddChange(ChangeKind.Create, action, create.Values, plan =>
                    plan with
                    {
                        Site = create.Site,
                        Population = create.Population,
                        Target = system.RosterNamed(create.Population),
                    }
                );
                break;
            case RemoveAction remove:
                AddChange(ChangeKind.Remove, action, remove.Position is null ? [] : [remove.Position], plan =>
                    plan with
                    {
                        Population = remove.Population,
                        Target = system.RosterNamed(remove.Population),
                    }
                );
                break;
            case SendAction send:
                Expr[] member = send.Member is null ? [] : [send.Member];
                AddChange(ChangeKind.Send, action, [send.Delay, send.Priority, .. send.Values, .. member], plan =>
                    plan with
                    {
                        Route = send.Route,
                        Values = [.. plan.Values.Take(plan.Values.Length - member.Length)],
                        Member = member.Length == 0 ? -1 : plan.Values[plan.Values.Length - 1],
                    }
                );
                break;
            case ModeAction mode:
                AddChange(ChangeKind.Mode, action, [mode.Wanted, mode.Present, mode.IsReported], plan =>
                    plan with
                    {
                        Site = action.Origin.Span,
                    }
                );
                break;
            case CallAction { Guard.IsZero: false } call:
                compiler
                    .Temporary(pool.If(call.Guard, pool.Output(call.Call, 0), pool.Zero), Blocks, action.Origin)
                    .IsForEffect = true;
                break;
        }
    }

    public void AddSurplus(Equation equation)
    {
        Expr Abs(Expr expr) => pool.Apply(Op.Abs, expr);
        Expr absolute = pool.Constant(AbsoluteAgreement);

        // A value that the text gives is meant, however small, unless it is a rounded zero. One that a change carries
        // over may be noise.
        if (
            !system.Arrival.IsChange && Array.Find([equation.Right, equation.Left], system.Symbols.IsBound) is { } given
        )
        {
            Expr isZero = pool.Apply(Op.Less, Abs(given), pool.Constant(RoundedZero));
            absolute = pool.If(isZero, absolute, pool.Apply(Op.Min, absolute, SmallAgreement * Abs(given)));
        }

        Expr allowed = (RelativeAgreement * pool.Apply(Op.Max, Abs(equation.Left), Abs(equation.Right))) + absolute;
        Add(
            ActionKind.SurplusCondition,
            pool.Apply(Op.Less, allowed, Abs(equation.Residual)),
            equation.Residual,
            equation.Origin
        );
    }

    public void AddLimit(JumpLimit limit) =>
        Add(
            ActionKind.UndefinedJump,
            pool.Apply(Op.Less, pool.Constant(SmallestJump), pool.Apply(Op.Abs, limit.Mismatch)),
            limit.Mismatch,
            limit.Origin,
            limit.Variable.Node
        );

    private void AddChange(
        ChangeKind kind,
        FlatAction action,
        IReadOnlyList<Expr> values,
        Func<ChangePlan, ChangePlan> complete
    )
    {
        if (!action.Guard.IsZero)
        {
            Expr due = Due(action.Guard, action.Origin);

            // A reinit of the same round must not show in a value.
            Expr[] leaves =
            [
                due,
                .. values.Select(value =>
                    value.Arguments.Length == 0 && system.Symbols.AsSymbol(value) is not { IsState: true }
                        ? value
                        : compiler.Temporary(pool.If(due, value, pool.Zero), Blocks, action.Origin).Node
                ),
            ];
            changeLeaves.AddRange(leaves);
            int[] slots = compiler.SlotsOf(leaves);
            Changes.Add(
                complete(
                    new ChangePlan(
                        kind,
                        slots[0],
                        [.. slots.Skip(1)],
                        sources.Of(action.Origin),
                        action.Origin.Roster,
                        action.Sweep
                    )
                )
            );
        }
    }

    private Expr Due(Expr guard, Origin origin)
    {
        if (!guards.TryGetValue(guard, out Expr? due) || guard.Has(Contents.ImpureCall))
        {
            due = compiler.Leaf(guard, Blocks, origin);
            guards[guard] = due;
            triggers?.NoteGuard(due, guard);
        }

        return due;
    }

    private Expr Guarded(Expr due, Expr value, Origin origin) =>
        compiler.Leaf(value.Has(Contents.Call) ? pool.If(due, value, pool.Zero) : value, Blocks, origin);

    private void Add(ActionKind kind, Expr fires, Expr value, Origin origin, Expr? state = null)
    {
        if (!fires.IsZero)
        {
            Expr due = Due(fires, origin);
            actions.Add((kind, due, Guarded(due, value, origin), state ?? pool.Zero, origin));
        }
    }
}
