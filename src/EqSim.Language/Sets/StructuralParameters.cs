using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Language.Instances;
using EqSim.Symbolic;

namespace EqSim.Language.Sets;

/// <summary>
/// Keeps the parameters whose values have gone into the structure of the model. Of an array that is kept whole, it
/// notes which elements those are, so that the others can stay settable.
/// </summary>
/// <param name="fold">Gives the value of an expression, if it has one.</param>
/// <param name="definitionOf">Gives what defines a parameter.</param>
internal sealed class StructuralParameters(
    ExprPool pool,
    VariableTable variables,
    Indexer indexer,
    SetDependencies dependencies,
    SetPolicy policy,
    Func<Expr, Expr?> fold,
    Func<Expr, Expr?> definitionOf
)
{
    private readonly Dictionary<int, Expr> values = [];
    private readonly Dictionary<int, Expr> valuesOfElements = [];
    private readonly Dictionary<int, List<IndexBox>> unused = [];
    private readonly HashSet<Expr> marked = [];
    private readonly HashSet<(Expr Node, UsedPoints Points)> markedInSets = [];

    /// <summary>By variable: a scalar, a single element, or a whole array.</summary>
    public IReadOnlyDictionary<int, Expr> Values => values;

    /// <summary>For each array of which sets have used only a part, the elements that they have not.</summary>
    public IReadOnlyDictionary<int, List<IndexBox>> Unused => unused;

    /// <summary>Null unless the parameter, or the whole array that it is an element of, is structural.</summary>
    public Expr? ValueOf(Expr parameter)
    {
        if (values.TryGetValue(parameter.Index, out Expr? value))
        {
            return value;
        }

        if (
            values.TryGetValue(variables.ArrayOf(parameter.Index), out Expr? all)
            && !valuesOfElements.TryGetValue(parameter.Index, out value)
        )
        {
            value = indexer.AtElement(all, parameter.Index);
            valuesOfElements[parameter.Index] = value;
        }

        return value;
    }

    /// <summary>Notes that the value of an expression is used. A branch that is not taken has no part in it.</summary>
    public void Mark(Expr node, UsedPoints points)
    {
        if (
            !node.Has(Contents.Variable)
            || !(dependencies.HasIterators(node) ? markedInSets.Add((node, points)) : marked.Add(node))
        )
        {
            return;
        }

        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (node.Op == Op.Variable)
        {
            MarkVariable(node, points);
        }
        else if (node.Op == Op.If)
        {
            MarkChoice(node, points);
        }
        else if (ListedElement.Is(node))
        {
            MarkListed(node[0], points);
        }
        else if (DomainFunction.Of(node) is { Domain: { Roster: 0 } summed })
        {
            UsedPoints outer = dependencies.HasIterators(node) ? points : UsedPoints.Anywhere;
            Mark(node[1], outer with { Domain = outer.Domain.WithAxes(summed.Box, summed.Iterators) });
        }
        else
        {
            MarkArguments(node, points);
        }
    }

    private void MarkArguments(Expr node, UsedPoints points) =>
        Array.ForEach(node.Arguments, part => Mark(part, points));

    private void MarkChoice(Expr choice, UsedPoints points)
    {
        Expr? condition = fold(choice[0]);
        if (condition is { IsConstant: true })
        {
            Mark(choice[0], points);
            Mark(choice[condition.IsZero ? 2 : 1], points);
        }
        else if (condition is not null && dependencies.IsIndexExpression(condition))
        {
            Mark(choice[0], points);
            MarkIfReached(choice[1], points.Where(condition));
            MarkIfReached(choice[2], points.Where(!condition));
        }
        else
        {
            MarkArguments(choice, points);
        }
    }

    private void MarkIfReached(Expr branch, UsedPoints points)
    {
        if (!points.IsEmpty)
        {
            Mark(branch, points);
        }
    }

    private void MarkListed(Expr call, UsedPoints points)
    {
        if (points.Resolve([call[0]]) is not { } parts)
        {
            MarkArguments(call, points);
            return;
        }

        IEnumerable<int> positions = parts.SelectMany(part => part.Values.Image(part.Box).Points()).Select(at => at[0]);
        foreach (int position in positions.Where(position => position >= 1 && position < call.Arguments.Length))
        {
            Mark(call[position], points.Where(pool.Apply(Op.Equal, call[0], pool.Constant(position))));
        }
    }

    private void MarkVariable(Expr variable, UsedPoints points)
    {
        if (variables.IsIterator(variable.Index))
        {
            return;
        }

        Domain domain = variables.DomainOf(variable.Index);
        if (variables.ElementOf(variable.Index) is not { } element || !dependencies.HasIterators(variable))
        {
            values[variable.Index] = fold(variable)!;
            unused.Remove(variable.Index);
            MarkDefinition(variable, domain.HasAxes ? new UsedPoints(domain) : UsedPoints.Anywhere);
        }
        else if (!values.ContainsKey(element.Array))
        {
            MarkElements(variable, element, points);
        }
    }

    private void MarkElements(Expr variable, ArrayElement element, UsedPoints points)
    {
        List<IndexBox> left = unused.GetValueOrDefault(element.Array) ?? [variables.DomainOf(element.Array).Box];
        var parts = points.Resolve(element.Subscripts);
        foreach (var (box, map) in parts ?? [])
        {
            left = map.FillsImage(box) ? IndexBox.Except(left, map.Image(box)) : left;
        }

        unused[element.Array] = left;
        Expr array = pool.Variable(element.Array);
        bool mayBeAll = (parts is null || left.Count == 0) && element.Subscripts.All(dependencies.HasIterators);
        MarkDefinition(variable, points);
        if ((mayBeAll || IsBeyondSetting(array)) && fold(array) is not null)
        {
            Mark(array, UsedPoints.Anywhere);
        }
    }

    /// <summary>Whether an array is final, and defined by nothing that can still be set.</summary>
    private bool IsBeyondSetting(Expr array) =>
        variables.OwnerOf(array.Index)!.Component.IsFinal
        && WithValuesPutIn(definitionOf(array)!) is var definition
        && (definition.IsConstant || dependencies.IsIndexExpression(definition));

    // Among scalars, each element's definition is simplified by the structural values in it, so 0/p does not use p.
    private void MarkDefinition(Expr variable, UsedPoints points)
    {
        Expr definition = definitionOf(variable)!;
        Mark(policy.HasSets ? WithValuesPutIn(definition) : definition, points);
    }

    private Expr WithValuesPutIn(Expr value) =>
        new Rewriter(Contents.Variable, (node, _) => node.Op == Op.Variable ? ValueOf(node) ?? node : null).Rewrite(
            value
        );
}
