using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Flattening;

/// <summary>
/// Executes an algorithm section symbolically, which leaves one assignment for each variable that it sets (section
/// 11.1.2).
/// </summary>
internal sealed class AlgorithmEmitter(
    ExprPool pool,
    Budget budget,
    InstanceTree tree,
    Bindings bindings,
    Indexer indexer,
    SetPolicy policy,
    OrderlessAlgorithms orderless,
    IEvaluator evaluator,
    ParameterEvaluator parameters,
    ReferenceEvaluator references,
    Assigner assigner,
    CallNodes callNodes,
    RosterLoops rosterLoops,
    WhenConditions whenConditions,
    ActionEmitter actionEmitter,
    FlatOutput output,
    EventNotes eventNotes,
    Instance instance,
    bool isInitial,
    CancellationToken cancellation
)
    : SymbolicExecutor(
        pool,
        evaluator,
        parameters,
        assigner,
        isInitial ? output.InitialActions : output.Actions,
        new Activation(instance) { HasEvents = !isInitial },
        cancellation
    )
{
    // Splitting sets follows the equation of each result through all the arguments of its call.
    private const int MostResultsBesideSets = 1000;

    private readonly ImpureRuns impureRuns = new();
    private readonly CallPaths callPaths = new();
    private bool isInWhen;

    /// <summary>On the outermost statement under way that could become a call.</summary>
    private UnrollingWatch? watch;

    public void Emit(TypedSection section)
    {
        if (orderless.TryEmit(section, TargetsOf(section.Statements), instance))
        {
            return;
        }

        List<Expr> variables = VariablesSetBy(section.Statements);
        HashSet<Expr> setInWhen =
        [
            .. VariablesSetBy([.. TreeWalker.Descendants(section.Statements).OfType<WhenStatement>()]),
        ];
        foreach (Expr variable in variables)
        {
            Slot slot = tree.OwnerOf(variable.Index);
            bool isDiscrete =
                setInWhen.Contains(variable)
                || slot.Component.Variability == Variability.Discrete
                || slot.Component.Type.Element != PrimitiveType.Real;
            Frame[variable] =
                isDiscrete && !isInitial
                    ? Pool.Apply(Op.Pre, variable)
                    : indexer.OfVariable(variable.Index, bindings.Start)!;
        }

        if (policy.HasSets && policy.IsLong(variables.Count))
        {
            policy.Note($"the algorithm at {section.Syntax.Span.Locate()}", "its statements are executed in order");
        }

        Frame.HasAssignments = true;
        Execute(impureRuns.Group(section.Statements, Frame.HasEvents));
        Origin origin = instance.OriginOf(section.Syntax.Span);
        eventNotes.WhenTargets.AddRange(setInWhen.Select(variable => new WhenTarget(variable.Index, origin.Domain)));
        (isInitial ? output.InitialEquations : output.Equations).AddRange(
            variables.Select(variable => new FlatEquation(
                variable,
                Frame[variable].Scalar,
                origin,
                setInWhen.Contains(variable) ? EquationKind.When : EquationKind.Assignment
            ))
        );
        eventNotes.Assignments.AddRange(
            isInitial ? [] : variables.Select(variable => new AssignedValue(variable, Frame[variable].Scalar, origin))
        );
    }

    protected override void Execute(TypedStatement statement)
    {
        watch?.Check();
        switch (statement)
        {
            case WhenStatement trigger:
                When(trigger, [.. trigger.Branches.Select(branch => whenConditions.Fires(branch.Condition, Frame))], 0);
                break;
            case AssertStatement
            or ReinitStatement
            or TerminateStatement
            or PopulationStatement
            or SendStatement
            or CallStatement { Targets.Count: 0 }:
                Actions.AddRange(actionEmitter.ActionsFor(statement, Guard, Frame, isInWhen));
                break;
            case IfStatement when impureRuns.Contains(statement):
                Outline(statement);
                break;
            case ForStatement loop when rosterLoops.Over(loop.Range, Frame) is { } roster:
                Fold(loop, roster);
                break;
            case ForStatement or WhileStatement or IfStatement when watch is null && Outliner.CanOutline(statement):
                ExecuteUnlessLong(statement);
                break;
            default:
                ExecuteOrOutline(statement);
                break;
        }
    }

    /// <summary>A subscript out of range may lie in a round or a branch of a loop that the run never reaches.</summary>
    private static bool OutliningHelps(TypedStatement statement, EqSimException failure) =>
        failure is NotEvaluableException
        || (
            failure is SubscriptOutOfRangeException
            && statement is ForStatement or WhileStatement
            && TreeWalker.Descendants([statement]).Any(inner => inner is BreakStatement or IfStatement)
        );

    private void Fold(ForStatement loop, RosterDraft roster) =>
        InLoop(() =>
        {
            List<object> assigned =
            [
                .. VariablesSetBy(loop.Body),
                .. TreeWalker.Descendants(loop.Body).Any(inner => inner is BreakStatement)
                    ? [HasBroken]
                    : Array.Empty<object>(),
            ];
            new RosterFold(Pool, rosterLoops, output, roster, Frame, loop).Run(assigned, Guard, Actions, () =>
                Execute(loop.Body)
            );
        });

    private void ExecuteUnlessLong(TypedStatement statement)
    {
        Checkpoint start = Mark();
        watch = new UnrollingWatch(Pool, budget, Frame.HasEvents, () => ScalarsPassedTo(statement));
        try
        {
            ExecuteOrOutline(statement);
            watch.Check();
            if (isInWhen)
            {
                watch.Check(
                    Frame.ChangedSince(start.Values).SelectMany(value => value.StoredScalars()).Sum(callPaths.Count)
                );
            }
        }
        catch (UnrolledTooFarException)
        {
            Undo(start);
            Outline(statement, keepsEvents: Frame.HasEvents);
        }
        finally
        {
            watch = null;
        }
    }

    private long? ScalarsPassedTo(TypedStatement statement)
    {
        try
        {
            List<TypedExpression> inputs = new Outliner(statement).Outline(instance.Class.FullName).Inputs;
            return TreeWalker.Descendants([statement]).OfType<ForStatement>().Any(RunsOverRoster)
                ? null
                : inputs.Sum(input => (long)Evaluate(input).Scalars().Count);
        }
        catch (EqSimException)
        {
            // It names what only unrolling can make sense of, such as a component that does not exist.
            return null;
        }
    }

    private bool RunsOverRoster(ForStatement loop) => rosterLoops.Over(loop.Range, Frame) is not null;

    private void ExecuteOrOutline(TypedStatement statement)
    {
        Checkpoint start = Mark();
        try
        {
            base.Execute(statement);
        }
        catch (EqSimException failure) when (OutliningHelps(statement, failure) && Outliner.CanOutline(statement))
        {
            Undo(start);
            Outline(statement);
        }
    }

    /// <param name="statement">What is to run as code.</param>
    /// <param name="keepsEvents">
    /// Whether its discrete results change only at events, as its relations would have.
    /// </param>
    private void Outline(TypedStatement statement, bool keepsEvents = false)
    {
        var (function, inputs, targets) = new Outliner(statement).Outline($"{instance.Class.FullName}.algorithm");
        SymbolicValue[] arguments = [.. inputs.Select(Evaluate)];
        if (targets.Count == 0)
        {
            Expr call = callNodes.Node(function, arguments, [], statement.Span);
            Actions.Add(
                new CallAction(Guard, call, Frame.OriginOf(statement.Span)) { IsInWhen = isInWhen, Sweep = Frame.Sweep }
            );
        }

        SymbolicValue[] results = callNodes.Opaque(
            function,
            arguments,
            [.. targets.Select(target => ValueShapes.Of(Evaluate(target), target.Type, statement.Span))],
            statement.Span
        );
        if (results.Sum(result => result.Scalars().Count) > MostResultsBesideSets)
        {
            policy.ForbidSets($"the algorithm at {statement.Span.Locate()} runs as code and sets many elements");
        }

        for (int i = 0; i < results.Length; i++)
        {
            foreach (
                var (variable, value) in references
                    .Read(targets[i], Frame, ReadMode.Variable)
                    .Scalars()
                    .Zip(results[i].Scalars(), (variable, value) => (variable, value))
                    .Where(pair => !Frame[pair.variable].IsNone)
            )
            {
                Frame[variable] = keepsEvents
                    ? StepwiseResults.WithEvents(value, tree.OwnerOf(variable.Index).Component.Type.Element)
                    : value;
            }
        }
    }

    private void When(WhenStatement trigger, Expr[] fires, int branch)
    {
        if (branch < fires.Length)
        {
            Branch(
                fires[branch],
                () => ExecuteInWhen(trigger.Branches[branch].Body),
                () => When(trigger, fires, branch + 1),
                trigger.Span
            );
        }
    }

    private void ExecuteInWhen(IReadOnlyList<TypedStatement> body)
    {
        isInWhen = true;
        Frame.MayNameAbsent = true;
        Frame.HasEvents = false;
        try
        {
            // As one statement, the body can become one call.
            Execute(body.Count > 1 ? [Build.Block(body)] : body);
        }
        finally
        {
            // The algorithm goes on after an error in a branch that parameters rule out.
            isInWhen = false;
            Frame.MayNameAbsent = false;
            Frame.HasEvents = true;
        }
    }

    /// <summary>An algorithm that assigns an element of an array determines all of it.</summary>
    private static IEnumerable<ComponentReference> TargetsOf(IReadOnlyList<TypedStatement> statements) =>
        TreeWalker
            .Targets(statements)
            .Select(ClauseTyper.RootOf)
            .OfType<ComponentReference>()
            .Select(target =>
                ComponentReference.To(
                    [.. target.Steps.Select(step => KeepsSubscripts(step) ? step : step with { Subscripts = [] })],
                    target.Span
                )
            );

    private List<Expr> VariablesSetBy(IReadOnlyList<TypedStatement> statements) =>
        [
            .. TargetsOf(statements)
                .SelectMany(target => references.Read(target, Frame, ReadMode.Variable).Scalars())
                .Where(variable =>
                    variable.Op == Op.Variable
                    && (isInitial || tree.OwnerOf(variable.Index).Component.Variability > Variability.Parameter)
                )
                .Distinct(),
        ];

    private static bool KeepsSubscripts(ReferenceStep step) =>
        step.Component.Type.Element is OpaqueType
        && step.Subscripts.OfType<TypedExpression>()
            .All(subscript =>
                VariabilityRules.Of(subscript) <= Variability.Parameter
                && !TreeWalker.Descendants(subscript).OfType<LocalExpression>().Any()
            );
}
