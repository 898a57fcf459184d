using System.Runtime.CompilerServices;
using EqSim.Execution;

namespace EqSim.Externals;

/// <summary>
/// The commonest look-ups in a table of curves, for generated code to try before it packs the arguments. Each gives the
/// same bits as the function that it stands for, or else false.
/// </summary>
public static class CurveShortcuts
{
    /// <summary>How many each takes: the table, the output and the point.</summary>
    public const int Arguments = 3;

    /// <summary>For <see cref="TableLibrary.CurveValue"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryValue(FunctionContext context, double table, double output, double x, out double value)
    {
        value = 0;
        return (int)output == output
            && context.Objects.Find(table) is CurveTable curves
            && (curves.TryOnLine((int)output, x, out value) || curves.TryBetweenKnots((int)output, x, out value));
    }

    /// <summary>For <see cref="KnotPlaces.OnCurve"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryPlace(FunctionContext context, double table, double output, double x, out double place)
    {
        place = 0;
        if (
            context.Objects.Find(table) is not CurveTable { Axis: { Extrapolation: not Extrapolation.Periodic } axis }
            || !axis.TryPiece(x, out int left, out double share)
        )
        {
            return false;
        }

        place = left + share;
        return true;
    }
}
