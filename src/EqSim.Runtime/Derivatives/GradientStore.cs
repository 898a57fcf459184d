using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>Where a value is. The row counts only if the slot stands for a column.</summary>
internal readonly record struct Cell(int Slot, int Row = 0)
{
    /// <summary>Set for what comes out of a delay line, which has no slot.</summary>
    public int? DelayLine { get; private init; }

    public static Cell OfDelay(int line) => new(Slot: -1) { DelayLine = line };
}

/// <summary>The gradient of each value of a <see cref="ValueStore"/>, and of what comes out of each delay.</summary>
internal sealed class GradientStore(ValueStore store)
{
    private readonly Gradient?[] ofSlots = new Gradient?[store.Values.Length];
    private readonly Dictionary<Cell, Gradient?> ofOthers = [];

    /// <summary>True if nothing has had a gradient since they were cleared.</summary>
    public bool IsEmpty { get; private set; } = true;

    /// <summary>The row that a slot means if it stands for a column.</summary>
    public int Row { get; set; }

    public Gradient? this[Cell cell]
    {
        get => IsPlainSlot(cell) ? ofSlots[cell.Slot] : ofOthers.GetValueOrDefault(cell);
        set
        {
            IsEmpty &= value is null;
            if (IsPlainSlot(cell))
            {
                ofSlots[cell.Slot] = value;
            }
            else
            {
                ofOthers[cell] = value;
            }
        }
    }

    public Gradient? this[int slot]
    {
        get => this[new Cell(slot, Row)];
        set => this[new Cell(slot, Row)] = value;
    }

    public void Clear()
    {
        Array.Clear(ofSlots);
        ofOthers.Clear();
        IsEmpty = true;
    }

    public Gradient? OfHistory(HistoryKey key) =>
        key.Reading == HistoryReading.Signal ? this[Cell.OfDelay(key.Line)] : null;

    /// <param name="position">Counts from 1.</param>
    public Gradient? OfPick(int slot, int position) =>
        this[new Cell(slot, store.RosterAt(store.RosterOf(slot)).Rows.RowAt(position - 1))];

    public Gradient? OfTotal(Op op, int slot) =>
        OfTotal(op, slot, [.. Enumerable.Range(0, store.ValuesOf(slot).Length)]);

    /// <param name="link">The number of a column.</param>
    public Gradient? OfTotalBy(Op op, int slot, int link, int position) =>
        OfTotal(op, slot, store.Rows[store.RosterOf(slot)].LinkedTo(link, position));

    private Gradient? OfTotal(Op op, int slot, ReadOnlySpan<int> rows)
    {
        ReadOnlySpan<double> terms = store.ValuesOf(slot);
        if (rows.IsEmpty)
        {
            return null;
        }

        // One step of the total is op(total so far, term).
        var pool = new ExprPool();
        Expr step = pool.Apply(op, pool.Variable(0), pool.Variable(1));
        Expr byTotal = Differentiator.Partial(step, pool.Variable(0))!;
        Expr byTerm = Differentiator.Partial(step, pool.Variable(1))!;
        double total = terms[rows[0]];
        Gradient? gradient = this[new Cell(slot, rows[0])];
        foreach (int member in rows[1..])
        {
            double[] operands = [total, terms[member]];
            var at = new Evaluator(leaf => operands[leaf.Index]);
            gradient = Gradient.Combine(
                at.Evaluate(byTotal),
                gradient,
                at.Evaluate(byTerm),
                this[new Cell(slot, member)]
            );
            total = at.Evaluate(step);
        }

        return gradient;
    }

    private bool IsPlainSlot(Cell cell) => cell.DelayLine is null && store.RosterOf(cell.Slot) == 0;
}
