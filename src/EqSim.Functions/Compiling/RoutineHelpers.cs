using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Execution.Values;
using EqSim.Functions.Code;

namespace EqSim.Functions.Compiling;

/// <summary>What is plainer in C# than in IL. The JIT is kept from inlining what would only cost it time.</summary>
internal static class RoutineHelpers
{
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Count(FunctionContext context, object span) => context.Allowance!.Count((SourceSpan)span);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static double Intern(FunctionContext context, string text) => context.Strings.Intern(text);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static double CallExternal(FunctionContext context, ExternalStep call, Span<Value> arguments) =>
        call.Run(context, arguments);

    public static Span<Value> SpanOf(ref Value first, int count) => MemoryMarshal.CreateSpan(ref first, count);

    public static ReadOnlySpan<Value> ReadOnlySpanOf(ref Value first, int count) =>
        MemoryMarshal.CreateReadOnlySpan(ref first, count);

    public static double ReadNumber(ReadOnlySpan<double> inputs, int position) => inputs[position];

    public static void WriteNumber(Span<double> outputs, int position, double value) => outputs[position] = value;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Tensor ReadArray(ReadOnlySpan<double> inputs, Layout layout, FunctionContext context) =>
        layout.Take(context, inputs).Array!;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void WriteArray(Span<double> outputs, Layout layout, Tensor value, string place) =>
        layout.Write(place, value, outputs);
}
