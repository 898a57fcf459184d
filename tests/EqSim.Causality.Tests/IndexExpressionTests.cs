using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality.Tests;

public sealed class IndexExpressionTests
{
    private static readonly Op[] Operations =
    [
        Op.Add,
        Op.Subtract,
        Op.Multiply,
        Op.Min,
        Op.Max,
        Op.Less,
        Op.LessOrEqual,
        Op.Equal,
        Op.NotEqual,
    ];

    private readonly ExprPool pool = new();
    private readonly IndexExpressions expressions = new([0, 1]);

    [Fact]
    public void ThePartsCoverTheBoxAndGiveTheValueAtEachPoint()
    {
        int resolved = 0;
        foreach (RandomIndices draw in Enumerable.Range(0, 4000).Select(seed => new RandomIndices(seed)))
        {
            IndexBox box = draw.Box(2);
            Expr drawn = Draw(draw, depth: 3);
            if (expressions.Resolve(box, [drawn]) is { } parts)
            {
                resolved++;
                Assert.Equal(RandomIndices.Listed([box]), RandomIndices.Listed(parts.Select(part => part.Box)));
                Assert.All(parts, part =>
                    Assert.All(part.Box.Points(), point =>
                        Assert.Equal(new Evaluator(leaf => point[leaf.Index]).Evaluate(drawn), part.Values.At(point)[0])
                    )
                );
            }
        }

        Assert.InRange(resolved, 2000, 4000);
    }

    [Fact]
    public void APeriodicNeighbourHasTwoPartsAtAnySize()
    {
        Expr i = pool.Variable(0);
        Expr n = pool.Constant(1_000_000);
        Expr next = i - (pool.Apply(Op.Floor, i / n) * n) + pool.One;
        var parts = new IndexExpressions([0]).Resolve(new IndexBox(new IndexRange(1, 1_000_000)), [next])!;
        Assert.Equal(["[1:999999] [i+1]", "[1000000] [1]"], parts.Select(part => $"{part.Box} {part.Values}"));
    }

    [Fact]
    public void BoundsHoldEveryValue()
    {
        Op[] all = [.. Enum.GetValues<Op>().Where(op => op.IsUnary() || op.IsBinary())];
        var random = new Random(5);
        double[] Values() => [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => random.Next(-8, 9) / 2.0)];
        Interval Hull(double[] values) => new(values.Min(), values.Max());
        for (int draw = 0; draw < 20_000; draw++)
        {
            Op op = all[random.Next(all.Length)];
            double[] xs = Values();
            double[] ys = Values();
            Interval bounds = op.IsUnary() ? Interval.Apply(op, Hull(xs)) : Interval.Apply(op, Hull(xs), Hull(ys));
            var results = xs.SelectMany(
                _ => ys,
                (x, y) => op.IsUnary() ? Arithmetic.Apply(op, x) : Arithmetic.Apply(op, x, y)
            );
            Assert.True(
                bounds.IsUnknown || results.All(value => value >= bounds.Least && value <= bounds.Greatest),
                $"{op} {Hull(xs)} {Hull(ys)}"
            );
        }
    }

    private Expr Draw(RandomIndices draw, int depth) =>
        draw.Next(0, depth == 0 ? 1 : 7) switch
        {
            0 => pool.Constant(draw.Next(-3, 9)),
            1 => pool.Variable(draw.Next(0, 5) / 5),
            2 => pool.Apply(
                new[] { Op.Floor, Op.Ceiling, Op.Truncate }[draw.Next(0, 2)],
                Draw(draw, depth - 1) / pool.Constant(new[] { -3, 2, 3, 7 }[draw.Next(0, 3)])
            ),
            3 => pool.If(
                pool.Apply(Op.Less, Draw(draw, depth - 1), pool.Constant(draw.Next(-9, 19) / 4.0)),
                Draw(draw, depth - 1),
                pool.Apply(Op.Abs, Draw(draw, depth - 1))
            ),
            _ => pool.Apply(
                Operations[draw.Next(0, Operations.Length - 1)],
                Draw(draw, depth - 1),
                Draw(draw, depth - 1)
            ),
        };
}
