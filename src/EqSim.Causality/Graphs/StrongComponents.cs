namespace EqSim.Causality;

/// <summary>Tarjan, "Depth-first search and linear graph algorithms" (1972), with a stack of its own.</summary>
internal static class StrongComponents
{
    private const int Unvisited = 0;
    private const int Finished = int.MaxValue;

    /// <summary>The components, each in ascending order, and each after all that it depends on.</summary>
    public static List<int[]> Of(IReadOnlyList<int[]> dependencies)
    {
        var components = new List<int[]>(dependencies.Count);
        int[] lowLink = new int[dependencies.Count];
        var open = new List<int>();
        var path = new Stack<(int Node, int NextEdge, int Depth)>();
        for (int root = 0; root < dependencies.Count; root++)
        {
            if (lowLink[root] == Unvisited)
            {
                Enter(root);
            }

            while (path.TryPop(out var visit))
            {
                int[] edges = dependencies[visit.Node];
                for (; visit.NextEdge < edges.Length && lowLink[edges[visit.NextEdge]] != Unvisited; visit.NextEdge++)
                {
                    lowLink[visit.Node] = Math.Min(lowLink[visit.Node], lowLink[edges[visit.NextEdge]]);
                }

                if (visit.NextEdge < edges.Length)
                {
                    path.Push(visit);
                    Enter(edges[visit.NextEdge]);
                }
                else if (lowLink[visit.Node] == visit.Depth)
                {
                    CloseFrom(visit.Depth - 1);
                }
            }
        }

        return components;

        void Enter(int node)
        {
            open.Add(node);
            lowLink[node] = open.Count;
            path.Push((node, 0, open.Count));
        }

        void CloseFrom(int first)
        {
            int[] component = new int[open.Count - first];
            open.CopyTo(first, component, 0, component.Length);
            open.RemoveRange(first, component.Length);
            foreach (int node in component)
            {
                lowLink[node] = Finished;
            }

            Array.Sort(component);
            components.Add(component);
        }
    }
}
