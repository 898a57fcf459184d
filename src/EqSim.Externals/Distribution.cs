using EqSim.Externals;
using Reference = MathNet.Numerics.Distributions;

namespace EqSim;

/// <summary>
/// A distribution of random numbers. It is the record <c>EqSim.Events.Random.Distribution</c>, and gives the same
/// numbers.
/// </summary>
public readonly record struct Distribution
{
    internal Distribution(Law family, double a, double b = 0, double c = 0)
    {
        Family = family;
        A = a;
        B = b;
        C = c;
    }

    internal enum Law
    {
        Always = 1,
        Uniform,
        Exponential,
        Normal,
        LogNormal,
        Triangular,
        Gamma,
        Weibull,
        Bernoulli,
        UniformInteger,
        Poisson,
    }

    /// <summary>What is wrong with the parameters; null if nothing.</summary>
    internal string? Problem =>
        Family switch
        {
            Law.Always => null,
            _ when A - A + (B - B) + (C - C) != 0 => "finite parameters",
            Law.Uniform => A <= B ? null : "least <= greatest",
            Law.Exponential => A >= 0 ? null : "mean >= 0",
            Law.Normal => B >= 0 ? null : "deviation >= 0",
            Law.LogNormal => A > 0 && B >= 0 ? null : "mean > 0 and deviation >= 0",
            Law.Triangular => A <= B && B <= C ? null : "least <= mode <= greatest",
            Law.Gamma or Law.Weibull => A > 0 && B >= 0 ? null : "shape > 0 and scale >= 0",
            Law.Bernoulli => A is >= 0 and <= 1 ? null : "a probability from 0 to 1",
            Law.UniformInteger => A <= B && A == Math.Floor(A) && B == Math.Floor(B)
                ? null
                : "whole numbers with least <= greatest",
            Law.Poisson => A is >= 0 and <= 1e15 ? null : "a mean from 0 to 1e15",
            _ => "a known family",
        };

    private Law Family { get; }

    private double A { get; }

    private double B { get; }

    private double C { get; }

    public static Distribution Always(double value) => new(Law.Always, value);

    public static Distribution Uniform(double least = 0, double greatest = 1) => new(Law.Uniform, least, greatest);

    public static Distribution Exponential(double mean) => new(Law.Exponential, mean);

    public static Distribution Normal(double mean = 0, double deviation = 1) => new(Law.Normal, mean, deviation);

    /// <summary>The mean and the deviation are those of the value, not of its logarithm.</summary>
    public static Distribution LogNormal(double mean, double deviation) => new(Law.LogNormal, mean, deviation);

    public static Distribution Triangular(double least, double mode, double greatest) =>
        new(Law.Triangular, least, mode, greatest);

    public static Distribution Gamma(double shape, double scale) => new(Law.Gamma, shape, scale);

    public static Distribution Erlang(int stages, double mean) => Gamma(stages, mean / stages);

    public static Distribution Weibull(double shape, double scale) => new(Law.Weibull, shape, scale);

    public static Distribution Bernoulli(double probability) => new(Law.Bernoulli, probability);

    public static Distribution UniformInteger(int least, int greatest) => new(Law.UniformInteger, least, greatest);

    public static Distribution Poisson(double mean) => new(Law.Poisson, mean);

    public override string ToString() =>
        Family switch
        {
            Law.Triangular => FormattableString.Invariant($"{Family}({A}, {B}, {C})"),
            Law.Always or Law.Exponential or Law.Bernoulli or Law.Poisson => FormattableString.Invariant(
                $"{Family}({A})"
            ),
            _ => FormattableString.Invariant($"{Family}({A}, {B})"),
        };

    /// <summary>The value below which this share of the numbers lie.</summary>
    /// <exception cref="ArgumentException">The parameters do not fit the family.</exception>
    public double Quantile(double share) =>
        Problem is { } problem
            ? throw new ArgumentException($"{this} needs {problem}")
            : Family switch
            {
                Law.Exponential => -A * Math.Log(1 - share),
                Law.Uniform => A + ((B - A) * share),
                Law.Normal => A + (B * Reference.Normal.InvCDF(0, 1, share)),
                Law.LogNormal => FromLogarithm(Math.Log(1 + (B / A * (B / A))), Reference.Normal.InvCDF(0, 1, share)),
                Law.Triangular => Triangular(share),
                Law.Gamma => B * GammaQuantile(share),
                Law.Weibull => B * Math.Pow(-Math.Log(1 - share), 1 / A),
                Law.Bernoulli => share > 1 - A ? 1 : 0,
                Law.UniformInteger => Math.Min(B, A + Math.Floor((B - A + 1) * share)),
                Law.Poisson when A > 0 => PoissonQuantile(share),
                _ => A,
            };

    internal double Sample(Variates source) =>
        Family switch
        {
            Law.Exponential => -A * Math.Log(source.Unit()),
            Law.Uniform => A + ((B - A) * source.Unit()),
            Law.Normal => A + (B * source.Normal()),
            Law.LogNormal => FromLogarithm(Math.Log(1 + (B / A * (B / A))), source.Normal()),
            Law.Triangular => Triangular(source.Unit()),
            Law.Gamma => B * source.Gamma(A),
            Law.Weibull => B * Math.Pow(-Math.Log(source.Unit()), 1 / A),
            Law.Bernoulli => source.Unit() < A ? 1 : 0,
            Law.UniformInteger => Math.Min(B, A + Math.Floor((B - A + 1) * source.Unit())),
            Law.Poisson => source.Poisson(A),
            _ => A,
        };

    // The library's search stops near 1e-15, and a small shape has much of its mass below that. There the share is x^A
    // (1 - A x/(A + 1)) / Γ(A + 1).
    private double GammaQuantile(double share) =>
        Math.Exp((Math.Log(share) + MathNet.Numerics.SpecialFunctions.GammaLn(A + 1)) / A) is < 1e-6 and var small
            ? small * (1 + (small / (A + 1)))
            : Reference.Gamma.InvCDF(A, 1, share);

    private double PoissonQuantile(double share)
    {
        double below = -1;
        double above = Math.Ceiling(A + (10 * Math.Sqrt(A)) + 40);
        while (above - below > 1)
        {
            double middle = Math.Floor((below + above) / 2);
            if (Reference.Poisson.CDF(A, middle) < share)
            {
                below = middle;
            }
            else
            {
                above = middle;
            }
        }

        return above;
    }

    private double Triangular(double unit) =>
        unit * (C - A) < B - A
            ? A + Math.Sqrt(unit * (C - A) * (B - A))
            : C - Math.Sqrt((1 - unit) * (C - A) * (C - B));

    private double FromLogarithm(double variance, double normal) =>
        A * Math.Exp((Math.Sqrt(variance) * normal) - (variance / 2));
}
