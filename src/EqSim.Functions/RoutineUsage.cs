using EqSim.Execution;
using EqSim.Execution.Values;
using EqSim.Functions.Code;
#if NET
using System.Runtime.CompilerServices;
using EqSim.Functions.Compiling;
#endif

namespace EqSim.Functions;

/// <summary>Makes a call whose inputs lie on the interpreter's stack, and leaves its outputs after them.</summary>
/// <param name="stack">It may be replaced during the call, by an external function that calls back.</param>
internal delegate void CallTakeover(FunctionContext context, ref Value[] stack, int frame);

/// <summary>Runs a loop on from the start of a round, and tells whether a return has ended it.</summary>
internal delegate bool LoopTakeover(
    FunctionContext context,
    ref Value[] stack,
    int frame,
    long round,
    double counter,
    double last
);

/// <summary>
/// How much of a routine has been interpreted, and its code once that pays. All threads share it. They may lose each
/// other's counts or compile twice, which decides no result.
/// </summary>
internal sealed class RoutineUsage(Routine routine)
{
    // With all that it calls. A larger routine takes longer to compile, and must have run longer in proportion.
    private const double UsualSteps = 500;

#if NET
    /// <summary>Its <see cref="RoutineCode"/>, once a caller has been written.</summary>
    public object? Method;
#endif

    private long work;

    public CallTakeover? Call { get; private set; }

    // Infinite where it cannot be compiled.
    private double Size
    {
        get
        {
            if (field == 0)
            {
                int steps = Routine.Reach([routine]).Sum(reached => reached.AllSteps.Count);
                field = CanCompile() ? Math.Max(1, steps / UsualSteps) : double.PositiveInfinity;
            }

            return field;
        }
    }

    /// <summary>Counts the steps of a call that has ended, with those of its own calls.</summary>
    public void Add(FunctionContext context, long steps)
    {
        work += steps;
        if (Call is null && IsDue(context, work))
        {
            CompileCall(context);
        }
    }

    public bool IsDue(FunctionContext context, long steps) =>
        steps >= context.StepsBeforeCompiling && steps / Size >= context.StepsBeforeCompiling && Size < double.MaxValue;

    public void CompileCall(FunctionContext context)
    {
#if NET
        if (RuntimeFeature.IsDynamicCodeSupported && Size < double.MaxValue)
        {
            using var timing = context.Compiling.Time();
            Call = TakeoverIl.OfCall(routine, isCounted: context.Allowance is not null);
        }
#endif
    }

    /// <summary>Null if a failure in the loop could be caught, since the variables would then be out of date.</summary>
    public LoopTakeover? CompileLoop(FunctionContext context, Step loop)
    {
#if NET
        if (RuntimeFeature.IsDynamicCodeSupported && !routine.CanCatch)
        {
            using var timing = context.Compiling.Time();
            return TakeoverIl.OfLoop(routine, loop, isCounted: context.Allowance is not null);
        }
#endif
        return null;
    }

    private bool CanCompile() =>
#if NET
        RuntimeFeature.IsDynamicCodeSupported && RoutineCode.CanCompile(routine);
#else
        false;
#endif
}
