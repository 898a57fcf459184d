using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Makes the kernel steps of a schedule: one for each batch, and straight-line code for the statements between.
/// </summary>
internal sealed class KernelScheduler(
    SymbolCatalog symbols,
    SlotMap slots,
    KernelLibrary library,
    SourceCatalog sources,
    Cost cost
)
{
    // The JIT stops optimising methods that are much longer.
    private const int LongestKernel = 1200;

    // An event runs a kernel whole for any statement in it.
    private const int LongestTriggeredKernel = 200;

    /// <summary>Set while the steps are to know their triggers.</summary>
    public Triggers? Triggers { get; set; }

    /// <param name="roster">That over whose rows they run, or 0.</param>
    public IEnumerable<ScheduleStep> Straight(IReadOnlyList<Block> statements, int roster)
    {
        for (int next = 0; next < statements.Count; )
        {
            var builder = new KernelBuilder(symbols, library, sources, cost, _ => false);
            Triggers?.Clear();
            while (
                next < statements.Count && builder.Length < (Triggers is null ? LongestKernel : LongestTriggeredKernel)
            )
            {
                Triggers?.Add(statements[next]);
                builder.Add(statements[next++]);
            }

            yield return OneRow(builder, roster == 0 ? null : new RowsPlan(roster, -1, [])) with
            {
                Triggers = Triggered(builder.Operands.Select(leaf => Triggers!.Has(leaf))),
            };
        }
    }

    public ScheduleStep Folded(Fold fold)
    {
        var builder = new KernelBuilder(symbols, library, sources, cost, _ => false);
        fold.Statements.ToList().ForEach(builder.Add);
        return OneRow(builder, new RowsPlan(fold.Roster, slots.Of(fold.Guard), fold.Carries(slots.Of))) with
        {
            // A fold with no triggers among its operands waits for its guard.
            Triggers = Triggers?.IsMomentary(fold.Condition) == true ? [] : null,
        };
    }

    public ScheduleStep Batched(Batch batch)
    {
        var rows = batch.Rows.OrderBy(row => slots.Of(row.Leaves[0])).ToList();
        Expr[] first = rows[0].Leaves;
        bool Differs(Expr leaf)
        {
            int position = Array.IndexOf(first, leaf);
            return rows.Exists(row => row.Leaves[position] != leaf);
        }

        var builder = new KernelBuilder(symbols, library, sources, cost, Differs);
        builder.Add(rows[0].Statement);

        // Column by column, so that the slots which are made here lie side by side.
        int[][] columns =
        [
            .. builder.Operands.Select(leaf => Array.IndexOf(first, leaf)).Select(position => Column(rows, position)),
        ];
        int[] strides = [.. builder.Operands.Select(leaf => Differs(leaf) ? 1 : 0)];
        int[] rowSources =
        [
            .. rows.Select(row =>
                sources.OfText(
                    row.Statement is Assignment assignment ? assignment.Origin : ((GuardedCall)row.Statement).Origin
                )
            ),
        ];
        return library.Add(builder.Build(strides), Tabulate(columns, strides, rowSources)) with
        {
            Triggers = Triggered(TriggersInAnyRow(rows, builder.Operands)),
        };
    }

    public ScheduleStep OfFamily(Assignment family, StandIns standIns)
    {
        var builder = new KernelBuilder(symbols, library, sources, cost, _ => false);
        builder.Add(family);
        int count = standIns.SizeOf(family);
        int[] Same(int value) => [.. Enumerable.Repeat(value, count)];
        int[][] columns =
        [
            .. builder.Operands.Select(leaf => standIns.Contains(leaf) ? standIns.SlotsOf(leaf) : Same(slots.Of(leaf))),
        ];
        int[] strides = [.. builder.Operands.Select(leaf => standIns.Contains(leaf) ? 1 : 0)];
        int[] rowSources = standIns.RowsOf(family) is { } rows
            ? Array.ConvertAll(rows, row => sources.OfText(row.Origin))
            : Same(sources.OfText(family.Origin));
        return library.Add(builder.Build(strides), Tabulate(columns, strides, rowSources));
    }

    private ScheduleStep OneRow(KernelBuilder builder, RowsPlan? rows)
    {
        int[] strides =
        [
            .. builder.Operands.Select(leaf => rows is null || symbols.AsSymbol(leaf)?.Roster == rows.Roster ? 1 : 0),
        ];
        return library.Add(
            builder.Build(strides) with
            {
                IsOverRows = rows is not null,
            },
            new OperandMap([], [.. builder.Operands.Select(slots.Of)], [])
        ) with
        {
            Rows = rows,
        };
    }

    private int[]? Triggered(IEnumerable<bool> byOperand) =>
        Triggers is null
            ? null
            :
            [
                .. byOperand.Select((triggers, operand) => triggers ? operand : -1).Where(operand => operand >= 0),
                .. Triggers.IsOpenEnded ? [ScheduleStep.EveryEvent] : Array.Empty<int>(),
            ];

    private IEnumerable<bool> TriggersInAnyRow(List<(Block Statement, Expr[] Leaves)> rows, List<Expr> operands)
    {
        int[] positions = [.. operands.Select(leaf => Array.IndexOf(rows[0].Leaves, leaf))];
        bool[] triggers = new bool[positions.Length];
        foreach (var (statement, leaves) in rows)
        {
            Triggers!.Clear();
            Triggers.Add(statement);
            for (int operand = 0; operand < positions.Length; operand++)
            {
                triggers[operand] |= Triggers.Has(leaves[positions[operand]]);
            }
        }

        foreach (bool trigger in triggers)
        {
            yield return trigger;
        }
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

    private static OperandMap Tabulate(int[][] columns, int[] strides, int[] rowSources)
    {
        List<int> runs = [];
        List<int> singles = [];
        List<int> runSources = [];
        List<int> singleSources = [];
        for (int start = 0, end = 1; start < rowSources.Length; start = end++)
        {
            while (end < rowSources.Length && Continues(end))
            {
                end++;
            }

            bool isRun = end - start >= OperandMap.ShortestRun;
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

        return new OperandMap([.. runs], [.. singles], [.. runSources, .. singleSources]);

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
