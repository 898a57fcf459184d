using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// The quantised-state methods QSS1 (Kofman and Junco, 2001), QSS2 and QSS3 (Kofman, 2002 and 2006), and LIQSS2. They
/// solve x' = f(t, q), where each q is a polynomial that is renewed, in a transition, only when it is a quantum away
/// from its x. A step of the contract costs O(n), so it holds as many transitions as make that cost a constant for
/// each.
/// </summary>
internal sealed class QuantisedIntegrator(int order, bool isLinearlyImplicit) : IIntegrator, IStateful
{
    private const double LoosestRelativeQuantum = 0.05;
    private const int MostHurriedTransitions = 30;

    /// <summary>
    /// A failure this soon after the last, as a part of the time, shows that the solution clings to the edge of the
    /// domain.
    /// </summary>
    private const double HurriedFailure = 1e-11;

    // A step ends once this many polynomials have been replaced.
    private const int PiecesPerState = 4;
    private const int FewestPieces = 8;

    private IOdeSystem system = null!;
    private IPartialSystem parts = null!;
    private DerivativeFitter fitter = null!;
    private IndexedHeap agenda = null!;
    private PieceLog log = null!;
    private QuantisedState[] states = [];
    private QuantumScales scales = null!;
    private double[] end = [];
    private double tolerance;
    private double? absoluteQuantum;
    private double longestStep;
    private double stepStart;
    private int hurriedFailures;
    private bool isStarted;
    private bool isStuck;

    public double Time { get; private set; }

    public ReadOnlySpan<double> State => end;

    public int WorstState { get; private set; } = -1;

    public int Substeps { get; private set; }

    private int PiecesPerStep => FewestPieces + (PiecesPerState * states.Length);

    public void Initialize(IOdeSystem system, IntegratorSettings settings)
    {
        if (settings.Quantum is { } quantum && !(quantum > 0 && double.IsFinite(quantum)))
        {
            throw new ArgumentOutOfRangeException(nameof(settings), "A quantum must be positive and finite.");
        }

        int size = system.Size;
        this.system = system;
        parts = system.Parts() ?? new WholeSystem(system);
        tolerance = settings.AttainableTolerance;
        absoluteQuantum = settings.Quantum;
        longestStep = settings.LongestStep;
        states = new QuantisedState[size];
        end = new double[size];
        agenda = new IndexedHeap(size);
        scales = new QuantumScales(system);
        fitter = new DerivativeFitter(parts, states, order, longestStep);
        log = new PieceLog(PiecesPerStep + size);
    }

    public void Restart(double time, ReadOnlySpan<double> state)
    {
        state[..end.Length].CopyTo(end);
        Time = time;
        stepStart = time;
        isStarted = false;
        isStuck = false;
        hurriedFailures = 0;
        WorstState = -1;
    }

    [MethodImpl(Hot)]
    public StepOutcome Step(double limit)
    {
        if (isStuck)
        {
            return StepOutcome.StepTooSmall;
        }

        log.Clear();
        stepStart = Time;
        fitter.Limit = limit;
        Substeps = 0;
        if (limit <= Time)
        {
            return StepOutcome.Done;
        }

        bool isFresh = !isStarted;
        if (isFresh && !Start())
        {
            return Fail();
        }

        double furthest =
            limit - Time <= longestStep * (1 + 1e-9) ? limit : Math.Max(Time + longestStep, Math.BitIncrement(Time));
        double now = agenda.EarliestTime;
        for (
            ;
            now < furthest && (now <= stepStart || Math.Max(log.Count, Substeps) < PiecesPerStep);
            now = agenda.EarliestTime
        )
        {
            int index = agenda.EarliestItem;
            Substeps++;

            // A new polynomial for a stiff state would cause a transition at once.
            ref QuantisedState due = ref states[index];
            bool isTransition =
                due.TransitionTime <= now || (due.Diagonal * due.Horizon < -1 && due.QuantisedTime < now);
            if (!(isTransition ? Transition(index, now) : Update(parts.SelectOne(index), now)))
            {
                // The step ends here, since an event may lie within it. If none does, q = x gets its chance.
                hurriedFailures = now - stepStart < HurriedFailure * Math.Abs(now) ? hurriedFailures + 1 : 0;
                isStarted = false;
                isStuck = isStuck || hurriedFailures > MostHurriedTransitions;
                if (now <= stepStart)
                {
                    return isFresh && !isStuck ? Fail() : Step(limit);
                }

                break;
            }
        }

        Time = Math.Min(now, furthest);
        log.Read(Time, states, end);
        return StepOutcome.Done;
    }

    public void Interpolate(double time, Span<double> state)
    {
        if (time == Time)
        {
            end.CopyTo(state);
        }
        else
        {
            log.Read(time, states, state);
        }
    }

    public void Transfer(StateArchive archive)
    {
        // Once the system has lost all its states, another integrator takes the place of this one.
        if (system.Size == 0)
        {
            return;
        }

        archive.Value(ref stepStart);
        archive.Value(ref hurriedFailures);
        archive.Value(ref isStarted);
        archive.Value(ref isStuck);
        Time = archive.Value(Time);
        WorstState = archive.Value(WorstState);
        Substeps = archive.Value(Substeps);
        archive.Values(states);
        archive.Values(end);
        fitter.Transfer(archive);
        agenda.Transfer(archive);
        log.Transfer(archive);
        scales.Transfer(archive);
    }

    /// <summary>Each pass over the derivatives gives q one more term.</summary>
    [MethodImpl(Hot)]
    private bool Start()
    {
        if (absoluteQuantum is null)
        {
            scales.Estimate(Time, end, Math.Min(longestStep, fitter.Limit - Time));
        }

        for (int i = 0; i < states.Length; i++)
        {
            states[i] = new QuantisedState
            {
                Path = new Cubic(end[i], 0, 0, 0),
                PathTime = Time,
                Quantised = new Taylor(end[i]),
                QuantisedTime = Time,
                MeetingTime = double.PositiveInfinity,
                Horizon = fitter.FirstHorizon,
                Diagonal = double.NaN,
                Dependence = parts.DependenceOf(i),
            };
            SetQuantum(i, end[i]);
        }

        Selection all = parts.SelectAll();
        for (int terms = 2; terms <= order; terms++)
        {
            if (!fitter.Fit(all, Time))
            {
                return false;
            }

            for (int i = 0; i < states.Length; i++)
            {
                states[i].Quantised = new Taylor(
                    end[i],
                    fitter.Rates[i].Value,
                    terms > 2 ? 0.5 * fitter.Rates[i].Slope : 0
                );
            }
        }

        isStarted = Update(all, Time);
        return isStarted;
    }

    /// <summary>Evaluates the whole system, so that it can tell its user what is wrong.</summary>
    private StepOutcome Fail()
    {
        double[] rates = new double[end.Length];
        WorstState = system.Derivatives(Time, end, rates) ? Array.FindIndex(rates, rate => !double.IsFinite(rate)) : -1;
        return StepOutcome.DerivativesFailed;
    }

    [MethodImpl(Inline)]
    private void SetQuantum(int index, double value)
    {
        double magnitude = scales.At(index, value) + Math.Abs(value);
        double quantum = absoluteQuantum is { } given
            ? Math.Max(given, IntegratorSettings.TightestTolerance * Math.Abs(value))
            : tolerance * magnitude;
        states[index].Quantum = quantum;
        states[index].RelativeQuantum = Math.Min(quantum / magnitude, LoosestRelativeQuantum);
    }

    [MethodImpl(Hot)]
    private bool Transition(int index, double time)
    {
        ref QuantisedState state = ref states[index];
        Cubic path = state.PathAbout(time);
        state.HurriedTransitions = time <= Math.BitIncrement(state.QuantisedTime) ? state.HurriedTransitions + 1 : 0;
        if (state.HurriedTransitions > MostHurriedTransitions || !double.IsFinite(path.C0))
        {
            isStuck = true;
            WorstState = index;
            return false;
        }

        SetQuantum(index, path.C0);

        // A q that starts away from x may lie outside the domain of a derivative, and the explicit choice then stands
        // in.
        if (
            !(
                isLinearlyImplicit
                && QuantiseImplicitly(index, path, time)
                && Update(parts.SelectDependents(index), time, state.MeetingTime)
            )
        )
        {
            state.Quantised = new Taylor(path.C0, order > 1 ? path.C1 : 0, order > 2 ? path.C2 : 0);
            state.QuantisedTime = time;
            state.MeetingTime = double.PositiveInfinity;
            if (!Update(parts.SelectDependents(index), time))
            {
                return false;
            }
        }

        Schedule(index, state.PathAbout(time), time);
        return true;
    }

    [MethodImpl(Hot)]
    private bool QuantiseImplicitly(int index, Cubic path, double time)
    {
        ref QuantisedState state = ref states[index];
        bool isAffine = state.Dependence <= Dependence.Affine;
        if (isAffine && !double.IsNaN(state.Diagonal))
        {
            Choose(ref state, path.C0, new Taylor(path.C1, 2 * path.C2), time);
            return true;
        }

        // A stiff state magnifies what the linear model misses, so where q is to run parallel a second round corrects
        // it.
        Selection own = parts.SelectOne(index);
        for (
            int round = 0;
            round == 0 || (round == 1 && !isAffine && state.Diagonal < 0 && double.IsInfinity(state.MeetingTime));
            round++
        )
        {
            if (!fitter.Fit(own, time))
            {
                return false;
            }

            state.Diagonal =
                round > 0 ? state.Diagonal
                : own.States.Contains(index) ? fitter.Diagonal(own, time, index)
                : 0;
            Choose(ref state, path.C0, fitter.Rates[index], time);
        }

        return true;

        static void Choose(ref QuantisedState state, double value, Taylor rate, double time)
        {
            var (quantised, wait) = LinearlyImplicitChoice.Of(
                value,
                state.QuantisedAbout(time),
                rate,
                state.Diagonal,
                state.Quantum
            );
            state.Quantised = quantised;
            state.QuantisedTime = time;
            state.MeetingTime = time + wait;
        }
    }

    /// <summary>Gives the selected states new paths from now on.</summary>
    [MethodImpl(Hot)]
    private bool Update(in Selection selection, double time, double nextUpdate = double.PositiveInfinity)
    {
        double holdsUntil = selection.Derivatives.IsEmpty ? time : fitter.FitAndCheck(selection, time, nextUpdate);
        if (double.IsNaN(holdsUntil))
        {
            return false;
        }

        foreach (int index in selection.Derivatives)
        {
            ref QuantisedState state = ref states[index];
            if (time > stepStart && time > state.PathTime)
            {
                log.Add(index, state, time);
            }

            state.Path = Cubic.Integral(state.Path.At(time - state.PathTime), fitter.Rates[index]);
            state.PathTime = time;
            state.RefreshTime = fitter.IsExact(selection, index) ? double.PositiveInfinity : holdsUntil;
            Schedule(index, state.Path, time);
        }

        return true;
    }

    [MethodImpl(Inline)]
    private void Schedule(int index, Cubic path, double time)
    {
        ref QuantisedState state = ref states[index];
        double band = isLinearlyImplicit ? 2 * state.Quantum : state.Quantum;
        double due = Math.Min(time + (path - state.QuantisedAbout(time)).TimeToReach(band), state.MeetingTime);

        // One transition of a state at one time, so that the time always moves on.
        state.TransitionTime =
            due > time ? due
            : state.QuantisedTime == time ? Math.BitIncrement(time)
            : time;
        agenda.Set(index, Math.Min(state.TransitionTime, state.RefreshTime));
    }
}
