namespace EqSim.Numerics;

/// <summary>A value and the bounds that it should lie within, which may be infinite.</summary>
public readonly record struct Bounded(double Value, double Min, double Max)
{
    // What rounding may leave of a value that is on its bound.
    private const double Rounding = 1e-12;

    /// <param name="scale">The size of the numbers that the value was computed from.</param>
    public bool IsOutside(double scale)
    {
        double slack = Rounding * Math.Max(scale, Math.Abs(Value));
        return Value < Min - slack || Value > Max + slack;
    }
}

/// <summary>Equations whose solution is meant to keep some values within bounds.</summary>
public interface IBoundedSystem : INonlinearSystem
{
    /// <summary>
    /// Gives the values at the point of the last call of Residuals, or false if they are undefined there.
    /// </summary>
    bool Ranges(Span<Bounded> ranges);
}
