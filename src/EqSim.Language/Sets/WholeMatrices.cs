using EqSim.Equations;
using EqSim.Language.Scalars;
using EqSim.Symbolic;

namespace EqSim.Language.Sets;

/// <summary>Joins, turns and multiplies arrays of which some have axes. Their sizes are known to fit.</summary>
internal sealed class WholeMatrices(ExprPool pool, WholeArrays wholeArrays, SetPolicy policy)
{
    /// <summary>Adds or drops dimensions of size 1.</summary>
    public SymbolicValue Reshape(SymbolicValue array, int[] sizes, SourceSpan span)
    {
        int[] from = [.. Enumerable.Range(0, array.Sizes.Length).Where(dimension => array.Sizes[dimension] != 1)];
        int[] to = [.. Enumerable.Range(0, sizes.Length).Where(dimension => sizes[dimension] != 1)];
        return wholeArrays.Tabulate(
            sizes,
            [
                .. sizes.Select(
                    (size, dimension) => size != 1 && array.Layout!.IsAxis(from[Array.IndexOf(to, dimension)])
                ),
            ],
            at =>
                wholeArrays.At(
                    array,
                    [
                        .. array.Sizes.Select(
                            (size, dimension) => size == 1 ? pool.One : at[to[Array.IndexOf(from, dimension)]]
                        ),
                    ]
                ),
            span
        );
    }

    public SymbolicValue Transpose(SymbolicValue array, SourceSpan span)
    {
        static T[] Swapped<T>(T[] all) => [all[1], all[0], .. all.Skip(2)];
        return wholeArrays.Tabulate(
            Swapped(array.Sizes),
            Swapped(WholeArrays.AxesOf(array)),
            at => wholeArrays.At(array, Swapped(at)),
            span
        );
    }

    /// <param name="parts">None is empty along the dimension.</param>
    public SymbolicValue Concatenate(int dimension, SymbolicValue[] parts, int[] sizes, SourceSpan span)
    {
        bool IsShort(SymbolicValue part) =>
            policy.IsShort(part.Sizes[dimension]) && !WholeArrays.AxesOf(part)[dimension];
        bool[] axes = wholeArrays.CommonAxes(parts, sizes.Length);
        axes[dimension] = wholeArrays.CommonAxes(Array.FindAll(parts, part => !IsShort(part)), sizes.Length)[dimension];

        // Each element of a short part is a case of its own.
        List<Stretch> stretches = [];
        int before = 0;
        foreach (SymbolicValue part in parts)
        {
            int size = part.Sizes[dimension];
            stretches.AddRange(
                IsShort(part)
                    ? Enumerable.Range(1, size).Select(position => new Stretch(part, before, before + position, true))
                    : [new Stretch(part, before, before + size, false)]
            );
            before += size;
        }

        return wholeArrays.Tabulate(sizes, axes, at => Among(stretches, dimension, at, span), span);
    }

    /// <summary>Whether a product has an axis, or sums along one. Any other is all spelt out.</summary>
    public static bool KeepsAxis(SymbolicValue left, SymbolicValue right)
    {
        if (left.Layout is null && right.Layout is null)
        {
            return false;
        }

        bool[] leftAxes = WholeArrays.AxesOf(left);
        bool[] rightAxes = WholeArrays.AxesOf(right);
        return (leftAxes[^1] && rightAxes[0]) || leftAxes is [true, _] || rightAxes is [_, true];
    }

    public SymbolicValue Multiply(SymbolicValue left, SymbolicValue right, SourceSpan span)
    {
        int rowRank = left.Sizes.Length - 1;
        bool[] leftAxes = WholeArrays.AxesOf(left);
        bool[] rightAxes = WholeArrays.AxesOf(right);

        // Where either is spelt out, so is the sum, which then leaves out the terms that are zero.
        bool[] innerAxis = [leftAxes[rowRank] && rightAxes[0]];
        return wholeArrays.Tabulate(
            [.. left.Sizes.Take(rowRank), .. right.Sizes.Skip(1)],
            [.. leftAxes.Take(rowRank), .. rightAxes.Skip(1)],
            at => Sum(wholeArrays.Tabulate([right.Sizes[0]], innerAxis, inner => Term(at, inner[0]), span)),
            span
        );

        Expr Term(Expr[] at, Expr inner)
        {
            Expr factor = wholeArrays.At(left, [.. at.Take(rowRank), inner]).Scalar;
            return factor.IsZero ? factor : factor * wholeArrays.At(right, [inner, .. at.Skip(rowRank)]).Scalar;
        }
    }

    /// <summary>The product with a diagonal matrix, which scales the first or the last dimension of an array.</summary>
    /// <param name="diagonal">A vector that has an axis, or one scalar for all.</param>
    public SymbolicValue Scale(SymbolicValue array, int dimension, SymbolicValue diagonal, SourceSpan span) =>
        wholeArrays.Tabulate(
            array.Sizes,
            WholeArrays.AxesOf(array),
            at =>
                (diagonal.IsScalar ? diagonal : wholeArrays.At(diagonal, [at[dimension]])).Scalar
                * wholeArrays.At(array, at).Scalar,
            span
        );

    private Expr Sum(SymbolicValue terms) =>
        terms.Layout is null
            ? pool.Sum(terms.Scalars().FindAll(term => !term.IsZero))
            : wholeArrays.Total(Op.Add, terms);

    private SymbolicValue Among(List<Stretch> stretches, int dimension, Expr[] at, SourceSpan span)
    {
        Expr position = at[dimension];
        SymbolicValue From(Stretch stretch)
        {
            Expr[] own = [.. at];
            own[dimension] =
                (stretch.IsSingle ? pool.Constant(stretch.Last) : position) - pool.Constant(stretch.Before);
            return wholeArrays.At(stretch.Part, own);
        }

        if (position.IsConstant)
        {
            return From(stretches.First(stretch => position.Value <= stretch.Last));
        }

        SymbolicValue chosen = From(stretches[^1]);
        for (int i = stretches.Count - 2; i >= 0; i--)
        {
            Expr isHere = pool.Apply(Op.LessOrEqual, position, pool.Constant(stretches[i].Last));
            chosen = ValueShapes.Choose(isHere, From(stretches[i]), chosen, span);
        }

        return chosen;
    }

    /// <summary>The positions of a concatenation, up to the last, that come from one part.</summary>
    /// <param name="Before">How many positions come before the part.</param>
    private sealed record Stretch(SymbolicValue Part, int Before, int Last, bool IsSingle);
}
