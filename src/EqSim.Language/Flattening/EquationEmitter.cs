using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Flattening;

/// <summary>Turns one equation section of one instance into equations and actions (chapter 8).</summary>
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
    Modes modes,
    ClockEvaluator clocks,
    WhenConditions whenConditions,
    ActionEmitter actionEmitter,
    FlatOutput output,
    EventNotes eventNotes,
    SetDependencies dependencies,
    WholeArrays wholeArrays,
    SetDomains domains,
    SetAttempts attempts,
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

    private static WhenTarget TargetOf(FlatEquation equation) =>
        new(equation.Left.Index, equation.Origin.Domain.HasAxes ? equation.Origin.Domain : Domain.Point);

    private static EqSimException Unbalanced(string message, SourceSpan span, string hint) =>
        new(SemanticCodes.UnbalancedBranches, message, span, hint);

    private void Emit(IReadOnlyList<TypedStatement> statements, Expr guard, List<FlatEquation> into)
    {
        Expr? outer = frame.Guard;
        try
        {
            for (int i = 0; i < statements.Count; i++)
            {
                frame.Guard = guard;
                Emit(statements[i], guard, into);
            }
        }
        finally
        {
            frame.Guard = outer;
        }
    }

    private void Emit(TypedStatement statement, Expr guard, List<FlatEquation> into)
    {
        switch (statement)
        {
            case EquationStatement { Left.Type.Rank: > 0 } arrays
                when rosterLoops.Along([arrays.Left, arrays.Right], frame) is { } roster:
                EquateRows(arrays, roster, guard, into);
                break;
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
                EquateResults(call, into);
                break;
            case ForStatement loop:
                For(loop, guard, into);
                break;
            case IfStatement { Condition: ModelOperation { Operator: ModelOperator.Switch } dynamic } choice:
                DynamicIf(choice, dynamic.Arguments[0], guard, into);
                break;
            case IfStatement choice:
                If(choice, guard, into);
                break;
            case WhenStatement trigger:
                WhenWithLikeBranches(trigger, guard, into);
                break;
            default:
                (isInitial ? output.InitialActions : output.Actions).AddRange(
                    actionEmitter.ActionsFor(statement, guard, frame, isInWhen)
                );
                break;
        }
    }

    private void EquateRows(EquationStatement arrays, RosterDraft roster, Expr guard, List<FlatEquation> into) =>
        rosterLoops.ForEachRow(roster, frame, arrays.Span, position =>
            Emit(
                new EquationStatement(
                    RowArrays.ElementOf(arrays.Left, position),
                    RowArrays.ElementOf(arrays.Right, position),
                    arrays.Span
                ),
                guard,
                into
            )
        );

    private void EquateResults(CallStatement call, List<FlatEquation> into)
    {
        SymbolicValue[] results = calls.Evaluate(call.Call, frame);
        foreach (int i in Enumerable.Range(0, call.Targets.Count).Where(i => call.Targets[i] is not null))
        {
            TypedExpression target = call.Targets[i]!;
            SymbolicValue result =
                frame.HasEvents && IsStepwise(target)
                    ? results[i].Map(scalar => StepwiseResults.WithEvents(scalar, target.Type.Element))
                    : results[i];
            Equate(target, result, call.Span, into, mustBeDiscrete: false);
        }
    }

    private void WhenWithLikeBranches(WhenStatement trigger, Expr guard, List<FlatEquation> into) =>
        WithLikeBranches(into, () => When(trigger, guard, into));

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
            eventNotes.MustBeDiscrete.AddRange(
                right.StoredScalars(left.StoredScalars()).Select(side => (side, origin))
            );
        }

        if (leftSide.Type is { Rank: 0, Element: not RecordType })
        {
            into.Add(new FlatEquation(left.Scalar, right.Scalar, origin));
        }
        else
        {
            bool isRecord = leftSide.Type.Element is RecordType;
            domains.ForEachPair(left, right, origin.Domain, (first, second, domain) =>
                EquateParts(first, second, origin with { Domain = domain }, into, isRecord)
            );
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
        rosterLoops.Loop(loop, frame, into, () => Emit(loop.Body, guard, into));

    /// <summary>Branches are merged set by set. If their sets do not pair up, their scalars still may.</summary>
    private void WithLikeBranches(List<FlatEquation> into, Action emit)
    {
        bool couldMakeSets = frame.AllowsSets;
        if (wholeArrays.AreAllowedIn(frame) && attempts.Try(frame, into, emit))
        {
            return;
        }

        frame.AllowsSets = false;
        try
        {
            emit();
        }
        finally
        {
            frame.AllowsSets = couldMakeSets;
        }
    }

    private void If(IfStatement choice, Expr guard, List<FlatEquation> into)
    {
        if (!isInWhen && rosterLoops.TryChoose(choice, frame, branch => Emit(branch, guard, into)))
        {
            return;
        }

        Expr condition = evaluator.Evaluate(choice.Condition, frame).Scalar;
        bool onlyActs =
            !condition.IsConstant
            && !dependencies.IsIndexExpression(condition)
            && TreeWalker.Descendants([choice]).All(statement => statement is IfStatement or AssertStatement);
        if (!onlyActs && parameters.TryResolve(condition, frame) is { } known)
        {
            domains.ForEachCase(known, frame, holds => Emit(holds ? choice.Then : choice.Else, guard, into));
            return;
        }

        bool canSwitch = !isInWhen && !isInitial;
        if (canSwitch && !onlyActs && (isInSwitchedIf || configuration.IsMadeDynamic(choice.Span)))
        {
            bool wasInSwitchedIf = isInSwitchedIf;
            isInSwitchedIf = true;
            DynamicIf(choice, choice.Condition, guard, into);
            isInSwitchedIf = wasInSwitchedIf;
            return;
        }

        List<FlatAction> actions = isInitial ? output.InitialActions : output.Actions;
        int actionCount = actions.Count;
        try
        {
            WithLikeBranches(into, () => EmitBothBranches(choice, condition, guard, into));
        }
        catch (EqSimException)
        {
            // Assertions alone are no reason to make a parameter structural, nor is it worth running an external
            // function, unless the branches cannot both stay.
            if (parameters.TrySettle(condition, frame) is not { } settled)
            {
                throw;
            }

            actions.RemoveRange(actionCount, actions.Count - actionCount);
            Emit(settled.IsZero ? choice.Else : choice.Then, guard, into);
        }
    }

    private void DynamicIf(IfStatement choice, TypedExpression condition, Expr guard, List<FlatEquation> into) =>
        modes.Choose(condition, choice.Span, frame, mayMerge: into == output.Equations, holds =>
            Emit(holds ? choice.Then : choice.Else, guard, into)
        );

    private void EmitBothBranches(IfStatement choice, Expr condition, Expr guard, List<FlatEquation> into)
    {
        List<FlatEquation> then = [];
        List<FlatEquation> otherwise = [];
        Emit(choice.Then, guard & condition, then);
        Emit(choice.Else, guard & !condition, otherwise);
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

        bool canSwitch = !isInWhen && !isInitial;
        into.AddRange(
            new BranchMerger(pool, tree, condition, choice.Span, isInWhen)
                .Merge(then, otherwise, frame.Domain)
                .Select(merged => canSwitch ? merged with { MergedFrom = choice.Span } : merged)
        );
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
            frame.Branch?.KeepSwitch("a branch has a clock");
            Func<Expr, Expr> onClock = clocks.On(trigger.Branches[0].Condition, frame);
            List<FlatEquation> clocked = [];
            Emit(trigger.Branches[0].Body, onClock(guard), clocked);
            into.AddRange(clocked.Select(equation => equation with { Right = onClock(equation.Right) }));
            return;
        }

        List<(Expr Fires, Dictionary<WhenTarget, FlatEquation> Equations)> branches = [];
        Expr noneEarlier = pool.One;
        foreach (WhenBranch branch in trigger.Branches)
        {
            Expr fires = whenConditions.Fires(branch.Condition, frame);
            List<FlatEquation> equations = [];
            EmitInWhen(branch.Body, noneEarlier & fires, equations);
            noneEarlier &= !fires;
            branches.Add((fires, ByVariable(equations)));
        }

        Dictionary<WhenTarget, FlatEquation> first = branches[0].Equations;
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

        foreach (var (target, equation) in first)
        {
            Expr value = Enumerable
                .Reverse(branches)
                .Aggregate(pool.Apply(Op.Pre, equation.Left), (later, branch) =>
                    pool.If(branch.Fires, branch.Equations[target].Right, later)
                );
            eventNotes.WhenTargets.Add(target);
            into.Add(equation with { Right = value, Kind = EquationKind.When });
        }
    }

    private void EmitInWhen(IReadOnlyList<TypedStatement> body, Expr guard, List<FlatEquation> into)
    {
        isInWhen = true;
        frame.MayNameAbsent = true;
        frame.HasEvents = false;
        try
        {
            Emit(body, guard, into);
        }
        finally
        {
            isInWhen = false;
            frame.MayNameAbsent = false;
            frame.HasEvents = true;
        }
    }

    private Dictionary<WhenTarget, FlatEquation> ByVariable(List<FlatEquation> equations)
    {
        Dictionary<WhenTarget, FlatEquation> byVariable = [];
        foreach (FlatEquation equation in equations)
        {
            if (
                equation.Left.Op != Op.Variable
                || tree.OwnerOf(equation.Left.Index).Component.Variability <= Variability.Parameter
                || !byVariable.TryAdd(TargetOf(equation), equation)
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
