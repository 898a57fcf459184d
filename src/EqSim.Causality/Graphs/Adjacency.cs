namespace EqSim.Causality;

/// <summary>Helpers for graphs held as one array of neighbours for each node.</summary>
internal static class Adjacency
{
    public static int[][] Transpose(IReadOnlyList<int[]> edges, int targetCount)
    {
        var (starts, sources) = TransposePacked(edges, targetCount);
        return
        [
            .. Enumerable
                .Range(0, targetCount)
                .Select(target => sources.AsSpan(starts[target], starts[target + 1] - starts[target]).ToArray()),
        ];
    }

    /// <summary>
    /// The same in two arrays, for a large graph: the sources of a target lie from its start to that of the next.
    /// </summary>
    public static (int[] Starts, int[] Sources) TransposePacked(IReadOnlyList<int[]> edges, int targetCount)
    {
        int[] starts = new int[targetCount + 1];
        foreach (int[] targets in edges)
        {
            foreach (int target in targets)
            {
                starts[target]++;
            }
        }

        for (int target = 1; target <= targetCount; target++)
        {
            starts[target] += starts[target - 1];
        }

        int[] sources = new int[starts[targetCount]];
        for (int source = edges.Count - 1; source >= 0; source--)
        {
            foreach (int target in edges[source])
            {
                sources[--starts[target]] = source;
            }
        }

        return (starts, sources);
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

    /// <summary>The new numbers of some nodes, without those that are negative. It overwrites the list.</summary>
    public static int[] Renumbered(List<int> nodes, Func<int, int> numberOf)
    {
        int count = 0;
        for (int i = 0; i < nodes.Count; i++)
        {
            if (numberOf(nodes[i]) is >= 0 and int number)
            {
                nodes[count++] = number;
            }
        }

        nodes.RemoveRange(count, nodes.Count - count);
        return [.. nodes];
    }
}
