namespace EqSim.Equations;

internal sealed record UnitFactor(string Symbol, double Exponent);

/// <summary>A unit of measure, as a product of powers of symbols (chapter 19).</summary>
public sealed class Unit
{
    private const double Rounding = 1e-9;

    private readonly UnitFactor[] factors;

    /// <summary>The exponents of m, kg, s, A, K, mol and cd.</summary>
    private readonly double[] dimension;

    internal Unit(UnitFactor[] factors, double[] dimension, double scale, double offset = 0)
    {
        this.factors = factors;
        this.dimension = dimension;
        Scale = scale;
        Offset = offset;
    }

    public static Unit One { get; } = new([], new double[7], 1);

    /// <summary>A value x in this unit is x * Scale + Offset in base units.</summary>
    public double Scale { get; }

    public double Offset { get; }

    /// <summary>Null if the text is malformed, or has a symbol that is not known.</summary>
    public static Unit? Parse(string text) => new UnitParser(text).Parse();

    public bool HasDimensionOf(Unit other) =>
        dimension.Zip(other.dimension, (own, its) => Math.Abs(own - its)).Max() < Rounding;

    /// <summary>Whether differences mean the same in both, as in K and degC.</summary>
    public bool HasStepOf(Unit other) => HasDimensionOf(other) && Math.Abs((Scale / other.Scale) - 1) < Rounding;

    /// <summary>This unit times a power of another.</summary>
    public Unit Times(Unit other, double exponent = 1) =>
        new(
            [
                .. factors
                    .Concat(other.factors.Select(factor => factor with { Exponent = factor.Exponent * exponent }))
                    .GroupBy(factor => factor.Symbol)
                    .Select(same => new UnitFactor(same.Key, same.Sum(factor => factor.Exponent)))
                    .Where(factor => Math.Abs(factor.Exponent) > Rounding),
            ],
            [.. dimension.Zip(other.dimension, (own, its) => own + (its * exponent))],
            Scale * Math.Pow(other.Scale, exponent)
        );

    public double ConvertTo(Unit other, double value) => ((value * Scale) + Offset - other.Offset) / other.Scale;

    public override string ToString()
    {
        string[] above = Written(1);
        string[] below = Written(-1);
        return (above.Length == 0 ? "1" : string.Join(".", above))
            + below switch
            {
                [] => "",
                [var only] => "/" + only,
                _ => $"/({string.Join(".", below)})",
            };

        string[] Written(int sign) =>
            [
                .. factors
                    .Where(factor => factor.Exponent * sign > 0)
                    .Select(factor =>
                        factor.Exponent == sign
                            ? factor.Symbol
                            : FormattableString.Invariant($"{factor.Symbol}{factor.Exponent * sign:G4}")
                    ),
            ];
    }

    internal Unit Named(string symbol, double scale, double offset = 0) =>
        new([new UnitFactor(symbol, 1)], dimension, Scale * scale, offset);
}
