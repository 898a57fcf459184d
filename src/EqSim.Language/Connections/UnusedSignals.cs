using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Symbolic;

namespace EqSim.Language.Connections;

/// <summary>Gives a default value to the elements of arrays in expandable connectors that nothing sets or reads (section 9.1.3).</summary>
internal sealed class UnusedSignals(Translation translation, List<FlatVariable> variables)
{
    private readonly FlatOutput output = translation.Output;

    /// <summary>An element that is read but has no source is left without an equation, since a default would hide the mistake.</summary>
    public void Fill()
    {
        List<int> elements = [.. translation.Tree.Primitives
            .Where(slot => slot.Component is { IsInConnector: true, Variability: > Variability.Parameter } && IsInArrayOfBus(slot.Component))
            .SelectMany(slot => Enumerable.Range(slot.FirstVariable, slot.Count)).Where(index => variables[index].Direction != PortDirection.Input)];
        if (elements.Count == 0)
        {
            return;
        }

        HashSet<Expr> candidates = [.. elements.Select(translation.Pool.Variable)];
        var signals = new DisjointSets();
        List<Expr> uses = [.. output.Actions.Concat(output.InitialActions).SelectMany(action => action.Expressions())];
        foreach (FlatEquation equation in output.Equations.Concat(output.InitialEquations))
        {
            if (equation.Kind == EquationKind.Connection && candidates.Contains(equation.Left) && candidates.Contains(equation.Right))
            {
                signals.Join(equation.Left.Index, equation.Right.Index);
            }
            else
            {
                uses.AddRange([equation.Left, equation.Right]);
            }
        }

        HashSet<int> settled = [.. new VariableFinder().All([.. uses]).Select(signals.Find)];
        foreach (int index in elements.Where(index => settled.Add(signals.Find(index))))
        {
            Slot slot = translation.Tree.OwnerOf(index);
            output.Equations.Add(new FlatEquation(translation.Pool.Variable(index), translation.Bindings.Start(slot, index - slot.FirstVariable),
                slot.Parent.OriginOf(slot.Component.Span)));
        }
    }

    private static bool IsInArrayOfBus(ComponentNode? component) =>
        component is not null && ((component.Owner.IsExpandable && component.Rank > 0) || IsInArrayOfBus(component.Parent));
}
