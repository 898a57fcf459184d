using EqSim.Causality;
using EqSim.Equations;
using EqSim.Language;
using EqSim.Language.Clocks;
using static EqSim.Compiler.Tests.Models;

namespace EqSim.Compiler.Tests;

public class DiagnosticTests
{
    [Theory]
    [InlineData("Real y[-1];", SemanticCodes.SizeMismatch)]
    [InlineData("Real y[2] = {1, 2, 3};", SemanticCodes.SizeMismatch)]
    [InlineData("Real y[2]; equation y[3] = 1;", SemanticCodes.SubscriptOutOfRange)]
    [InlineData(
        "connector Out = output Real; Load a; Out b; equation connect(a.p, b);",
        SemanticCodes.InvalidConnection
    )]
    [InlineData("Boolean b = noEvent(time > 1);", SemanticCodes.TooVariable)]
    [InlineData("discrete Real y = 1;", SemanticCodes.InvalidPrefix)]
    [InlineData("Real x = time, y = sample(time, Clock(1, 2)), z = x + y + der(x) + hold(y);", ClockCodes.MixedTime)]
    [InlineData(
        "expandable connector Bus end Bus; Bus a, b; equation connect(a.x, b.x);",
        SemanticCodes.InvalidConnection
    )]
    [InlineData("parameter Real p;", SemanticCodes.ParameterWithoutValue)]
    [InlineData("Real x(unit = \"m\") = 1, t(unit = \"s\") = x;", SemanticCodes.UnitMismatch)]
    [InlineData("Real 'a.b';", CausalityCodes.Unbalanced)]
    [InlineData("Real x, y; equation x = time; x = 2*time;", CausalityCodes.Singular)]
    [InlineData(
        "function f input Real u; output Real y; external \"C\"; end f; Real y = der(f(time));",
        CausalityCodes.NotDifferentiable
    )]
    [InlineData("Real y(stateSelect = StateSelect.always) = time;", CausalityCodes.StateDemandUnmet)]
    [InlineData("parameter Real p(fixed = false);", CausalityCodes.InitializationUnderdetermined)]
    public void ADiagnosticCarriesThePathOfItsInstance(string part, int code)
    {
        Diagnostic found = Plan(
            $"model Part {part} end Part; model Plant Part parts[1]; end Plant; Plant plant;"
        ).Diagnostics[0];
        Assert.Equal(code, found.Code);
        Assert.Equal("plant.parts[1]", found.Instance);
    }

    [Fact]
    public void TheWarningsOfAllPhasesComeBeforeTheErrorButOnlyItsCausesAreShownWithIt()
    {
        var planned = Plan("parameter Real p; Real y;");
        Assert.Equal(
            [SemanticCodes.ParameterWithoutValue, CausalityCodes.Unbalanced],
            planned.Diagnostics.Select(diagnostic => diagnostic.Code)
        );
        Assert.Equal([CausalityCodes.Unbalanced], planned.Failure.Select(diagnostic => diagnostic.Code));
        Assert.Equal(
            [SemanticCodes.ParameterWithoutValue, SemanticCodes.SubscriptOutOfRange],
            Plan("parameter Integer n; Real x[n] = ones(n), y = x[1];").Failure.Select(diagnostic => diagnostic.Code)
        );
    }

    [Fact]
    public void AnErrorOfASettingNamesItAsData()
    {
        var options = new FlattenOptions
        {
            Overrides = new Dictionary<string, string> { ["car.m"] = "2", ["car.x"] = "1" },
        };
        Assert.Equal("car.x", new ModelCompilation(Unit("Car car;", options)).Flat.Error?.Setting);
    }
}
