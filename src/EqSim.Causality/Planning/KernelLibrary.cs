using EqSim.Equations;
using EqSim.Execution;

namespace EqSim.Causality;

/// <summary>The distinct kernels and functions of a plan.</summary>
internal sealed class KernelLibrary
{
    private readonly Dictionary<int[], int> numbers = new(SequenceComparer.Instance);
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
        int[] key = Key(kernel);
        if (!numbers.TryGetValue(key, out int number))
        {
            number = kernels.Count;
            numbers[key] = number;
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

    private static int[] Key(Kernel kernel)
    {
        List<int> key =
        [
            kernel.Instructions.Length,
            kernel.IsOverRows ? 1 : 0,
            .. kernel.Strides,
            .. kernel.CallArguments,
        ];
        foreach (Instruction code in kernel.Instructions)
        {
            key.Add(((int)code.Operation << 8) | (int)code.Op);
            key.Add(code.A);
            key.Add(code.B);
            key.Add(code.C);
        }

        foreach (long bits in kernel.Constants.Select(BitConverter.DoubleToInt64Bits))
        {
            key.Add((int)bits);
            key.Add((int)(bits >> 32));
        }

        return [.. key];
    }
}
