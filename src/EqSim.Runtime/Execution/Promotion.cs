using EqSim.Equations;
using EqSim.Execution;

namespace EqSim.Runtime;

/// <summary>
/// Decides when the runs of a program leave the interpreter for generated code. It goes by counted work, never by a
/// clock. All runs of the program share it, on any thread; both executors give the same bits, so it decides no result.
/// </summary>
internal sealed class Promotion
{
    // The interpreter runs about this many instructions in the time that it takes to start Roslyn, and to compile one.
    private const long WorkOfStartingCompiler = 200_000_000;
    private const long WorkOfCompilingInstruction = 10_000;

    // Less is asked of a run that can be seen to be long, because its code is cached for the runs after it.
    private const long WorkOfLongRun = 20_000_000;

    private readonly Lazy<CompiledCode>? code;
    private readonly double workBeforeCompiling;
    private readonly double workAheadWorthCompiling;

    // Interpreted over all earlier visits to the program's configuration.
    private long pastWork;
    private volatile bool isWorthCompiling;

    /// <summary>For code that is at hand.</summary>
    public Promotion(CompiledCode code) => this.code = new Lazy<CompiledCode>(code);

    /// <param name="compile">Null if the runs are to stay in the interpreter.</param>
    public Promotion(ModelPlan plan, Func<CompiledCode>? compile)
    {
        code = compile is null ? null : new Lazy<CompiledCode>(compile);
        double compiling = compile is null
            ? double.PositiveInfinity
            : WorkOfCompilingInstruction * plan.Kernels.Sum(kernel => (long)kernel.Instructions.Length);
        workBeforeCompiling = WorkOfStartingCompiler + compiling;
        workAheadWorthCompiling = WorkOfLongRun + compiling;
    }

    /// <summary>Is compiled when it is first asked for.</summary>
    public CompiledCode Code => code!.Value;

    /// <summary>Counts the work of a visit that has ended.</summary>
    public void AddWork(long work) => Interlocked.Add(ref pastWork, work);

    /// <summary>Has the next run compile, if that pays for so many more like the one that has just ended.</summary>
    /// <param name="work">Interpreted by that run.</param>
    public void Foresee(long work, long runs)
    {
        if ((double)work * runs >= workBeforeCompiling && !isWorthCompiling)
        {
            isWorthCompiling = true;
        }
    }

    /// <param name="work">Interpreted in the present visit so far.</param>
    public bool IsDue(long work) => isWorthCompiling || pastWork + work >= workBeforeCompiling;

    /// <summary>Whether the rest of a run repays compiling, if it goes on at the pace of a sample.</summary>
    public bool IsWorthAhead(long sampleWork, double sampleTime, double timeLeft) =>
        double.IsFinite(workAheadWorthCompiling) && sampleWork * timeLeft >= workAheadWorthCompiling * sampleTime;
}
