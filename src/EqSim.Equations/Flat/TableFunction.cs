using EqSim.Symbolic;

namespace EqSim.Equations;

public enum TableAccess : byte
{
    /// <summary>Size, term: combines the term over all rows.</summary>
    Total,

    /// <summary>Size, column, position: the value in one row.</summary>
    Pick,

    /// <summary>
    /// Size, then n first values, n columns and n steps: a loop over the rows in order. In each row the columns hold the values
    /// so far, and the steps give the next. The outputs are the last.
    /// </summary>
    Fold,
}

/// <summary>Reads a table from outside its rows. The first argument is the table's size. Planning replaces every call.</summary>
public sealed class TableFunction : Callable
{
    private static readonly TableFunction Picker = new(TableAccess.Pick, "member");

    private static readonly TableFunction[] Totals =
    [
        new(TableAccess.Total, "sum", Op.Add), new(TableAccess.Total, "product", Op.Multiply),
        new(TableAccess.Total, "min", Op.Min), new(TableAccess.Total, "max", Op.Max),
    ];

    private TableFunction(TableAccess access, string name, Op op = default, int outputCount = 1) => (Access, Name, Op, OutputCount) = (access, name, op, outputCount);

    public TableAccess Access { get; }

    /// <summary>Of a total.</summary>
    public Op Op { get; }

    public override string Name { get; }

    public override int OutputCount { get; }

    public static TableFunction? Of(Expr node) => node.Op == Op.Call ? node.Function as TableFunction : null;

    public static Expr Total(Op op, Expr size, Expr term) => size.Pool.Output(size.Pool.Call(Array.Find(Totals, total => total.Op == op)!, [size, term]), 0);

    /// <summary>The value of an expression in one row, with a call for each of its columns.</summary>
    public static Expr Pick(Expr size, Expr value, Expr position, Func<Expr, bool> isColumn) =>
        isColumn(value) ? size.Pool.Output(size.Pool.Call(Picker, [size, value, position]), 0)
        : !value.Has(Contents.Variable) || value.Op == Op.Variable ? value
        : size.Pool.Rebuild(value, Array.ConvertAll(value.Arguments, argument => Pick(size, argument, position, isColumn)));

    public static Expr Fold(Expr size, IReadOnlyList<Expr> firsts, IReadOnlyList<Expr> columns, IReadOnlyList<Expr> steps) =>
        size.Pool.Call(new TableFunction(TableAccess.Fold, "loop", outputCount: firsts.Count), [size, .. firsts, .. columns, .. steps]);

    /// <summary>Whether an argument is evaluated in every row of the table.</summary>
    public bool IsOfRows(int argument) => Access == TableAccess.Fold ? argument > OutputCount : argument == 1;
}
