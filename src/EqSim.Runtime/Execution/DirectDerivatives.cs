using EqSim.Equations;
using EqSim.Execution;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// Evaluates a large model's derivatives with less traffic to memory, which is what bounds their speed. Vector loops
/// read the states where the solver has them, and write the derivatives where it wants them. All else works in the
/// slots, and only the states and derivatives that it touches are copied.
/// </summary>
/// <remarks>
/// The set-up uses no generic code on structs, which cannot be precompiled, and would keep a short run waiting for the
/// JIT.
/// </remarks>
[Transient]
internal sealed unsafe class DirectDerivatives
{
    // The slots of a model with fewer stay in the nearest cache.
    private const int FewestStates = 1000;

    private readonly ValueStore store;
    private readonly ScheduleRunner schedules;
    private readonly OutsideMemory outside;
    private readonly int stateCount;
    private readonly List<Leg> legs = [];
    private readonly Stretches statesToSlots = new();
    private readonly Stretches derivativesFromSlots = new();

    private DirectDerivatives(
        DirectSteps steps,
        ModelPlan plan,
        ValueStore store,
        ScheduleRunner schedules,
        OutsideMemory outside
    )
    {
        this.store = store;
        this.schedules = schedules;
        this.outside = outside;
        stateCount = plan.StateCount;
        int firstDerivative = Slots.FirstState + stateCount;
        Stretches inVector = new();
        foreach (ScheduleStep step in plan[Phase.Derivatives])
        {
            inVector.Add(steps.WrittenDirectly(step).Within(firstDerivative, stateCount));
        }

        derivativesFromSlots.Add(0, stateCount);
        derivativesFromSlots = derivativesFromSlots.Except(inVector);
        foreach (ScheduleStep step in plan[Phase.Derivatives])
        {
            Stretches readInSlots = steps.ReadInSlots(step);
            statesToSlots.Add(readInSlots.Within(Slots.FirstState, stateCount));
            Stretches toSlots = readInSlots.Within(firstDerivative, stateCount).Except(derivativesFromSlots);
            Stretches fromSlots = steps.ReadDirectly(step).Within(firstDerivative, stateCount).Except(inVector);
            if (legs.Count == 0 || !toSlots.IsEmpty || !fromSlots.IsEmpty)
            {
                legs.Add(new Leg(toSlots, fromSlots));
            }

            legs[^1].Add(steps.Redirected(step));
        }
    }

    public static bool MayPay(ModelPlan plan) => plan.StateCount >= FewestStates;

    /// <summary>Whether all runs of the derivatives have code, since the interpreter works only in the slots.</summary>
    public static bool IsReady(ModelPlan plan, KernelRunner kernels)
    {
        foreach (ScheduleStep step in plan[Phase.Derivatives])
        {
            if (step is { Kind: StepKind.Kernel, OperandMap.Runs.Length: > 0 } && !kernels.IsCompiled(step))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Null where it would gain nothing. It must be ready.</summary>
    public static DirectDerivatives? Of(
        ModelPlan plan,
        ValueStore store,
        ScheduleRunner schedules,
        OutsideMemory outside
    )
    {
        var steps = new DirectSteps(plan);
        return Array.Exists(plan[Phase.Derivatives], steps.HasVectorLoops)
            ? new DirectDerivatives(steps, plan, store, schedules, outside)
            : null;
    }

    /// <summary>
    /// For the states that are in no roster. Leaves most of their slots, and of their derivatives', as they were.
    /// </summary>
    public bool TryEvaluate(ReadOnlySpan<double> state, Span<double> derivatives)
    {
        // Neither vector loops nor the copies check bounds.
        fixed (
            double* given = state[..stateCount],
                wanted = derivatives[..stateCount],
                slots = store.Values
        )
        {
            double* stateSlots = slots + Slots.FirstState;
            double* derivativeSlots = stateSlots + stateCount;
            outside[OutsideMemory.States] = (nint)given;
            outside[OutsideMemory.Derivatives] = (nint)wanted;
            statesToSlots.Copy(given, stateSlots);
            foreach (Leg leg in legs)
            {
                leg.ToSlots.Copy(wanted, derivativeSlots);
                leg.FromSlots.Copy(derivativeSlots, wanted);
                if (!schedules.TryRun(leg.Steps))
                {
                    return false;
                }
            }

            derivativesFromSlots.Copy(derivativeSlots, wanted);
        }

        return true;
    }

    /// <summary>
    /// Some steps, and the derivatives that are copied first: those that vector loops have written and the steps read
    /// in slots, and those that are in slots and their vector loops read.
    /// </summary>
    private sealed record Leg(Stretches ToSlots, Stretches FromSlots)
    {
        private readonly List<ScheduleStep> steps = [];

        public ScheduleStep[] Steps => field ??= [.. steps];

        public void Add(ScheduleStep step) => steps.Add(step);
    }
}
