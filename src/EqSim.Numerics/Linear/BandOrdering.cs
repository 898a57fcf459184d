namespace EqSim.Numerics;

/// <summary>
/// A renumbering of both rows and columns that draws the entries towards the diagonal (Cuthill and McKee, 1969).
/// </summary>
/// <param name="Positions">The new number of each row and column.</param>
/// <param name="Lower">The diagonals below the main one.</param>
/// <param name="Upper">The diagonals above it.</param>
internal sealed record BandOrdering(int[] Positions, int Lower, int Upper)
{
    public static BandOrdering Of(SparsityPattern pattern)
    {
        BandOrdering natural = Measure(pattern, Patterns.Identity(pattern.Size));
        if (natural.Lower + natural.Upper <= 2)
        {
            return natural;
        }

        SparsityPattern graph = pattern.Graph();
        int[] order = new int[pattern.Size];
        int[] visits = new int[pattern.Size];
        int[] degrees = new int[pattern.Size];
        for (int seed = 0, done = 0; seed < order.Length; seed++)
        {
            if (visits[seed] == 0)
            {
                // The last node of a search lies at the rim of its component, and so is a better root for the next.
                int root = seed;
                int count = 0;
                for (int visit = 1; visit <= 3; visit++)
                {
                    count = Search(graph, root, order.AsSpan(done), visits, visit, degrees);
                    root = order[done + count - 1];
                }

                done += count;
            }
        }

        BandOrdering searched = Measure(pattern, Patterns.Inverse(order));
        return searched.Lower + searched.Upper < natural.Lower + natural.Upper ? searched : natural;
    }

    private static int Search(SparsityPattern graph, int root, Span<int> queue, int[] visits, int visit, int[] degrees)
    {
        int count = 1;
        queue[0] = root;
        visits[root] = visit;
        for (int head = 0; head < count; head++)
        {
            int first = count;
            foreach (int neighbour in graph.Column(queue[head]))
            {
                if (visits[neighbour] != visit)
                {
                    visits[neighbour] = visit;
                    degrees[count] = graph.Column(neighbour).Length;
                    queue[count++] = neighbour;
                }
            }

            degrees.AsSpan(first..count).Sort(queue[first..count]);
        }

        return count;
    }

    private static BandOrdering Measure(SparsityPattern pattern, int[] positions)
    {
        int lower = 0;
        int upper = 0;
        for (int column = 0; column < pattern.Size; column++)
        {
            foreach (int row in pattern.Column(column))
            {
                lower = Math.Max(lower, positions[row] - positions[column]);
                upper = Math.Max(upper, positions[column] - positions[row]);
            }
        }

        return new BandOrdering(positions, lower, upper);
    }
}
