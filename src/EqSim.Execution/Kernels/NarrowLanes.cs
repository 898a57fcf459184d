#if NET
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EqSim.Equations;

namespace EqSim.Execution;

/// <summary>
/// <see cref="Lanes"/> at the width of a machine without 512-bit registers. A vector that the runtime splits takes two
/// or four of them for each value, and cannot be an operand straight from memory.
/// </summary>
public static class NarrowLanes
{
    public static bool SuitMachine
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => !Vector512.IsHardwareAccelerated && Count <= OperandMap.ShortestRun;
    }

    public static int Count => Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Load(ref double first, nint row) => Vector.LoadUnsafe(ref first, (nuint)row);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(ref double first, nint row, Vector<double> value) =>
        value.StoreUnsafe(ref first, (nuint)row);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> All(double value) => Vector.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Abs(Vector<double> x) => Vector.Abs(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Sqrt(Vector<double> x) => Vector.SquareRoot(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Min(Vector<double> x, Vector<double> y) => Vector.Min(x, y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Max(Vector<double> x, Vector<double> y) => Vector.Max(x, y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Less(Vector<double> x, Vector<double> y) =>
        Vector.LessThan<double>(x, y) & Vector<double>.One;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> LessOrEqual(Vector<double> x, Vector<double> y) =>
        Vector.LessThanOrEqual<double>(x, y) & Vector<double>.One;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Equal(Vector<double> x, Vector<double> y) =>
        Vector.Equals<double>(x, y) & Vector<double>.One;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> NotEqual(Vector<double> x, Vector<double> y) =>
        ~Vector.Equals<double>(x, y) & Vector<double>.One;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Not(Vector<double> x) => IsFalse(x) & Vector<double>.One;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> And(Vector<double> x, Vector<double> y) =>
        ~(IsFalse(x) | IsFalse(y)) & Vector<double>.One;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Or(Vector<double> x, Vector<double> y) =>
        ~(IsFalse(x) & IsFalse(y)) & Vector<double>.One;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Select(Vector<double> condition, Vector<double> then, Vector<double> otherwise) =>
        Vector.ConditionalSelect(IsFalse(condition), otherwise, then);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> IsFalse(Vector<double> x) => Vector.Equals<double>(x, Vector<double>.Zero);
}
#endif
