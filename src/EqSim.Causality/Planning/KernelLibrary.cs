using System.Runtime.InteropServices;
using EqSim.Equations;
using EqSim.Execution;

namespace EqSim.Causality;

/// <summary>The distinct kernels and functions of a plan.</summary>
internal sealed class KernelLibrary
{
    private readonly Dictionary<Kernel, int> numbers = new(new SameCode());
    private readonly List<(Kernel Kernel, int[]? OnlyRow)> kernels = [];
    private readonly Dictionary<ScalarFunction, int> functionNumbers = [];

    public List<ScalarFunction> Functions { get; } = [];

    public int NumberOf(ScalarFunction function)
    {
        if (functionNumbers.TryAdd(function, Functions.Count))
        {
            Functions.Add(function);
        }

        return functionNumbers[function];
    }

    /// <summary>Gives its number.</summary>
    /// <param name="onlyRow">The slots that it runs on, unless it runs at each point of a domain.</param>
    public int Add(Kernel kernel, int[]? onlyRow)
    {
        if (!numbers.TryGetValue(kernel, out int number))
        {
            number = kernels.Count;
            numbers[kernel] = number;
            kernels.Add((kernel, onlyRow));
        }
        else if (!kernels[number].OnlyRow.AsSpan().SequenceEqual(onlyRow))
        {
            kernels[number] = (kernel, null);
        }

        return number;
    }

    /// <summary>The kernels, with the slots written into those that only ever run on one row.</summary>
    public Kernel[] Finish() =>
        [
            .. kernels.Select(entry =>
                entry.OnlyRow is not { } slots
                    ? entry.Kernel
                    : entry.Kernel with
                    {
                        Strides = [],
                        Instructions = Array.ConvertAll(entry.Kernel.Instructions, code =>
                            code.HasOperand ? code with { A = slots[code.A] } : code
                        ),
                    }
            ),
        ];

    private sealed class SameCode : IEqualityComparer<Kernel>
    {
        public bool Equals(Kernel? x, Kernel? y) =>
            x!.IsOverRows == y!.IsOverRows
            && x.Instructions.AsSpan().SequenceEqual(y.Instructions)
            && x.Strides.AsSpan().SequenceEqual(y.Strides)
            && x.CallArguments.AsSpan().SequenceEqual(y.CallArguments)
            && MemoryMarshal.AsBytes(x.Constants.AsSpan()).SequenceEqual(MemoryMarshal.AsBytes(y.Constants.AsSpan()));

        public int GetHashCode(Kernel obj)
        {
            int hash = 0;
            foreach (Instruction code in obj.Instructions)
            {
                hash = (hash * 1_000_003) + (int)code.Operation + ((int)code.Op << 4) + (code.A << 10) + (code.B << 20);
            }

            foreach (double constant in obj.Constants)
            {
                hash = (hash * 1_000_003) + constant.GetHashCode();
            }

            return hash;
        }
    }
}
