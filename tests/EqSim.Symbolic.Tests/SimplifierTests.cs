namespace EqSim.Symbolic.Tests;

public class SimplifierTests
{
    private readonly ExprPool pool = new();

    private Expr X => pool.Variable(0);

    private Expr Y => pool.Variable(1);

    [Fact]
    public void EqualExpressionsAreOneNodeUpToOrderAndSign()
    {
        Assert.Same(X * Y, Y * X);
        Assert.Same(X - Y, -(Y - X));
        Assert.Same(Square(X - Y), Square(Y - X));
    }

    [Fact]
    public void TermsCancel()
    {
        Assert.Same(Y, X + Y - X);
        Assert.Same(pool.Zero, -X + X);
    }

    [Fact]
    public void DomainsAreKept()
    {
        Expr root = pool.Apply(Op.Sqrt, X);
        Assert.Equal(3, At(pool.Apply(Op.Sqrt, Square(X)), -3));
        Assert.Equal(double.NaN, At(X / X, 0));
        Assert.Equal(double.NaN, At(Square(root), -1));
        Assert.Equal(double.NaN, At(root - root, -1));
        Assert.Equal(double.NaN, At(pool.Apply(Op.Exp, pool.Apply(Op.Log, X)), -1));
    }

    [Fact]
    public void AnUndefinedConstantStaysAnOperation() => Assert.Equal("1/0", (pool.One / pool.Zero).ToString());

    [Fact]
    public void AnInfiniteConstantKeepsItsSign()
    {
        Expr lowest = pool.Constant(double.NegativeInfinity);
        Assert.Equal(double.NegativeInfinity, At(X + lowest, 1));
        Assert.Equal(double.PositiveInfinity, At(X - lowest, 1));
        Assert.Equal(double.PositiveInfinity, At(-X * lowest, 1));
        Assert.Equal(0, At(X / lowest, 1));
    }

    [Fact]
    public void PrintingBracketsOnlyWhereItMust() =>
        Assert.Equal("-(v0 - (v1 + 1))*v1^2", (-(X - (Y + pool.One)) * Square(Y)).ToString());

    [Fact]
    public void ALongSumIsShallow()
    {
        static int Depth(Expr expr) => expr.Arguments.Length == 0 ? 0 : 1 + expr.Arguments.Max(Depth);
        Assert.Equal(10, Depth(pool.Sum([.. Enumerable.Range(0, 1000).Select(pool.Variable)])));
    }

    [Fact]
    public void AnEquationWithSeveralRootsIsNotSolvedSymbolically() =>
        Assert.Null(new Isolator().Solve(Square(X), Y, X));

    private static double At(Expr expr, double x) => new Evaluator(_ => x).Evaluate(expr);

    private Expr Square(Expr expr) => pool.Apply(Op.Power, expr, pool.Constant(2));
}
