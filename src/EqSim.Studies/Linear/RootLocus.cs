using System.Numerics;
using EqSim.Equations;
using EqSim.Runtime;
using EqSim.Studies;

namespace EqSim;

/// <summary>The paths of a loop's poles as its gain grows from zero.</summary>
public sealed class RootLocus
{
    // Each gain costs the eigenvalues of a matrix.
    private const int MostStates = 150;
    private const int MostGains = 1500;

    // No step is longer than this part of the region of interest, unless the gain can hardly be divided further.
    private const double LongestStep = 0.01;

    internal RootLocus(TransferFunction loop)
    {
        if (loop.Poles.Count > MostStates)
        {
            throw new EqSimException(
                StudyCodes.TooLarge,
                $"the model has {Text.Of(loop.Poles.Count)} states, and a root locus of more than {Text.Of(MostStates)} is not supported"
            );
        }

        double size = loop.Poles.Concat(loop.Zeros).Select(root => root.Magnitude).DefaultIfEmpty().Max();
        Radius =
            2
            * (
                loop.SampleTime is not null ? Math.Max(1, Math.Min(size, 4))
                : size > 0 ? size
                : 1
            );

        // A pole of the closed loop lies where the gain times the response is -1.
        double[] levels =
        [
            .. loop.FrequencyResponse().Select(point => Math.Pow(10, -point.Decibels / 20)).Where(double.IsFinite),
        ];
        List<double> gains = [0];
        List<Complex[]> poles =
        [
            [.. loop.Poles],
        ];
        double step = 1e-3 * levels.DefaultIfEmpty().Min();
        double last = 1e3 * levels.DefaultIfEmpty().Max();
        while (gains[^1] < last && gains.Count < MostGains)
        {
            Complex[]? next = loop.ClosedLoopPoles(gains[^1] + step) is { Count: > 0 } found
                ? Matched(poles[^1], found)
                : null;
            double moved = next?.Zip(poles[^1], Distance).Max() ?? 0;
            if (moved > LongestStep && step > 1e-5 * gains[^1] && step > 1e-300)
            {
                step /= 3;
                continue;
            }

            if (next is not null)
            {
                gains.Add(gains[^1] + step);
                poles.Add(next);
            }

            step *= moved < LongestStep / 2 ? 2 : 1;
            last = double.IsFinite(step) ? last : 0;
        }

        Gains = gains;
        Branches = [.. loop.Poles.Select((_, branch) => poles.ConvertAll(all => all[branch]))];
    }

    public IReadOnlyList<double> Gains { get; }

    /// <summary>For each pole of the open loop, where it is at each of the gains.</summary>
    public IReadOnlyList<IReadOnlyList<Complex>> Branches { get; }

    /// <summary>Of a circle around the origin that shows what matters. Branches go on far beyond it.</summary>
    public double Radius { get; }

    // The closest pairs first, so that a pole that hardly moves keeps its branch.
    private static Complex[] Matched(Complex[] before, IReadOnlyList<Complex> now)
    {
        var matched = new Complex?[before.Length];
        bool[] isTaken = new bool[before.Length];
        foreach (
            var (old, fresh) in before
                .SelectMany((_, old) => now.Select((_, fresh) => (old, fresh)))
                .OrderBy(pair => (before[pair.old] - now[pair.fresh]).Magnitude)
        )
        {
            if (matched[old] is null && !isTaken[fresh])
            {
                matched[old] = now[fresh];
                isTaken[fresh] = true;
            }
        }

        return Array.ConvertAll(matched, pole => pole!.Value);
    }

    // Far outside the circle, long steps do no harm.
    private double Distance(Complex from, Complex to) =>
        (from - to).Magnitude / Radius / (1 + Math.Pow(Math.Min(from.Magnitude, to.Magnitude) / Radius, 3));
}
