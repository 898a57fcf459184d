using EqSim.Symbolic;

namespace EqSim.Equations;

/// <summary>
/// A probe is the argument of an operation that can do much within a short step. While no probe passes what its kind
/// names, the equations are as smooth as the time and the states are, and a few samples tell all about them.
/// </summary>
public enum ProbeKind : byte
{
    /// <summary>A corner or a jump at zero.</summary>
    Corner,

    /// <summary>
    /// As a corner, for a divisor or the argument of a root or a logarithm, which is also sharp where it only comes
    /// near zero.
    /// </summary>
    Pole,

    /// <summary>A corner or a jump at each whole number.</summary>
    Steps,

    /// <summary>An oscillation with a period of about 2π.</summary>
    Wave,

    /// <summary>A smooth rise or peak near zero, about 1 wide.</summary>
    Bump,

    /// <summary>A signal that is stored as straight lines between the looks, and must stay near those.</summary>
    Line,
}

/// <summary>Which operations need probes, in equations and in functions alike.</summary>
public static class Sharpness
{
    // Up to this power, a polynomial is no sharper than the products that have no probes.
    private const double GreatestGentlePower = 4;

    /// <summary>Whether the difference of the two arguments is a <see cref="ProbeKind.Corner"/>.</summary>
    public static bool Compares(Op op) => op is Op.Min or Op.Max or Op.Less or Op.LessOrEqual;

    /// <summary>The kind of probe that an argument is by itself, if any.</summary>
    /// <param name="exponent">Of a power, if it is constant.</param>
    public static ProbeKind? OfArgument(Op op, int position, double? exponent) =>
        op switch
        {
            Op.Abs or Op.Sign => ProbeKind.Corner,
            Op.Sqrt or Op.Log or Op.Log10 or Op.Atan2 => ProbeKind.Pole,
            Op.Divide when position == 1 => ProbeKind.Pole,
            Op.Power when position == 0 && !(exponent >= 0 && exponent % 1 == 0) => ProbeKind.Pole,
            Op.Floor or Op.Ceiling or Op.Truncate or Op.Asin or Op.Acos or Op.Tan => ProbeKind.Steps,
            Op.Sin or Op.Cos => ProbeKind.Wave,
            Op.Exp or Op.Tanh or Op.Atan or Op.Sinh or Op.Cosh => ProbeKind.Bump,
            _ => null,
        };

    /// <summary>
    /// Whether an operation needs no probe, because that of its argument already resolves it. The edge tanh(tan(x)) is
    /// as wide as the tangent's period, however far the tangent itself goes.
    /// </summary>
    public static bool IsResolvedBy(Op op, Op? argument) => op is Op.Tanh or Op.Atan && argument == Op.Tan;

    /// <summary>What that argument is multiplied by, so that the poles of tan fall on whole numbers.</summary>
    public static double ScaleOf(Op op) => op == Op.Tan ? 2 / Math.PI : 1;

    /// <summary>
    /// Whether the logarithm of the result is a <see cref="ProbeKind.Bump"/>, as the argument of exp is.
    /// </summary>
    public static bool IsSteepPower(Op op, double? exponent) =>
        op == Op.Power && (exponent is not { } known || Math.Abs(known) > GreatestGentlePower);
}
