using EqSim.Equations;
using EqSim.Language.Connections;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>
/// Describes the possible roots of the connection graph, so that a change of structure can move a root without moving
/// anything.
/// </summary>
internal sealed class GraphRoots(FlatModel model, ConnectionGraph graph)
{
    private readonly List<FlatVariable> variables = [.. model.Variables];
    private readonly Dictionary<int, int> markers = [];

    /// <summary>Gives the model with its roots, and with the constants that mark what each of them stores.</summary>
    public FlatModel Describe()
    {
        ILookup<string, FlatEquation> equationsOf = (graph.Declared.Count == 0 ? [] : model.Equations)
            .Where(equation => equation.Kind != EquationKind.Connection)
            .ToLookup(equation => equation.Origin.Component);
        foreach (RosterDraft roster in graph.Declared.Select(root => root.Component.Roster).OfType<RosterDraft>())
        {
            if (model.Structure!.Switches.Count > 0)
            {
                roster.AskToUnroll("a change of structure may make its members roots of the connection graph");
            }
        }

        List<FlatRoot> roots = graph
            .Declared.FindAll(root => root.Component.Roster is null)
            .ConvertAll(root => Describe(root.Node, graph.IsRoot(root.Node), [.. equationsOf[root.Component.Name]]));
        return model with { Variables = variables, Structure = model.Structure! with { Roots = roots } };
    }

    private static IEnumerable<int> VariablesOf(Slot slot, int offset) =>
        slot.Component.IsPrimitive
            ? [slot.FirstVariable + offset]
            : Enumerable
                .Range(0, slot.Elements[offset].Class.Components.Count)
                .Select(index => slot.Elements[offset].SlotAt(index))
                .OfType<Slot>()
                .SelectMany(field =>
                    Enumerable.Range(0, field.Count).SelectMany(element => VariablesOf(field, element))
                );

    private FlatRoot Describe(ComponentElement node, bool isRoot, List<FlatEquation> equations)
    {
        SortedSet<int> stored = Differentiated(equations);
        ILookup<int, int> copied = equations
            .Where(equation => equation is { Left.Op: Op.Variable, Right.Op: Op.Variable })
            .SelectMany(equation =>
                new[]
                {
                    (Copy: equation.Left.Index, Of: equation.Right.Index),
                    (Copy: equation.Right.Index, Of: equation.Left.Index),
                }
            )
            .ToLookup(pair => pair.Copy, pair => pair.Of);
        IEnumerable<RootCoordinate> coordinates = Enumerable
            .Range(node.Offset, ConnectionGraph.WidthOf(node.Slot))
            .SelectMany(offset => VariablesOf(node.Slot, offset))
            .Where(variable => variables[variable].Variability == Variability.Continuous)
            .Select(variable => new RootCoordinate(
                variable,
                copied[variable].Prepend(variable).Where(stored.Contains).DefaultIfEmpty(-1).First()
            ));
        return new FlatRoot(
            isRoot,
            [.. coordinates],
            [.. stored.Select(variable => new RootStorage(variable, MarkerOf(variable)))]
        );
    }

    private SortedSet<int> Differentiated(List<FlatEquation> equations)
    {
        SortedSet<int> found = [];
        var finder = new VariableFinder();
        var search = new Rewriter(Contents.Der, (node, _) =>
        {
            List<int> inside = node.Op == Op.Der ? finder.Smooth(node[0]) : [];
            found.UnionWith(inside.Where(index => variables[index].Variability == Variability.Continuous));
            return null;
        });
        foreach (FlatEquation equation in equations)
        {
            search.Rewrite(equation.Left);
            search.Rewrite(equation.Right);
        }

        return found;
    }

    private int MarkerOf(int variable)
    {
        if (markers.TryAdd(variable, variables.Count))
        {
            FlatVariable stored = variables[variable];
            variables.Add(
                new FlatVariable(stored.Name + ".$isStored", ScalarType.Boolean, Variability.Constant, stored.Span)
                {
                    Binding = model.Pool.One,
                    Fixed = true,
                    IsGenerated = true,
                }
            );
        }

        return markers[variable];
    }
}
