using System.Runtime.CompilerServices;
using EqSim.Equations;

namespace EqSim.Execution.Values;

/// <summary>An array of any rank, whose last index runs fastest. Subscripts count from 1 and are checked.</summary>
public sealed class Tensor
{
    /// <summary>The sizes of an array of up to this rank are worked out on the stack.</summary>
    public const int UsualRank = 8;

    private const int MostElements = 100_000_000;

    public Tensor(int[] sizes, double[] data)
    {
        Sizes = sizes;
        Data = data;
    }

    /// <summary>May be shared between arrays: never write to it.</summary>
    public int[] Sizes { get; }

    public double[] Data { get; }

    public int Rank => Sizes.Length;

    /// <summary>Reads an array whose elements lie at regular distances among other scalars.</summary>
    public static Tensor Gather(
        ReadOnlySpan<double> source,
        int offset,
        ReadOnlySpan<int> sizes,
        ReadOnlySpan<int> strides
    )
    {
        Tensor result = Unset("", sizes);
        if (CountIfAdjacent(sizes, strides) > 0)
        {
            source.Slice(offset, result.Data.Length).CopyTo(result.Data);
            return result;
        }

        for (int index = 0; index < result.Data.Length; index++)
        {
            result.Data[index] = source[offset + Distance(index, sizes, strides)];
        }

        return result;
    }

    public static Tensor Gather(ReadOnlySpan<double> source, int offset, int[] sizes, ReadOnlySpan<int> strides) =>
        Gather(source, offset, new ReadOnlySpan<int>(sizes), strides);

    /// <summary>The reverse of gathering, for a result that must have these sizes.</summary>
    public void Scatter(
        string place,
        Span<double> target,
        int offset,
        ReadOnlySpan<int> sizes,
        ReadOnlySpan<int> strides
    )
    {
        if (!sizes.SequenceEqual(Sizes) && !(Data.Length == 0 && sizes.IndexOf(0) >= 0))
        {
            throw Place.Error(
                place,
                FunctionCodes.SizeMismatch,
                $"The function gave a result of size {Describe(Sizes)}, where the model needs {Describe(sizes)}.",
                "The size of a result that enters equations cannot change during a run."
            );
        }

        if (CountIfAdjacent(sizes, strides) > 0)
        {
            Data.AsSpan().CopyTo(target.Slice(offset));
            return;
        }

        for (int index = 0; index < Data.Length; index++)
        {
            target[offset + Distance(index, sizes, strides)] = Data[index];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref double At(string place, double index)
    {
        double[] data = Data;
        int offset = OffsetOf(index);
        if ((uint)offset >= (uint)data.Length)
        {
            throw OutOfRange(place, 0, index);
        }

        return ref data[offset];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref double At(string place, double row, double column) =>
        ref Data[(Offset(place, 0, row) * Sizes[1]) + Offset(place, 1, column)];

    public ref double At(string place, ReadOnlySpan<Value> subscripts)
    {
        int offset = 0;
        for (int dimension = 0; dimension < subscripts.Length; dimension++)
        {
            offset = (offset * Sizes[dimension]) + Offset(place, dimension, subscripts[dimension].Number);
        }

        return ref Data[offset];
    }

    /// <summary>The elements that the subscripts select. Dimensions beyond the last subscript are kept whole.</summary>
    public Tensor Slice(string place, ReadOnlySpan<Value> subscripts) => SubscriptCopier.Read(place, this, subscripts);

    public void SetSlice(string place, Tensor value, ReadOnlySpan<Value> subscripts) =>
        SubscriptCopier.Write(place, this, subscripts, value);

    public Tensor Copy()
    {
        Tensor copy = UnsetLike();
        Data.AsSpan().CopyTo(copy.Data);
        return copy;
    }

    public Tensor ZerosLike() =>
        TensorPool.TryLend(Sizes, Data.Length)?.Cleared() ?? new(Sizes, new double[Data.Length]);

    /// <summary>Its elements are all to be written.</summary>
    internal Tensor UnsetLike() => TensorPool.TryLend(Sizes, Data.Length) ?? new(Sizes, new double[Data.Length]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Size(string place, double dimension) =>
        dimension >= 1 && dimension <= Rank ? Sizes[(int)dimension - 1] : throw NoDimension(place, dimension);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double RequireSize(string place, double dimension, double size) =>
        Sizes[(int)dimension - 1] == size ? size : throw OtherSize(place, dimension, size);

    public static Tensor Zeros(string place, params ReadOnlySpan<int> sizes)
    {
        int count = CountOf(place, sizes);
        return TensorPool.TryLend(sizes, count)?.Cleared() ?? new Tensor(sizes.ToArray(), new double[count]);
    }

    /// <summary>Its elements are all to be written.</summary>
    internal static Tensor Unset(string place, params ReadOnlySpan<int> sizes)
    {
        int count = CountOf(place, sizes);
        return TensorPool.TryLend(sizes, count) ?? new Tensor(sizes.ToArray(), new double[count]);
    }

    /// <summary>With the outer dimensions before the inner ones.</summary>
    public static Tensor Zeros(string place, ReadOnlySpan<int> outer, ReadOnlySpan<int> inner)
    {
        Span<int> sizes = Fit(stackalloc int[UsualRank], outer.Length + inner.Length);
        outer.CopyTo(sizes);
        inner.CopyTo(sizes.Slice(outer.Length));
        return Zeros(place, sizes);
    }

    /// <summary>Room for the sizes of this many dimensions.</summary>
    public static Span<int> Fit(Span<int> room, int rank) => rank <= room.Length ? room.Slice(0, rank) : new int[rank];

    public static int SizeFrom(string place, double size) =>
        size >= 0 && size <= MostElements ? (int)size : throw NoSize(place, size);

    public static string Describe(ReadOnlySpan<int> sizes) => $"[{string.Join(", ", sizes.ToArray())}]";

    public static void RequireSameSizes(string place, ReadOnlySpan<int> left, ReadOnlySpan<int> right)
    {
        if (left != right && !left.SequenceEqual(right))
        {
            throw Mismatch(place, left, right);
        }
    }

    /// <summary>How many elements one step in the dimension before this one spans.</summary>
    public int CountFrom(int dimension)
    {
        int count = 1;
        for (; dimension < Rank; dimension++)
        {
            count *= Sizes[dimension];
        }

        return count;
    }

    /// <summary>The number of elements if these strides put them side by side, and otherwise zero.</summary>
    public static int CountIfAdjacent(ReadOnlySpan<int> sizes, ReadOnlySpan<int> strides)
    {
        int count = 1;
        for (int dimension = sizes.Length - 1; dimension >= 0; dimension--)
        {
            if (sizes[dimension] > 1 && strides[dimension] != count)
            {
                return 0;
            }

            count *= sizes[dimension];
        }

        return count;
    }

    public static int Distance(int index, ReadOnlySpan<int> sizes, ReadOnlySpan<int> strides)
    {
        int distance = 0;
        for (int dimension = sizes.Length - 1; dimension > 0; dimension--)
        {
            index = Math.DivRem(index, sizes[dimension], out int position);
            distance += position * strides[dimension];
        }

        return sizes.Length == 0 ? 0 : distance + (index * strides[0]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Offset(string place, int dimension, double index)
    {
        int offset = OffsetOf(index);
        return (uint)offset < (uint)Sizes[dimension] ? offset : throw OutOfRange(place, dimension, index);
    }

    internal static EqSimException OutOfRange(string place, ReadOnlySpan<int> sizes, int dimension, double index) =>
        Place.Error(
            place,
            FunctionCodes.IndexOutOfRange,
            $"The subscript {index} is outside dimension {dimension + 1} of an array of size {Describe(sizes)}.",
            "Subscripts count from 1."
        );

    // What is not a number or is too large gives no offset of an element, in whichever way the processor converts it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int OffsetOf(double index) =>
#if NET
        double.ConvertToIntegerNative<int>(index) - 1;
#else
        index >= 1 && index <= MostElements ? (int)index - 1 : -1;
#endif

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CountOf(string place, ReadOnlySpan<int> sizes)
    {
        double count = 1;
        foreach (int size in sizes)
        {
            count *= size;
        }

        return count <= MostElements ? (int)count : throw TooLarge(place, sizes);
    }

    // The messages are made apart, or every call would clear the room that they take on the stack.
    private static EqSimException TooLarge(string place, ReadOnlySpan<int> sizes) =>
        Place.Error(place, FunctionCodes.SizeMismatch, $"An array of size {Describe(sizes)} is too large.");

    private static EqSimException NoSize(string place, double size) =>
        Place.Error(place, FunctionCodes.SizeMismatch, $"An array cannot have {size} elements.");

    private static EqSimException Mismatch(string place, ReadOnlySpan<int> left, ReadOnlySpan<int> right) =>
        Place.Error(
            place,
            FunctionCodes.SizeMismatch,
            $"The sizes {Describe(left)} and {Describe(right)} do not match."
        );

    private EqSimException NoDimension(string place, double dimension) =>
        Place.Error(
            place,
            FunctionCodes.IndexOutOfRange,
            $"An array of size {Describe(Sizes)} has no dimension {dimension}."
        );

    private EqSimException OtherSize(string place, double dimension, double size) =>
        Place.Error(
            place,
            FunctionCodes.SizeMismatch,
            $"Dimension {dimension} is declared with size {size}, but the value has size {Describe(Sizes)}.",
            "Make the two agree, or declare the dimension as ':'."
        );

    private EqSimException OutOfRange(string place, int dimension, double index) =>
        OutOfRange(place, Sizes, dimension, index);

    private Tensor Cleared()
    {
        Data.AsSpan().Clear();
        return this;
    }
}
