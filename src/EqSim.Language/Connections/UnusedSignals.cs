using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Instances;
using EqSim.Symbolic;

namespace EqSim.Language.Connections;

/// <summary>
/// Gives a default value to the elements of arrays in expandable connectors that nothing sets or reads (section 9.1.3).
/// </summary>
internal static class UnusedSignals
{
    /// <summary>
    /// An element that is read but has no source is left without an equation, since a default would hide the mistake.
    /// </summary>
    public static FlatModel Fill(FlatModel model, InstanceTree tree, Bindings bindings)
    {
        List<int> elements =
        [
            .. tree
                .Primitives.Where(slot =>
                    slot.Component is { IsInConnector: true, Variability: > Variability.Parameter }
                    && IsInArrayOfBus(slot.Component)
                )
                .SelectMany(slot => Enumerable.Range(slot.FirstVariable, slot.Count))
                .Where(index => model.Variables[index].Direction != PortDirection.Input),
        ];
        if (elements.Count == 0)
        {
            return model;
        }

        HashSet<Expr> candidates = [.. elements.Select(model.Pool.Variable)];
        var signals = new DisjointSets();
        List<Expr> uses = [.. model.Actions.Concat(model.InitialActions).SelectMany(action => action.Expressions())];
        foreach (FlatEquation equation in model.Equations.Concat(model.InitialEquations))
        {
            if (
                equation.Kind == EquationKind.Connection
                && candidates.Contains(equation.Left)
                && candidates.Contains(equation.Right)
            )
            {
                signals.Join(equation.Left.Index, equation.Right.Index);
            }
            else
            {
                uses.AddRange([equation.Left, equation.Right]);
            }
        }

        HashSet<int> settled = [.. new VariableFinder().All([.. uses]).Select(signals.Find)];
        List<FlatEquation> defaults = [];
        foreach (int index in elements.Where(index => settled.Add(signals.Find(index))))
        {
            Slot slot = tree.OwnerOf(index);
            defaults.Add(
                new FlatEquation(
                    model.Pool.Variable(index),
                    bindings.Start(slot, index - slot.FirstVariable),
                    slot.Parent.OriginOf(slot.Component.Span)
                )
            );
        }

        return model with
        {
            Equations = [.. model.Equations, .. defaults],
        };
    }

    private static bool IsInArrayOfBus(ComponentNode? component) =>
        component is not null
        && ((component.Owner.IsExpandable && component.Rank > 0) || IsInArrayOfBus(component.Parent));
}
