using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality.Tests;

/// <summary>Which equations go, and what stands for their variables.</summary>
public class AliasEliminationTests
{
    private readonly SmallSystem model = new();

    [Fact]
    public void AChainOfAliasesKeepsItsSigns()
    {
        Expr a = model.Real("a");
        Expr b = model.Real("b");
        Expr c = model.Real("c");
        Expr d = model.Real("d");
        model.Equate(c + d, model.Zero);
        model.Equate(a, -b);
        model.Equate(2 * b, 2 * c);
        model.Equate(d, model.Time);
        EquationSystem system = Eliminate();
        Assert.Equal([null, -a, -a, a], Aliases(system, a, b, c, d));
        Assert.Same(a - model.Time, Assert.Single(system.Equations).Residual);
    }

    [Fact]
    public void AVariableThatEqualsParametersBecomesThem()
    {
        Expr k = model.Parameter("k", 3);
        Expr x = model.Real("x");
        Expr y = model.Real("y");
        model.Equate(y, x);
        model.Equate(x, 2 * k);
        EquationSystem system = Eliminate();
        Assert.Equal([2 * k, 2 * k], Aliases(system, x, y));
        Assert.Empty(system.Equations);
    }

    [Fact]
    public void OneEliminationBringsOutTheNext()
    {
        // Of three currents into a node, one turns out to be zero.
        Expr i = model.Real("i");
        Expr j = model.Real("j");
        Expr open = model.Real("open");
        model.Equate(i + j + open, model.Zero);
        model.Equate(open, model.Zero);
        Assert.Equal([null, -i, model.Zero], Aliases(Eliminate(), i, j, open));
    }

    [Fact]
    public void AFactorAnOffsetOrAThirdVariableMakesNoAlias()
    {
        Expr x = model.Real("x");
        Expr y = model.Real("y");
        Expr z = model.Real("z");
        model.Equate(x, 2 * y);
        model.Equate(y, z + model.Number(1));
        model.Equate(x + y, z);
        EquationSystem system = Eliminate();
        Assert.Equal([null, null, null], Aliases(system, x, y, z));
        Assert.Equal(3, system.Equations.Count);
    }

    [Fact]
    public void TheEquationThatClosesARingStays()
    {
        Expr x = model.Real("x");
        Expr y = model.Real("y");
        model.Equate(x, y);
        model.Equate(y, x);
        Assert.Same(model.Zero, Assert.Single(Eliminate().Equations).Residual);
    }

    [Fact]
    public void AVariableThatEqualsItsOwnNegativeIsZero()
    {
        Expr x = model.Real("x");
        Expr y = model.Real("y");
        model.Equate(x, y);
        model.Equate(y, -x);
        Assert.Equal([model.Zero, model.Zero], Aliases(Eliminate(), x, y));
    }

    [Fact]
    public void TheDifferentiatedVariableIsKept()
    {
        Expr reading = model.Real("reading");
        Expr x = model.Real("x");
        model.Equate(reading, x);
        model.Equate(SmallSystem.Der(x), -reading);
        Assert.Equal([x, null], Aliases(Eliminate(), reading, x));
    }

    [Fact]
    public void APreferredStateIsKeptBeforeThat()
    {
        Expr x = model.Real("x");
        Expr preferred = model.Real("preferred", select: StateSelect.Prefer);
        model.Equate(preferred, x);
        model.Equate(SmallSystem.Der(x), -x);
        Assert.Equal([preferred, null], Aliases(Eliminate(), x, preferred));
    }

    [Fact]
    public void AStartValueGoesToTheKeptVariableWithItsSign()
    {
        Expr height = model.Real("height");
        Expr depth = model.Real("depth", start: 5);
        model.Equate(depth, -height);
        Assert.Same(model.Number(-5), Eliminate().Symbols[height].Start);
    }

    [Fact]
    public void DiscreteVariablesStay()
    {
        Expr m = model.Integer("m");
        Expr n = model.Integer("n");
        model.Equate(m, n);
        Assert.Equal([null, null], Aliases(Eliminate(), m, n));
    }

    private static Expr?[] Aliases(EquationSystem system, params Expr[] variables) =>
        Array.ConvertAll(variables, variable => system.Symbols[variable].Alias);

    private EquationSystem Eliminate()
    {
        FlatModel flat = model.ToFlat();
        var choices = new SortingChoices(Decisions.None, partition: null);
        EquationSystem system = SystemLoader.Load(flat, situation: null, choices.Frozen, new Obstacles(flat, choices));
        AliasElimination.Run(system);
        return system;
    }
}
