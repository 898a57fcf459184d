using EqSim.Equations;

namespace EqSim.Causality;

/// <summary>An edge from a set of equations to elements, or to their derivatives.</summary>
internal sealed record SetUse(SetEdge Edge, bool IsDifferentiated);

/// <summary>
/// Matches and sorts sets of equations as a whole, to tell which of their edges should lie within one domain.
/// </summary>
/// <param name="boxes">Of each set of equations.</param>
/// <param name="solvable">What each may be solved for.</param>
/// <param name="read">All that each reads.</param>
internal sealed class SetCausality(List<IndexBox> boxes, List<SetUse> solvable, List<SetUse> read)
{
    private readonly ILookup<int, IndexBox> states = solvable
        .Where(use => use.IsDifferentiated)
        .Select(use => (use.Edge.Variable, Elements: use.Edge.Map.Image(use.Edge.Box)))
        .Distinct()
        .ToLookup(state => state.Variable, state => state.Elements);

    /// <summary>The matched ones, then those of algebraic loops, then those of constraints.</summary>
    public List<SetEdge> EdgesToAlign()
    {
        var matching = new SetMatching();
        boxes.ForEach(box => matching.AddEquation(box));
        List<SetUse> pairing = solvable.FindAll(use => use.Edge.Map.IsOneToOne(use.Edge.Box));
        pairing.SelectMany(ToHighestDerivatives).ToList().ForEach(matching.AddEdge);
        matching.Extend();
        List<SetEdge> matched = [.. matching.Matched];
        List<SetEdge> edges = [.. matched, .. InLoops(matched)];
        if (!matching.IsComplete)
        {
            pairing.SelectMany(ToStates).ToList().ForEach(matching.AddEdge);
            matching.Extend();
            edges.AddRange(matching.Matched);
        }

        return edges;
    }

    private IEnumerable<SetEdge> ToStates(SetUse use) =>
        (use.IsDifferentiated ? [] : states[use.Edge.Variable])
            .Select(state => use.Edge.Map.Preimage(use.Edge.Box, state))
            .OfType<IndexBox>()
            .Select(points => use.Edge with { Box = points });

    private IEnumerable<SetEdge> ToHighestDerivatives(SetUse use) =>
        use.Edge.Box.Except(ToStates(use).Select(edge => edge.Box)).Select(points => use.Edge with { Box = points });

    // Single points are left out: a cycle through them is more often one of the boxes than of their elements.
    private IEnumerable<SetEdge> InLoops(List<SetEdge> matched)
    {
        ILookup<int, SetEdge> producers = matched.Where(edge => edge.Box.Count > 1).ToLookup(edge => edge.Variable);
        List<(SetEdge Edge, int Producer)> needs =
        [
            .. from edge in read.SelectMany(ToHighestDerivatives)
            from producer in producers[edge.Variable]
            let points = edge.Map.Preimage(edge.Box, producer.Map.Image(producer.Box))
            where points is { Count: > 1 }
            select (edge with { Box = points }, producer.Equation),
        ];
        ILookup<int, int> producersOf = needs.ToLookup(need => need.Edge.Equation, need => need.Producer);
        int[] componentOf = new int[boxes.Count];
        foreach (
            int[] component in StrongComponents.Of([.. boxes.Select((_, equation) => producersOf[equation].ToArray())])
        )
        {
            Array.ForEach(component, equation => componentOf[equation] = component[0]);
        }

        return needs
            .Where(need => componentOf[need.Edge.Equation] == componentOf[need.Producer])
            .Select(need => need.Edge);
    }
}
