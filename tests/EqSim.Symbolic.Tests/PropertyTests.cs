using CsCheck;
using EqSim.Tests;

namespace EqSim.Symbolic.Tests;

public class PropertyTests
{
    private static readonly Gen<(Formula Formula, double[] Point)> Defined = Gen.Select(Formula.Any, Formula.Points)
        .Where(pair => !double.IsNaN(pair.Item1.At(pair.Item2)));

    [Fact]
    public void SimplifyingKeepsValues() =>
        Defined.Check(5000, sample =>
            Assert.Equal(sample.Formula.At(sample.Point), At(sample.Formula.Build(new ExprPool()), sample.Point), 1e-7)
        );

    [Fact]
    public void DerivativesMatchFiniteDifferences()
    {
        int compared = 0;
        Defined.Check(5000, sample =>
        {
            var (formula, point) = sample;
            double Slope(double from, double to) =>
                (formula.At([point[0] + to, .. point[1..]]) - formula.At([point[0] + from, .. point[1..]]))
                / (to - from);
            double central = Slope(-1e-6, 1e-6);

            // Near a kink or a pole the difference itself is no reference.
            if (Math.Abs(Slope(-1e-6, 0) - Slope(0, 1e-6)) < 1e-4)
            {
                var pool = new ExprPool();
                Assert.Equal(
                    central,
                    At(Differentiator.Partial(formula.Build(pool), pool.Variable(0))!, point),
                    1e-5 * (1 + Math.Abs(central))
                );
                compared++;
            }
        });
        Assert.InRange(compared, 4500, 5000);
    }

    [Fact]
    public void AnIsolatedVariableSatisfiesItsEquation()
    {
        int solved = 0;
        Defined.Check(5000, sample =>
        {
            var pool = new ExprPool();
            Expr side = sample.Formula.Build(pool);
            Expr value = pool.Constant(sample.Formula.At(sample.Point));
            if (
                new Isolator().Solve(side, value, pool.Variable(0)) is { } isolation
                && Math.Abs(At(isolation.Divisor, sample.Point)) > 1e-3
                && Math.Abs(value.Value) > 1e-3
            )
            {
                Assert.Equal(sample.Point[0], At(isolation.Value, sample.Point), 1e-6);
                solved++;
            }
        });
        Assert.InRange(solved, 200, 5000);
    }

    [Fact]
    public void LinearTermsAddUpToTheExpression() => Defined.Check(2000, sample =>
        {
            var pool = new ExprPool();
            var linear = new LinearTerms(pool, expr => !new VariableFinder().All(expr).Contains(0));
            linear.Split(sample.Formula.Build(pool));
            double sum =
                At(linear.Offset, sample.Point)
                + linear.Terms.Sum(term => At(term.Factor, sample.Point) * At(term.Atom, sample.Point));
            Assert.Equal(sample.Formula.At(sample.Point), sum, 1e-7);
        });

    private static double At(Expr expr, double[] point) => new Evaluator(leaf => point[leaf.Index]).Evaluate(expr);
}
