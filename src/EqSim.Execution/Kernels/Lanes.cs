#if NET
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace EqSim.Execution;

/// <summary>
/// What vectorised kernels are written in. Where the machine's vectors are narrower, the runtime splits these. Slots
/// are not checked against the bounds, and truth is 0 or 1 as in scalar code.
/// </summary>
public static class Lanes
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Load(double[] values, int slot) =>
        Vector512.LoadUnsafe(ref MemoryMarshal.GetArrayDataReference(values), (uint)slot);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double[] values, int slot, Vector512<double> value) =>
        value.StoreUnsafe(ref MemoryMarshal.GetArrayDataReference(values), (uint)slot);

    /// <summary>The first row of a run: a slot, or a place in <see cref="OutsideMemory"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref double At(Frame frame, int place) =>
        ref place >= 0
            ? ref frame.Values[place]
            : ref Unsafe.AddByteOffset(ref Unsafe.NullRef<double>(), frame.Outside.AddressOf(place));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Load(ref double first, nint row) => Vector512.LoadUnsafe(ref first, (nuint)row);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(ref double first, nint row, Vector512<double> value) =>
        value.StoreUnsafe(ref first, (nuint)row);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> All(double value) => Vector512.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Abs(Vector512<double> x) => Vector512.Abs(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Sqrt(Vector512<double> x) => Vector512.Sqrt(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Min(Vector512<double> x, Vector512<double> y) => Vector512.Min(x, y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Max(Vector512<double> x, Vector512<double> y) => Vector512.Max(x, y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Less(Vector512<double> x, Vector512<double> y) =>
        Vector512.LessThan(x, y) & Vector512<double>.One;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> LessOrEqual(Vector512<double> x, Vector512<double> y) =>
        Vector512.LessThanOrEqual(x, y) & Vector512<double>.One;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Equal(Vector512<double> x, Vector512<double> y) =>
        Vector512.Equals(x, y) & Vector512<double>.One;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> NotEqual(Vector512<double> x, Vector512<double> y) =>
        ~Vector512.Equals(x, y) & Vector512<double>.One;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Not(Vector512<double> x) => IsFalse(x) & Vector512<double>.One;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> And(Vector512<double> x, Vector512<double> y) =>
        ~(IsFalse(x) | IsFalse(y)) & Vector512<double>.One;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Or(Vector512<double> x, Vector512<double> y) =>
        ~(IsFalse(x) & IsFalse(y)) & Vector512<double>.One;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Select(
        Vector512<double> condition,
        Vector512<double> then,
        Vector512<double> otherwise
    ) => Vector512.ConditionalSelect(IsFalse(condition), otherwise, then);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> IsFalse(Vector512<double> x) => Vector512.Equals(x, Vector512<double>.Zero);
}
#endif
