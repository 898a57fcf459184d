using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Execution.Values;

/// <summary>Builds and reshapes arrays (section 10.3). Every result is a new array.</summary>
public static class Arrays
{
    /// <summary>How far short of a whole number of steps rounding may leave the end of a range.</summary>
    private const double RangeSlack = 1e-14;

    /// <summary>
    /// Below this the exponential is zero, which the C library takes far longer to say than other values.
    /// </summary>
    private const double Underflow = -750;

    // The common operations each get a loop with nothing else in it.
    public static Tensor Map(string place, Op op, Tensor operand)
    {
        Tensor result = operand.UnsetLike();
        double[] x = operand.Data;
        double[] target = result.Data;
        int index = 0;
        for (; op == Op.Negate && index < x.Length; index++)
        {
            target[index] = -x[index];
        }

        for (; op == Op.Exp && index < x.Length; index++)
        {
            target[index] = x[index] < Underflow ? 0 : Math.Exp(x[index]);
        }

        for (; index < x.Length; index++)
        {
            target[index] = Scalars.Apply(place, op, x[index]);
        }

        return result;
    }

    public static Tensor Map(string place, Op op, Value left, Value right)
    {
        Tensor result = ShapedLike(place, left, right);
        double[] target = result.Data;
        int index = 0;

        // A scalar is spread over the result first, so that the loops know only arrays.
        double[] x = left.Array?.Data ?? Filled(target, left.Number);
        double[] y = right.Array?.Data ?? Filled(target, right.Number);
        for (; op == Op.Multiply && index < target.Length; index++)
        {
            target[index] = x[index] * y[index];
        }

        for (; op == Op.Add && index < target.Length; index++)
        {
            target[index] = x[index] + y[index];
        }

        for (; op == Op.Subtract && index < target.Length; index++)
        {
            target[index] = x[index] - y[index];
        }

        for (; op == Op.Divide && index < target.Length; index++)
        {
            target[index] = Scalars.Divide(place, x[index], y[index]);
        }

        for (; index < target.Length; index++)
        {
            target[index] = Scalars.Apply(place, op, x[index], y[index]);
        }

        return result;
    }

    public static Tensor Stack(string place, ReadOnlySpan<Value> elements)
    {
        if (elements[0].Array is null)
        {
            Tensor vector = Tensor.Unset(place, elements.Length);
            for (int index = 0; index < elements.Length; index++)
            {
                vector.Data[index] = elements[index].Number;
            }

            return vector;
        }

        var result = Tensor.Zeros(place, [elements.Length], elements[0].Sizes);
        for (int index = 0; index < elements.Length; index++)
        {
            Tensor.RequireSameSizes(place, elements[0].Sizes, elements[index].Sizes);
            Write(elements[index], result, index);
        }

        return result;
    }

    public static Tensor Fill(string place, Value element, ReadOnlySpan<Value> sizes)
    {
        Span<int> outer = Tensor.Fit(stackalloc int[Tensor.UsualRank], sizes.Length);
        for (int dimension = 0; dimension < sizes.Length; dimension++)
        {
            outer[dimension] = Tensor.SizeFrom(place, sizes[dimension].Number);
        }

        var result = Tensor.Zeros(place, outer, element.Sizes);
        if (element.Array is null)
        {
            result.Data.AsSpan().Fill(element.Number);
            return result;
        }

        for (int index = 0; index * element.Array.Data.Length < result.Data.Length; index++)
        {
            Write(element, result, index);
        }

        return result;
    }

    public static Tensor Concatenate(string place, double dimension, ReadOnlySpan<Value> parts)
    {
        int along = (int)dimension - 1;
        Span<int> sizes = Tensor.Fit(stackalloc int[Tensor.UsualRank], parts[0].Sizes.Length);
        parts[0].Sizes.AsSpan().CopyTo(sizes);
        double total = 0;
        foreach (Value part in parts)
        {
            sizes[along] = part.Sizes[along];
            total += sizes[along];
            if (!sizes.SequenceEqual(part.Sizes))
            {
                throw Place.Error(
                    place,
                    FunctionCodes.SizeMismatch,
                    $"Arrays of sizes {Tensor.Describe(parts[0].Sizes)} and {Tensor.Describe(part.Sizes)} cannot be joined along dimension {dimension}."
                );
            }
        }

        sizes[along] = Tensor.SizeFrom(place, total);
        var result = Tensor.Zeros(place, sizes);
        for (int written = 0, run = 0; written < result.Data.Length; run++)
        {
            foreach (Value part in parts)
            {
                int length = part.Array!.CountFrom(along);
                Array.Copy(part.Array.Data, run * length, result.Data, written, length);
                written += length;
            }
        }

        return result;
    }

    /// <summary>
    /// Turns the first <paramref name="oldRank"/> dimensions into <paramref name="newRank"/>, by adding or dropping
    /// last ones of size 1.
    /// </summary>
    public static Tensor Reshape(string place, Value value, double oldRank, double newRank)
    {
        ReadOnlySpan<int> sizes = value.Sizes;
        int kept = (int)Math.Min(oldRank, newRank);
        foreach (int dropped in sizes.Slice(kept, (int)oldRank - kept))
        {
            if (dropped != 1)
            {
                throw Place.Error(
                    place,
                    FunctionCodes.SizeMismatch,
                    $"An array of size {Tensor.Describe(sizes)} cannot be cut down to {newRank} dimensions."
                );
            }
        }

        Span<int> outer = Tensor.Fit(stackalloc int[Tensor.UsualRank], (int)newRank);
        outer.Fill(1);
        sizes.Slice(0, kept).CopyTo(outer);
        return WithSizes(place, value, outer, sizes.Slice((int)oldRank));
    }

    /// <summary>Turns the first <paramref name="rank"/> dimensions into one.</summary>
    public static Tensor Vector(string place, Value value, double rank)
    {
        ReadOnlySpan<int> merged = value.Sizes.AsSpan(0, (int)rank);
        int length = 1;
        int longDimensions = 0;
        foreach (int size in merged)
        {
            length *= size;
            longDimensions += size > 1 ? 1 : 0;
        }

        return longDimensions <= 1
            ? WithSizes(place, value, [length], value.Sizes.AsSpan((int)rank))
            : throw Place.Error(
                place,
                FunctionCodes.SizeMismatch,
                $"An array of size {Tensor.Describe(merged)} is not a vector."
            );
    }

    /// <summary>The number of elements of start:step:stop (section 10.4.2.2).</summary>
    public static double RangeCount(string place, double start, double step, double stop)
    {
        double steps = (stop - start) / step;
        return double.IsFinite(steps)
            ? Math.Max(0, Math.Floor(steps + (RangeSlack * Math.Max(1, steps))) + 1)
            : throw Endless(place, start, step, stop);
    }

    public static Tensor Sequence(string place, double start, double step, double count)
    {
        var result = Tensor.Unset(place, Tensor.SizeFrom(place, count));
        for (int index = 0; index < result.Data.Length; index++)
        {
            result.Data[index] = start + (index * step);
        }

        return result;
    }

    public static Tensor Linspace(string place, double first, double last, double count)
    {
        Tensor result =
            count >= 2
                ? Tensor.Zeros(place, Tensor.SizeFrom(place, count))
                : throw Place.Error(
                    place,
                    FunctionCodes.OutsideDomain,
                    $"linspace needs at least 2 points, not {count}."
                );
        for (int index = 0; index < result.Data.Length; index++)
        {
            result.Data[index] = first + ((last - first) * index / (count - 1));
        }

        return result;
    }

    public static double Sum(Tensor array)
    {
        double sum = 0;
        foreach (double element in array.Data)
        {
            sum += element;
        }

        return sum;
    }

    /// <summary>Its elements are all to be written.</summary>
    public static Tensor ShapedLike(string place, Value left, Value right)
    {
        if (left.Array is not null && right.Array is not null)
        {
            Tensor.RequireSameSizes(place, left.Sizes, right.Sizes);
        }

        return (left.Array ?? right.Array!).UnsetLike();
    }

    private static double[] Filled(double[] target, double value)
    {
        target.AsSpan().Fill(value);
        return target;
    }

    private static EqSimException Endless(string place, double start, double step, double stop) =>
        Place.Error(place, FunctionCodes.OutsideDomain, $"The range {start}:{step}:{stop} has no end.");

    private static Tensor WithSizes(string place, Value value, ReadOnlySpan<int> outer, ReadOnlySpan<int> inner)
    {
        var result = Tensor.Zeros(place, outer, inner);
        Write(value, result, 0);
        return result;
    }

    private static void Write(Value element, Tensor target, int index)
    {
        if (element.Array is { Data: var data })
        {
            data.CopyTo(target.Data, index * data.Length);
        }
        else
        {
            target.Data[index] = element.Number;
        }
    }
}
