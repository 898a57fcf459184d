using System.ComponentModel;
using System.Globalization;
using System.Text;
using EqSim.Causality;
using EqSim.Equations;
using EqSim.Execution;

namespace EqSim.CodeGen;

/// <summary>
/// Kernels that were compiled ahead of a run, by what they compute. A configuration that is formulated during the run
/// takes those that it has in common with the ones foreseen, and interprets the rest.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class KernelShelf
{
    private readonly Dictionary<string, KernelCode> kernels = new(StringComparer.Ordinal);

    /// <param name="keys">For each kernel that has code, in order.</param>
    public KernelShelf Add(CompiledCode code, string[] keys)
    {
        foreach (var (key, kernel) in keys.Zip(code.Kernels.OfType<KernelCode>(), (key, kernel) => (key, kernel)))
        {
            kernels[key] = kernel;
        }

        return this;
    }

    /// <summary>Null if it has none of the model's kernels.</summary>
    public CompiledCode? CodeFor(PlannedModel planned)
    {
        var code = new KernelCode?[planned.Plan.LaidOut.Kernels.Length];
        foreach (var (kernel, key) in KeysOf(planned))
        {
            code[kernel] = kernels.GetValueOrDefault(key);
        }

        return Array.TrueForAll(code, kernel => kernel is null)
            ? null
            : new CompiledCode(code, [.. planned.Functions.Select(function => (FunctionCode)function.Invoke)]);
    }

    /// <summary>
    /// A static class whose entry point gives the shelf for these configurations, with each kernel once.
    /// </summary>
    public static string Emit(IEnumerable<PlannedModel> configurations, string className, bool linksMethods)
    {
        HashSet<string> shelved = new(StringComparer.Ordinal);
        StringBuilder classes = new();
        StringBuilder additions = new();
        int count = 0;
        foreach (PlannedModel planned in configurations)
        {
            var fresh = KeysOf(planned).Where(entry => shelved.Add(entry.Key)).ToList();
            if (fresh.Count > 0)
            {
                string name = "Configuration" + (++count).ToString(CultureInfo.InvariantCulture);
                classes
                    .Append('\n')
                    .Append(
                        ModelCodeEmitter.Emit(
                            planned.Plan,
                            planned.Functions,
                            name,
                            linksMethods,
                            [.. fresh.Select(entry => entry.Kernel)]
                        )
                    );
                additions
                    .Append("\n        .Add(")
                    .Append(name)
                    .Append('.')
                    .Append(ModelCodeEmitter.EntryPoint)
                    .Append("(), [")
                    .Append(string.Join(", ", fresh.Select(entry => $"\"{entry.Key}\"")))
                    .Append("])");
            }
        }

        string shelf = "global::" + typeof(KernelShelf).FullName;
        return $"internal static class {className}\n{{\n    public static {shelf} {ModelCodeEmitter.EntryPoint}() => new {shelf}(){additions};\n{classes}}}\n";
    }

    // In order of the kernels. One that calls a function stands for the text of all, since it calls them by number.
    private static IEnumerable<(int Kernel, string Key)> KeysOf(PlannedModel planned)
    {
        var functions = new Lazy<string>(() => FunctionEmitter.Emit(planned.Functions));
        foreach (var uses in ModelCodeEmitter.UsesOfKernels(planned.Plan.LaidOut))
        {
            Kernel kernel = planned.Plan.LaidOut.Kernels[uses.Key];
            IEnumerable<long> numbers =
            [
                kernel.IsOverRows ? 1 : 0,
                uses.Any(use => use.Step.OperandMap.Runs.Length > 0) ? 1 : 0,
                kernel.Instructions.Length,
                kernel.Strides.Length,
                kernel.Constants.Length,
                .. kernel.Instructions.SelectMany(code =>
                    new long[]
                    {
                        (long)code.Operation,
                        (long)code.Op,
                        code.Target,
                        code.A,
                        code.B,
                        code.Operation == Operation.Store ? 0 : code.C,
                    }
                ),
                .. kernel.Strides,
                .. kernel.Constants.Select(BitConverter.DoubleToInt64Bits),
                .. kernel.CallArguments,
            ];
            yield return (
                uses.Key,
                Digest(
                    kernel.Instructions.Any(code => code.Operation == Operation.Call)
                        ? numbers.Concat(functions.Value.Select(letter => (long)letter))
                        : numbers
                )
            );
        }
    }

    // Two lanes of 64 bits. A cryptographic hash would make native executables depend on OpenSSL.
    private static string Digest(IEnumerable<long> numbers)
    {
        static ulong Mix(ulong state, ulong factor)
        {
            ulong mixed = (state ^ (state >> 32)) * factor;
            return (mixed ^ (mixed >> 29)) * factor;
        }

        ulong first = 1;
        ulong second = 2;
        foreach (long number in numbers)
        {
            second = Mix(second ^ (ulong)number, 0xD6E8FEB86659FD93) + first;
            first = Mix(first + (ulong)number, 0x9E3779B97F4A7C15) + 1;
        }

        return first.ToString("x16", CultureInfo.InvariantCulture)
            + second.ToString("x16", CultureInfo.InvariantCulture);
    }
}
