using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Snapshots;
using EqSim.Symbolic;

namespace EqSim.Execution;

/// <summary>
/// The members of a roster, column by column. A removal moves the last row into the gap, so the order of the members is
/// kept apart. Serial numbers rise along that order.
/// </summary>
public sealed class Rows(int columnCount) : IStateful
{
    // Keeps columns whose length is a power of two out of each other's cache sets.
    private const int Padding = 8;
    private const int FirstCapacity = 4;

    private long[] serials = [];
    private int[] order = [];

    // For each row, where it is in the order.
    private int[] places = [];
    private int head;

    // By column, for those that have been used as links.
    [Transient]
    private LinkIndex?[] indexes = [];

    // The rows that may have been written since the indexes were last compared with their columns.
    [Transient]
    private int writtenFrom = int.MaxValue;

    [Transient]
    private int writtenTo;

    [Transient]
    private bool isReordered;

    public double[] Cells { get; private set; } = [];

    /// <summary>The distance from one column to the next.</summary>
    public int Stride { get; private set; }

    public int Count { get; private set; }

    /// <summary>Whether the rows are in the members' order.</summary>
    public bool IsInOrder { get; private set; } = true;

    /// <summary>The row of each member.</summary>
    public ReadOnlySpan<int> Order => order.AsSpan(head, Count);

    public long SerialOf(int row) => serials[row];

    /// <param name="position">Counts from 0.</param>
    public int RowAt(int position) => order[head + position];

    /// <summary>Counts from 0.</summary>
    public int PositionOfRow(int row) => places[row] - head;

    /// <summary>The position of a member, or -1 if it is not alive.</summary>
    public int PositionOf(long serial)
    {
        if (Count > 0 && serials[order[head]] == serial)
        {
            return 0;
        }

        for (int low = 0, high = Count - 1; low <= high; )
        {
            int middle = (low + high) >> 1;
            long found = serials[order[head + middle]];
            if (found == serial)
            {
                return middle;
            }

            if (found < serial)
            {
                low = middle + 1;
            }
            else
            {
                high = middle - 1;
            }
        }

        return -1;
    }

    public Span<double> Column(int column) => Cells.AsSpan(column * Stride, Count);

    /// <summary>Gives the new row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(long serial, double[] values)
    {
        if (Count == serials.Length || head + Count == order.Length)
        {
            MakeRoom();
        }

        int row = Count++;
        isReordered = true;
        serials[row] = serial;
        order[head + row] = row;
        places[row] = head + row;
        double[] cells = Cells;
        for (int column = 0, cell = row, stride = Stride; column < values.Length; column++, cell += stride)
        {
            cells[cell] = values[column];
        }

        return row;
    }

    /// <summary>Gives the row that the member had. Unless that was the last, it now holds what the last did.</summary>
    public int RemoveAt(int position)
    {
        int row = order[head + position];
        int last = Count - 1;
        isReordered = true;
        if (row != last)
        {
            order[places[last]] = row;
            places[row] = places[last];
            serials[row] = serials[last];
            IsInOrder = false;
            double[] cells = Cells;
            for (int start = 0; start < cells.Length; start += Stride)
            {
                cells[start + row] = cells[start + last];
            }
        }

        if (2 * position < Count)
        {
            int gap = head + position;
            head++;
            for (int place = gap; place >= head; place--)
            {
                int moved = order[place - 1];
                order[place] = moved;
                places[moved] = place;
            }
        }
        else
        {
            for (int place = head + position; place < head + last; place++)
            {
                int moved = order[place + 1];
                order[place] = moved;
                places[moved] = place;
            }
        }

        IsInOrder |= --Count <= 1;
        return row;
    }

    public void Clear()
    {
        Count = 0;
        head = 0;
        IsInOrder = true;
        isReordered = true;
    }

    /// <summary>Combines a column in the order of the rows, the same way on every machine.</summary>
    public double Total(Op op, int column)
    {
        ReadOnlySpan<double> terms = Column(column);
        double total = DomainFunction.TotalOfNone(op);
        int done = 0;
#if NET
        if (op == Op.Add && terms.Length >= OperandMap.ShortestRun)
        {
            // Each addition waits for the one before, so a long column has four sums going.
            const int Width = OperandMap.ShortestRun;
            var (lanes, second, third, fourth) = (Lanes.All(0), Lanes.All(0), Lanes.All(0), Lanes.All(0));
            int start = column * Stride;
            for (; done + (4 * Width) <= terms.Length; done += 4 * Width)
            {
                lanes += Lanes.Load(Cells, start + done);
                second += Lanes.Load(Cells, start + done + Width);
                third += Lanes.Load(Cells, start + done + (2 * Width));
                fourth += Lanes.Load(Cells, start + done + (3 * Width));
            }

            lanes += second + (third + fourth);
            while (done + OperandMap.ShortestRun <= terms.Length)
            {
                lanes += Lanes.Load(Cells, start + done);
                done += OperandMap.ShortestRun;
            }

            total = lanes[0] + lanes[1] + lanes[2] + lanes[3] + lanes[4] + lanes[5] + lanes[6] + lanes[7];
        }
#endif
        foreach (double term in terms.Slice(done))
        {
            total = op == Op.Add ? total + term : Arithmetic.Apply(op, total, term);
        }

        return total;
    }

    /// <summary>Combines a column over the rows whose link holds a position, in the members' order.</summary>
    public double TotalBy(Op op, int column, int link, int position)
    {
        ReadOnlySpan<double> terms = Column(column);
        double total = DomainFunction.TotalOfNone(op);
        foreach (int row in LinkedTo(link, position))
        {
            total = op == Op.Add ? total + terms[row] : Arithmetic.Apply(op, total, terms[row]);
        }

        return total;
    }

    /// <summary>The rows whose column of some number holds a position, in the members' order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> LinkedTo(int link, int position)
    {
        bool isEdited = isReordered || writtenFrom < writtenTo;
        LinkIndex index =
            !isEdited && link < indexes.Length && indexes[link] is { IsStale: false } known ? known : IndexOf(link);
        return index.RowsAt(position);
    }

    /// <summary>
    /// Whoever may have written to a link must say so afterwards. That is implied for rows just added.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteWritten(int from, int to)
    {
        writtenFrom = Math.Min(writtenFrom, from);
        writtenTo = Math.Max(writtenTo, to);
    }

    public void Transfer(StateArchive archive)
    {
        isReordered = true;
        archive.Value(ref head);
        Stride = archive.Value(Stride);
        Count = archive.Value(Count);
        IsInOrder = archive.Value(IsInOrder);
        serials = archive.Array(serials);
        order = archive.Array(order);
        places = archive.Array(places);
        Cells = archive.Array(Cells);
    }

    private LinkIndex IndexOf(int link)
    {
        if (indexes.Length == 0)
        {
            indexes = new LinkIndex?[columnCount];
        }

        int to = Math.Min(writtenTo, Count);
        for (int column = 0; column < indexes.Length; column++)
        {
            if (indexes[column] is { IsStale: false } known)
            {
                known.IsStale = isReordered || !known.Agrees(Column(column), Math.Min(writtenFrom, to), to);
            }
        }

        isReordered = false;
        writtenFrom = int.MaxValue;
        writtenTo = 0;
        LinkIndex index = indexes[link] ??= new LinkIndex();
        if (index.IsStale)
        {
            index.Rebuild(this, Column(link));
        }

        return index;
    }

    private void MakeRoom()
    {
        if (Count == serials.Length)
        {
            Grow();
        }
        else
        {
            Array.Copy(order, head, order, 0, Count);
            head = 0;
        }

        FindPlaces();
    }

    private void Grow()
    {
        int capacity = Math.Max(FirstCapacity, 2 * Count);
        int stride = capacity + (capacity > Padding ? Padding : 0);
        double[] cells = new double[checked(columnCount * stride)];
        for (int column = 0; column < columnCount; column++)
        {
            Column(column).CopyTo(cells.AsSpan(column * stride));
        }

        // With room to spare, a queue that only moves on is rarely copied back.
        int[] longer = new int[2 * capacity];
        Array.Copy(order, head, longer, 0, Count);
        Array.Resize(ref serials, capacity);
        Cells = cells;
        Stride = stride;
        order = longer;
        places = new int[capacity];
        head = 0;
    }

    private void FindPlaces()
    {
        for (int place = 0; place < Count; place++)
        {
            places[order[place]] = place;
        }
    }
}
