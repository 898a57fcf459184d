namespace EqSim.Equations;

/// <summary>Follows the dependences of a compact plan point by point, and gives the pattern of the Jacobian.</summary>
internal sealed class PatternLayout
{
    private const int PageSize = 1024;

    // By slot, where its list starts; 0 for the empty one. Few slots have one, so pages are made as they are needed.
    private readonly List<int[]?> pages = [];

    // Lists of columns, each after its length.
    private readonly List<int> lists;

    // By column, the number of the last union that took it in.
    private readonly int[] lastUnion;
    private int unions;

    private PatternLayout(int[] states)
    {
        lastUnion = new int[states.Length];
        lists = new List<int>(1 + (2 * states.Length)) { 0 };
        for (int column = 0; column < states.Length; column++)
        {
            SetList(states[column], lists.Count);
            lists.Add(1);
            lists.Add(column);
        }
    }

    /// <param name="states">Those of the run, in the order of the columns.</param>
    /// <param name="derivatives">Likewise.</param>
    public static MatrixPattern Of(DependenceStep[] steps, SlotLayout slots, int[] states, int[] derivatives)
    {
        var layout = new PatternLayout(states);
        foreach (DependenceStep step in steps)
        {
            layout.Follow(step, slots);
        }

        return layout.ByColumns(derivatives);
    }

    private int ListOf(int slot) => slot / PageSize < pages.Count ? pages[slot / PageSize]?[slot % PageSize] ?? 0 : 0;

    private void SetList(int slot, int list)
    {
        while (pages.Count <= slot / PageSize)
        {
            pages.Add(null);
        }

        (pages[slot / PageSize] ??= new int[PageSize])[slot % PageSize] = list;
    }

    private void Follow(DependenceStep step, SlotLayout slots)
    {
        Domain domain = slots.DomainOf(step.Results);
        int[][] results = Array.ConvertAll(step.Results, slot => slots.Over(slot, domain));
        int[][] inputs = Array.ConvertAll(step.Inputs, slot => slots.Over(slot, domain));
        for (int done = 0; done < domain.Box.Count; done++)
        {
            int point = domain.Box.PositionAfter(done, step.Directions);
            int list = inputs.Length == 1 ? ListOf(inputs[0][point]) : Union(inputs, point);
            foreach (int[] result in results)
            {
                SetList(result[point], list);
            }
        }
    }

    private int Union(int[][] inputs, int point)
    {
        int start = lists.Count;
        lists.Add(0);
        unions++;
        foreach (int[] input in inputs)
        {
            int list = ListOf(input[point]);
            for (int entry = list + 1; entry <= list + lists[list]; entry++)
            {
                if (lastUnion[lists[entry]] != unions)
                {
                    lastUnion[lists[entry]] = unions;
                    lists.Add(lists[entry]);
                }
            }
        }

        lists[start] = lists.Count - start - 1;
        return start;
    }

    private MatrixPattern ByColumns(int[] derivatives)
    {
        int[] starts = new int[derivatives.Length + 1];
        foreach (int derivative in derivatives)
        {
            int list = ListOf(derivative);
            for (int entry = list + 1; entry <= list + lists[list]; entry++)
            {
                starts[lists[entry] + 1]++;
            }
        }

        for (int column = 0; column < derivatives.Length; column++)
        {
            starts[column + 1] = checked(starts[column + 1] + starts[column]);
        }

        int[] next = [.. starts];
        int[] rows = new int[starts[^1]];
        for (int row = 0; row < derivatives.Length; row++)
        {
            int list = ListOf(derivatives[row]);
            for (int entry = list + 1; entry <= list + lists[list]; entry++)
            {
                rows[next[lists[entry]]++] = row;
            }
        }

        return new MatrixPattern(starts, rows);
    }
}
