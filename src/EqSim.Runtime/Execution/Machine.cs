using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Numerics;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>Holds the values of one run and executes schedules on them, interpreted or compiled.</summary>
internal sealed class Machine
{
    private readonly ModelProgram program;
    private readonly Promotion promotion;
    private readonly Frame frame;
    private readonly KernelInterpreter interpreter;
    private readonly LoopSolver?[] loops;
    private readonly MixedLoopSolver?[] mixedLoops;
    private readonly SharedKernels? shared;
    private KernelCode?[] code;

    /// <param name="stopTime">NaN if it is not to run.</param>
    public Machine(ModelProgram program, SimulationOptions options, double stopTime = double.NaN)
        : this(program, new FunctionContext(new StringTable()) { Print = options.Print, Warn = options.Warn, Seed = options.Seed, Cancellation = options.Cancellation }, new SimulationStatistics(),
            Math.Min(options.Threads, Environment.ProcessorCount) is > 1 and var threads ? new Crew(threads) : null, stopTime)
    {
    }

    /// <summary>For the next configuration of the same run.</summary>
    public Machine(ModelProgram program, Machine previous)
        : this(program, previous.Context, previous.Statistics, previous.Crew, stopTime: double.NaN)
    {
        previous.Values.AsSpan(0, Slots.FirstState).CopyTo(Values);
        Components = previous.Components;
        previous.program.Work += previous.interpreter.Work;
    }

    private Machine(ModelProgram program, FunctionContext context, SimulationStatistics statistics, Crew? crew, double stopTime)
    {
        promotion = new Promotion(program, stopTime);
        (this.program, Plan, Context, Statistics) = (program, program.Plan, context, statistics);
        Values = [.. Plan.InitialValues];
        Context.Strings = new StringTable(Plan.Strings);
        Delays = new DelayLines(this);
        Tables = new TableSet(Plan, Values);
        States = new StateVector(this);
        Reports = new FailureReports(this);
        frame = new Frame(Values, Context, Delays.Read) { Tables = Tables.Rows, Places = Tables.Places, NoSuchMember = Reports.NoSuchMember };
        interpreter = new KernelInterpreter(frame, program.Functions, Plan.OutputCounts);
        (Crew, shared) = (crew, crew is null ? null : new SharedKernels(crew, frame));
        crew?.Sections = SharedKernels.SectionsOf(Plan);
        loops = new LoopSolver?[Plan.Loops.Length];
        mixedLoops = new MixedLoopSolver?[Plan.MixedLoops.Length];
        code = new KernelCode?[Plan.Kernels.Length];
        CompileIfWorthwhile();
    }

    public ModelPlan Plan { get; }

    public TableNames Names => field ??= new TableNames(this, Reports.Identify);

    public TableSet Tables { get; }

    /// <summary>Null if the run has one thread.</summary>
    public Crew? Crew { get; }

    public bool IsCompiled { get; private set; }

    public OutsideMemory Outside => frame.Outside;

    /// <summary>Set once events evaluate only what they must.</summary>
    public Agenda? Agenda { get; set; }

    /// <summary>Set if the run has components that are written in C#.</summary>
    public Scheduler? Components { get; set; }

    public double[] Values { get; }

    /// <summary>The slots as they were before initialisation, if there are loops that may need them.</summary>
    public double[]? StartValues { get; set; }

    public FunctionContext Context { get; }

    public FunctionCode[] Functions => interpreter.Functions;

    public KernelInterpreter Interpreter => interpreter;

    /// <inheritdoc cref="ModelProgram.Definitions"/>
    public IReadOnlyList<ScalarFunction>? Definitions => program.Definitions;

    /// <summary>Differentiates the loops that are solved untorn.</summary>
    public Tangents LoopTangents => field ??= new Tangents(this);

    public DelayLines Delays { get; }

    public FailureReports Reports { get; }

    public SimulationStatistics Statistics { get; }

    public double Time
    {
        get => Values.Slot(Slots.Time);
        set => Values.Slot(Slots.Time) = value;
    }

    public StateVector States { get; }

    public bool IsInitializing { get; set; }

    /// <summary>Whether the slots hold the solution of the last step of a homotopy, which is better than any guess.</summary>
    public bool ContinuesHomotopy { get; set; }

    /// <summary>Whether discrete values may differ from one evaluation to the next.</summary>
    public bool IsAtEvent { get; set; }

    /// <summary>Whether a failure costs only a shorter step, so that it is not worth fighting.</summary>
    public bool IsTrial { get; set; }

    /// <summary>Counts the events, so that a matrix which only they change can stay factored.</summary>
    public long EventEpoch { get; set; }

    /// <summary>How many mixed loops are trying out values just now.</summary>
    public int OpenSearches { get; set; }

    /// <summary>Describes the last failure. Most are recovered from, so it is put into words only on demand.</summary>
    public Func<Diagnostic>? Failure { get; set; }

    public double Read(PlanVariable variable, int row) => variable.IsNegated ? 0 - Tables.At(variable.Slot, row) : Tables.At(variable.Slot, row);

    /// <summary>Writes a value from outside the equations.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int slot, double value, int row = 0)
    {
        Tables.At(slot, row) = value;
        Agenda?.Touch(slot, row);
    }

    /// <summary>A value as another machine can take it, in which strings have other handles.</summary>
    public (double Number, string? Text) Portable(double value, bool isText) => (value, isText && double.IsFinite(value) ? Context.Strings[value] : null);

    public double Own((double Number, string? Text) value, bool isText) => isText && value.Text is not null ? Context.Strings.Intern(value.Text) : value.Number;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run(Phase phase) => Run(Plan[phase]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run(ScheduleStep[] schedule)
    {
        if (schedule.Length > 0 && !TryRun(schedule))
        {
            Fail();
        }
    }

    /// <summary>Runs one step, and if it is over a table, for one row or for <see cref="Marks.AllRows"/>.</summary>
    public void Run(ScheduleStep step, int row)
    {
        if (!TryRun([step], row == Marks.AllRows ? default : new RowRange(step.Rows!.Table, row, row + 1)))
        {
            Fail();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void RunForNewRows(ScheduleStep[] schedule, Table table)
    {
        if (schedule.Length > 0 && table.FirstNew < table.Count && !TryRun(schedule, new RowRange(table.Number, table.FirstNew, table.Count)))
        {
            Fail();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRun(ScheduleStep[] schedule) => TryRun(schedule, default);

    /// <summary>Destroys the external objects, the last made first, apart from those that live on.</summary>
    public void DestroyObjects(IReadOnlyCollection<string> except)
    {
        // A run that was interrupted must still clean up.
        (CancellationToken cancellation, Context.Cancellation) = (Context.Cancellation, CancellationToken.None);
        for (int i = Plan.Destructors.Length - 2; i >= 0; i -= 2)
        {
            int slot = Plan.Destructors[i];
            double handle = Values[slot];
            Values[slot] = 0;
            if (handle != 0 && !(except.Count > 0 && except.Contains(Reports.NameOf(slot))))
            {
                interpreter.Functions[Plan.Destructors[i + 1]](Context, [handle], []);
            }
        }

        Context.Cancellation = cancellation;
    }

    /// <summary>Tells of so many more runs like this one.</summary>
    public void Foresee(long runs) => promotion.Foresee(interpreter.Work, runs);

    private void Fail() => throw new EqSimException(Failure!());

    private bool TryRun(ReadOnlySpan<ScheduleStep> schedule, RowRange range)
    {
        try
        {
            return RunSteps(schedule, range);
        }
        catch (EqSimException error) when (error.Kind == FailureKind.RunFailed)
        {
            Failure = Reports.FromFunction(error.Error);
            return false;
        }
    }

    private bool RunSteps(ReadOnlySpan<ScheduleStep> schedule, RowRange range)
    {
        foreach (ScheduleStep step in schedule)
        {
            if (step.Rows is { } rows)
            {
                var (from, to) = rows.Table == range.Table ? (range.From, range.To) : (0, frame.Tables[rows.Table].Count);
                if ((from < to || rows.IsFold) && !RunOverRows(step, rows, from, to))
                {
                    return false;
                }
            }
            else if (step.Kind == StepKind.Kernel)
            {
                RunKernel(step);
            }
            else if (!Solve(step))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RunKernel(ScheduleStep step)
    {
        if (code[step.Index] is not { } compiled)
        {
            Interpret(step);
        }
        else if (shared is null || !shared.TryRun(Plan.Kernels[step.Index], compiled, step.Table))
        {
            compiled(frame, step.Table);
        }
    }

    private void Interpret(ScheduleStep step)
    {
        interpreter.Run(Plan.Kernels[step.Index], step.Table);
        CompileIfWorthwhile();
    }

    private bool Solve(ScheduleStep step) => step.Kind == StepKind.Loop ? Loop(step.Index).Solve() : MixedLoop(step.Index).Solve();

    private bool RunOverRows(ScheduleStep step, RowsPlan plan, int from, int to)
    {
        if (step.Kind != StepKind.Kernel)
        {
            return SolveInRows(step, Tables[plan.Table], from, to);
        }

        (frame.Table, frame.From, frame.To) = (plan.Table, from, to);
        for (int i = 0; i < plan.Carried.Length; i += 2)
        {
            Values[plan.Carried[i + 1]] = Values[plan.Carried[i]];
        }

        if (from == to || (plan.IsFold && Values[plan.Guard] == 0))
        {
            return true;
        }

        bool isAtOnce = !plan.IsFold || frame.Rows.IsInOrder;
        for (int position = 0; position < (isAtOnce ? 1 : to); position++)
        {
            (frame.From, frame.To) = isAtOnce ? (from, to) : (frame.Rows.RowAt(position), frame.Rows.RowAt(position) + 1);
            RunKernel(step);
        }

        return true;
    }

    // One solver serves all rows, so it must keep no matrix from one to the next, as at an event.
    private bool SolveInRows(ScheduleStep step, Table table, int from, int to)
    {
        bool wasAtEvent = IsAtEvent, succeeded = true;
        IsAtEvent = true;
        for (int row = from; succeeded && row < to; row++)
        {
            table.Show(row);
            succeeded = Solve(step);
            table.Keep(row);
        }

        IsAtEvent = wasAtEvent;
        return succeeded;
    }

    private void CompileIfWorthwhile()
    {
        if (!IsCompiled && promotion.IsDue(interpreter.Work, Time))
        {
            (code, interpreter.Functions, IsCompiled, Statistics.IsCompiled) = (program.Code.Kernels, program.Code.Functions, true, true);
        }
    }

    private LoopSolver Loop(int index) =>
        loops[index] ??= Plan.Loops[index].Kind switch
        {
            LoopKind.Nonlinear => new NonlinearLoopSolver(this, Plan.Loops[index]),
            LoopKind.Fit => new FitSolver(this, Plan.Loops[index]),
            _ => new LinearLoopSolver(this, Plan.Loops[index]),
        };

    private MixedLoopSolver MixedLoop(int index) => mixedLoops[index] ??= new MixedLoopSolver(this, Plan.MixedLoops[index]);

    /// <summary>The rows that the steps over one table are confined to.</summary>
    private readonly record struct RowRange(int Table, int From, int To);
}
