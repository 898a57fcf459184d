using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>Rewrites the runs of the derivatives' vector loops to work on a solver's own vectors, in as few pieces as they can.</summary>
/// <param name="isStored">By slot: whether the derivatives' schedule writes it.</param>
/// <param name="isFromVectors">By slot: whether a vector loop does.</param>
internal sealed class DirectRuns(Machine machine, bool[] isStored, bool[] isFromVectors)
{
    // Runs are cut into pieces that all read the same copies of a parameter. A loop whose parameters are all equal holds
    // them in registers; any other reads the copies, which must then fit into the nearest cache.
    private const int LongPiece = 2048, ShortPiece = 512;

    private readonly int stateCount = machine.Plan.StateCount, firstDerivative = Slots.FirstState + machine.Plan.StateCount;
    private readonly EqualParameters equalParameters = new(machine, isStored, LongPiece + (2 * KernelTable.ShortestRun));

    /// <summary>Set if a run lay partly among the states or the derivatives, so that what was made of it is of no use.</summary>
    public bool Straddles { get; private set; }

    public nint AddressOfParameters => equalParameters.Address;

    public bool IsState(int slot) => slot >= Slots.FirstState && slot < firstDerivative;

    public bool IsDerivative(int slot) => IsState(slot - stateCount);

    public int[] Of(Kernel kernel, int[] runs)
    {
        List<Run> joined = [];
        for (int start = 0; start < runs.Length; start += kernel.Strides.Length + 1)
        {
            int count = runs[start];
            var run = new Run(count, [.. kernel.Strides.Select((stride, operand) => Redirected(runs[start + 1 + operand], stride, count))]);
            if (joined.Count > 0 && Joined(kernel, joined[^1], run) is { } longer)
            {
                joined[^1] = longer;
            }
            else
            {
                joined.Add(run);
            }
        }

        return [.. joined.SelectMany(run => Pieces(kernel, run))];
    }

    private static List<int> Pieces(Kernel kernel, Run run)
    {
        List<int> pieces = [];
        int rows = Array.Exists(run.Operands, operand => operand.Stride != 0 && operand.First >= 0) ? ShortPiece : LongPiece;

        // A solver's vectors are aligned, so the stores of all pieces but the first are too.
        int misalignment = run.Operands[TargetOf(kernel)].First & (KernelTable.ShortestRun - 1);
        for (int start = 0, end = rows - misalignment; start < run.Count; start = end, end += rows)
        {
            end = end + KernelTable.ShortestRun > run.Count ? run.Count : end;
            pieces.Add(end - start);
            pieces.AddRange(run.Operands.Select(operand => operand.First + (start * operand.Stride)));
        }

        return pieces;
    }

    private static int TargetOf(Kernel kernel) => Array.Find(kernel.Instructions, code => code.Operation == Operation.Store).A;

    private Operand Redirected(int slot, int stride, int count)
    {
        int last = slot + ((count - 1) * stride);
        Straddles |= IsState(slot) != IsState(last) || IsDerivative(slot) != IsDerivative(last);
        return IsState(slot) ? new Operand(slot, OutsideMemory.Place(OutsideMemory.States, slot - Slots.FirstState), stride)
            : IsDerivative(slot) ? new Operand(slot, OutsideMemory.Place(OutsideMemory.Derivatives, slot - firstDerivative), stride)
            : stride == 1 && equalParameters.Find(slot, count) is { } offset ? new Operand(slot, OutsideMemory.Place(OutsideMemory.Parameters, offset), 0)
            : new Operand(slot, slot, stride);
    }

    // The lines of a grid become one loop, which runs on through the cells at their ends. What it writes there is of no meaning,
    // so those must be derivatives that scalar code works out, which are copied over it last.
    private Run? Joined(Kernel kernel, Run earlier, Run later)
    {
        int target = TargetOf(kernel);
        long distance = (long)later.Operands[target].First - earlier.Operands[target].First, gap = distance - earlier.Count;
        bool Fits(Instruction code) => code.Operation is not (Operation.Load or Operation.Store)
            || (earlier.Operands[code.A] is var one && later.Operands[code.A] is var other && one.Stride == other.Stride && other.First == one.First + (distance * one.Stride)
                && (code.Operation == Operation.Load ? !IsDerivative(one.Slot) : IsDerivative(one.Slot) && !isFromVectors.AsSpan(one.Slot + earlier.Count, (int)gap).Contains(true)));
        return gap is >= 0 and <= KernelTable.ShortestRun && Array.TrueForAll(kernel.Instructions, Fits) ? earlier with { Count = (int)distance + later.Count } : null;
    }

    /// <param name="Slot">Of the first row.</param>
    /// <param name="First">The place of the first row.</param>
    /// <param name="Stride">From piece to piece.</param>
    private readonly record struct Operand(int Slot, int First, int Stride);

    private readonly record struct Run(int Count, Operand[] Operands);
}
