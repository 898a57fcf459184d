using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Makes the kernel steps of a schedule: one for each batch, and straight-line code for the statements between.</summary>
internal sealed class KernelScheduler(SlotMap slots, KernelLibrary library, SourceTable sources, Cost cost)
{
    // The JIT stops optimising methods that are much longer.
    private const int LongestKernel = 1200;

    public IEnumerable<ScheduleStep> Straight(IReadOnlyList<Block> statements)
    {
        for (int next = 0; next < statements.Count;)
        {
            var builder = new KernelBuilder(library, sources, cost, _ => false);
            while (next < statements.Count && builder.Length < LongestKernel)
            {
                builder.Add(statements[next++]);
            }

            int[] row = [.. builder.Operands.Select(slots.Of)];
            yield return library.Add(builder.Build(Array.ConvertAll(row, _ => 1)), new KernelTable([], row, []));
        }
    }

    public ScheduleStep Batched(Batch batch)
    {
        var rows = batch.Rows.OrderBy(row => slots.Of(row.Leaves[0])).ToList();
        Expr[] first = rows[0].Leaves;
        bool Differs(Expr leaf) => Array.IndexOf(first, leaf) is var position && rows.Exists(row => row.Leaves[position] != leaf);
        var builder = new KernelBuilder(library, sources, cost, Differs);
        builder.Add(rows[0].Statement);

        // Column by column, so that the slots which are made here lie side by side.
        int[][] columns = [.. builder.Operands.Select(leaf => Array.IndexOf(first, leaf)).Select(position => Column(rows, position))];
        int[] strides = [.. builder.Operands.Select(leaf => Differs(leaf) ? 1 : 0)];
        int[] rowSources = [.. rows.Select(row => sources.OfText(row.Statement is Assignment assignment ? assignment.Origin : ((GuardedCall)row.Statement).Origin))];
        return library.Add(builder.Build(strides), Tabulate(columns, strides, rowSources));
    }

    private int[] Column(List<(Block Statement, Expr[] Leaves)> rows, int position)
    {
        int[] column = new int[rows.Count];
        for (int row = 0; row < column.Length; row++)
        {
            Expr leaf = rows[row].Leaves[position];
            column[row] = leaf.Op is Op.Constant or Op.Text ? slots.Fresh(leaf.Value) : slots.Of(leaf);
        }

        return column;
    }

    private static KernelTable Tabulate(int[][] columns, int[] strides, int[] rowSources)
    {
        List<int> runs = [], singles = [], runSources = [], singleSources = [];
        for (int start = 0, end = 1; start < rowSources.Length; start = end++)
        {
            while (end < rowSources.Length && Continues(end))
            {
                end++;
            }

            bool isRun = end - start >= KernelTable.ShortestRun;
            if (isRun)
            {
                runs.Add(end - start);
            }

            for (int row = start; row < (isRun ? start + 1 : end); row++)
            {
                (isRun ? runs : singles).AddRange(columns.Select(column => column[row]));
            }

            (isRun ? runSources : singleSources).AddRange(new ArraySegment<int>(rowSources, start, end - start));
        }

        return new KernelTable([.. runs], [.. singles], [.. runSources, .. singleSources]);

        bool Continues(int row)
        {
            int operand = 0;
            while (operand < columns.Length && columns[operand][row] - columns[operand][row - 1] == strides[operand])
            {
                operand++;
            }

            return operand == columns.Length;
        }
    }
}
