using EqSim.Equations;

namespace EqSim.CodeGen;

/// <summary>
/// Finds the instructions of a kernel that can wait for their only reader. They then need no local, which is what the
/// JIT spends its time on, and a choice evaluates only the side that it takes.
/// </summary>
internal sealed class KernelTrees
{
    private const int Deepest = 30;

    private readonly int[] positions;

    public KernelTrees(Kernel kernel)
    {
        Code = [.. kernel.Executed()];
        Reads = new int[kernel.RegisterCount];
        IsFolded = new bool[kernel.RegisterCount];
        positions = new int[kernel.RegisterCount];

        // For each register: the instruction at which its last reader is evaluated, and how deep that lies in a tree.
        int[] evaluatedAt = new int[kernel.RegisterCount];
        int[] depths = new int[kernel.RegisterCount];
        Dictionary<int, int> nextStores = [];
        int nextStore = int.MaxValue;
        for (int position = Code.Length - 1; position >= 0; position--)
        {
            Instruction code = Code[position];
            int at = position;
            int depth = 0;
            if (code.Operation == Operation.Store)
            {
                nextStores[code.A] = position;
                nextStore = position;
            }
            else if (code.Operation is Operation.Else or Operation.EndIf && Reads[code.Target] == 0)
            {
                continue;
            }
            else if (IsPlain(code))
            {
                int target = code.Target;
                if (Reads[target] == 0)
                {
                    continue;
                }

                // Two operands of a kernel that is not fused may be one slot.
                int overwrittenAt =
                    code.Operation != Operation.Load ? int.MaxValue
                    : kernel.IsFused ? nextStores.GetValueOrDefault(code.A, int.MaxValue)
                    : nextStore;
                positions[target] = position;
                IsFolded[target] =
                    code.Operation == Operation.Constant
                    || (Reads[target] == 1 && depths[target] < Deepest && evaluatedAt[target] <= overwrittenAt);
                if (IsFolded[target])
                {
                    at = evaluatedAt[target];
                    depth = depths[target] + 1;
                }
            }

            foreach (int register in kernel.RegistersReadBy(code))
            {
                Reads[register]++;
                evaluatedAt[register] = at;
                depths[register] = depth;
            }
        }
    }

    /// <summary>Without the instructions that an executor skips.</summary>
    public Instruction[] Code { get; }

    /// <summary>By register: how often live instructions read it.</summary>
    public int[] Reads { get; }

    public bool[] IsFolded { get; }

    /// <summary>Whether it only gives a value, and cannot fail.</summary>
    public static bool IsPlain(Instruction code) =>
        code.Operation is Operation.Constant or Operation.Unary or Operation.Binary or Operation.Select
        || (code.Operation == Operation.Load && !code.IsKeptArray);

    /// <summary>Of a register that is folded.</summary>
    public Instruction DefinitionOf(int register) => Code[positions[register]];
}
