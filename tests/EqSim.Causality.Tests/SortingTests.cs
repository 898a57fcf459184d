using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality.Tests;

/// <summary>The passes together, from equations to states and blocks.</summary>
public class SortingTests
{
    private readonly SmallSystem model = new();

    [Fact]
    public void EquationsAreOrderedByWhatTheyNeed()
    {
        Expr x = model.Real("x", start: 1);
        Expr current = model.Real("current");
        Expr drop = model.Real("drop");
        model.Equate(SmallSystem.Der(x), 3 * current);
        model.Equate(drop, 2 * current);
        model.Equate(drop + x, model.Time);
        CausalModel causal = Sort();
        Assert.Equal(["x"], States(causal));
        Assert.Equal(
            ["drop", "current", "der(x)"],
            causal.Running.AtEvents.Select(block => Assert.IsType<Assignment>(block).Target.Name)
        );
    }

    [Fact]
    public void ALinearDividerIsSolvedInClosedForm()
    {
        Expr i = model.Real("i");
        Expr upper = model.Real("upper");
        Expr lower = model.Real("lower");
        model.Equate(upper, 2 * i);
        model.Equate(lower, 3 * i);
        model.Equate(upper + lower, model.Time);
        Assignment[] steps = [.. Sort().Running.AtEvents.Select(Assert.IsType<Assignment>)];
        Assert.Equal("i", steps[0].Target.Name);
        Assert.Same(model.Time / model.Number(2 + 3), steps[0].Value);
    }

    [Fact]
    public void ANonlinearDividerIsOneLoopWithOneGuess()
    {
        Expr i = model.Real("i", start: 1);
        Expr upper = model.Real("upper");
        Expr lower = model.Real("lower");
        model.Equate(upper, 2 * i);
        model.Equate(lower, i * i * i);
        model.Equate(upper + lower, model.Time);
        Loop loop = Assert.IsType<Loop>(Assert.Single(Sort().Running.AtEvents));
        Assert.Equal(["i", "lower", "upper"], loop.Outputs.Select(symbol => symbol.Name).Order());
        Assert.Single(loop.Unknowns);
        Assert.False(loop.IsLinear);
    }

    [Fact]
    public void OfTwoGearedStoragesThePreferredOneIsTheState()
    {
        Expr slow = model.Real("slow");
        Expr fast = model.Real("fast", select: StateSelect.Prefer);
        Expr torque = model.Real("torque");
        model.Equate(SmallSystem.Der(slow), model.Time - (2 * torque));
        model.Equate(3 * SmallSystem.Der(fast), torque);
        model.Equate(fast, 2 * slow);
        CausalModel causal = Sort();
        Assert.Equal(["fast"], States(causal));
        Assert.Equal(1, causal.DifferentiatedCount);
    }

    [Fact]
    public void APrescribedMotionLeavesNoState()
    {
        Expr x = model.Real("x");
        Expr v = model.Real("v");
        Expr force = model.Real("force");
        model.Equate(SmallSystem.Der(x), v);
        model.Equate(2 * SmallSystem.Der(v), force);
        model.Equate(x, model.Time * model.Time);
        CausalModel causal = Sort();
        Assert.Empty(States(causal));
        Assert.Equal(3, causal.DifferentiatedCount);
    }

    [Fact]
    public void TooFewEquationsAreUnbalanced()
    {
        model.Equate(model.Real("x") * model.Real("y"), model.Time);
        Assert.Equal(CausalityCodes.Unbalanced, Assert.Throws<EqSimException>(Sort).Error.Code);
    }

    [Fact]
    public void TwoEquationsForOneVariableAndOneForTwoAreSingular()
    {
        Expr x = model.Real("x");
        Expr y = model.Real("y");
        Expr z = model.Real("z");
        model.Equate(x, model.Time);
        model.Equate(x * x, model.Time);
        model.Equate(y * z, x);
        Assert.Equal(CausalityCodes.Singular, Assert.Throws<EqSimException>(Sort).Error.Code);
    }

    private static IEnumerable<string> States(CausalModel causal) =>
        causal.System.Symbols.All.Where(symbol => symbol.IsState).Select(symbol => symbol.Name);

    // Grants every decision, as the driver does.
    private CausalModel Sort() => Sort(model.ToFlat(), Decisions.None);

    private static CausalModel Sort(FlatModel flat, Decisions decisions)
    {
        PhaseResult<CausalModel> sorted = Causalizer.Sort(flat, situation: null, decisions, CancellationToken.None);
        return sorted.NeedsDecisions ? Sort(flat, decisions.With(sorted.Decisions)) : sorted.OrThrow();
    }
}
