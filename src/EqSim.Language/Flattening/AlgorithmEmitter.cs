using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Structure;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Flattening;

/// <summary>Executes an algorithm section symbolically, which leaves one assignment for each variable that it sets (section 11.1.2).</summary>
internal sealed class AlgorithmEmitter(Translation translation, Instance instance, bool isInitial)
    : SymbolicExecutor(translation, new Activation(instance) { HasEvents = !isInitial })
{
    private readonly ImpureRuns impureRuns = new();
    private bool isInWhen;

    protected override List<FlatAction> Actions => isInitial ? Translation.Output.InitialActions : Translation.Output.Actions;

    public void Emit(TypedSection section)
    {
        List<Expr> variables = VariablesSetBy(section.Statements);
        HashSet<Expr> setInWhen = [.. VariablesSetBy([.. TreeWalker.Descendants(section.Statements).OfType<WhenStatement>()])];
        foreach (Expr variable in variables)
        {
            Slot slot = Translation.Tree.OwnerOf(variable.Index);
            bool isDiscrete = setInWhen.Contains(variable) || slot.Component.Variability == Variability.Discrete
                || slot.Component.Type.Element != PrimitiveType.Real;
            Frame[variable] = isDiscrete && !isInitial
                ? Pool.Apply(Op.Pre, variable)
                : Translation.Bindings.Start(slot, variable.Index - slot.FirstVariable);
        }

        Frame.HasAssignments = true;
        Execute(impureRuns.Group(section.Statements, Frame.HasEvents));
        Origin origin = instance.OriginOf(section.Syntax.Span);
        Translation.Output.AssignedInWhen.UnionWith(setInWhen.Select(variable => variable.Index));
        (isInitial ? Translation.Output.InitialEquations : Translation.Output.Equations).AddRange(variables.Select(variable =>
            new FlatEquation(variable, Frame[variable].Scalar, origin, setInWhen.Contains(variable) ? EquationKind.When : EquationKind.Assignment)));
        Translation.Output.Assignments.AddRange(isInitial ? [] : variables.Select(variable => (variable, Frame[variable].Scalar, origin)));
    }

    protected override void Execute(TypedStatement statement)
    {
        switch (statement)
        {
            case WhenStatement trigger:
                When(trigger, [.. trigger.Branches.Select(branch => Translation.Output.Fires(branch.Condition, Frame))], 0);
                break;
            case AssertStatement or ReinitStatement or TerminateStatement or PopulationStatement or SendStatement or CallStatement { Targets.Count: 0 }:
                Actions.AddRange(Translation.Output.ActionsFor(statement, Guard, Frame, isInWhen));
                break;
            case IfStatement when impureRuns.Contains(statement):
                Outline(statement);
                break;
            case ForStatement loop when Translation.Tables.Over(loop.Range, Frame) is { } table:
                Fold(loop, table);
                break;
            default:
                ExecuteOrOutline(statement);
                break;
        }
    }

    /// <summary>A subscript out of range may lie in a round or a branch of a loop that the run never reaches.</summary>
    private static bool OutliningHelps(TypedStatement statement, int code) => code == SemanticCodes.NotEvaluable
        || (code == SemanticCodes.SubscriptOutOfRange && statement is ForStatement or WhileStatement
            && TreeWalker.Descendants([statement]).Any(inner => inner is BreakStatement or IfStatement));

    private void Fold(ForStatement loop, Table table) => InLoop(() =>
    {
        List<object> assigned = [.. VariablesSetBy(loop.Body), .. TreeWalker.Descendants(loop.Body).Any(inner => inner is BreakStatement) ? [HasBroken] : Array.Empty<object>()];
        new TableFold(Translation, table, Frame, loop).Run(assigned, Guard, Actions, () => Execute(loop.Body));
    });

    private void ExecuteOrOutline(TypedStatement statement)
    {
        Checkpoint start = Mark();
        try
        {
            base.Execute(statement);
        }
        catch (EqSimException failure) when (OutliningHelps(statement, failure.Error.Code) && Outliner.CanOutline(statement))
        {
            Undo(start);
            Outline(statement);
        }
    }

    private void Outline(TypedStatement statement)
    {
        var (function, inputs, targets) = new Outliner(statement).Outline($"{instance.Class.FullName}.algorithm");
        Value[] arguments = Translation.Scalariser.All(inputs, Frame);
        if (targets.Count == 0)
        {
            Expr call = Translation.Calls.Node(function, arguments, [], statement.Span);
            Actions.Add(new CallAction(Guard, call, Frame.OriginOf(statement.Span)) { IsInWhen = isInWhen, Sweep = Frame.Sweep });
        }

        Value[] results = Translation.Calls.Opaque(function, arguments,
            [.. targets.Select(target => Shapes.Of(Evaluate(target), target.Type, statement.Span))], statement.Span);
        for (int i = 0; i < results.Length; i++)
        {
            foreach (var (variable, value) in Translation.References.Read(targets[i], Frame, ReadMode.Variable).Scalars()
                .Zip(results[i].Scalars(), (variable, value) => (variable, value))
                .Where(pair => !Frame[pair.variable].IsNone))
            {
                Frame[variable] = value;
            }
        }
    }

    private void When(WhenStatement trigger, Expr[] fires, int branch)
    {
        if (branch < fires.Length)
        {
            Branch(fires[branch], () => ExecuteInWhen(trigger.Branches[branch].Body), () => When(trigger, fires, branch + 1), trigger.Span);
        }
    }

    private void ExecuteInWhen(IReadOnlyList<TypedStatement> body)
    {
        (isInWhen, Frame.MayNameAbsent, Frame.HasEvents) = (true, true, false);
        try
        {
            Execute(body);
        }
        finally
        {
            // The algorithm goes on after an error in a branch that parameters rule out.
            (isInWhen, Frame.MayNameAbsent, Frame.HasEvents) = (false, false, true);
        }
    }

    /// <summary>An algorithm that assigns an element of an array determines all of it.</summary>
    private List<Expr> VariablesSetBy(IReadOnlyList<TypedStatement> statements) =>
    [
        .. TreeWalker.Targets(statements).Select(ClauseTyper.RootOf).OfType<ComponentReference>()
            .Select(target =>
                ComponentReference.To([.. target.Steps.Select(step => KeepsSubscripts(step) ? step : step with { Subscripts = [] })], target.Span))
            .SelectMany(target => Translation.References.Read(target, Frame, ReadMode.Variable).Scalars())
            .Where(variable => variable.Op == Op.Variable
                && (isInitial || Translation.Tree.OwnerOf(variable.Index).Component.Variability > Variability.Parameter)).Distinct(),
    ];

    private static bool KeepsSubscripts(ReferenceStep step) =>
        step.Component.Type.Element is OpaqueType && step.Subscripts.OfType<TypedExpression>().All(subscript =>
        VariabilityRules.Of(subscript) <= Variability.Parameter && !TreeWalker.Descendants(subscript).OfType<LocalExpression>().Any());
}
