using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Structure;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Flattening;

/// <summary>Turns one equation section of one instance into scalar equations and actions (chapter 8).</summary>
internal sealed class EquationEmitter(
    ExprPool pool,
    InstanceTree tree,
    IEvaluator evaluator,
    ICallEvaluator calls,
    ParameterEvaluator parameters,
    ReferenceEvaluator references,
    Rosters rosters,
    RosterLoops rosterLoops,
    Configuration configuration,
    ClockEvaluator clocks,
    WhenConditions whenConditions,
    ActionEmitter actionEmitter,
    FlatOutput output,
    EventNotes eventNotes,
    Instance instance,
    bool isInitial
)
{
    private readonly Activation frame = new(instance) { HasEvents = !isInitial };
    private bool isInWhen;

    /// <summary>Inside a plain if-equation that the back end has asked to have treated as dynamic.</summary>
    private bool isInSwitchedIf;

    public void Emit(TypedStatement statement) =>
        Emit([statement], pool.One, isInitial ? output.InitialEquations : output.Equations);

    private static bool IsStepwise(TypedExpression side) => side.Type.Element.Scalar is not (null or ScalarType.Real);

    private static EqSimException Unbalanced(string message, SourceSpan span, string hint) =>
        new(SemanticCodes.UnbalancedBranches, message, span, hint);

    private void Emit(IReadOnlyList<TypedStatement> statements, Expr guard, List<FlatEquation> into)
    {
        Expr? outer = frame.Guard;
        for (int i = 0; i < statements.Count; i++)
        {
            frame.Guard = guard;
            Emit(statements[i], guard, into);
        }

        frame.Guard = outer;
    }

    private void Emit(TypedStatement statement, Expr guard, List<FlatEquation> into)
    {
        switch (statement)
        {
            case EquationStatement equation:
                Equate(
                    equation.Left,
                    evaluator.Evaluate(equation.Right, frame),
                    equation.Span,
                    into,
                    IsStepwise(equation.Left) && IsStepwise(equation.Right)
                );
                break;
            case CallStatement { Targets.Count: > 0 } call:
                SymbolicValue[] results = calls.Evaluate(call.Call, frame);
                foreach (int i in Enumerable.Range(0, call.Targets.Count).Where(i => call.Targets[i] is not null))
                {
                    Equate(call.Targets[i]!, results[i], call.Span, into, mustBeDiscrete: false);
                }

                break;
            case ForStatement loop:
                For(loop, guard, into);
                break;
            case IfStatement choice:
                If(choice, guard, into);
                break;
            case WhenStatement trigger:
                When(trigger, guard, into);
                break;
            default:
                (isInitial ? output.InitialActions : output.Actions).AddRange(
                    actionEmitter.ActionsFor(statement, guard, frame, isInWhen)
                );
                break;
        }
    }

    private void Equate(
        TypedExpression leftSide,
        SymbolicValue right,
        SourceSpan span,
        List<FlatEquation> into,
        bool mustBeDiscrete
    )
    {
        SymbolicValue left = isInWhen
            ? references.Read((ComponentReference)leftSide, frame, ReadMode.Variable)
            : evaluator.Evaluate(leftSide, frame);
        Origin origin = frame.OriginOf(span);
        if (mustBeDiscrete && !isInWhen && !isInitial)
        {
            eventNotes.MustBeDiscrete.AddRange(right.Scalars(left.Scalars()).Select(side => (side, origin)));
        }

        if (leftSide.Type is { Rank: 0, Element: not RecordType })
        {
            into.Add(new FlatEquation(left.Scalar, right.Scalar, origin));
        }
        else
        {
            EquateParts(left, right, origin, into, leftSide.Type.Element is RecordType);
        }
    }

    private static void EquateParts(
        SymbolicValue left,
        SymbolicValue right,
        Origin origin,
        List<FlatEquation> into,
        bool isRecord
    ) =>
        ValueShapes.Zip(
            left,
            right,
            (first, second) =>
            {
                // The constant fields of a record are no unknowns.
                if (!isRecord || first != second || first.Has(Contents.Variable))
                {
                    into.Add(new FlatEquation(first, second, origin));
                }

                return first;
            },
            "The two sides of the equation",
            origin.Span
        );

    private void For(ForStatement loop, Expr guard, List<FlatEquation> into) =>
        rosterLoops.Loop(loop, frame, () => Emit(loop.Body, guard, into));

    private void If(IfStatement choice, Expr guard, List<FlatEquation> into)
    {
        Expr condition = evaluator.Evaluate(choice.Condition, frame).Scalar;
        bool onlyActs =
            !condition.IsConstant
            && TreeWalker.Descendants([choice]).All(statement => statement is IfStatement or AssertStatement);
        if (!onlyActs && parameters.TryEvaluate(condition) is { } known)
        {
            Emit(known.IsZero ? choice.Else : choice.Then, guard, into);
            return;
        }

        bool canSwitch = !isInWhen && !isInitial;
        if (canSwitch && !onlyActs && (isInSwitchedIf || configuration.IsMadeDynamic(choice.Span)))
        {
            bool wasInSwitchedIf = isInSwitchedIf;
            isInSwitchedIf = true;
            Emit(configuration.Holds(choice.Condition, frame) ? choice.Then : choice.Else, guard, into);
            isInSwitchedIf = wasInSwitchedIf;
            return;
        }

        List<FlatEquation> then = [];
        List<FlatEquation> otherwise = [];
        List<FlatAction> actions = isInitial ? output.InitialActions : output.Actions;
        int actionCount = actions.Count;
        try
        {
            Emit(choice.Then, guard & condition, then);
            Emit(choice.Else, guard & !condition, otherwise);
        }
        catch (EqSimException) when (onlyActs)
        {
            // Assertions alone are no reason to make a parameter structural, unless its condition guards an error.
            if (parameters.TryEvaluate(condition) is not { } settled)
            {
                throw;
            }

            actions.RemoveRange(actionCount, actions.Count - actionCount);
            Emit(settled.IsZero ? choice.Else : choice.Then, guard, into);
        }

        if (
            then.Concat(otherwise)
                .FirstOrDefault(equation => equation.Origin.Roster != (frame.Roster?.Number ?? 0) && !isInWhen) is
            { } ofRows
        )
        {
            rosters.All[ofRows.Origin.Roster - 1].AskToUnroll("a loop over it stands in a branch of an if-equation");
            return;
        }

        if (then.Count != otherwise.Count)
        {
            throw Unbalanced(
                $"The branches of this if-equation have different numbers of equations: {then.Count} and {otherwise.Count}.",
                choice.Span,
                "Balance them, use a condition on parameters, or write 'dynamic if', an extension."
            );
        }

        into.AddRange(
            Merge(condition, then, otherwise, choice.Span)
                .Select(merged => canSwitch ? merged with { MergedFrom = choice.Span } : merged)
        );
    }

    /// <summary>Pairs equations that set the same variable, then the others of one kind in order.</summary>
    private IEnumerable<FlatEquation> Merge(
        Expr condition,
        List<FlatEquation> then,
        List<FlatEquation> otherwise,
        SourceSpan span
    )
    {
        then = [.. then.Select(Oriented)];
        otherwise = [.. otherwise.Select(Oriented)];
        Dictionary<Expr, Queue<int>> byLeft = Enumerable
            .Range(0, otherwise.Count)
            .GroupBy(i => otherwise[i].Left)
            .ToDictionary(group => group.Key, group => new Queue<int>(group));
        int[] partners =
        [
            .. then.Select(equation =>
                !equation.Left.IsConstant && byLeft.TryGetValue(equation.Left, out Queue<int>? same) && same.Count > 0
                    ? same.Dequeue()
                    : -1
            ),
        ];
        var unpaired = new Queue<int>(
            Enumerable.Range(0, otherwise.Count).Except(partners).OrderBy(i => IsDiscrete(otherwise[i].Left))
        );
        foreach (
            int i in Enumerable
                .Range(0, then.Count)
                .Where(i => partners[i] < 0)
                .OrderBy(i => IsDiscrete(then[i].Left))
                .ToList()
        )
        {
            partners[i] = !isInWhen
                ? unpaired.Dequeue()
                : throw Unbalanced(
                    "The branches of this if-equation set different variables.",
                    span,
                    "In a when-clause, all must set the same."
                );
        }

        FlatEquation Merge(FlatEquation first, FlatEquation second) =>
            first.Left == second.Left || IsDiscrete(first.Left) || first.Right == second.Right
                ? first with
                {
                    Left = pool.If(condition, first.Left, second.Left),
                    Right = pool.If(condition, first.Right, second.Right),
                }
                : first with
                {
                    Left = pool.Zero,
                    Right = pool.If(condition, first.Right - first.Left, second.Right - second.Left),
                };
        return then.Select((first, i) => Merge(first, otherwise[partners[i]]));

        FlatEquation Oriented(FlatEquation equation) =>
            equation.Left.IsConstant && equation.Right.Op == Op.Variable
                ? equation with
                {
                    Left = equation.Right,
                    Right = equation.Left,
                }
                : equation;

        bool IsDiscrete(Expr left) =>
            left.Op == Op.Variable && tree.OwnerOf(left.Index).Component.Type.Element != PrimitiveType.Real;
    }

    private void When(WhenStatement trigger, Expr guard, List<FlatEquation> into)
    {
        if (!guard.Is(1))
        {
            throw new EqSimException(
                SemanticCodes.Misplaced,
                "A when-equation cannot stand in an if-equation whose condition is not known at translation.",
                trigger.Span,
                "Put the if-equation inside the when-equation, or write 'dynamic if', an extension."
            );
        }

        if (trigger.Branches[0].Condition.Type.Element == PrimitiveType.Clock)
        {
            Func<Expr, Expr> onClock = clocks.On(trigger.Branches[0].Condition, frame);
            List<FlatEquation> clocked = [];
            Emit(trigger.Branches[0].Body, onClock(guard), clocked);
            into.AddRange(clocked.Select(equation => equation with { Right = onClock(equation.Right) }));
            return;
        }

        List<(Expr Fires, Dictionary<Expr, FlatEquation> Equations)> branches = [];
        Expr noneEarlier = pool.One;
        foreach (WhenBranch branch in trigger.Branches)
        {
            Expr fires = whenConditions.Fires(branch.Condition, frame);
            List<FlatEquation> equations = [];
            isInWhen = true;
            frame.MayNameAbsent = true;
            frame.HasEvents = false;
            Emit(branch.Body, noneEarlier & fires, equations);
            isInWhen = false;
            frame.MayNameAbsent = false;
            frame.HasEvents = true;
            noneEarlier &= !fires;
            branches.Add((fires, ByVariable(equations)));
        }

        Dictionary<Expr, FlatEquation> first = branches[0].Equations;
        if (
            branches.Exists(branch =>
                branch.Equations.Count != first.Count || !branch.Equations.Keys.All(first.ContainsKey)
            )
        )
        {
            throw Unbalanced(
                "The branches of this when-equation set different variables.",
                trigger.Span,
                "Set the same in each, with 'x = pre(x)' if need be."
            );
        }

        foreach (var (variable, equation) in first)
        {
            Expr value = Enumerable
                .Reverse(branches)
                .Aggregate(pool.Apply(Op.Pre, variable), (later, branch) =>
                    pool.If(branch.Fires, branch.Equations[variable].Right, later)
                );
            eventNotes.AssignedInWhen.Add(variable.Index);
            into.Add(equation with { Right = value, Kind = EquationKind.When });
        }
    }

    private Dictionary<Expr, FlatEquation> ByVariable(List<FlatEquation> equations)
    {
        Dictionary<Expr, FlatEquation> byVariable = [];
        foreach (FlatEquation equation in equations)
        {
            if (
                equation.Left.Op != Op.Variable
                || tree.OwnerOf(equation.Left.Index).Component.Variability <= Variability.Parameter
                || !byVariable.TryAdd(equation.Left, equation)
            )
            {
                throw new EqSimException(
                    SemanticCodes.InvalidTarget,
                    "Each equation of a when-clause must set a variable of its own.",
                    equation.Origin.Span,
                    "Its left side cannot be a parameter, have a subscript that varies, or be set twice."
                );
            }
        }

        return byVariable;
    }
}
