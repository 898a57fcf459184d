using EqSim.Execution.Values;

namespace EqSim.Externals;

/// <summary>A view of a matrix, indexed from zero.</summary>
internal readonly record struct MatrixView(
    double[] Data,
    int Rows,
    int Columns,
    int RowStride,
    int ColumnStride = 1,
    int Offset = 0
)
{
    public MatrixView Transposed => new(Data, Columns, Rows, ColumnStride, RowStride, Offset);

    public MatrixView UpsideDown => this with { RowStride = -RowStride, Offset = Offset + ((Rows - 1) * RowStride) };

    /// <summary>With rows and columns both counted from the end.</summary>
    public MatrixView Reversed => UpsideDown.Transposed.UpsideDown.Transposed;

    public ref double this[int row, int column] => ref Data[Offset + (row * RowStride) + (column * ColumnStride)];

    public static MatrixView Zeros(int rows, int columns) => new(new double[rows * columns], rows, columns, columns);

    public static MatrixView Identity(int order) => Zeros(order, order).Fill((i, j) => i == j ? 1 : 0);

    /// <summary>The upper left corner of an argument; a vector is one column.</summary>
    public static MatrixView Of(ExternalArguments call, int position, int rows, int columns)
    {
        Tensor array = call.Array(position);
        return rows >= 0 && columns >= 0 && rows <= array.Sizes[0] && columns <= array.CountFrom(1)
            ? new MatrixView(array.Data, rows, columns, array.CountFrom(1))
            : throw call.Misdeclared(
                position,
                FormattableString.Invariant($"a matrix of at least {rows} by {columns}")
            );
    }

    public MatrixView Part(int row, int column, int rows, int columns) =>
        this with
        {
            Rows = rows,
            Columns = columns,
            Offset = Offset + (row * RowStride) + (column * ColumnStride),
        };

    public MatrixView Fill(Func<int, int, double> element)
    {
        for (int i = 0; i < Rows; i++)
        {
            for (int j = 0; j < Columns; j++)
            {
                this[i, j] = element(i, j);
            }
        }

        return this;
    }

    public MatrixView CopyFrom(MatrixView source) => Fill((i, j) => source[i, j]);

    public MatrixView Times(MatrixView right)
    {
        MatrixView left = this;
        return Zeros(Rows, right.Columns)
            .Fill((i, j) => Enumerable.Range(0, left.Columns).Sum(k => left[i, k] * right[k, j]));
    }

    public void SwapRows(int first, int second)
    {
        for (int j = 0; j < Columns; j++)
        {
            (this[first, j], this[second, j]) = (this[second, j], this[first, j]);
        }
    }

    /// <summary>The Frobenius norm, scaled so that it cannot overflow on the way.</summary>
    public double Length()
    {
        double scale = Elements().Select(Math.Abs).DefaultIfEmpty().Max();
        return scale == 0 ? 0 : scale * Math.Sqrt(Elements().Sum(element => element / scale * (element / scale)));
    }

    public IEnumerable<double> Elements()
    {
        for (int index = 0; index < Rows * Columns; index++)
        {
            yield return this[index / Columns, index % Columns];
        }
    }
}
