using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// The size below which a state's quantum shrinks no further: its nominal value, unless it was always far smaller.
/// </summary>
internal sealed class QuantumScales(IOdeSystem system) : IStateful
{
    private const double Small = 1e-2;

    // A place within the first step at which no periodic source is likely to be zero again.
    private const double Ahead = 0.382;

    private readonly double[] nominals = Array.ConvertAll(system.Nominals[..system.Size].ToArray(), nominal =>
        double.IsNormal(nominal) ? Math.Abs(nominal) : 1
    );

    // Zero for a state that has not shown its size yet.
    private readonly double[] sizes = new double[system.Size];

    [Transient]
    private readonly double[] now = new double[system.Size];

    [Transient]
    private readonly double[] later = new double[system.Size];
    private double shareOfOthers = 1;

    /// <summary>
    /// A state at zero is as large as its rate would make it in a span, or failing that like the smallest.
    /// </summary>
    public void Estimate(double time, double[] state, double span)
    {
        for (int i = 0; i < sizes.Length; i++)
        {
            sizes[i] = Math.Max(sizes[i], Math.Abs(state[i]));
        }

        if (sizes.Contains(0) && double.IsFinite(span))
        {
            TakeRates(time, state, now);
            TakeRates(time + (Ahead * span), state, later);
            for (int i = 0; i < sizes.Length; i++)
            {
                double reach = span * Math.Max(Math.Abs(now[i]), Math.Abs(later[i]));
                sizes[i] = sizes[i] == 0 && double.IsFinite(reach) ? reach : sizes[i];
            }
        }

        shareOfOthers = 1;
        for (int i = 0; i < sizes.Length; i++)
        {
            shareOfOthers = sizes[i] > 0 ? Math.Min(shareOfOthers, sizes[i] / nominals[i]) : shareOfOthers;
        }
    }

    /// <summary>Takes in the state's present value too.</summary>
    [MethodImpl(Inline)]
    public double At(int state, double value)
    {
        double size = Math.Max(sizes[state] > 0 ? sizes[state] : shareOfOthers * nominals[state], Math.Abs(value));
        sizes[state] = value == 0 ? sizes[state] : size;
        return size < Small * nominals[state] ? size : nominals[state];
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref shareOfOthers);
        archive.Values(nominals);
        archive.Values(sizes);
    }

    private void TakeRates(double time, double[] state, double[] rates)
    {
        if (!system.Derivatives(time, state, rates))
        {
            Array.Clear(rates);
        }
    }
}
