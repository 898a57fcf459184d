using EqSim.Equations;
using EqSim.Execution;
using EqSim.Numerics;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// Deals the rows of long kernels out to a crew. Their rows do not depend on each other, so the bits stay the
/// same.
/// </summary>
[Transient]
internal sealed class SharedKernels(Crew crew, Frame frame) : IDivisibleWork
{
    // Rows times instructions. Less than this is done before another thread has taken it up.
    private const int LeastWork = 100_000;

    private readonly Dictionary<OperandMap, OperandMap[]?> partsOf = new(ReferenceEqualityComparer.Instance);
    private KernelCode? code;
    private OperandMap[]? parts;

    /// <summary>Where in the state vector the shared kernels of the derivatives start to write.</summary>
    public static int[] SectionsOf(ModelPlan plan) =>
        [
            .. plan[Phase.Derivatives]
                .Where(step =>
                    step is { Kind: StepKind.Kernel, OperandMap.Runs.Length: > 0 }
                    && IsLong(plan.Kernels[step.Index], step.OperandMap)
                )
                .Select(step =>
                    FirstSlotStored(plan.Kernels[step.Index], step.OperandMap) - Slots.FirstState - plan.StateCount
                )
                .Where(start => start > 0 && start < plan.StateCount)
                .Order(),
        ];

    /// <summary>Gives false if the caller is to run it.</summary>
    public bool TryRun(Kernel kernel, KernelCode compiled, OperandMap operandMap)
    {
        if (!IsLong(kernel, operandMap))
        {
            return false;
        }

        if (!partsOf.TryGetValue(operandMap, out parts))
        {
            parts = Array.Exists(kernel.Instructions, MayFailOrKeepState)
                ? null
                : Divide(operandMap, kernel.Strides, crew.Size);
            partsOf[operandMap] = parts;
        }

        if (parts is not null)
        {
            code = compiled;
            crew.Run(this);
        }

        return parts is not null;
    }

    public void Run(int part, int partCount) => code!(frame, parts![part]);

    private static bool IsLong(Kernel kernel, OperandMap operandMap) =>
        !kernel.IsFused && (long)operandMap.RowCount(kernel.Strides.Length) * kernel.Instructions.Length >= LeastWork;

    private static bool MayFailOrKeepState(Instruction code) =>
        code.Operation is Operation.Call or Operation.History || code.ReadsAcrossRows;

    private static OperandMap[] Divide(OperandMap operandMap, int[] strides, int count)
    {
        int width = strides.Length;
        int singles = operandMap.Rows.Length / width;
        int share = Math.Max(OperandMap.ShortestRun, (operandMap.RowCount(width) - singles + count - 1) / count);
        int dealt = 0;
        List<int>[] runs = [.. Enumerable.Range(0, count).Select(_ => new List<int>())];
        for (int run = 0; run < operandMap.Runs.Length; run += width + 1)
        {
            for (int start = 0, length = operandMap.Runs[run]; start < length; )
            {
                // No piece may be shorter than a vector.
                int part = Math.Min(dealt / share, count - 1);
                int taken = Math.Max(OperandMap.ShortestRun, ((part + 1) * share) - dealt);
                taken = start + taken + OperandMap.ShortestRun > length ? length - start : taken;
                runs[part]
                    .AddRange([
                        taken,
                        .. strides.Select((stride, operand) => operandMap.Runs[run + 1 + operand] + (start * stride)),
                    ]);
                start = start + taken;
                dealt = dealt + taken;
            }
        }

        int FirstSingle(int part) => (int)((long)singles * part / count) * width;
        return
        [
            .. runs.Select(
                (own, part) => new OperandMap([.. own], operandMap.Rows[FirstSingle(part)..FirstSingle(part + 1)], [])
            ),
        ];
    }

    private static int FirstSlotStored(Kernel kernel, OperandMap operandMap)
    {
        int operand = Array.Find(kernel.Instructions, code => code.Operation == Operation.Store).A;
        return operandMap.Runs[1 + operand];
    }
}
