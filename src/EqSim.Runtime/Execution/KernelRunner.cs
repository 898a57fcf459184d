using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Numerics;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>Runs single kernels and functions: in the interpreter, and as machine code once that pays.</summary>
internal sealed class KernelRunner : IStateful
{
    // A run is taken to last up to so many times as long again, unless it is to stop before.
    private const double Persistence = 16;

    private readonly Kernel[] kernels;
    private readonly Promotion promotion;
    private readonly Frame frame;
    private readonly KernelInterpreter interpreter;
    private readonly SharedKernels? shared;
    private readonly SimulationStatistics statistics;
    private readonly double stopTime;
    private readonly bool isLasting;

    [Transient]
    private readonly KernelCode?[] code;

    // The earliest time that the interpreter has seen.
    [Transient]
    private double startTime = double.NaN;

    /// <param name="crew">Null if the run has one thread.</param>
    /// <param name="stopTime">NaN if it is not to run.</param>
    public KernelRunner(ModelProgram program, Frame frame, Crew? crew, SimulationStatistics statistics, double stopTime)
    {
        this.frame = frame;
        this.statistics = statistics;
        this.stopTime = stopTime;
        isLasting = program.Plan.Structure is null or { Rosters.Length: > 0 };
        kernels = program.Plan.Kernels;
        promotion = program.Promotion;
        Definitions = program.Definitions;
        interpreter = new KernelInterpreter(frame, program.Functions, program.Plan.OutputCounts);
        shared = crew is null ? null : new SharedKernels(crew, frame);
        crew?.Sections = SharedKernels.SectionsOf(program.Plan);
        code = [.. promotion.Code];
        statistics.IsCompiled |= Array.Exists(code, kernel => kernel is not null);
        frame.Context.MayCompile = promotion.CanCompile;
        if (!double.IsNaN(stopTime))
        {
            promotion.TakeHeadStart(program.Plan);
        }
    }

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

    /// <summary>Whether a step's kernel runs as code from now on.</summary>
    public bool IsCompiled(ScheduleStep step) => code[step.Index] is not null;

    /// <summary>For kernels that this run has made.</summary>
    public Promotion PromotionOf(Kernel[] made, CalledFunctions functions) => new(promotion, made, functions);

    public void Transfer(StateArchive archive) => frame.Transfer(archive);

    private void Interpret(ScheduleStep step)
    {
        if (promotion.Code[step.Index] is { } compiled)
        {
            code[step.Index] = compiled;
            statistics.IsCompiled = true;
            Run(step);
            return;
        }

        long workBefore = interpreter.Work;
        interpreter.Run(kernels[step.Index], step.OperandMap);
        if (promotion.CanCompile)
        {
            promotion.Count(
                step.Index,
                step.OperandMap,
                interpreter.Work - workBefore,
                Foresight(),
                frame.Context.Compiling
            );
        }
    }

    private double Foresight()
    {
        double time = frame.Values[Slots.Time];
        startTime = time > startTime ? startTime : time;
        double growth = (stopTime - startTime) / (time - startTime);
        return isLasting && time > startTime && growth > 1 ? Math.Min(Persistence, growth) : 1;
    }
}
