using EqSim.Symbolic;

namespace EqSim.Equations;

public enum RosterAccess : byte
{
    /// <summary>Size, term: combines the term over all rows.</summary>
    Total,

    /// <summary>Size, column, position: the value in one row.</summary>
    Pick,

    /// <summary>
    /// Size, then n first values, n columns and n steps: a loop over the rows in order. In each row the columns hold
    /// the values so far, and the steps give the next. The outputs are the last.
    /// </summary>
    Fold,
}

/// <summary>
/// Reads a roster from outside its rows. The first argument is the roster's size. Planning replaces every call.
/// </summary>
public sealed class RosterFunction : Callable
{
    private static readonly RosterFunction Picker = new(RosterAccess.Pick, "member");

    private static readonly RosterFunction[] Totals =
    [
        new(RosterAccess.Total, "sum", Op.Add),
        new(RosterAccess.Total, "product", Op.Multiply),
        new(RosterAccess.Total, "min", Op.Min),
        new(RosterAccess.Total, "max", Op.Max),
    ];

    private RosterFunction(RosterAccess access, string name, Op op = default, int outputCount = 1)
    {
        Access = access;
        Name = name;
        Op = op;
        OutputCount = outputCount;
    }

    public RosterAccess Access { get; }

    /// <summary>Of a total.</summary>
    public Op Op { get; }

    public override string Name { get; }

    public override int OutputCount { get; }

    public static RosterFunction? Of(Expr node) => node.Op == Op.Call ? node.Function as RosterFunction : null;

    public static Expr Total(Op op, Expr size, Expr term) =>
        size.Pool.Output(size.Pool.Call(Array.Find(Totals, total => total.Op == op)!, [size, term]), 0);

    /// <summary>The value of an expression in one row, with a call for each of its columns.</summary>
    public static Expr Pick(Expr size, Expr value, Expr position, Func<Expr, bool> isColumn) =>
        isColumn(value) ? size.Pool.Output(size.Pool.Call(Picker, [size, value, position]), 0)
        : !value.Has(Contents.Variable) || value.Op == Op.Variable ? value
        : size.Pool.Rebuild(
            value,
            Array.ConvertAll(value.Arguments, argument => Pick(size, argument, position, isColumn))
        );

    public static Expr Fold(
        Expr size,
        IReadOnlyList<Expr> firsts,
        IReadOnlyList<Expr> columns,
        IReadOnlyList<Expr> steps
    ) =>
        size.Pool.Call(
            new RosterFunction(RosterAccess.Fold, "loop", outputCount: firsts.Count),
            [size, .. firsts, .. columns, .. steps]
        );

    /// <summary>Whether an argument is evaluated in every row of the roster.</summary>
    public bool IsOfRows(int argument) => Access == RosterAccess.Fold ? argument > OutputCount : argument == 1;
}
