using EqSim.Equations;
using EqSim.Execution;

namespace EqSim.Runtime;

/// <summary>
/// Rewrites the runs of the derivatives' vector loops to work on a solver's own vectors, in as few pieces as they can.
/// </summary>
/// <param name="isStored">By slot: whether the derivatives' schedule writes it.</param>
/// <param name="isFromVectors">By slot: whether a vector loop does.</param>
internal sealed class DirectRuns(ModelPlan plan, ValueStore store, bool[] isStored, bool[] isFromVectors)
{
    // Runs are cut into pieces that all read the same copies of a parameter. A loop whose parameters are all equal
    // holds them in registers; any other reads the copies, which must then fit into the nearest cache.
    private const int LongPiece = 2048;
    private const int ShortPiece = 512;

    private readonly int stateCount = plan.StateCount;
    private readonly int firstDerivative = Slots.FirstState + plan.StateCount;
    private readonly EqualParameters equalParameters = new(
        plan,
        store,
        isStored,
        LongPiece + (2 * OperandMap.ShortestRun)
    );

    /// <summary>
    /// Set if a run lay partly among the states or the derivatives, so that what was made of it is of no use.
    /// </summary>
    public bool Straddles { get; private set; }

    public nint AddressOfParameters => equalParameters.Address;

    public static List<int> OperandsOf(Kernel kernel, Operation access)
    {
        List<int> operands = [];
        foreach (Instruction code in kernel.Instructions)
        {
            if (code.Operation == access)
            {
                operands.Add(code.A);
            }
        }

        return operands;
    }

    public bool IsState(int slot) => slot >= Slots.FirstState && slot < firstDerivative;

    public bool IsDerivative(int slot) => IsState(slot - stateCount);

    public int[] Of(Kernel kernel, int[] runs)
    {
        List<int> loads = OperandsOf(kernel, Operation.Load);
        List<int> stores = OperandsOf(kernel, Operation.Store);
        List<int> pieces = [];
        List<Run> joined = [];
        for (int start = 0; start < runs.Length; start += kernel.Strides.Length + 1)
        {
            var run = new Run(runs[start], new RunOperand[kernel.Strides.Length]);
            for (int operand = 0; operand < run.Operands.Length; operand++)
            {
                run.Operands[operand] = Redirected(runs[start + 1 + operand], kernel.Strides[operand], run.Count);
            }

            if (joined.Count > 0 && Joined(joined[^1], run, loads, stores) is { } longer)
            {
                joined[^1] = longer;
            }
            else
            {
                joined.Add(run);
            }
        }

        joined.ForEach(run => Cut(run, stores[0], pieces));
        return [.. pieces];
    }

    private static void Cut(Run run, int target, List<int> pieces)
    {
        int rows = Array.Exists(run.Operands, operand => operand.Stride != 0 && operand.First >= 0)
            ? ShortPiece
            : LongPiece;

        // A solver's vectors are aligned, so the stores of all pieces but the first are too.
        int misalignment = run.Operands[target].First & (OperandMap.ShortestRun - 1);
        for (int start = 0, end = rows - misalignment; start < run.Count; start = end, end += rows)
        {
            end = end + OperandMap.ShortestRun > run.Count ? run.Count : end;
            pieces.Add(end - start);
            foreach (RunOperand operand in run.Operands)
            {
                pieces.Add(operand.First + (start * operand.Stride));
            }
        }
    }

    private RunOperand Redirected(int slot, int stride, int count)
    {
        int last = slot + ((count - 1) * stride);
        Straddles |= IsState(slot) != IsState(last) || IsDerivative(slot) != IsDerivative(last);
        return IsState(slot)
                ? new RunOperand(slot, OutsideMemory.Place(OutsideMemory.States, slot - Slots.FirstState), stride)
            : IsDerivative(slot)
                ? new RunOperand(slot, OutsideMemory.Place(OutsideMemory.Derivatives, slot - firstDerivative), stride)
            : stride == 1 && equalParameters.Find(slot, count) is { } offset
                ? new RunOperand(slot, OutsideMemory.Place(OutsideMemory.Parameters, offset), 0)
            : new RunOperand(slot, slot, stride);
    }

    // The lines of a grid become one loop, which runs on through the cells at their ends. What it writes there is of no
    // meaning, so those must be derivatives that scalar code works out, which are copied over it last.
    private Run? Joined(Run earlier, Run later, List<int> loads, List<int> stores)
    {
        long distance = (long)later.Operands[stores[0]].First - earlier.Operands[stores[0]].First;
        long gap = distance - earlier.Count;
        bool Continues(int operand)
        {
            var one = earlier.Operands[operand];
            var other = later.Operands[operand];
            return one.Stride == other.Stride && other.First == one.First + (distance * one.Stride);
        }

        bool MayRead(int operand) => Continues(operand) && !IsDerivative(earlier.Operands[operand].Slot);
        bool MayWrite(int operand)
        {
            int slot = earlier.Operands[operand].Slot;
            return Continues(operand)
                && IsDerivative(slot)
                && Array.IndexOf(isFromVectors, true, slot + earlier.Count, (int)gap) < 0;
        }

        bool canJoin =
            gap is >= 0 and <= OperandMap.ShortestRun && loads.TrueForAll(MayRead) && stores.TrueForAll(MayWrite);
        return canJoin ? earlier with { Count = (int)distance + later.Count } : null;
    }

    /// <param name="Slot">Of the first row.</param>
    /// <param name="First">The place of the first row.</param>
    /// <param name="Stride">From piece to piece.</param>
    private sealed record RunOperand(int Slot, int First, int Stride);

    private sealed record Run(int Count, RunOperand[] Operands);
}
