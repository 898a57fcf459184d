using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Snapshots;
using EqSim.Symbolic;

namespace EqSim.Execution;

/// <summary>A kernel as machine code.</summary>
public delegate void KernelCode(Frame frame, OperandMap operandMap);

/// <summary>A function, interpreted or as machine code.</summary>
public delegate void FunctionCode(FunctionContext context, ReadOnlySpan<double> inputs, Span<double> outputs);

/// <summary>Compiles one kernel, on any thread. Gives null for one that is too large.</summary>
/// <param name="example">One that it will be run with.</param>
/// <param name="own">Null for a kernel of the plan, which calls the plan's functions.</param>
public delegate KernelCode? KernelCompiler(Kernel kernel, OperandMap example, CalledFunctions? own);

/// <summary>What a kernel that is made during a run calls, by number.</summary>
public sealed record CalledFunctions(FunctionCode[] Code, int[] OutputCounts);

/// <summary>The code of a whole plan. A kernel that runs only at the start has none, and is interpreted.</summary>
public sealed record CompiledCode(KernelCode?[] Kernels, FunctionCode[] Functions);

/// <summary>Where the values of a slot are, if it stands for a column.</summary>
/// <param name="Roster">Counts from 1; 0 for any other slot.</param>
public readonly record struct ColumnPlace(int Roster, int Column);

/// <summary>All that a kernel can touch.</summary>
public sealed class Frame(double[] values, FunctionContext context, Func<double, double, double> history) : IStateful
{
    private readonly KeptArrays kept = new(values);

    [Transient]
    private double[] callBuffer = [];

    /// <summary>Every variable's value, by slot.</summary>
    public double[] Values { get; } = values;

    public FunctionContext Context { get; } = context;

    public OutsideMemory Outside { get; } = new();

    /// <summary>By number; the first is unused.</summary>
    public Rows[] Rosters { get; init; } = [];

    /// <summary>By slot; empty if there are no rosters.</summary>
    public ColumnPlace[] Places { get; init; } = [];

    /// <summary>
    /// Makes the error for a position that a roster does not have, from the roster, the position and the source.
    /// </summary>
    public Func<int, double, int, Exception>? NoSuchMember { get; init; }

    /// <summary>
    /// The roster that a kernel over rows is to work on, from <see cref="From"/> up to but not including
    /// <see cref="To"/>.
    /// </summary>
    public Rows Rows => Rosters[Roster];

    [field: Transient]
    public int Roster { get; set; }

    [field: Transient]
    public int From { get; set; }

    [field: Transient]
    public int To { get; set; }

    /// <summary>The same run, for a kernel that has slots of its own.</summary>
    public Frame On(double[] slots, ColumnPlace[] places) =>
        new(slots, Context, history)
        {
            Rosters = Rosters,
            Places = places,
            NoSuchMember = NoSuchMember,
        };

    /// <summary>
    /// Room for the arguments and results of a call. On the stack, a kernel would pay for clearing it also when it
    /// makes no call.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> CallBuffer(int start, int length)
    {
        // The results of earlier calls stay in the array that they were written to.
        if (callBuffer.Length < start + length)
        {
            callBuffer = new double[2 * (start + length)];
        }

        return new Span<double>(callBuffer, start, length);
    }

    /// <summary>
    /// Has the next call take one of the <see cref="KeptArrays"/> in place of its arguments from a position on.
    /// </summary>
    public void HandOver(int head, int position) => Context.Handed.Add((position, kept.At(head)));

    /// <summary>What a <see cref="HistoryKey"/> reads some time ago.</summary>
    public double History(double key, double delay) => history(key, delay);

    public double Total(Op op, int slot) => Rosters[Places[slot].Roster].Total(op, Places[slot].Column);

    /// <inheritdoc cref="Rows.TotalBy"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double TotalBy(Op op, int slot, double position, double link) =>
        Rosters[Places[slot].Roster].TotalBy(op, Places[slot].Column, (int)link, (int)position);

    /// <param name="position">Counts from 1.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Pick(int slot, double position, int source)
    {
        var (roster, column) = Places[slot];
        Rows rows = Rosters[roster];
        return position >= 1 && position <= rows.Count
            ? rows.Cells[(column * rows.Stride) + rows.RowAt((int)position - 1)]
            : throw NoSuchMember!(roster, position, source);
    }

    /// <summary>The same for a loop over rows, which looks the column and the order up once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Pick(int slot, ReadOnlySpan<double> column, ReadOnlySpan<int> order, double position, int source)
    {
#if NET
        int index = double.ConvertToIntegerNative<int>(position) - 1;
#else
        int index = (int)position - 1;
#endif
        return (uint)index < (uint)order.Length ? column[order[index]] : throw NoMemberAt(slot, position, source);
    }

    public ReadOnlySpan<double> ColumnOf(int slot) => Rosters[Places[slot].Roster].Column(Places[slot].Column);

    /// <summary>Of the roster for one of whose columns a slot stands.</summary>
    public ReadOnlySpan<int> OrderOf(int slot) => Rosters[Places[slot].Roster].Order;

    /// <summary>The values and the rosters are their owner's to transfer, before this.</summary>
    public void Transfer(StateArchive archive) => kept.Transfer(archive);

    private Exception NoMemberAt(int slot, double position, int source) =>
        NoSuchMember!(Places[slot].Roster, position, source);
}
