namespace EqSim.Numerics;

/// <summary>The first three terms of a series in time: Value + Slope t + Curve t².</summary>
public readonly record struct Taylor(double Value, double Slope = 0, double Curve = 0)
{
    public bool IsConstant => Slope == 0 && Curve == 0;

    public static Taylor operator -(Taylor a) => new(-a.Value, -a.Slope, -a.Curve);

    public static Taylor operator +(Taylor a, Taylor b) => new(a.Value + b.Value, a.Slope + b.Slope, a.Curve + b.Curve);

    public static Taylor operator -(Taylor a, Taylor b) => new(a.Value - b.Value, a.Slope - b.Slope, a.Curve - b.Curve);

    public static Taylor operator *(Taylor a, Taylor b) =>
        new(
            a.Value * b.Value,
            (a.Value * b.Slope) + (a.Slope * b.Value),
            (a.Value * b.Curve) + (a.Slope * b.Slope) + (a.Curve * b.Value)
        );

    public static Taylor operator /(Taylor a, Taylor b)
    {
        double value = a.Value / b.Value;
        double slope = (a.Slope - (value * b.Slope)) / b.Value;
        return new Taylor(value, slope, (a.Curve - (value * b.Curve) - (slope * b.Slope)) / b.Value);
    }

    public double At(double offset) => Value + (offset * (Slope + (offset * Curve)));

    /// <summary>The same polynomial about a later origin.</summary>
    public Taylor Shifted(double offset) => new(At(offset), Slope + (2 * offset * Curve), Curve);
}
