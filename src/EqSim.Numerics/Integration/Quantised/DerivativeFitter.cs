using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// Turns selected derivatives into polynomials in time, and finds for how long those hold. The published methods keep a
/// polynomial until an input has a transition, which is exact only for affine equations: sin(time), or sin(y) of a y
/// that is a straight line, would never be looked at again. So any other polynomial is compared with the derivative
/// itself at the end of a horizon.
/// </summary>
/// <param name="parts">The equations.</param>
/// <param name="states">Their quantised states.</param>
/// <param name="order">The number of terms in each polynomial.</param>
/// <param name="longestStep">The time scale of the run.</param>
internal sealed class DerivativeFitter(IPartialSystem parts, QuantisedState[] states, int order, double longestStep)
    : IStateful
{
    /// <summary>A defect that never ends may add up to one quantum in this many of the longest steps.</summary>
    private const double StepsInRun = 50;

    /// <summary>
    /// A defect whose integral is this part of a quantum passes anyway, which ends the search for a jump or within
    /// noise.
    /// </summary>
    private const double NegligibleDrift = 1e-9;

    /// <summary>
    /// Of the longest step. It is irrational, so that the probes do not fall in step with a periodic input.
    /// </summary>
    private const double LongestHorizon = 0.2360679774997897;
    private const double GreatestGrowth = 8;
    private const double Safety = 0.8;

    /// <summary>Of the horizon. A stiff state needs the tangent, and not a secant.</summary>
    private const double TangentSpacing = 1.0 / 256;

    [Transient]
    private readonly double[] point = new double[states.Length];

    [Transient]
    private readonly double[] values = new double[states.Length];

    [Transient]
    private readonly Taylor[] series = new Taylor[states.Length];

    /// <summary>The last polynomial of each derivative, about the time of its fit.</summary>
    public Taylor[] Rates { get; } = new Taylor[states.Length];

    /// <summary>Nothing is evaluated beyond it.</summary>
    public double Limit { get; set; }

    public double FirstHorizon => Math.Min(LongestHorizon * longestStep, 1e3) / 512;

    /// <summary>Whether a derivative's polynomial is exact for as long as its inputs have no transition.</summary>
    public bool IsExact(in Selection selection, int derivative) =>
        order == 1
            ? states[derivative].Dependence != Dependence.TimeVarying
            : states[derivative].Dependence <= Dependence.Affine && selection.CanExpand;

    /// <summary>Fills in <see cref="Rates"/>, without a check of how long they hold.</summary>
    public bool Fit(in Selection selection, double time)
    {
        if (!Begin(selection, time))
        {
            return false;
        }

        double horizon = Math.Min(ShortestHorizon(selection), Limit - time);
        while (NeedsDifferences(selection) && !TakeDifferences(selection, time, horizon))
        {
            horizon /= GreatestGrowth;
        }

        return true;
    }

    /// <summary>
    /// Fills in <see cref="Rates"/>, and gives the time until which those that are not exact hold; NaN if one is
    /// undefined.
    /// </summary>
    /// <param name="selection">The derivatives.</param>
    /// <param name="time">The present.</param>
    /// <param name="nextFit">A time by which they will be fitted again anyway.</param>
    [MethodImpl(Hot)]
    public double FitAndCheck(in Selection selection, double time, double nextFit)
    {
        if (!Begin(selection, time))
        {
            return double.NaN;
        }

        double horizon = ShortestHorizon(selection);
        double shortest = Resolution(time);
        if (double.IsPositiveInfinity(horizon))
        {
            return horizon;
        }

        while (true)
        {
            double end = Math.Min(time + Math.Max(Math.Min(horizon, nextFit - time), shortest), Limit);
            double tried = end - time;
            bool isDefined =
                (!NeedsDifferences(selection) || TakeDifferences(selection, time, tried)) && Sample(selection, end);
            if (isDefined && Judge(selection, tried))
            {
                return end >= Math.BitDecrement(nextFit) ? double.PositiveInfinity : end;
            }

            if (horizon <= shortest)
            {
                // A jump or the edge of the domain is too near to resolve, and the higher terms may be wild there.
                foreach (int derivative in selection.Derivatives)
                {
                    Rates[derivative] = IsExact(selection, derivative)
                        ? Rates[derivative]
                        : new Taylor(Rates[derivative].Value);
                }

                return end;
            }

            horizon = isDefined ? Math.Min(ShortestHorizon(selection), Safety * tried) : tried / GreatestGrowth;
        }
    }

    /// <summary>
    /// The Jacobian's diagonal element, by a difference from the value that was just fitted; zero if none can be had.
    /// </summary>
    public double Diagonal(in Selection selection, double time, int state)
    {
        Locate(selection, time);
        double centre = point[state];
        double size =
            states[state].Dependence <= Dependence.Affine
                ? 1
                : Math.Min(RootEpsilon / states[state].RelativeQuantum, 1);
        point[state] += Math.Max(size * states[state].Quantum, RootEpsilon * Math.Abs(centre));
        double diagonal = parts.Evaluate(time, point, values)
            ? (values[state] - Rates[state].Value) / (point[state] - centre)
            : 0;
        return double.IsFinite(diagonal) ? diagonal : 0;
    }

    public void Transfer(StateArchive archive)
    {
        Limit = archive.Value(Limit);
        archive.Values(Rates);
    }

    private bool NeedsDifferences(in Selection selection) => order > 1 && !selection.CanExpand;

    private double Resolution(double time) => 16 * Epsilon * Math.Max(Math.Abs(time), Epsilon * FirstHorizon);

    [MethodImpl(Inline)]
    private double ShortestHorizon(in Selection selection)
    {
        double horizon = double.PositiveInfinity;
        foreach (int derivative in selection.Derivatives)
        {
            horizon = IsExact(selection, derivative) ? horizon : Math.Min(horizon, states[derivative].Horizon);
        }

        return horizon;
    }

    /// <summary>Finds the terms that need no differences.</summary>
    [MethodImpl(Hot)]
    private bool Begin(in Selection selection, double time)
    {
        if (order == 1 || !selection.CanExpand)
        {
            bool isDefined = Sample(selection, time);
            foreach (int derivative in selection.Derivatives)
            {
                Rates[derivative] = new Taylor(values[derivative]);
            }

            return isDefined;
        }

        foreach (int state in selection.States)
        {
            series[state] = states[state].QuantisedAbout(time);
        }

        bool isFinite = parts.Expand(time, series, Rates);
        foreach (int derivative in selection.Derivatives)
        {
            // Where there is no series, as for a root of zero, the check of the horizon makes up for the terms that are
            // left out.
            var (value, slope, curve) = Rates[derivative];
            Rates[derivative] = new Taylor(
                value,
                double.IsFinite(slope) ? slope : 0,
                order > 2 && double.IsFinite(curve) ? curve : 0
            );
            isFinite &= double.IsFinite(value);
        }

        return isFinite;
    }

    [MethodImpl(Inline)]
    private void Locate(in Selection selection, double time)
    {
        foreach (int state in selection.States)
        {
            point[state] = states[state].Quantised.At(time - states[state].QuantisedTime);
        }
    }

    [MethodImpl(Hot)]
    private bool Sample(in Selection selection, double time)
    {
        Locate(selection, time);
        bool isDefined = parts.Evaluate(time, point, values);
        foreach (int derivative in selection.Derivatives)
        {
            isDefined &= double.IsFinite(values[derivative]);
        }

        return isDefined;
    }

    /// <summary>
    /// Newton's divided differences, at points within the horizon. A horizon too short for them leaves constants.
    /// </summary>
    [MethodImpl(Hot)]
    private bool TakeDifferences(in Selection selection, double time, double horizon)
    {
        double near = time + Math.Max(horizon * (order == 2 ? TangentSpacing : 1.0 / 3), 0.25 * Resolution(time));
        double far = near + (near - time);
        bool hasRoom = horizon > Resolution(time);
        bool isDefined = hasRoom && Sample(selection, near);
        foreach (int derivative in selection.Derivatives)
        {
            double value = Rates[derivative].Value;
            Rates[derivative] = new Taylor(value, isDefined ? (values[derivative] - value) / (near - time) : 0);
        }

        isDefined = isDefined && (order <= 2 || Sample(selection, far));
        if (order > 2 && isDefined)
        {
            foreach (int derivative in selection.Derivatives)
            {
                var (value, secant, _) = Rates[derivative];
                double curve = (((values[derivative] - value) / (far - time)) - secant) / (far - near);
                Rates[derivative] = new Taylor(value, secant - (curve * (near - time)), curve);
            }
        }

        return isDefined || !hasRoom;
    }

    /// <summary>
    /// Compares the polynomials with the sample at the end of the horizon, and adapts each derivative's own horizon.
    /// </summary>
    [MethodImpl(Hot)]
    private bool Judge(in Selection selection, double horizon)
    {
        bool holds = true;
        double slowestRate = (1 / (StepsInRun * longestStep)) + (NegligibleDrift / horizon);
        double longest = Math.Min(LongestHorizon * longestStep, double.MaxValue);
        foreach (int derivative in selection.Derivatives)
        {
            if (IsExact(selection, derivative))
            {
                continue;
            }

            // A state that decays by itself turns a defect into an error of the defect over its rate of decay.
            ref QuantisedState state = ref states[derivative];
            double decay = state.Diagonal < 0 ? -0.5 * state.Diagonal : 0;
            double allowed =
                (state.Quantum * (slowestRate + decay)) + (state.RelativeQuantum * Math.Abs(Rates[derivative].Value));
            double slack = allowed / Math.Abs(values[derivative] - Rates[derivative].At(horizon));
            double growth =
                Safety
                * (
                    order == 1 ? slack
                    : order == 2 ? Math.Sqrt(slack)
                    : Math.Cbrt(slack)
                );

            // A horizon that a neighbour or the limit cut short says little against a longer one.
            double next =
                growth >= GreatestGrowth
                    ? Math.Max(GreatestGrowth * horizon, state.Horizon)
                    : horizon * (growth > 1 / GreatestGrowth ? growth : 1 / GreatestGrowth);
            state.Horizon = Math.Min(next, longest);
            holds &= slack >= 1;
        }

        return holds;
    }
}
