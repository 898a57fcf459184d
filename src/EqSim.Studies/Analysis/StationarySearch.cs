using EqSim.Numerics;
using EqSim.Runtime;

namespace EqSim.Studies.Analysis;

/// <summary>Where one attempt at a stationary point has ended.</summary>
/// <param name="Unmet">The residuals that are not zero there.</param>
internal sealed record Attempt(Sample End, int[] Unmet, bool IsIsolated);

/// <summary>
/// Looks for a stationary point. Newton's method finds the one nearby, stable or not. Where that fails or the equations
/// are singular, the model is followed as it settles, which keeps what it conserves: by an integrator, then by
/// pseudo-transient continuation (Kelley and Keyes, 1998).
/// </summary>
internal sealed class StationarySearch(StationaryEquations equations)
{
    private const int MostIterations = 200;
    private const int MostHalvings = 30;
    private const int Patience = 15;
    private const double Rounding = 1e-15;
    private const double GreatestCondition = 1e12;

    // A residual counts as zero if changing the unknowns by this part of their scales could cause it.
    private const double Negligible = 1e-10;
    private const double NegligibleStep = 1e-8;
    private const double NegligibleNearby = 1e-6;

    // A model that drifts away makes any residual look small beside its states, so their scales count only up to this
    // many times those of the start.
    private const double MostGrowth = 1e3;
    private const double RunawayGrowth = 1e9;

    // An unknown below this share of its scale gets a smaller one. Each refinement gains up to 15 digits.
    private const double Small = 1e-4;
    private const int MostRefinements = 4;

    private readonly int size = equations.Size;

    /// <summary>One after another, for as long as the caller is not content.</summary>
    public IEnumerable<Attempt> Attempts()
    {
        Sample start = equations.Start;
        Attempt direct = Refined(Judge(Newton(start)));
        if (direct.IsIsolated || direct.End == start)
        {
            yield return direct;
        }

        if (equations.IsFlow && size > 0)
        {
            Sample settled = new Settling(equations).Follow(start, sample => IsAtRest(sample) || HasRunAway(sample));
            yield return Refined(Judge(Continue(settled)));
        }

        yield return Refined(Judge(Continue(start)));
        yield return direct;
    }

    private static double Longest(double[] step, double[] scales) =>
        step.Select((change, i) => Math.Abs(change) / scales[i]).DefaultIfEmpty().Max();

    private static double Length(double[] step, double[] scales) =>
        Math.Sqrt(step.Select((change, i) => Math.Pow(change / scales[i], 2)).Sum());

    private static double[] Moved(Sample from, double[] step, double part = 1) =>
        [.. from.Point.Select((value, i) => value + (part * step[i]))];

    // Goes on with small unknowns measured by their own sizes. That fails, and changes nothing, where they are zero but
    // for rounding.
    private Attempt Refined(Attempt attempt)
    {
        for (int round = 0; round < MostRefinements && attempt.Unmet.Length == 0; round++)
        {
            Sample end = attempt.End;
            double[] shares = [.. end.Point.Select((value, i) => Math.Abs(value) / end.Scales[i])];
            double largestSmall = shares.Where(share => share < Small).DefaultIfEmpty().Max();
            double[] ScalesWith(Func<double, double> shareOf) =>
                [.. end.Scales.Select((scale, i) => shares[i] < Small ? scale * shareOf(shares[i]) : scale)];
            Attempt? finer =
                largestSmall == 0
                    ? null
                    : SearchAgain(attempt, ScalesWith(share => share > 0 ? share : largestSmall))
                        ?? SearchAgain(attempt, ScalesWith(_ => largestSmall));
            if (finer is null || finer == attempt)
            {
                break;
            }

            attempt = finer;
        }

        return attempt;
    }

    private Attempt? SearchAgain(Attempt attempt, double[] scales)
    {
        Sample from = attempt.End with { Scales = scales };
        if (Error(from) <= Negligible && attempt.IsIsolated)
        {
            return attempt;
        }

        equations.LeastScales = scales;
        Attempt finer = Judge(FactorIfRegular(from) is null ? Continue(from) : Newton(from));
        equations.LeastScales = null;
        bool isSamePoint =
            Longest([.. finer.End.Point.Zip(from.Point, (one, other) => one - other)], attempt.End.Scales) <= Small;
        return finer.Unmet.Length > 0 || !isSamePoint ? null
            : finer.End == from ? attempt with { IsIsolated = attempt.IsIsolated || finer.IsIsolated }
            : finer;
    }

    private double[] Errors(Sample sample)
    {
        double[] scales =
        [
            .. sample.Scales.Select((scale, i) => Math.Min(scale, MostGrowth * equations.Start.Scales[i])),
        ];
        return
        [
            .. sample
                .Values.Take(size)
                .Select((value, i) => value == 0 ? 0 : Math.Abs(value) / (sample.Gradients[i]?.Reach(scales) ?? 0)),
        ];
    }

    private double Error(Sample sample) => Errors(sample).DefaultIfEmpty().Max();

    private bool IsAtRest(Sample sample) =>
        Error(sample) <= Negligible && !Judge(sample).Unmet.Any(residual => residual < size);

    private bool HasRunAway(Sample sample) =>
        sample.Scales.Where((scale, i) => scale > RunawayGrowth * equations.Start.Scales[i]).Any();

    // Slopes nearby are asked too: that of a square root at zero makes any residual look small, and that of a square
    // tells that the point is singular.
    private Attempt Judge(Sample end)
    {
        ILinearSolver? factors = FactorIfRegular(end);
        bool hasConverged = factors is not null && Longest(Step(factors, end), end.Scales) <= NegligibleStep;
        double[] errors = Errors(end);
        Sample[] nearby =
        [
            .. ((double[])[NegligibleNearby, -NegligibleNearby])
                .Select(distance => equations.Evaluate(end.Nudged(distance), end))
                .OfType<Sample>()
                .DefaultIfEmpty(end),
        ];
        bool IsMet(int i) =>
            (i >= size || hasConverged || errors[i] <= Negligible)
            && Math.Abs(end.Values[i]) <= NegligibleNearby * nearby.Max(sample => sample.Reach(i));
        int[] unmet = [.. Enumerable.Range(0, end.Values.Length).Where(i => !IsMet(i))];
        bool isIsolated =
            (factors is not null || size == 0)
            && Enumerable.Range(0, size).All(i => nearby.Any(sample => sample.Reach(i) < 100 * end.Reach(i)));
        return new Attempt(end, unmet.Any(i => i < size) ? [.. unmet.Where(i => i < size)] : unmet, isIsolated);
    }

    // Damped by Deuflhard's test of natural monotonicity, which no scaling of the residuals affects.
    private Sample Newton(Sample sample)
    {
        double radius = 1;
        for (int iteration = 0; iteration < MostIterations && FactorIfRegular(sample) is { } factors; iteration++)
        {
            double[] step = Step(factors, sample);
            double longest = Longest(step, sample.Scales);
            double length = Length(step, sample.Scales);
            double part = Math.Min(1, radius / longest);
            Sample? next = null;
            int halvings = longest > NegligibleStep ? MostHalvings : 4;
            for (int halving = 0; next is null && halving < halvings && longest > 0; halving++)
            {
                next = equations.Evaluate(Moved(sample, step, part), sample);
                next =
                    next is not null && Length(Step(factors, next), sample.Scales) <= (1 - (part / 10)) * length
                        ? next
                        : null;
                radius = next is null ? 1 : 4 * radius;
                part = part / 2;
            }

            sample = next is null ? sample : equations.Reselected(next);
            if (next is null || longest <= Rounding)
            {
                break;
            }
        }

        return sample;
    }

    // Steps of the implicit Euler method that grow longer, until they are Newton's. Once only rounding is left, longer
    // ones would magnify it.
    private Sample Continue(Sample sample)
    {
        double fastest = Enumerable
            .Range(0, equations.Moving)
            .Select(i => sample.Reach(i) / sample.Scales[i])
            .DefaultIfEmpty()
            .Max();
        double time = fastest > 0 ? 0.1 / fastest : 1;
        (Sample Sample, double Error, int Iteration) best = (sample, Error(sample), 0);
        for (
            int iteration = 0;
            iteration < 2 * MostIterations && best.Error > Rounding && !HasRunAway(sample);
            iteration++
        )
        {
            double[]? step = Factor(sample, 1 / time) is { } factors ? Step(factors, sample) : null;

            // No shortening of the time shortens the step that a target asks for.
            double part = step is null || equations.Moving == size ? 1 : Math.Min(1, 1 / Longest(step, sample.Scales));
            Sample? next =
                step is not null && part * Longest(step, sample.Scales) <= 1.001
                    ? equations.Evaluate(Moved(sample, step, part), sample)
                    : null;
            if (next is null)
            {
                time /= 5;
            }
            else
            {
                sample = equations.Reselected(next);
                time = 3 * time;
            }

            best =
                best.Error > Negligible || Error(sample) < best.Error / 4 ? (sample, Error(sample), iteration) : best;
            if (iteration > best.Iteration + Patience)
            {
                break;
            }
        }

        return best.Error <= Negligible ? best.Sample : Newton(best.Sample);
    }

    private double[] Step(ILinearSolver factors, Sample sample)
    {
        double[] step = [.. sample.Values.Take(size).Select(value => -value)];
        factors.Solve(step);
        return step;
    }

    // Rounding can hide from the pivots that a matrix is singular, but not from the size of a solution.
    private ILinearSolver? FactorIfRegular(Sample sample)
    {
        if (Factor(sample, 0) is not { } factors)
        {
            return null;
        }

        double[] probe = [.. Enumerable.Range(0, size).Select(i => Disturbance.Irregular(i) * sample.Reach(i))];
        factors.Solve(probe);
        return Longest(probe, sample.Scales) <= GreatestCondition ? factors : null;
    }

    // A slope that is not finite steers nothing.
    private ILinearSolver? Factor(Sample sample, double shift)
    {
        if (size == 0)
        {
            return null;
        }

        static Gradient? Finite(Gradient? row) =>
            row is null
                ? null
                : new Gradient(row.Columns, Array.ConvertAll(row.Values, value => double.IsFinite(value) ? value : 0));
        Gradient? Shifted(Gradient? row, int i) =>
            Gradient.Combine(1, Finite(row), -shift, i < equations.Moving ? Gradient.Unit(i) : null);
        var (pattern, values) = Gradient.Matrix([.. sample.Gradients.Take(size).Select(Shifted)]);
        ILinearSolver factors = LinearSolvers.For(pattern);
        return factors.Factor(values) ? factors : null;
    }
}
