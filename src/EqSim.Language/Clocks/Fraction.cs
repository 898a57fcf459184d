using System.Globalization;
using System.Numerics;

namespace EqSim.Language.Clocks;

/// <summary>An exact rational number, in lowest terms.</summary>
internal readonly record struct Fraction
{
    public Fraction(BigInteger numerator, BigInteger denominator)
    {
        BigInteger divisor = BigInteger.GreatestCommonDivisor(numerator, denominator) * denominator.Sign;
        Numerator = numerator / divisor;
        Denominator = denominator / divisor;
    }

    public static Fraction Zero { get; } = new(0, 1);

    public static Fraction One { get; } = new(1, 1);

    public BigInteger Numerator { get; }

    public BigInteger Denominator { get; }

    public bool IsWhole => Denominator.IsOne;

    public double Value => (double)Numerator / (double)Denominator;

    public static Fraction operator +(Fraction left, Fraction right) =>
        new(
            (left.Numerator * right.Denominator) + (right.Numerator * left.Denominator),
            left.Denominator * right.Denominator
        );

    public static Fraction operator -(Fraction left, Fraction right) =>
        left + new Fraction(-right.Numerator, right.Denominator);

    public static Fraction operator *(Fraction left, Fraction right) =>
        new(left.Numerator * right.Numerator, left.Denominator * right.Denominator);

    public static Fraction operator /(Fraction left, Fraction right) =>
        new(left.Numerator * right.Denominator, left.Denominator * right.Numerator);

    /// <summary>Of two whole numbers.</summary>
    public static Fraction Of(double numerator, double denominator = 1) =>
        new(new BigInteger(numerator), new BigInteger(denominator));

    public override string ToString() =>
        Numerator.ToString(CultureInfo.InvariantCulture)
        + (IsWhole ? "" : "/" + Denominator.ToString(CultureInfo.InvariantCulture));
}
