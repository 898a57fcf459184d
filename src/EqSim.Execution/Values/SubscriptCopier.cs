namespace EqSim.Execution.Values;

/// <summary>
/// Moves the elements that subscripts select between an array and a part of the selection's sizes, in runs of adjacent
/// ones.
/// </summary>
internal ref struct SubscriptCopier
{
    private readonly Tensor array;
    private readonly ReadOnlySpan<Value> subscripts;
    private readonly Tensor part;
    private readonly int runLength;

    // What the array was before it is written to, since it may also be the value or a subscript. Null for reading.
    private readonly Tensor? original;
    private int moved;

    private SubscriptCopier(Tensor array, ReadOnlySpan<Value> subscripts, Tensor part, Tensor? original)
    {
        while (subscripts is [.., { IsAll: true }])
        {
            subscripts = subscripts.Slice(0, subscripts.Length - 1);
        }

        this.subscripts = subscripts;
        this.array = array;
        this.part = part;
        this.original = original;
        runLength = array.CountFrom(subscripts.Length);
    }

    public static Tensor Read(string place, Tensor array, ReadOnlySpan<Value> subscripts)
    {
        var part = Tensor.Zeros(place, SizesOf(place, array, subscripts, stackalloc int[Tensor.UsualRank]));
        new SubscriptCopier(array, subscripts, part, null).Move(0, 0);
        return part;
    }

    public static void Write(string place, Tensor array, ReadOnlySpan<Value> subscripts, Tensor value)
    {
        Tensor.RequireSameSizes(
            place,
            SizesOf(place, array, subscripts, stackalloc int[Tensor.UsualRank]),
            value.Sizes
        );
        bool isAlsoRead = value == array;
        foreach (Value subscript in subscripts)
        {
            isAlsoRead |= subscript.Array == array;
        }

        Tensor original = isAlsoRead ? array.Copy() : array;
        new SubscriptCopier(array, subscripts, value == array ? original : value, original).Move(0, 0);
    }

    /// <summary>Also checks every subscript.</summary>
    private static Span<int> SizesOf(string place, Tensor array, ReadOnlySpan<Value> subscripts, Span<int> room)
    {
        Span<int> sizes = Tensor.Fit(room, array.Rank);
        int rank = 0;
        for (int dimension = 0; dimension < array.Rank; dimension++)
        {
            if (dimension >= subscripts.Length || subscripts[dimension].IsAll)
            {
                sizes[rank++] = array.Sizes[dimension];
            }
            else if (subscripts[dimension].Array is { Data: var indices })
            {
                sizes[rank++] = indices.Length;
                foreach (double index in indices)
                {
                    array.Offset(place, dimension, index);
                }
            }
            else
            {
                array.Offset(place, dimension, subscripts[dimension].Number);
            }
        }

        return sizes.Slice(0, rank);
    }

    /// <param name="position">Among all choices in the dimensions before this one.</param>
    private void Move(int dimension, int position)
    {
        if (part.Data.Length == 0)
        {
            return;
        }

        if (dimension == subscripts.Length)
        {
            Span<double> inArray = array.Data.AsSpan(position * runLength, runLength);
            Span<double> inPart = part.Data.AsSpan(moved, runLength);
            (original is null ? inArray : inPart).CopyTo(original is null ? inPart : inArray);
            moved += runLength;
            return;
        }

        Value subscript =
            original is not null && subscripts[dimension].Array == array ? original : subscripts[dimension];
        int size = array.Sizes[dimension];
        bool isAll = subscript.IsAll;
        for (int choice = 0, count = isAll ? size : subscript.Array?.Data.Length ?? 1; choice < count; choice++)
        {
            Move(dimension + 1, (position * size) + (isAll ? choice : (int)subscript.ElementAt(choice) - 1));
        }
    }
}
