using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// Evaluates a large model's derivatives with less traffic to memory, which is what bounds their speed. Vector loops
/// read the states where the solver has them, and write the derivatives where it wants them; only what scalar code
/// touches passes through the slots.
/// </summary>
/// <remarks>
/// The set-up uses no generic code on structs, which cannot be precompiled, and would keep a short run waiting for the
/// JIT.
/// </remarks>
[Transient]
internal sealed unsafe class DirectDerivatives
{
    private readonly ValueStore store;
    private readonly ScheduleRunner schedules;
    private readonly OutsideMemory outside;
    private readonly ModelPlan plan;
    private readonly int firstDerivative;
    private readonly bool[] isFromVectors;
    private readonly DirectRuns directRuns;
    private readonly HashSet<int> scalarStates = [];
    private readonly Stage[] stages;
    private readonly int[] statesToSlots;
    private readonly int[] derivativesFromSlots;
    private readonly int copied;

    private DirectDerivatives(ModelPlan plan, ValueStore store, ScheduleRunner schedules, OutsideMemory outside)
    {
        this.plan = plan;
        this.store = store;
        this.schedules = schedules;
        this.outside = outside;
        firstDerivative = Slots.FirstState + plan.StateCount;
        bool[] isStored = new bool[store.Values.Length];
        isFromVectors = new bool[store.Values.Length];
        foreach (ScheduleStep step in plan[Phase.Derivatives])
        {
            Visit(step, Operation.Store, inVectors: false, slot => isStored[slot] = true);
            Visit(step, Operation.Store, inVectors: true, slot =>
            {
                isStored[slot] = true;
                isFromVectors[slot] = true;
            });
        }

        directRuns = new DirectRuns(plan, store, isStored, isFromVectors);
        stages = new Stage[plan[Phase.Derivatives].Length];
        for (int i = 0; i < stages.Length; i++)
        {
            stages[i] = StageOf(plan[Phase.Derivatives][i]);
            copied += stages[i].ToSlots.Length + stages[i].FromSlots.Length;
        }

        HashSet<int> scalarDerivatives = [];
        for (int state = 0; state < plan.StateCount; state++)
        {
            if (!isFromVectors[firstDerivative + state])
            {
                scalarDerivatives.Add(state);
            }
        }

        statesToSlots = Ascending(scalarStates);
        derivativesFromSlots = Ascending(scalarDerivatives);
        copied += statesToSlots.Length + derivativesFromSlots.Length;
    }

    /// <summary>Null where it would gain nothing. The kernels must be running as compiled code.</summary>
    public static DirectDerivatives? Of(
        ModelPlan plan,
        ValueStore store,
        ScheduleRunner schedules,
        OutsideMemory outside
    )
    {
        if (plan.StateCount < OutsideMemory.FewestStates || store.Rosters.Length > 0)
        {
            return null;
        }

        foreach (ScheduleStep step in plan[Phase.Derivatives])
        {
            if (step.Kind != StepKind.Kernel)
            {
                return null;
            }
        }

        var direct = new DirectDerivatives(plan, store, schedules, outside);
        return direct.directRuns.Straddles || direct.copied > plan.StateCount / 4 ? null : direct;
    }

    /// <summary>Leaves most slots of states and derivatives as they were.</summary>
    public bool TryEvaluate(ReadOnlySpan<double> state, Span<double> derivatives)
    {
        // Neither vector loops nor the copies check bounds.
        fixed (
            double* given = state[..plan.StateCount],
                wanted = derivatives[..plan.StateCount],
                slots = store.Values
        )
        {
            outside[OutsideMemory.States] = (nint)given;
            outside[OutsideMemory.Derivatives] = (nint)wanted;
            outside[OutsideMemory.Parameters] = directRuns.AddressOfParameters;
            Copy(statesToSlots, given, slots + Slots.FirstState);
            foreach (Stage stage in stages)
            {
                Copy(stage.ToSlots, wanted, slots + firstDerivative);
                Copy(stage.FromSlots, slots + firstDerivative, wanted);
                if (!schedules.TryRun(stage.Steps))
                {
                    return false;
                }
            }

            Copy(derivativesFromSlots, slots + firstDerivative, wanted);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Copy(int[] positions, double* source, double* target)
    {
        foreach (int position in positions)
        {
            target[position] = source[position];
        }
    }

    private static int[] Ascending(HashSet<int> positions)
    {
        int[] sorted = new int[positions.Count];
        positions.CopyTo(sorted);
        Array.Sort(sorted);
        return sorted;
    }

    private void Visit(ScheduleStep step, Operation access, bool inVectors, Action<int> visit)
    {
        Kernel kernel = plan.Kernels[step.Index];
        List<int> operands = kernel.IsFused && inVectors ? [] : DirectRuns.OperandsOf(kernel, access);
        if (kernel.IsFused)
        {
            operands.ForEach(visit);
            return;
        }

        int width = kernel.Strides.Length;
        int[] runs = inVectors == HasVectors(step) ? step.OperandMap.Runs : [];
        int[] rows = inVectors ? [] : step.OperandMap.Rows;
        foreach (int operand in operands)
        {
            for (int run = 0; run < runs.Length; run += width + 1)
            {
                for (int row = 0; row < runs[run]; row++)
                {
                    visit(runs[run + 1 + operand] + (row * kernel.Strides[operand]));
                }
            }

            for (int position = operand; position < rows.Length; position += width)
            {
                visit(rows[position]);
            }
        }
    }

    private bool HasVectors(ScheduleStep step) =>
        step.OperandMap.Runs.Length > 0 && plan.Kernels[step.Index].IsVectorisable;

    private Stage StageOf(ScheduleStep step)
    {
        HashSet<int> toSlots = [];
        HashSet<int> fromSlots = [];
        Visit(step, Operation.Load, inVectors: false, slot =>
        {
            if (directRuns.IsState(slot))
            {
                scalarStates.Add(slot - Slots.FirstState);
            }
            else if (directRuns.IsDerivative(slot) && isFromVectors[slot])
            {
                toSlots.Add(slot - firstDerivative);
            }
        });
        Visit(step, Operation.Load, inVectors: true, slot =>
        {
            if (directRuns.IsDerivative(slot) && !isFromVectors[slot])
            {
                fromSlots.Add(slot - firstDerivative);
            }
        });
        ScheduleStep direct = HasVectors(step)
            ? step with
            {
                OperandMap = step.OperandMap with
                {
                    Runs = directRuns.Of(plan.Kernels[step.Index], step.OperandMap.Runs),
                },
            }
            : step;
        return new Stage([direct], Ascending(toSlots), Ascending(fromSlots));
    }

    /// <summary>
    /// One step, with the derivatives that its scalar code takes from vector loops, and those that its vector loops
    /// take from the slots.
    /// </summary>
    private sealed record Stage(ScheduleStep[] Steps, int[] ToSlots, int[] FromSlots);
}
