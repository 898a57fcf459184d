using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Sets;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>Matrix and vector algebra on symbolic values (sections 10.3.5, 10.4.2 and 10.6).</summary>
internal sealed class SymbolicMatrices(ExprPool pool, Budget budget, WholeMatrices wholeMatrices)
{
    public static SymbolicValue Make(int rows, int columns, Func<int, int, Expr> entry, SourceSpan span) =>
        SymbolicValue.Of(
            [rows, columns],
            [
                .. Enumerable
                    .Range(0, ValueShapes.Count([rows, columns], span))
                    .Select(offset => (SymbolicValue)entry(offset / columns, offset % columns)),
            ]
        );

    public SymbolicValue Apply(Builtin builtin, SymbolicValue[] arguments, SourceSpan span)
    {
        SymbolicValue first = arguments[0];
        SymbolicValue last = arguments[^1];
        int rows = first.Sizes[0];
        if (builtin is Builtin.Cross or Builtin.Skew && (rows != 3 || last.Sizes[0] != 3))
        {
            throw new EqSimException(
                SemanticCodes.SizeMismatch,
                "'cross' and 'skew' take vectors of three elements.",
                span,
                "Check the sizes."
            );
        }

        return builtin switch
        {
            Builtin.Transpose => first.Layout is null ? Transpose(first) : wholeMatrices.Transpose(first, span),
            Builtin.MatrixProduct => Multiply(first, last, span),
            Builtin.Diagonal => Make(rows, rows, (row, column) => row == column ? X(row) : pool.Zero, span),
            Builtin.OuterProduct => Make(rows, last.Sizes[0], (row, column) => X(row) * Y(column), span),
            Builtin.Symmetric => Make(
                Order(first, span),
                rows,
                (row, column) => X((Math.Min(row, column) * rows) + Math.Max(row, column)),
                span
            ),
            Builtin.Cross => SymbolicValue.Vector([
                (X(1) * Y(2)) - (X(2) * Y(1)),
                (X(2) * Y(0)) - (X(0) * Y(2)),
                (X(0) * Y(1)) - (X(1) * Y(0)),
            ]),
            _ => SymbolicValue.Of([3, 3], [pool.Zero, -X(2), X(1), X(2), pool.Zero, -X(0), -X(1), X(0), pool.Zero]),
        };

        Expr X(int offset) => first.Elements[offset].Scalar;

        Expr Y(int offset) => last.Elements[offset].Scalar;
    }

    public SymbolicValue Power(SymbolicValue matrix, double exponent, SourceSpan span)
    {
        int order = Order(matrix, span);
        if (exponent < 0)
        {
            throw new EqSimException(
                SemanticCodes.SizeMismatch,
                "The power of a matrix cannot be negative.",
                span,
                "Solve a linear equation instead of inverting."
            );
        }

        SymbolicValue result = Make(order, order, (row, column) => pool.Constant(row == column), span);
        for (; exponent >= 1; exponent = Math.Floor(exponent / 2))
        {
            result = exponent % 2 == 1 ? Multiply(result, matrix, span) : result;
            matrix = exponent >= 2 ? Multiply(matrix, matrix, span) : matrix;
        }

        return result;
    }

    public SymbolicValue Concatenate(int dimension, SymbolicValue[] parts, SourceSpan span)
    {
        // An empty part whose other sizes are unknown goes with anything.
        SymbolicValue[] filled = [.. parts.Where(part => part.Sizes[dimension] > 0)];
        int[] sizes = [.. (filled.Length > 0 ? filled : parts)[0].Sizes];
        foreach (
            SymbolicValue part in filled.Where(part =>
                part.Sizes.Where((size, i) => i != dimension && size != sizes[i]).Any()
            )
        )
        {
            throw ValueShapes.Mismatch("The arrays that are joined", sizes, part.Sizes, span);
        }

        sizes[dimension] = filled.Sum(part => part.Sizes[dimension]);
        if (Array.Exists(filled, part => part.Layout is not null))
        {
            return wholeMatrices.Concatenate(dimension, filled, sizes, span);
        }

        int blocks = ValueShapes.Count(sizes.AsSpan(0, dimension));
        var elements = new SymbolicValue[ValueShapes.Count(sizes, span)];
        for (int block = 0, next = 0; block < blocks; block++)
        {
            foreach (SymbolicValue part in filled)
            {
                int length = part.Elements.Length / blocks;
                Array.Copy(part.Elements, block * length, elements, next, length);
                next += length;
            }
        }

        return SymbolicValue.Of(sizes, elements);
    }

    private static int Order(SymbolicValue matrix, SourceSpan span) =>
        matrix.Sizes[0] == matrix.Sizes[1]
            ? matrix.Sizes[0]
            : throw new EqSimException(
                SemanticCodes.SizeMismatch,
                $"The matrix must be square, but its size is {ValueShapes.Describe(matrix.Sizes)}.",
                span,
                "Check the sizes."
            );

    private static SymbolicValue Transpose(SymbolicValue array)
    {
        int rows = array.Sizes[0];
        int columns = array.Sizes[1];
        return SymbolicValue.Of(
            [columns, rows, .. array.Sizes.Skip(2)],
            [
                .. Enumerable
                    .Range(0, rows * columns)
                    .SelectMany(offset =>
                        ValueShapes.Slice(array, 2, (offset % rows * columns) + (offset / rows)).Elements
                    ),
            ]
        );
    }

    private SymbolicValue Multiply(SymbolicValue left, SymbolicValue right, SourceSpan span)
    {
        int inner = right.Sizes[0];
        int rows = left.Sizes.Length == 2 ? left.Sizes[0] : 1;
        int columns = right.Sizes.Length == 2 ? right.Sizes[1] : 1;
        if (left.Sizes[^1] != inner && rows > 0)
        {
            throw new EqSimException(
                SemanticCodes.SizeMismatch,
                $"Arrays of sizes {ValueShapes.Describe(left.Sizes)} and {ValueShapes.Describe(right.Sizes)} cannot be multiplied.",
                span,
                "The last size of the first must equal the first size of the second."
            );
        }

        if (WholeMatrices.KeepsAxis(left, right) && rows > 0)
        {
            return wholeMatrices.Multiply(left, right, span);
        }

        budget.Spend((long)rows * inner * columns, span);
        SymbolicValue[] lefts = left.Elements;
        SymbolicValue[] rights = right.Elements;
        SymbolicValue product = Make(
            rows,
            columns,
            (row, column) =>
                pool.Sum([
                    .. Enumerable
                        .Range(0, inner)
                        .Select(k => lefts[(row * inner) + k].Scalar * rights[(k * columns) + column].Scalar)
                        .Where(term => !term.IsZero),
                ]),
            span
        );
        return SymbolicValue.Of([.. left.Sizes.Take(left.Sizes.Length - 1), .. right.Sizes.Skip(1)], product.Elements);
    }
}
