using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// The loop around an adaptive method: it fits steps to the limit, and retries them until one passes or none can.
/// </summary>
internal abstract unsafe class AdaptiveIntegrator : IIntegrator, IStepResponse, IStateful
{
    /// <summary>
    /// How many steps in a row a damping method may force through a transient that is too fast for the time to resolve.
    /// </summary>
    private const int MostForcedSteps = 30;

    /// <summary>A step that a limit has cut to this share of what was wanted says nothing about the next.</summary>
    private const double Sliver = 1e-3;

    private VectorArena? allocatedIn;
    private int analysedGeneration;
    private bool isStarted;
    private int forcedSteps;
    private double restartTime;

    protected enum Verdict
    {
        Accepted,
        Rejected,
        Undefined,
    }

    public double Time => Path.Time;

    public ReadOnlySpan<double> State => Path.StateSpan;

    public int WorstState => Path.WorstState;

    /// <summary>The step to try next, or zero to have one estimated.</summary>
    public double StepSize { get; set; }

    /// <summary>Whether the last step was as long as its error allowed, and not cut short by a limit.</summary>
    public bool WasFree { get; private set; }

    /// <summary>How many attempts failed before the last step.</summary>
    public int Retries { get; private set; }

    /// <summary>The error estimate of the last step, in tolerances.</summary>
    public double StepError { get; protected set; }

    protected virtual double LongestStep => Path.MaxStep;

    /// <summary>What <see cref="Analyse"/> costs, in evaluations.</summary>
    protected virtual double AnalysisWork => 0;

    protected Trajectory Path { get; private set; } = null!;

    /// <summary>The power of the step in the error estimate of a first step.</summary>
    protected abstract int StartingOrder { get; }

    /// <summary>Where the derivatives at a restart go.</summary>
    protected abstract double* Slope { get; }

    /// <summary>After a rejected attempt, the error or the last correction that it failed by.</summary>
    protected abstract double* LastError { get; }

    /// <summary>
    /// Set when the step cannot shrink, so that a method which damps fast transients may pass over its error test.
    /// </summary>
    protected bool MayForce { get; private set; }

    public void Initialize(IOdeSystem system, IntegratorSettings settings)
    {
        Attach(new Trajectory(system, settings));
        if (Path.Size > 0)
        {
            SetUp();
        }
    }

    /// <summary>Sets the method up on a trajectory, which it may share with others that take turns.</summary>
    public void Attach(Trajectory path) => Path = path;

    public bool TryChangeSystem(IOdeSystem system)
    {
        Path.ChangeSystem(system);
        return true;
    }

    [MethodImpl(Hot)]
    public void Restart(double time, ReadOnlySpan<double> state)
    {
        // Steps far longer than the gaps between events are wasted, and make the events harder to find.
        if (time > Path.PreviousTime && time < Path.Time)
        {
            StepSize = Math.Min(StepSize, Math.Max(0.8 * (Path.Time - Path.PreviousTime), 8 * (time - restartTime)));
        }

        Path.Reset(time, state);
        Resume();
    }

    /// <summary>Forgets the history, and goes on from the end of the trajectory.</summary>
    public void Resume()
    {
        isStarted = false;
        forcedSteps = 0;
        restartTime = Path.Time;
    }

    [MethodImpl(Hot)]
    public StepOutcome Step(double limit)
    {
        Trajectory path = Path;
        double time = path.Time;
        double room = limit - time;
        double shortest = path.MinStep;
        if (path.Size == 0 || room <= shortest)
        {
            WasFree = false;
            path.Hold(
                room <= Math.Max(shortest, path.MaxStep * (1 + 1e-9)) ? limit : time + Math.Max(shortest, path.MaxStep)
            );
            return StepOutcome.Done;
        }

        if (isStarted)
        {
            path.Scales.Weigh();
        }
        else if (!TryStart(room))
        {
            return StepOutcome.DerivativesFailed;
        }

        for (int attempt = 0; ; attempt++)
        {
            double proposed = StepSize;
            double wanted = Math.Max(Math.Min(proposed, LongestStep), shortest);

            // Two even steps are better than a full one and a sliver.
            bool lands = room <= wanted * (1 + 1e-9);
            double end = lands ? limit : time + (room < 2 * wanted && room > 4 * shortest ? room / 2 : wanted);
            double step = end - time;
            bool isShortest = wanted <= shortest;
            MayForce = isShortest && forcedSteps < MostForcedSteps;
            Verdict verdict = Attempt(step, end);
            if (verdict == Verdict.Accepted)
            {
                forcedSteps = isShortest ? forcedSteps + 1 : 0;
                WasFree = step > 0.99 * proposed;
                Retries = attempt;
                if (!WasFree && (StepSize >= step || step < Sliver * wanted))
                {
                    StepSize = Math.Max(StepSize, Math.Min(wanted, LongestAfter(step)));
                }

                path.WorstState = -1;
                path.Advance(end);
                path.Noise.Note(this, attempt, limit);
                return StepOutcome.Done;
            }

            if (verdict == Verdict.Undefined)
            {
                StepSize = step / 4;
            }

            if (isShortest && (attempt > 0 || StepSize < step))
            {
                if (verdict == Verdict.Rejected && LoosenSmallStates())
                {
                    continue;
                }

                path.Hold(time);
                StepSize = 0;
                isStarted = false;
                return verdict == Verdict.Undefined ? StepOutcome.DerivativesFailed : StepOutcome.StepTooSmall;
            }
        }
    }

    [MethodImpl(Hot)]
    public void Interpolate(double time, Span<double> state)
    {
        if (!Path.TryCopyEnd(time, state))
        {
            InterpolateInside(time, Path.Scratch);
            Path.Scales.KeepSigns(Path.Scratch);
            Path.CopyOut(Path.Scratch, state);
        }
    }

    public virtual void Sharpen(double time, Span<double> state) { }

    public bool Overlooks(double from, double to, Detail detail) =>
        !Path.IsHeld && Path.Defects.Overlooks(this, from, to, detail);

    public bool StumblesAt(double before, double after) => !Path.IsHeld && Path.Defects.StumblesAt(this, before, after);

    public double ToleranceOf(int state) => Path.Scales.IsNew ? 0 : 1 / Path.Weights[state];

    public virtual void Respond(double* change) =>
        Simd.Scale(change, Path.Time - Path.PreviousTime, change, Path.Length);

    public void Transfer(StateArchive archive)
    {
        Path.Transfer(archive);
        TransferMethod(archive);
    }

    /// <summary>
    /// All but the trajectory, which must come first. What is out of date is left out: the next step sets it up anew.
    /// </summary>
    public virtual void TransferMethod(StateArchive archive)
    {
        archive.Value(ref isStarted);
        archive.Value(ref forcedSteps);
        archive.Value(ref restartTime);
        StepSize = archive.Value(StepSize);
        WasFree = archive.Value(WasFree);
        Retries = archive.Value(Retries);
        StepError = archive.Value(StepError);
        MayForce = archive.Value(MayForce);
        if (archive.Value(allocatedIn == Path.Memory))
        {
            AllocateIfNeeded();
            TransferVectors(archive);
        }
        else if (archive.IsRestoring)
        {
            allocatedIn = null;
        }

        // A system that has lost all its states tells its integrator only when it has some again.
        archive.Value(ref analysedGeneration);
        if (analysedGeneration == Path.Generation && Path.Size == Path.System.Size)
        {
            if (archive.IsRestoring)
            {
                Analyse();
            }

            TransferAnalysis(archive);
        }
    }

    /// <summary>Takes the method's vectors from the trajectory's memory.</summary>
    protected abstract void Allocate();

    /// <summary>Sets up what depends on the system's pattern.</summary>
    protected virtual void Analyse() { }

    /// <summary>Transfers what <see cref="Allocate"/> makes.</summary>
    protected abstract void TransferVectors(StateArchive archive);

    /// <summary>Transfers what <see cref="Analyse"/> makes.</summary>
    protected virtual void TransferAnalysis(StateArchive archive) { }

    /// <summary>Begins a smooth stretch, with the derivatives in <see cref="Slope"/>.</summary>
    protected abstract void Start();

    /// <summary>
    /// Tries a step into the trajectory's candidate state, and sets <see cref="StepSize"/> unless the verdict is
    /// Undefined.
    /// </summary>
    protected abstract Verdict Attempt(double step, double end);

    protected abstract void InterpolateInside(double time, double* state);

    /// <summary>The longest step that may follow one that a limit cut short.</summary>
    protected virtual double LongestAfter(double step) => double.PositiveInfinity;

    private bool TryStart(double room)
    {
        Trajectory path = Path;
        SetUp();
        if (!path.Evaluate(path.Time, path.State, Slope))
        {
            return false;
        }

        path.Scales.Begin(Slope);
        path.Scales.Weigh();
        Start();
        StepSize = StepSize > 0 ? StepSize : EstimateFirstStep(Math.Min(room, path.MaxStep));
        isStarted = true;
        return true;
    }

    /// <summary>
    /// No step can be short enough for a small state that jumps. Tells whether there is one to try again for.
    /// </summary>
    private bool LoosenSmallStates()
    {
        StateScales scales = Path.Scales;
        Simd.Copy(Path.Scratch, LastError, Path.Length);
        for (int i = 0; i < Path.Size; i++)
        {
            // Not every rejection is for the error estimate, so the whole of a small change is allowed too.
            double change = Path.Other[i] - Path.State[i];
            Path.Scratch[i] =
                Math.Abs(change) > Math.Abs(Path.State[i])
                    ? double.MaxMagnitude(change, Path.Scratch[i])
                    : Path.Scratch[i];
        }

        if (!scales.Allow(Path.Scratch) && !scales.AllowNotch())
        {
            return false;
        }

        scales.Weigh();
        return true;
    }

    /// <summary>
    /// Waits for a step, so that a method out of turn, or several changes at one instant, cost nothing.
    /// </summary>
    private void SetUp()
    {
        AllocateIfNeeded();
        if (analysedGeneration != Path.Generation)
        {
            // Only a repeated analysis is held against the method: it is the price of staying stiff while the system
            // keeps changing.
            Path.Work += analysedGeneration == 0 ? 0 : AnalysisWork;
            Analyse();
            analysedGeneration = Path.Generation;
        }
    }

    private void AllocateIfNeeded()
    {
        if (allocatedIn != Path.Memory)
        {
            Allocate();
            allocatedIn = Path.Memory;
        }
    }

    /// <summary>
    /// From the first two derivatives (Hairer, Nørsett and Wanner, Solving Ordinary Differential Equations I, II.4).
    /// </summary>
    private double EstimateFirstStep(double longest)
    {
        Trajectory path = Path;
        double* slope = Slope;
        double speed = path.Norm(slope);
        double probe = Math.Min(0.01 / (path.Tolerance * speed), 1e-3 * (double.IsFinite(longest) ? longest : 1));
        path.Loops.Combine(path.Other, path.State, &slope, &probe, 1, path.Length);
        if (!path.Evaluate(path.Time + probe, path.Other, path.Scratch))
        {
            return probe;
        }

        // The rate at which the solution changes by its own size, by either derivative.
        double curvature = path.Loops.Distance(path.Scratch, slope, path.Weights, path.Length) / probe;
        double rate = Math.Max(speed * path.Tolerance, Math.Sqrt(curvature * path.Tolerance));
        double step = Math.Min(100 * probe, 0.5 * Math.Pow(path.Tolerance, 1.0 / StartingOrder) / rate);
        return step > 0 ? step : path.MinStep;
    }
}
