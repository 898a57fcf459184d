namespace EqSim.Causality;

/// <summary>Helpers for graphs held as one array of neighbours for each node.</summary>
internal static class Adjacency
{
    public static int[][] Transpose(IReadOnlyList<int[]> edges, int targetCount)
    {
        int[] counts = new int[targetCount];
        foreach (int[] targets in edges)
        {
            foreach (int target in targets)
            {
                counts[target]++;
            }
        }

        int[][] transposed = Array.ConvertAll(counts, count => count == 0 ? [] : new int[count]);
        for (int source = edges.Count - 1; source >= 0; source--)
        {
            foreach (int target in edges[source])
            {
                transposed[target][--counts[target]] = source;
            }
        }

        return transposed;
    }

    /// <summary>The starts and all that they lead to, nearest first.</summary>
    public static List<int> Reach(IEnumerable<int> starts, Func<int, IEnumerable<int>> successors)
    {
        var seen = new HashSet<int>();
        List<int> reached = [.. starts.Where(seen.Add)];
        for (int next = 0; next < reached.Count; next++)
        {
            reached.AddRange(successors(reached[next]).Where(seen.Add));
        }

        return reached;
    }
}
