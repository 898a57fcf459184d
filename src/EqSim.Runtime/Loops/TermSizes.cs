using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>
/// Has statements also compute the sum of the magnitudes of each value's terms. Its rounding error is in proportion to
/// that.
/// </summary>
internal sealed class TermSizes
{
    private readonly ExprPool pool;
    private readonly Dictionary<int, Expr> sizeOfVariable = [];

    /// <param name="wanted">The variables whose sizes are the results.</param>
    public TermSizes(StatementList original, int[] wanted)
    {
        pool = original.Pool;
        Statements = original.WithoutStatements();
        foreach (Statement statement in original.Statements)
        {
            Expr size = SizeOf(statement.Value);
            sizeOfVariable.TryAdd(statement.Target, Statements.NewVariable());
            Statements.Statements.Add(statement);
            Statements.Statements.Add(new Statement(statement.Guard, sizeOfVariable[statement.Target].Index, size));
        }

        Results = Array.ConvertAll(wanted, variable =>
            Statements.Name(pool.One, SizeOf(pool.Variable(variable))).Index
        );
    }

    public StatementList Statements { get; }

    public int[] Results { get; }

    private Expr SizeOf(Expr value) =>
        value.Op switch
        {
            Op.Add or Op.Subtract => SizeOf(value[0]) + SizeOf(value[1]),
            Op.Multiply => SizeOf(value[0]) * SizeOf(value[1]),
            Op.Divide => SizeOf(value[0]) / pool.Apply(Op.Abs, value[1]),
            Op.Negate => SizeOf(value[0]),
            Op.Variable when sizeOfVariable.TryGetValue(value.Index, out Expr? size) => size,
            _ => pool.Apply(Op.Abs, value),
        };
}
