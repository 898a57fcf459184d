using EqSim.Equations;
using EqSim.Execution;

namespace EqSim.CodeGen;

/// <summary>
/// Guesses which operands of the derivatives' vector loops are columns of parameters, whose rows the runtime may find
/// to be equal.
/// </summary>
internal sealed class ParameterOperands(ModelPlan plan)
{
    private ILookup<int, ScheduleStep> Steps =>
        field ??= plan[Phase.Derivatives]
            .Where(step =>
                plan.StateCount >= OutsideMemory.FewestStates
                && step is { Kind: StepKind.Kernel, OperandMap.Runs.Length: > 0 }
            )
            .ToLookup(step => step.Index);

    private HashSet<int> Varying =>
        field ??= [.. plan.DerivativeInputs ?? [], .. Steps.SelectMany(uses => uses).SelectMany(Stored)];

    public int[] Of(int kernel)
    {
        int[] strides = plan.Kernels[kernel].Strides;

        if (Steps[kernel].FirstOrDefault()?.OperandMap.Runs is not { } runs)
        {
            return [];
        }

        // The middle of a run is more like the rest than its ends are.
        bool IsParameter(int operand)
        {
            int middleSlot = runs[1 + operand] + (runs[0] / 2);
            return middleSlot >= Slots.FirstState + (2 * plan.StateCount) && !Varying.Contains(middleSlot);
        }

        return [.. Enumerable.Range(0, strides.Length).Where(operand => strides[operand] == 1 && IsParameter(operand))];
    }

    private IEnumerable<int> Stored(ScheduleStep step)
    {
        Kernel kernel = plan.Kernels[step.Index];
        int[] runs = step.OperandMap.Runs;
        foreach (Instruction store in kernel.Instructions.Where(code => code.Operation == Operation.Store))
        {
            for (int run = 0; run < runs.Length; run += kernel.Strides.Length + 1)
            {
                for (int row = 0; row < runs[run]; row++)
                {
                    yield return runs[run + 1 + store.A] + row;
                }
            }
        }
    }
}
