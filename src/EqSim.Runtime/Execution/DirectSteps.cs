using EqSim.Equations;
using EqSim.Execution;

namespace EqSim.Runtime;

/// <summary>
/// Tells which slots a step of the derivatives touches in vector loops, which can work on a solver's own vectors, and
/// which it needs in the slots.
/// </summary>
internal sealed class DirectSteps(ModelPlan plan)
{
    private readonly int firstDerivative = Slots.FirstState + plan.StateCount;
    private readonly int endOfDerivatives = Slots.FirstState + (2 * plan.StateCount);

    /// <summary>
    /// A run that lies only in part among the states, or among the derivatives, must stay in the slots.
    /// </summary>
    public bool HasVectorLoops(ScheduleStep step)
    {
        int[] runs = step.OperandMap.Runs;
        if (runs.Length == 0 || !plan.Kernels[step.Index].IsVectorisable)
        {
            return false;
        }

        int[] strides = plan.Kernels[step.Index].Strides;
        for (int run = 0; run < runs.Length; run += strides.Length + 1)
        {
            for (int operand = 0; operand < strides.Length; operand++)
            {
                int first = runs[run + 1 + operand];
                int length = (runs[run] - 1) * strides[operand];
                if (PlaceOf(first + length) != PlaceOf(first) + length || (first < Slots.FirstState && length > 0))
                {
                    return false;
                }
            }
        }

        return true;
    }

    public Stretches WrittenDirectly(ScheduleStep step) => Directly(step, isStore: true);

    public Stretches ReadDirectly(ScheduleStep step) => Directly(step, isStore: false);

    public Stretches ReadInSlots(ScheduleStep step)
    {
        var read = new Stretches();
        AddReads(step, read, withRuns: !HasVectorLoops(step));
        return read;
    }

    /// <summary>The step with its vector loops on the solver's vectors.</summary>
    public ScheduleStep Redirected(ScheduleStep step)
    {
        if (!HasVectorLoops(step))
        {
            return step;
        }

        Kernel kernel = plan.Kernels[step.Index];
        int[] runs = step.OperandMap.Runs;
        int result = OperandsOf(kernel, isStore: true)[0];
        List<int> pieces = [];
        void AddPiece(int run, int from, int to)
        {
            pieces.Add(to - from);
            for (int operand = 0; operand < kernel.Strides.Length; operand++)
            {
                pieces.Add(PlaceOf(runs[run + 1 + operand]) + (from * kernel.Strides[operand]));
            }
        }

        for (int run = 0; run < runs.Length; run += kernel.Strides.Length + 1)
        {
            int head = HeadOf(PlaceOf(runs[run + 1 + result]), runs[run]);
            if (head > 0)
            {
                AddPiece(run, 0, head);
            }

            AddPiece(run, head, runs[run]);
        }

        return step with
        {
            OperandMap = step.OperandMap with { Runs = [.. pieces] },
        };
    }

    // A solver's vectors are aligned. A long run is cut after so many rows, so that the stores of the rest are too.
    private static int HeadOf(int target, int count)
    {
        const int ShortestAligned = 256;
        int misalignment = target & (OperandMap.ShortestRun - 1);
        return target >= 0 || misalignment == 0 || count < ShortestAligned
            ? 0
            : (2 * OperandMap.ShortestRun) - misalignment;
    }

    private static List<int> OperandsOf(Kernel kernel, bool isStore)
    {
        List<int> operands = [];
        foreach (Instruction code in kernel.Instructions)
        {
            if (code.HasOperand && code.Operation == Operation.Store == isStore)
            {
                operands.Add(code.A);
            }
        }

        return operands;
    }

    private int PlaceOf(int slot) =>
        slot < Slots.FirstState || slot >= endOfDerivatives ? slot
        : slot < firstDerivative ? OutsideMemory.Place(OutsideMemory.States, slot - Slots.FirstState)
        : OutsideMemory.Place(OutsideMemory.Derivatives, slot - firstDerivative);

    private Stretches Directly(ScheduleStep step, bool isStore)
    {
        var touched = new Stretches();
        if (HasVectorLoops(step))
        {
            AddRuns(step, OperandsOf(plan.Kernels[step.Index], isStore), touched);
        }

        return touched;
    }

    private void AddRuns(ScheduleStep step, List<int> operands, Stretches touched)
    {
        int[] strides = plan.Kernels[step.Index].Strides;
        int[] runs = step.OperandMap.Runs;
        for (int run = 0; run < runs.Length; run += strides.Length + 1)
        {
            foreach (int operand in operands)
            {
                touched.Add(runs[run + 1 + operand], strides[operand] == 0 ? 1 : runs[run]);
            }
        }
    }

    private void AddReads(ScheduleStep step, Stretches read, bool withRuns)
    {
        foreach (CarryPlan carry in step.Rows?.Carried ?? [])
        {
            read.Add(carry.First, 1);
        }

        if (step.Kind != StepKind.Kernel)
        {
            Array.ForEach(StepsOfLoop(step), inner => AddReads(inner, read, withRuns: true));
            return;
        }

        Kernel kernel = plan.Kernels[step.Index];
        List<int> operands = OperandsOf(kernel, isStore: false);
        int[] rows = step.OperandMap.Rows;
        foreach (int operand in operands)
        {
            if (kernel.IsFused)
            {
                read.Add(operand, 1);
                continue;
            }

            for (int position = operand; position < rows.Length; position += kernel.Strides.Length)
            {
                read.Add(rows[position], 1);
            }
        }

        AddRuns(step, withRuns ? operands : [], read);
    }

    private ScheduleStep[] StepsOfLoop(ScheduleStep step)
    {
        if (step.Kind == StepKind.MixedLoop)
        {
            MixedLoopPlan mixed = plan.MixedLoops[step.Index];
            return [.. mixed.Body, .. mixed.Guide.Guesses, .. mixed.Guide.Limits];
        }

        LoopPlan loop = plan.Loops[step.Index];
        return [.. loop.Body, .. loop.Matrix, .. loop.Guide.Guesses, .. loop.Guide.Limits];
    }
}
