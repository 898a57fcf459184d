using EqSim.Causality;
using EqSim.Equations;
using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

public class FailureTests
{
    [Fact]
    public void TooFewEquationsNameTheUndeterminedVariables()
    {
        var error = Error("Real x, y, z; equation x = time; y*z = 1;");
        Assert.Equal((CausalityCodes.Unbalanced, "M has 2 equations for 3 unknowns"), (error.Code, error.Message));
        Assert.Matches("not determined: (y, z|z, y)", error.ToString());
    }

    // The tank is empty at time 2, and the solver must look past that to find the event.
    [Fact]
    public void AGuardOfADomainNeedsNoEvent()
    {
        Assert.Contains(
            "noEvent()",
            Error("Real x(start = 1, fixed = true); equation der(x) = if x > 0 then -sqrt(x) else 0;", stop: 3).Hint
        );
        Simulate("Real x(start = 1, fixed = true); equation der(x) = if noEvent(x > 0) then -sqrt(x) else 0;", stop: 3)
            .Follows("x", time => Math.Pow(Math.Max(0, 1 - (time / 2)), 2));
    }

    [Fact]
    public void TooManyEquationsAreListedWithTheirPlaces()
    {
        var error = Error("Real x, y;\nequation\nx = time;\nx = sin(time);\ny = 2*time;");
        Assert.Equal(CausalityCodes.Unbalanced, error.Code);
        Assert.Equal(
            [4, 5],
            error.Notes.Where(note => note.Location is not null).Select(note => note.Location!.Line).Order()
        );
    }

    [Theory]
    [InlineData("Parts.Resistor a; equation connect(s.p, a.p); connect(a.n, s.n);")]
    [InlineData(
        "Parts.Resistor a; Parts.Capacitor c; equation connect(s.p, a.p); connect(a.n, c.p); connect(c.n, s.n);"
    )]
    [InlineData(
        "Parts.Resistor a, b(R = 3); equation connect(s.p, a.p); connect(s.p, b.p); connect(a.n, s.n); connect(b.n, s.n);"
    )]
    [InlineData(
        "Parts.Resistor a; Parts.IdealDiode d; equation connect(s.p, a.p); connect(s.p, d.p); connect(a.n, s.n); connect(d.n, s.n);"
    )]
    public void AMissingGroundIsSuggested(string circuit)
    {
        var error = Error("Parts.Source s(amplitude = 1); " + circuit);
        Assert.Equal(CausalityCodes.Singular, error.Code);
        Assert.Contains("ground missing", error.Hint);
    }

    [Fact]
    public void AMissingGroundIsSuggestedInTheUsersOwnFile()
    {
        var error = Error(
            "EqSim.Electrical.Resistor r(R = 1); EqSim.Electrical.Capacitor c(C = 1); equation connect(r.p, c.p); connect(r.n, c.n);"
        );
        Assert.Contains("ground missing", error.Hint);
        Assert.Equal("M.mo", error.Location!.Path);
    }

    [Fact]
    public void SourcesInParallelAreSuggested() =>
        Assert.Contains(
            "in parallel",
            Error(
                """
                Parts.Source a(amplitude = 1), b(amplitude = 2); Parts.Ground ground;
                equation connect(a.p, b.p); connect(a.n, ground.p); connect(b.n, ground.p);
                """
            ).Hint
        );

    [Fact]
    public void EquationsThatRepeatEachOtherAreSingular() =>
        Assert.Equal(CausalityCodes.Singular, Error("Real x, y; equation x + y = time; 2*x + 2*y = 2*time;").Code);

    [Fact]
    public void AStateInOneBranchOfAnIfExpressionIsRefusedByName() =>
        Assert.Equal(
            CausalityCodes.ChangingStructure,
            Error("Real x(start = 1, fixed = true); equation 0 = if time < 0.5 then der(x) + x else x - time;").Code
        );

    [Theory]
    [InlineData("Real x = 0.5 - time;\nReal y = sqrt(x);", "y is NaN")]
    [InlineData("Real x = 0.5 - time;\nReal y = 1/x;", "y is Infinity")]
    [InlineData("Real x = 0.5 - time, y(start = 0, fixed = true); equation\nder(y) = sqrt(x);", "der(y) is NaN")]
    public void AnUndefinedValueNamesItsEquationAndInputs(string body, string expected)
    {
        var error = Error(body);
        Assert.Equal((RuntimeCodes.NotFinite, 3), (error.Code, error.Location!.Line));
        Assert.Contains(expected, error.Message);
        Assert.StartsWith("with x = ", Assert.Single(error.Notes).Message);
    }

    [Fact]
    public void ASolutionThatBlowsUpNamesItsState() =>
        Assert.Matches(
            @"at time (0\.9999|1).* x = ",
            Error("Real x(start = 1, fixed = true); equation der(x) = x^2;", stop: 2).Message
        );

    [Fact]
    public void AFailedAssertionKeepsTheRowsBeforeIt()
    {
        var result = new SimulationResult();
        using var simulation = new Simulation(
            Translate("Real x = time; equation assert(x < 0.5001, \"x is \" + String(x));").Interpreted(),
            null,
            result
        );
        var failure = Assert.Throws<EqSimException>(simulation.Run);
        Assert.Equal(FailureKind.RunFailed, failure.Kind);
        Assert.Contains("x is 0.5001", failure.Error.Message);
        Assert.Equal(0.5, result.Time[^1]);
        Assert.True(simulation.IsFinished);
    }

    [Fact]
    public void ACallInAGuardedRelationIsNotMade() =>
        Assert.Equal(
            [0.6, 0.75],
            Simulate(
                    """
                    function root input Real u; output Real y; algorithm assert(u >= 0, "negative"); y := sqrt(u); annotation(Inline = false); end root;
                    Real x = time - 0.5, y = if x > 0.1 then (if root(x) > 0.5 then 1 else 2) else 3;
                    """
                )
                .Jumps("y"),
            (a, b) => Math.Abs(a - b) < 1e-9
        );

    [Fact]
    public void AGuardedCallIsNotMade() =>
        Simulate(
                """
                function root input Real u; output Real y; algorithm assert(u >= 0, "negative"); y := sqrt(u); annotation(Inline = false); end root;
                parameter Real p = -1;
                Real x = time - 0.5, y = (if noEvent(x > 0) then root(x) else 0) + (if time > 2 then root(p) else 0);
                """
            )
            .Follows("y", t => Math.Sqrt(Math.Max(0, t - 0.5)), 1e-12);
}
