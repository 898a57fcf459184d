using EqSim.Equations;

namespace EqSim.Causality;

/// <summary>Some points of a set of equations, each with an element of its own in one array of unknowns.</summary>
internal sealed record SetEdge(int Equation, IndexBox Box, int Variable, IndexMap Map);

/// <summary>
/// Matches sets of equations to arrays of unknowns, by augmenting paths that each move a whole box. A path that would
/// creep along an array element by element is given up, so the matching may be smaller than it could be.
/// </summary>
internal sealed class SetMatching
{
    // How often one search may come back to a set, and how many searches a set may take.
    private const int MostVisits = 32;
    private const int MostSearches = 256;

    private readonly List<List<SetEdge>> edges = [];
    private readonly List<List<IndexBox>> unmatched = [];
    private readonly Dictionary<int, List<Pairing>> pairings = [];

    /// <summary>The edges in use, each cut down to the points that use it.</summary>
    public IEnumerable<SetEdge> Matched =>
        pairings
            .OrderBy(variable => variable.Key)
            .SelectMany(variable => variable.Value)
            .GroupBy(pairing => pairing.Edge, pairing => pairing.Points)
            .SelectMany(used => IndexBox.Coalesce(used).Select(points => used.Key with { Box = points }));

    public bool IsComplete => unmatched.TrueForAll(boxes => boxes.Count == 0);

    /// <summary>Gives its number.</summary>
    public int AddEquation(IndexBox box)
    {
        edges.Add([]);
        unmatched.Add([box]);
        return edges.Count - 1;
    }

    /// <param name="edge">Its map is one to one on its box.</param>
    public void AddEdge(SetEdge edge) => edges[edge.Equation].Add(edge);

    /// <summary>Matches what it can with the edges so far. Those with the least choice go first.</summary>
    public void Extend()
    {
        IEnumerable<int> equations = Enumerable.Range(0, edges.Count).Where(equation => unmatched[equation].Count > 0);
        foreach (int equation in equations.OrderBy(Choices).ToList())
        {
            int searches = 0;
            while (unmatched[equation].Count > 0 && searches < MostSearches && TryAugment(equation))
            {
                searches++;
            }
        }
    }

    private double Choices(int equation) =>
        edges[equation].Sum(edge => (double)edge.Box.Count) / unmatched[equation].Sum(box => box.Count);

    // The widest path wins: one that leaves a few points behind would have them creep along the array.
    private bool TryAugment(int start)
    {
        var pending = new Queue<PathStep>(unmatched[start].Select(box => new PathStep(start, box, null, null, null)));
        Dictionary<int, List<IndexBox>> reached = [];
        Dictionary<int, int> visits = [];
        (PathStep Last, SetEdge Edge, IndexBox Free)? widest = null;
        while (pending.TryDequeue(out PathStep? step))
        {
            visits[step.Equation] = visits.GetValueOrDefault(step.Equation) + 1;
            foreach (SetEdge edge in visits[step.Equation] > MostVisits ? [] : edges[step.Equation])
            {
                if (step.Points.Intersect(edge.Box) is not { } points || !IsWider(points))
                {
                    continue;
                }

                List<Pairing> owners = pairings.GetValueOrDefault(edge.Variable) ?? [];
                if (Free(edge.Map.Image(points), owners) is { } free && IsWider(free))
                {
                    widest = (step, edge, free);
                }

                foreach (IndexBox elements in NewlyReached(edge.Variable, edge.Map.Image(points), reached))
                {
                    foreach (Pairing owner in owners)
                    {
                        if (owner.Edge.Map.Preimage(owner.Points, elements) is { } displaced && IsWider(displaced))
                        {
                            pending.Enqueue(new PathStep(owner.Edge.Equation, displaced, step, edge, owner.Edge));
                        }
                    }
                }
            }
        }

        if (widest is var (last, lastEdge, lastFree))
        {
            Flip(last, lastEdge, lastFree);
        }

        return widest is not null;

        bool IsWider(IndexBox box) => box.Count > (widest?.Free.Count ?? 0);
    }

    private static List<IndexBox> NewlyReached(int variable, IndexBox elements, Dictionary<int, List<IndexBox>> reached)
    {
        List<IndexBox> known = reached.GetValueOrDefault(variable) ?? [];
        List<IndexBox> fresh = elements.Except(known);
        known.AddRange(fresh);
        reached[variable] = known;
        return fresh;
    }

    private static IndexBox? Free(IndexBox elements, List<Pairing> owners) =>
        elements.Except(owners.Select(owner => owner.Elements)).OrderByDescending(box => box.Count).FirstOrDefault();

    // Each step takes the elements that the next one gives up, back to the start.
    private void Flip(PathStep step, SetEdge edge, IndexBox elements)
    {
        IndexBox points = edge.Map.Preimage(edge.Box, elements)!;
        Pair(edge, points);
        if (step.Held is not { } held)
        {
            unmatched[step.Equation] = IndexBox.Except(unmatched[step.Equation], points);
            return;
        }

        IndexBox givenUp = held.Map.Image(points);
        pairings[held.Variable] = [.. pairings[held.Variable].SelectMany(pairing => pairing.Without(givenUp))];
        Flip(step.Previous!, step.Wanted!, givenUp);
    }

    private void Pair(SetEdge edge, IndexBox points)
    {
        List<Pairing> own = pairings.GetValueOrDefault(edge.Variable) ?? [];
        IEnumerable<IndexBox> all = own.Where(pairing => pairing.Edge == edge)
            .Select(pairing => pairing.Points)
            .Append(points);
        pairings[edge.Variable] =
        [
            .. own.Where(pairing => pairing.Edge != edge),
            .. IndexBox.Coalesce(all).Select(box => new Pairing(edge, box)),
        ];
    }

    private sealed record Pairing(SetEdge Edge, IndexBox Points)
    {
        public IndexBox Elements { get; } = Edge.Map.Image(Points);

        public IEnumerable<Pairing> Without(IndexBox elements) =>
            Edge.Map.Preimage(Points, elements) is { } lost
                ? Points.Except(lost).Select(rest => new Pairing(Edge, rest))
                : [this];
    }

    /// <summary>
    /// Points of an equation that need other unknowns, since the previous step wants those that they hold.
    /// </summary>
    private sealed record PathStep(int Equation, IndexBox Points, PathStep? Previous, SetEdge? Wanted, SetEdge? Held);
}
