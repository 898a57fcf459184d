using System.Numerics;
using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>Quick tests of all the elements of an array, before any one of them is looked at.</summary>
internal static class ArrayValues
{
    public static bool AreFinite(ReadOnlySpan<double> values, PlanArray array)
    {
        for (long line = 0; line < array.Count; line += array.LineLength)
        {
            if (!IsLineWithin(values, array, array.AddressOf(line).Slot, double.MinValue, double.MaxValue))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether the elements of one line lie between two bounds. NaN does not.</summary>
    /// <param name="slot">Of the line's first element.</param>
    public static bool IsLineWithin(ReadOnlySpan<double> values, PlanArray array, int slot, double min, double max)
    {
        var (low, high) = array.IsNegated ? (-max, -min) : (min, max);
        int step = Math.Abs(array.LineStep.Slot);
        int extent = step * (array.LineLength - 1);
        ReadOnlySpan<double> line = values.Slice(array.LineStep.Slot < 0 ? slot - extent : slot, extent + 1);
        int next = 0;
        for (; step == 1 && next + Vector<double>.Count <= line.Length; next += Vector<double>.Count)
        {
            var some = new Vector<double>(line[next..]);
            if (
                !Vector.GreaterThanOrEqualAll(some, new Vector<double>(low))
                || !Vector.LessThanOrEqualAll(some, new Vector<double>(high))
            )
            {
                return false;
            }
        }

        for (; next < line.Length; next += Math.Max(step, 1))
        {
            if (!(line[next] >= low && line[next] <= high))
            {
                return false;
            }
        }

        return true;
    }
}
