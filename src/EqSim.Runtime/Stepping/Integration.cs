using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// Drives the integrator, and puts its solution into the model. While there are no states, there is no integrator.
/// </summary>
internal sealed class Integration : IStateful
{
    /// <summary>In tolerances: how far <see cref="MoveNear"/> moves the states.</summary>
    public const double SlightMove = 1e-3;

    // No step is longer than this part of the run, so that a model at rest does not sleep through its input.
    private const double LongestStep = 1.0 / 50;

    // As a share of the step. A probe is rounded otherwise than its operation, so the two may differ on where the
    // corner is.
    private const double CornerBlur = 1e-12;

    private const double LeastTolerance = 1e-12;

    private readonly SimulationStatistics statistics;
    private readonly SimulationOptions options;
    private readonly IntegratorSettings settings;
    private readonly ContinuousSystem system;
    private readonly Landmarks landmarks = new();
    private readonly CrawlWatch crawlWatch;
    private IIntegrator? integrator;
    private double[] buffer = [];
    private bool mustRestart = true;
    private bool isInPlace;

    public Integration(
        ContinuousSystem system,
        RunSettings run,
        SimulationOptions options,
        Crew? crew,
        SimulationStatistics statistics
    )
    {
        this.system = system;
        this.options = options;
        this.statistics = statistics;
        crawlWatch = new CrawlWatch(run.StopTime);
        var (step, quantum) =
            options.Integrator is null && Integrators.IsQuantised(options.Solver)
                ? (null, options.Step)
                : (options.Step, (double?)null);
        settings = new IntegratorSettings(
            run.Tolerance,
            step ?? run.Interval,
            step ?? (run.Length > 0 ? LongestStep * run.Length : 1)
        )
        {
            Quantum = quantum,
            Crew = crew,
        };
    }

    /// <summary>Whether there are no states.</summary>
    public bool IsIdle => system.Size == 0;

    private Span<double> Buffer => buffer.AsSpan(0, system.Size);

    /// <summary>Goes on from the model's states.</summary>
    public void Restart() => mustRestart = true;

    /// <summary>Goes back to a time within the last step, which was wrong from there on.</summary>
    public void GoBack(double time)
    {
        MoveTo(time);
        mustRestart = true;
    }

    /// <summary>
    /// Whether the last step has missed something in a stretch. If so, a step will end where the stretch does.
    /// </summary>
    public bool Overlooks(double from, double to, Detail detail)
    {
        if (system.Size == 0 || landmarks.Spans(from, to))
        {
            return false;
        }

        isInPlace = false;
        using EvaluationMode.FlagScope trial = system.Trial();
        bool overlooks = integrator!.Overlooks(from, to, detail);
        if (overlooks)
        {
            landmarks.Set(from, to, isSharp: detail != Detail.None);
        }

        return overlooks;
    }

    /// <summary>
    /// Whether the last step has lost accuracy at a corner further on. If so, a step will end there and the next start
    /// past it.
    /// </summary>
    public bool StumblesAt(double from, Corner corner)
    {
        if (system.Size == 0 || !landmarks.MayLandOn(corner))
        {
            return false;
        }

        double blur = (CornerBlur * (integrator!.Time - from)) + (4 * TimeEvents.Slack(corner.After));
        corner = new Corner(Math.Max(corner.Before - blur, from), Math.Min(corner.After + blur, integrator.Time));
        isInPlace = false;
        using EvaluationMode.FlagScope trial = system.Trial();
        bool stumbles = integrator.StumblesAt(corner.Before, corner.After);
        if (stumbles)
        {
            landmarks.Set(from, corner, stepEnd: integrator.Time);
        }

        return stumbles;
    }

    /// <param name="wasSharp">Whether it was longer than a wave or a bump lets a stretch be.</param>
    public void NoteSoundStep(bool wasSharp) => landmarks.Quicken(wasSharp);

    /// <summary>Puts a point beside the solution into the model, until the next <see cref="MoveTo"/>.</summary>
    /// <param name="direction">1 or -1, for two points on opposite sides.</param>
    /// <param name="draw">Chooses the way that each state is moved.</param>
    public void MoveNear(double time, int direction, uint draw)
    {
        MoveTo(time);
        system.ReadStates(Buffer);
        for (int i = 0; i < system.Size; i++)
        {
            double tolerance = Math.Max(integrator!.ToleranceOf(i), LeastTolerance * Math.Abs(buffer[i]));
            buffer[i] += direction * SlightMove * tolerance * Disturbance.Draw((draw * (uint)system.Size) + (uint)i);
        }

        system.WriteStates(Buffer);
        system.Time = time + (direction * Disturbance.TimeShift(time, settings.MaxStep));
        isInPlace = false;
    }

    /// <summary>
    /// Goes on after an event: from the step already taken, unless the event has changed something that the derivatives
    /// read.
    /// </summary>
    public void Resume()
    {
        mustRestart |= system.TakeInChanges();
        if (system.HasNewMembers)
        {
            Resize();
        }

        system.KeepGuesses();
    }

    public void KeepGuesses() => system.KeepGuesses();

    /// <summary>Gives the time up to which the solution is known, which is not beyond the limit.</summary>
    public double Advance(double limit)
    {
        if (system.Size == 0)
        {
            return limit - system.Time > 1.01 * settings.MaxStep ? system.Time + settings.MaxStep : limit;
        }

        if (mustRestart || system.Time >= integrator!.Time)
        {
            mustRestart |= landmarks.IsJustPastCorner(system.Time);
            Step(landmarks.BeginStep(system.Time, limit));
        }

        return Math.Min(limit, integrator!.Time);
    }

    public void MoveTo(double time)
    {
        if (isInPlace && time == system.Time)
        {
            return;
        }

        if (system.Size > 0)
        {
            // Dense output may evaluate the model, so the states' slots are written last.
            ReadOnlySpan<double> state = integrator!.State;
            if (time != integrator.Time)
            {
                integrator.Interpolate(time, Buffer);
                state = Buffer;
            }

            system.WriteStates(state);
        }

        system.MoveTo(time);
        isInPlace = true;
    }

    /// <summary>Puts the best states that can be had for the present time into the model.</summary>
    public void Sharpen()
    {
        double time = system.Time;
        if (system.Size == 0 || mustRestart || time == integrator!.Time)
        {
            return;
        }

        system.ReadStates(Buffer);
        using (system.Trial())
        {
            integrator.Sharpen(time, Buffer);
        }

        system.WriteStates(Buffer);
        system.MoveTo(time);
        isInPlace = false;
    }

    /// <summary>After the system.</summary>
    public void Transfer(StateArchive archive)
    {
        archive.Value(ref mustRestart);
        archive.Value(ref isInPlace);
        buffer = archive.Array(buffer);
        landmarks.Transfer(archive);
        crawlWatch.Transfer(archive);
        if (archive.Value(integrator is not null))
        {
            integrator ??= NewIntegrator();
            if (integrator is IStateful stateful)
            {
                stateful.Transfer(archive);
            }
            else
            {
                archive.Refuse($"the solver {integrator.GetType().Name}");
            }
        }
    }

    private void Resize()
    {
        mustRestart = true;
        if (!system.Resize())
        {
            return;
        }

        buffer = buffer.Length < system.Size ? new double[Math.Max(system.Size, 2 * buffer.Length)] : buffer;
        if (system.Size > 0 && integrator?.TryChangeSystem(system) != true)
        {
            integrator = NewIntegrator();
        }
    }

    private IIntegrator NewIntegrator()
    {
        IIntegrator made = options.Integrator?.Invoke() ?? Integrators.Create(options.Solver)!;
        made.Initialize(system, settings);
        return made;
    }

    private void Step(double limit)
    {
        StepOutcome outcome = TryStep(limit, isTrial: true);
        if (outcome != StepOutcome.Done && (system.StopBypassingSlots() || system.Failure is not null))
        {
            // A loop's solution may have come to its end, and only a wider search finds the one that it jumps to.
            MoveTo(integrator!.Time);
            mustRestart = true;
            outcome = TryStep(limit, isTrial: false);
        }

        if (outcome != StepOutcome.Done)
        {
            throw new EqSimException(ExplainFailure(outcome));
        }

        statistics.Steps += integrator!.Substeps;
        if (crawlWatch.Note(integrator) is { } limiting)
        {
            system.WarnOfCrawl(limiting, crawlWatch.StepLength);
        }
    }

    private StepOutcome TryStep(double limit, bool isTrial)
    {
        using EvaluationMode.FlagScope trial = system.Trial(isTrial);
        isInPlace = false;
        if (mustRestart)
        {
            // The integrator's evaluations write to the states' slots, so it must not be handed those.
            system.ReadStates(Buffer);
            integrator!.Restart(system.Time, Buffer);
            system.ForgetNewStates();
            mustRestart = false;
            statistics.Restarts++;
        }

        return integrator!.Step(limit);
    }

    private Diagnostic ExplainFailure(StepOutcome outcome)
    {
        if (system.Failure is { } failure)
        {
            return failure();
        }

        // The model still holds the last point tried, at which the derivatives went wrong.
        if (outcome == StepOutcome.DerivativesFailed && system.ExplainUndefined() is { } notFinite)
        {
            return notFinite;
        }

        MoveTo(integrator!.Time);
        return system.ExplainStandstill(integrator.WorstState);
    }
}
