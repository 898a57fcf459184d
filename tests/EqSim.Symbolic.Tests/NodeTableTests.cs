namespace EqSim.Symbolic.Tests;

public sealed class NodeTableTests
{
    [Fact]
    public void EqualExpressionsAreOneNodeHoweverOftenTheirArgumentIsUsed()
    {
        var pool = new ExprPool();
        Expr newest = pool.Variable(3000);
        Expr[] products = [.. Enumerable.Range(0, 3000).Select(index => pool.Variable(index) * newest)];
        Assert.Equal(3000, products.Distinct().Count());
        Assert.All(Enumerable.Range(0, 3000), index => Assert.Same(products[index], newest * pool.Variable(index)));
    }

    [Fact]
    public void AMapAgreesWithADictionaryAtEverySize()
    {
        var pool = new ExprPool();
        var random = new Random(1);
        var map = new ExprMap<int>();
        pool.Variable(200_000);
        foreach (int count in (int[])[3, 300, 20, 1500, 30_000, 5, 400])
        {
            map.Clear();
            Dictionary<Expr, int> expected = [];
            for (int value = 1; value <= count; value++)
            {
                Expr added = pool.Variable(random.Next(2 * count));
                Expr written = pool.Variable(random.Next(200_000));
                Assert.Equal(expected.TryAdd(added, value), map.TryAdd(added, value));
                map[written] = expected[written] = -value;
            }

            Assert.DoesNotContain(Enumerable.Range(0, 200_000).Select(pool.Variable), node =>
                map.GetOrDefault(node) != expected.GetValueOrDefault(node)
            );
        }
    }
}
