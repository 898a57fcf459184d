using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>An equation or an action, on a part of its domain where its conditions on iterators are decided.</summary>
/// <param name="Node">Numbers it after the variables, so that both can be joined with each other.</param>
internal sealed record SetCase<T>(int Node, IndexSpace Space, T Item);

/// <summary>All equations and actions of a flat model, each divided into its cases, in the model's order.</summary>
internal sealed class SetCases
{
    private readonly IndexConditions conditions;
    private readonly List<(int Node, IndexSpace Space)> sets = [];
    private int nextNode;

    public SetCases(FlatModel model, IndexConditions conditions)
    {
        this.conditions = conditions;
        nextNode = model.Variables.Count;
        Equations = [.. model.Equations.SelectMany(CasesOf)];
        InitialEquations = [.. model.InitialEquations.SelectMany(CasesOf)];
        Actions = [.. model.Actions.SelectMany(CasesOf)];
        InitialActions = [.. model.InitialActions.SelectMany(CasesOf)];
    }

    public List<SetCase<FlatEquation>> Equations { get; }

    public List<SetCase<FlatEquation>> InitialEquations { get; }

    public List<SetCase<FlatAction>> Actions { get; }

    public List<SetCase<FlatAction>> InitialActions { get; }

    /// <summary>The cases that have axes.</summary>
    public IReadOnlyList<(int Node, IndexSpace Space)> Sets => sets;

    /// <summary>All that has axes: the arrays, and then the cases.</summary>
    public IEnumerable<(int Node, IndexBox Box)> WithArraysOf(FlatModel model) =>
        Enumerable
            .Range(0, model.Variables.Count)
            .Where(index => model.Variables[index] is { Form: VariableForm.Stored, Domain.HasAxes: true })
            .Select(index => (index, model.Variables[index].Domain.Box))
            .Concat(sets.Select(set => (set.Node, set.Space.Box)));

    private IEnumerable<SetCase<FlatEquation>> CasesOf(FlatEquation equation) =>
        CasesOf(equation, equation.Origin, [equation.Left, equation.Right], equation.Map);

    private IEnumerable<SetCase<FlatAction>> CasesOf(FlatAction action) =>
        CasesOf(action, action.Origin, action.Expressions(), action.Map);

    private IEnumerable<SetCase<T>> CasesOf<T>(
        T item,
        Origin origin,
        List<Expr> expressions,
        Func<Func<Expr, Expr>, T> map
    )
    {
        var whole = IndexSpace.Of(origin.Domain);
        if (!origin.Domain.HasAxes)
        {
            yield return new SetCase<T>(nextNode++, whole, item);
            yield break;
        }

        foreach (IndexBox box in conditions.CasesOf(expressions, whole))
        {
            IndexSpace space = whole with { Box = box };
            sets.Add((nextNode, space));
            yield return new SetCase<T>(nextNode++, space, map(conditions.DecidedIn(space).Rewrite));
        }
    }
}
