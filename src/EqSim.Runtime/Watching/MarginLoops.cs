using System.Numerics;
using System.Runtime.CompilerServices;

namespace EqSim.Runtime;

/// <summary>
/// The passes over all margins. None of them rounds differently at another vector width. Code with vectors is not
/// precompiled, so each asks to be optimised at its first call.
/// </summary>
internal static class MarginLoops
{
    private static int Width => Vector<double>.Count;

    /// <summary>
    /// Adds the offsets. A relation in a branch that is not taken may be undefined, and then counts as clear.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Shift(Span<double> margins, ReadOnlySpan<double> offsets)
    {
        int i = 0;
        for (; i + Width <= margins.Length; i += Width)
        {
            var margin = new Vector<double>(margins[i..]);
            Vector<double> sign = Vector.ConditionalSelect(
                Vector.LessThan(margin, Vector<double>.Zero),
                -Vector<double>.One,
                Vector<double>.One
            );
            Vector
                .ConditionalSelect(Vector.IsFinite(margin), margin + new Vector<double>(offsets[i..]), sign)
                .CopyTo(margins[i..]);
        }

        for (; i < margins.Length; i++)
        {
            margins[i] =
                double.IsFinite(margins[i]) ? margins[i] + offsets[i]
                : margins[i] < 0 ? -1
                : 1;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void RaisePeaks(Span<double> peaks, ReadOnlySpan<double> margins)
    {
        int i = 0;
        for (; i + Width <= margins.Length; i += Width)
        {
            Vector.MaxNative(new Vector<double>(margins[i..]), new Vector<double>(peaks[i..])).CopyTo(peaks[i..]);
        }

        for (; i < margins.Length; i++)
        {
            peaks[i] = Math.Max(peaks[i], margins[i]);
        }
    }

    /// <summary>
    /// The first position from a start at which a margin is below a bound, or the length if there is none.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int NextBelow(ReadOnlySpan<double> margins, double bound, int start)
    {
        while (
            start + Width <= margins.Length
            && !Vector.LessThanAny(new Vector<double>(margins[start..]), new Vector<double>(bound))
        )
        {
            start += Width;
        }

        while (start < margins.Length && !(margins[start] < bound))
        {
            start++;
        }

        return start;
    }
}
