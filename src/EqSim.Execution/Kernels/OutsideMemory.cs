using EqSim.Snapshots;

namespace EqSim.Execution;

/// <summary>
/// The addresses of pinned vectors that the runs of a vectorised kernel can work on instead of slots. An operand map
/// names a place in them by a negative number, to which rows are added as to a slot. No plan has such a map: the
/// runtime makes them.
/// </summary>
[Transient]
public sealed unsafe class OutsideMemory
{
    public const int States = 0;
    public const int Derivatives = 1;

    private const int OffsetBits = 30;

    private Addresses addresses;

    public nint this[int vector]
    {
        get => (nint)addresses.Of[vector & 1];
        set => addresses.Of[vector & 1] = value;
    }

    public static int Place(int vector, int offset) => int.MinValue | (vector << OffsetBits) | offset;

    public nint AddressOf(int place) =>
        this[place >> OffsetBits] + ((nint)(place & ((1 << OffsetBits) - 1)) * sizeof(double));

    // Within the object, since a short run spends much of its time on its addresses.
    private struct Addresses
    {
        public fixed long Of[2];
    }
}
