namespace EqSim.Symbolic;

/// <summary>
/// Bounds on some values. Each operation is the run's own, applied at the ends, so bounds that meet are the run's value
/// to the bit.
/// </summary>
public readonly record struct Interval(double Least, double Greatest)
{
    /// <summary>Any values, NaN too.</summary>
    public static Interval Unknown { get; } = new(double.NaN, double.NaN);

    public bool IsUnknown => double.IsNaN(Least) || double.IsNaN(Greatest);

    /// <summary>NaN unless the bounds meet.</summary>
    public double Value => Least == Greatest ? Least : double.NaN;

    public bool MayBeZero => !(Least > 0 || Greatest < 0);

    public static Interval Of(double value) => new(value, value);

    public static Interval Apply(Op op, Interval x) =>
        op switch
        {
            _ when x.IsUnknown => Unknown,
            _ when x.Least == x.Greatest => Of(Arithmetic.Apply(op, x.Least)),
            Op.Sin or Op.Cos when x.Greatest - x.Least < double.PositiveInfinity => new(-1, 1),
            Op.Sin or Op.Cos or Op.Tan => Unknown,
            Op.Abs or Op.Cosh or Op.Not when x.MayBeZero => AtEnds(op, x).Hull(Of(Arithmetic.Apply(op, 0))),
            _ => AtEnds(op, x),
        };

    public static Interval Apply(Op op, Interval x, Interval y) =>
        op switch
        {
            _ when x.IsUnknown || y.IsUnknown => Unknown,
            _ when x.Least == x.Greatest && y.Least == y.Greatest => Of(Arithmetic.Apply(op, x.Least, y.Least)),
            Op.Add or Op.Subtract or Op.Multiply or Op.Min or Op.Max or Op.Less or Op.LessOrEqual => AtCorners(
                op,
                x,
                y
            ),
            Op.Divide when !y.MayBeZero => AtCorners(op, x, y),
            Op.Power when x.Least > 0 => AtCorners(op, x, y),
            Op.Power when y.Value > 0 && y.Value % 1 == 0 => x.MayBeZero
                ? AtCorners(op, x, y).Hull(Of(0))
                : AtCorners(op, x, y),
            Op.Equal or Op.NotEqual when x.Greatest < y.Least || y.Greatest < x.Least => Of(op == Op.Equal ? 0 : 1),
            Op.Equal or Op.NotEqual => new(0, 1),
            Op.And or Op.Or when x.Least >= 0 && y.Least >= 0 => AtCorners(op, x, y),
            _ => Unknown,
        };

    /// <summary>Bounds on the values of both.</summary>
    public Interval Hull(Interval other) => new(Math.Min(Least, other.Least), Math.Max(Greatest, other.Greatest));

    private static Interval AtEnds(Op op, Interval x) =>
        Of(Arithmetic.Apply(op, x.Least)).Hull(Of(Arithmetic.Apply(op, x.Greatest)));

    private static Interval AtCorners(Op op, Interval x, Interval y) =>
        Of(Arithmetic.Apply(op, x.Least, y.Least))
            .Hull(Of(Arithmetic.Apply(op, x.Least, y.Greatest)))
            .Hull(Of(Arithmetic.Apply(op, x.Greatest, y.Least)))
            .Hull(Of(Arithmetic.Apply(op, x.Greatest, y.Greatest)));
}
