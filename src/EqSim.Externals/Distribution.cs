using EqSim.Externals;
using Reference = MathNet.Numerics.Distributions;

namespace EqSim;

/// <summary>A distribution of random numbers. It is the record <c>EqSim.Events.Random.Distribution</c>, and gives the same numbers.</summary>
public readonly record struct Distribution
{
    internal Distribution(Families family, double a, double b = 0, double c = 0) => (Family, A, B, C) = (family, a, b, c);

    internal enum Families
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
    internal string? Problem => Family switch
    {
        Families.Always => null,
        _ when A - A + (B - B) + (C - C) != 0 => "finite parameters",
        Families.Uniform => A <= B ? null : "least <= greatest",
        Families.Exponential => A >= 0 ? null : "mean >= 0",
        Families.Normal => B >= 0 ? null : "deviation >= 0",
        Families.LogNormal => A > 0 && B >= 0 ? null : "mean > 0 and deviation >= 0",
        Families.Triangular => A <= B && B <= C ? null : "least <= mode <= greatest",
        Families.Gamma or Families.Weibull => A > 0 && B >= 0 ? null : "shape > 0 and scale >= 0",
        Families.Bernoulli => A is >= 0 and <= 1 ? null : "a probability from 0 to 1",
        Families.UniformInteger => A <= B && A == Math.Floor(A) && B == Math.Floor(B) ? null : "whole numbers with least <= greatest",
        Families.Poisson => A is >= 0 and <= 1e15 ? null : "a mean from 0 to 1e15",
        _ => "a known family",
    };

    private Families Family { get; }

    private double A { get; }

    private double B { get; }

    private double C { get; }

    public static Distribution Always(double value) => new(Families.Always, value);

    public static Distribution Uniform(double least = 0, double greatest = 1) => new(Families.Uniform, least, greatest);

    public static Distribution Exponential(double mean) => new(Families.Exponential, mean);

    public static Distribution Normal(double mean = 0, double deviation = 1) => new(Families.Normal, mean, deviation);

    /// <summary>The mean and the deviation are those of the value, not of its logarithm.</summary>
    public static Distribution LogNormal(double mean, double deviation) => new(Families.LogNormal, mean, deviation);

    public static Distribution Triangular(double least, double mode, double greatest) => new(Families.Triangular, least, mode, greatest);

    public static Distribution Gamma(double shape, double scale) => new(Families.Gamma, shape, scale);

    public static Distribution Erlang(int stages, double mean) => Gamma(stages, mean / stages);

    public static Distribution Weibull(double shape, double scale) => new(Families.Weibull, shape, scale);

    public static Distribution Bernoulli(double probability) => new(Families.Bernoulli, probability);

    public static Distribution UniformInteger(int least, int greatest) => new(Families.UniformInteger, least, greatest);

    public static Distribution Poisson(double mean) => new(Families.Poisson, mean);

    public override string ToString() => Family switch
    {
        Families.Triangular => FormattableString.Invariant($"{Family}({A}, {B}, {C})"),
        Families.Always or Families.Exponential or Families.Bernoulli or Families.Poisson => FormattableString.Invariant($"{Family}({A})"),
        _ => FormattableString.Invariant($"{Family}({A}, {B})"),
    };

    /// <summary>The value below which this share of the numbers lie.</summary>
    /// <exception cref="ArgumentException">The parameters do not fit the family.</exception>
    public double Quantile(double share) => Problem is { } problem ? throw new ArgumentException($"{this} needs {problem}") : Family switch
    {
        Families.Exponential => -A * Math.Log(1 - share),
        Families.Uniform => A + ((B - A) * share),
        Families.Normal => A + (B * Reference.Normal.InvCDF(0, 1, share)),
        Families.LogNormal => FromLogarithm(Math.Log(1 + (B / A * (B / A))), Reference.Normal.InvCDF(0, 1, share)),
        Families.Triangular => Triangular(share),
        Families.Gamma => B * GammaQuantile(share),
        Families.Weibull => B * Math.Pow(-Math.Log(1 - share), 1 / A),
        Families.Bernoulli => share > 1 - A ? 1 : 0,
        Families.UniformInteger => Math.Min(B, A + Math.Floor((B - A + 1) * share)),
        Families.Poisson when A > 0 => PoissonQuantile(share),
        _ => A,
    };

    internal double Sample(Variates source) => Family switch
    {
        Families.Exponential => -A * Math.Log(source.Unit()),
        Families.Uniform => A + ((B - A) * source.Unit()),
        Families.Normal => A + (B * source.Normal()),
        Families.LogNormal => FromLogarithm(Math.Log(1 + (B / A * (B / A))), source.Normal()),
        Families.Triangular => Triangular(source.Unit()),
        Families.Gamma => B * source.Gamma(A),
        Families.Weibull => B * Math.Pow(-Math.Log(source.Unit()), 1 / A),
        Families.Bernoulli => source.Unit() < A ? 1 : 0,
        Families.UniformInteger => Math.Min(B, A + Math.Floor((B - A + 1) * source.Unit())),
        Families.Poisson => source.Poisson(A),
        _ => A,
    };

    // The library's search stops near 1e-15, and a small shape has much of its mass below that. There the share is x^A (1 - A x/(A + 1)) / Γ(A + 1).
    private double GammaQuantile(double share) => Math.Exp((Math.Log(share) + MathNet.Numerics.SpecialFunctions.GammaLn(A + 1)) / A) is < 1e-6 and var small
        ? small * (1 + (small / (A + 1)))
        : Reference.Gamma.InvCDF(A, 1, share);

    private double PoissonQuantile(double share)
    {
        (double below, double above) = (-1, Math.Ceiling(A + (10 * Math.Sqrt(A)) + 40));
        while (above - below > 1)
        {
            double middle = Math.Floor((below + above) / 2);
            (below, above) = Reference.Poisson.CDF(A, middle) < share ? (middle, above) : (below, middle);
        }

        return above;
    }

    private double Triangular(double unit) =>
        unit * (C - A) < B - A ? A + Math.Sqrt(unit * (C - A) * (B - A)) : C - Math.Sqrt((1 - unit) * (C - A) * (C - B));

    private double FromLogarithm(double variance, double normal) => A * Math.Exp((Math.Sqrt(variance) * normal) - (variance / 2));
}
