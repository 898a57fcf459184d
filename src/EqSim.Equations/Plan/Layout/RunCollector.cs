namespace EqSim.Equations;

/// <summary>Makes an operand map of stretches of rows. Those that continue each other become one run.</summary>
internal sealed class RunCollector(int[] strides)
{
    private readonly List<int> runs = [];
    private readonly List<int> rows = [];
    private readonly List<int> runSources = [];
    private readonly List<int> rowSources = [];
    private readonly List<int> openSources = [];
    private readonly int[] open = new int[strides.Length];
    private int openCount;

    public int[] Strides => strides;

    /// <summary>Takes rows that follow each other at the strides.</summary>
    /// <param name="firsts">The slots of the first.</param>
    /// <param name="sources">The source equation of each; or none.</param>
    public void Add(int[] firsts, int count, ReadOnlySpan<int> sources)
    {
        if (!Continues(firsts))
        {
            Close();
            firsts.CopyTo(open, 0);
        }

        openCount += count;
        foreach (int source in sources)
        {
            openSources.Add(source);
        }
    }

    public OperandMap Finish()
    {
        Close();
        return new OperandMap([.. runs], [.. rows], [.. runSources, .. rowSources]);
    }

    private bool Continues(int[] firsts)
    {
        int operand = 0;
        while (operand < open.Length && firsts[operand] == open[operand] + (openCount * strides[operand]))
        {
            operand++;
        }

        return operand == open.Length;
    }

    private void Close()
    {
        bool isRun = openCount >= OperandMap.ShortestRun;
        if (isRun)
        {
            runs.Add(openCount);
            runs.AddRange(open);
        }

        for (int row = 0; !isRun && row < openCount; row++)
        {
            for (int operand = 0; operand < open.Length; operand++)
            {
                rows.Add(open[operand] + (row * strides[operand]));
            }
        }

        (isRun ? runSources : rowSources).AddRange(openSources);
        openSources.Clear();
        openCount = 0;
    }
}
