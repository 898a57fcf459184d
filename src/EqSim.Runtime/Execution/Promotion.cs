using EqSim.Equations;
using EqSim.Execution;

namespace EqSim.Runtime;

/// <summary>
/// Takes the kernels of a program from the interpreter to code, one by one. A kernel that has run a little is compiled
/// on another core, and one that has run for as long as compiling takes is compiled by the run itself. All runs of the
/// program share this, on any thread. Both executors give the same bits, so it decides no result.
/// </summary>
internal sealed class Promotion
{
    // The interpreter runs about this many instructions in the time that it takes to compile a kernel, and to compile
    // each of its instructions.
    private const long WorkOfKernel = 150_000;
    private const long WorkOfInstruction = 1_500;

    // The first kernel of a process takes far longer, which a short run must not wait for.
    private const long WorkOfStarting = 8_000_000;

    // A core that would be idle is given kernels this much sooner. Not so for those of a configuration, which may be
    // one of thousands, or for those that serve one run.
    private const double Eagerness = 64;
    private const double EagernessForPassing = 4;

    // The derivatives of a model with fewer instructions are left to show that they are needed.
    private const long FewestForHeadStart = 500;

    private static readonly Phase[] PhasesOfStep = [Phase.Derivatives, Phase.Probes, Phase.Crossings, Phase.Checks];

    private readonly Kernel[] kernels = [];
    private readonly KernelCompiler? compiler;
    private readonly CalledFunctions? ownFunctions;
    private readonly HotKernel?[] counted = [];
    private readonly CompileQueue? queue;
    private readonly double eagerness;

    // Threads may lose each other's counts.
    private long totalWork;

    /// <summary>For code that is at hand.</summary>
    public Promotion(KernelCode?[] code) => Code = code;

    /// <param name="compiler">Null if the runs are to stay in the interpreter.</param>
    public Promotion(ModelPlan plan, KernelCompiler? compiler)
        : this(plan.Kernels, compiler, compiler is not null && Environment.ProcessorCount > 1 ? new() : null) =>
        eagerness = plan.Structure is null ? Eagerness : EagernessForPassing;

    /// <summary>For kernels that a run of another's program has made.</summary>
    public Promotion(Promotion ofProgram, Kernel[] kernels, CalledFunctions functions)
        : this(kernels, ofProgram.compiler, ofProgram.queue)
    {
        ownFunctions = functions;
        eagerness = EagernessForPassing;
    }

    private Promotion(Kernel[] kernels, KernelCompiler? compiler, CompileQueue? queue)
        : this(new KernelCode?[kernels.Length])
    {
        this.kernels = kernels;
        this.compiler = compiler;
        this.queue = queue;
        counted = new HotKernel?[kernels.Length];
    }

    /// <summary>By kernel. It fills as they are compiled.</summary>
    public KernelCode?[] Code { get; }

    public bool CanCompile => compiler is not null;

    /// <summary>Has what every step needs compiled while the run is initialised.</summary>
    public void TakeHeadStart(ModelPlan plan)
    {
        if (queue is null || totalWork > 0 || plan.Structure is not null || plan.StateCount == 0)
        {
            return;
        }

        if (plan.KernelSteps(plan[Phase.Derivatives]).Sum(WorkOf) >= FewestForHeadStart)
        {
            foreach (ScheduleStep step in plan.KernelSteps(PhasesOfStep.SelectMany(phase => plan[phase])))
            {
                queue.Add(KernelOf(step.Index, step.OperandMap));
            }
        }
    }

    /// <summary>Counts the work of a kernel that has been interpreted, and compiles it if that is due.</summary>
    /// <param name="foresight">By how much the work so far is expected to grow, at least 1.</param>
    public void Count(int number, OperandMap operandMap, long work, double foresight, CompileClock clock)
    {
        HotKernel kernel = KernelOf(number, operandMap);
        kernel.Work += work;
        totalWork += work;
        double heat = kernel.Heat;

        // Waiting for the other thread gains nothing, unless that has no core.
        bool isDue = kernel.IsTaken ? heat >= 2 && kernel.Work >= 2 * WorkOfStarting : heat * foresight >= 1;
        if (isDue && totalWork >= WorkOfStarting && !kernel.IsDone)
        {
            using var timing = clock.Time();
            kernel.Compile();
        }
        else if (heat * eagerness >= 1 && totalWork * eagerness >= WorkOfStarting)
        {
            queue?.Add(kernel);
        }
    }

    private long WorkOf(ScheduleStep step)
    {
        Kernel kernel = kernels[step.Index];
        return (long)kernel.ExecutedCount * (kernel.IsFused ? 1 : step.OperandMap.RowCount(kernel.Strides.Length));
    }

    private HotKernel KernelOf(int number, OperandMap operandMap) => counted[number] ?? NewKernel(number, operandMap);

    private HotKernel NewKernel(int number, OperandMap operandMap)
    {
        Kernel kernel = kernels[number];
        var made = new HotKernel(WorkOfKernel + (WorkOfInstruction * kernel.ExecutedCount), () =>
            Code[number] = compiler!(kernel, operandMap, ownFunctions)
        );
        return Interlocked.CompareExchange(ref counted[number], made, null) ?? made;
    }
}
