using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Numerics;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>Runs single kernels and functions: in the interpreter, and as generated code once that pays.</summary>
internal sealed class KernelRunner : IStateful
{
    // Enough to tell a run's pace, and a few milliseconds in the interpreter.
    private const long WorkOfSample = 500_000;

    // A configuration whose members come and go in place is taken to last up to so many times as long again.
    private const double Persistence = 16;

    private readonly Kernel[] kernels;
    private readonly Promotion promotion;
    private readonly Frame frame;
    private readonly KernelInterpreter interpreter;
    private readonly SharedKernels? shared;
    private readonly SimulationStatistics statistics;
    private readonly double stopTime;
    private readonly bool mayEnd;
    private readonly bool hasRosters;
    private KernelCode?[] code;

    // Where the sample of the run's pace begins.
    private double sampleStart = double.NaN;
    private long workBeforeSample;

    /// <param name="crew">Null if the run has one thread.</param>
    /// <param name="stopTime">NaN if it is not to run.</param>
    public KernelRunner(ModelProgram program, Frame frame, Crew? crew, SimulationStatistics statistics, double stopTime)
    {
        this.frame = frame;
        this.statistics = statistics;
        this.stopTime = stopTime;
        mayEnd = program.Plan.Structure is not null;
        hasRosters = program.Plan.Structure?.Rosters.Length > 0;
        kernels = program.Plan.Kernels;
        promotion = program.Promotion;
        Definitions = program.Definitions;
        interpreter = new KernelInterpreter(frame, program.Functions, program.Plan.OutputCounts);
        shared = crew is null ? null : new SharedKernels(crew, frame);
        crew?.Sections = SharedKernels.SectionsOf(program.Plan);
        code = new KernelCode?[kernels.Length];
        CompileIfWorthwhile();
    }

    public bool IsCompiled { get; private set; }

    /// <summary>Of the whole run.</summary>
    public SimulationStatistics Statistics => statistics;

    /// <summary>Where vector loops find a solver's own vectors.</summary>
    public OutsideMemory Outside => frame.Outside;

    /// <summary>What the functions of the run share.</summary>
    public FunctionContext Context => frame.Context;

    public FunctionCode[] Functions => interpreter.Functions;

    /// <inheritdoc cref="ModelProgram.Definitions"/>
    public IReadOnlyList<ScalarFunction>? Definitions { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run(ScheduleStep step)
    {
        if (code[step.Index] is not { } compiled)
        {
            Interpret(step);
        }
        else if (
            shared is null
            || step.Directions is not null
            || !shared.TryRun(kernels[step.Index], compiled, step.OperandMap)
        )
        {
            compiled(frame, step.OperandMap);
        }
    }

    /// <summary>Runs a kernel over the rows of a roster, from one up to but not including another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run(ScheduleStep step, int roster, int from, int to)
    {
        frame.Roster = roster;
        frame.From = from;
        frame.To = to;
        Run(step);
        frame.Rosters[roster].NoteWritten(from, to);
    }

    /// <inheritdoc cref="Frame.On"/>
    public Frame FrameOn(double[] values, ColumnPlace[] places) => frame.On(values, places);

    /// <summary>Tells of so many more runs like this one.</summary>
    public void Foresee(long runs) => promotion.Foresee(interpreter.Work, runs);

    /// <summary>The run goes on in another configuration, and its work here counts towards later visits.</summary>
    public void Leave() => promotion.AddWork(interpreter.Work);

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref sampleStart);
        archive.Value(ref workBeforeSample);
        frame.Transfer(archive);
        interpreter.Transfer(archive);
        if (archive.Value(IsCompiled) && !IsCompiled)
        {
            UseCompiledCode();
        }
    }

    private void Interpret(ScheduleStep step)
    {
        interpreter.Run(kernels[step.Index], step.OperandMap);
        CompileIfWorthwhile();
    }

    private void CompileIfWorthwhile()
    {
        if (!IsCompiled && (promotion.IsDue(interpreter.Work) || IsRunLong()))
        {
            UseCompiledCode();
        }
    }

    private bool IsRunLong()
    {
        double time = frame.Values[Slots.Time];
        if (!(time > sampleStart))
        {
            sampleStart = time;
            workBeforeSample = interpreter.Work;
            return false;
        }

        long sample = interpreter.Work - workBeforeSample;
        double passed = time - sampleStart;
        return sample >= WorkOfSample
            && (
                mayEnd
                    ? hasRosters && promotion.IsDue((long)(sample * Math.Min(Persistence, (stopTime - time) / passed)))
                    : promotion.IsWorthAhead(sample, passed, stopTime - time)
            );
    }

    private void UseCompiledCode()
    {
        code = promotion.Code.Kernels;
        interpreter.Functions = promotion.Code.Functions;
        IsCompiled = true;
        statistics.IsCompiled = true;
    }
}
