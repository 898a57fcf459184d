using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EqSim.Equations;
using EqSim.Execution;

namespace EqSim.CodeGen;

/// <summary>What is plainer in C# than in IL. The JIT is kept from inlining what would only cost it time.</summary>
internal static class KernelHelpers
{
    public static MethodInfo Named(string name) => typeof(KernelHelpers).GetMethod(name)!;

    public static MethodInfo Pick(bool isLookedUp) =>
        typeof(Frame).GetMethod(
            nameof(Frame.Pick),
            isLookedUp
                ? [typeof(int), typeof(ReadOnlySpan<double>), typeof(ReadOnlySpan<int>), typeof(double), typeof(int)]
                : [typeof(int), typeof(double), typeof(int)]
        )!;

    /// <summary>The first slot, after checking that there are so many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref double FirstSlot(Frame frame, int count) =>
        ref MemoryMarshal.GetReference(new Span<double>(frame.Values, 0, count));

    public static double[] Values(Frame frame) => frame.Values;

    public static int[] Runs(OperandMap operandMap) => operandMap.Runs;

    public static int[] Rows(OperandMap operandMap) => operandMap.Rows;

    /// <summary>The first of so many numbers of an operand map, after checking that it has them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref int Entries(int[] all, int start, int count) =>
        ref MemoryMarshal.GetReference(new Span<int>(all, start, count));

    public static int From(Frame frame) => frame.From;

    public static int To(Frame frame) => frame.To;

    /// <summary>The first cell of the column that a slot stands for, in the roster at hand.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref double FirstCell(Frame frame, Rows rows, int slot) =>
        ref MemoryMarshal.GetReference(new Span<double>(rows.Cells, frame.Places[slot].Column * rows.Stride, frame.To));

    public static Rows Roster(Frame frame) => frame.Rows;

    public static double Column(Frame frame, int slot) => frame.Places[slot].Column;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref double CallBuffer(Frame frame, int count) =>
        ref MemoryMarshal.GetReference(frame.CallBuffer(0, count));

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void HandOver(Frame frame, int head, int position) => frame.HandOver(head, position);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void RunOther(Lazy<KernelCode> code, Frame frame, OperandMap operandMap) =>
        code.Value(frame, operandMap);

    /// <summary>The outputs follow the inputs in the buffer.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Call(FunctionCode code, FunctionContext context, ref double buffer, int inputs, int outputs) =>
        code(
            context,
            MemoryMarshal.CreateReadOnlySpan(ref buffer, inputs),
            MemoryMarshal.CreateSpan(ref Unsafe.Add(ref buffer, inputs), outputs)
        );
}
