using EqSim.Causality;
using EqSim.Equations;
using EqSim.Language;
using static EqSim.Compiler.Tests.Models;

namespace EqSim.Compiler.Tests;

/// <summary>What stays a set, what is made scalar, and what <c>explain</c> says of it.</summary>
public class SetDecisionTests
{
    // Too many to be spelt out, so a model that translates has kept its arrays.
    private const string Huge = "parameter Integer n = 20000000; ";
    private const string Long = "parameter Integer n = 100; ";
    private const string Fixed = "(each start = 1, each fixed = true)";

    // An array that nothing else touches, and that must stay whole whatever becomes of the others.
    private const string Bystander = "Car cars[1000000]; ";

    [Theory]
    [InlineData("der(x[1]) = -x[1]; for i in 2:n loop der(x[i]) = x[i - 1] - x[i]; end for; y = x;")]
    [InlineData(
        "for i in 1:n loop der(x[i]) = x[mod(i, n) + 1] - y[n + 1 - i]; y[i] = if i == 1 then 0 else x[i - 1]; end for;"
    )]
    [InlineData("der(x) = y; y = fill(sum(x)/n, n) - x;")]
    [InlineData("der(x) = y; for i in 1:n loop y[i]^3 + y[i] = -x[i]; end for;")]
    [InlineData("der(x) = y; y[1] = time; for i in 2:n loop y[i] = 0.5*y[i - 1] - x[i]; end for;")]
    [InlineData("der(x) + der(y) = -x; y = 2*x;")]
    [InlineData("for i in 1:n loop (1 + 0.5*sin(i))*der(x[i]) = y[i]; end for; y = -x;")]
    public void TheseNeedNoScalars(string equations)
    {
        var planned = Plan($"{Huge} Real x[n]{Fixed}, y[n]; equation {equations}");
        Assert.Equal(20_000_000, planned.OrThrow().Plan.StateCount);
        Assert.DoesNotContain("made scalar", Explained(planned));
    }

    [Theory]
    [InlineData(
        "y[1] = 0; y[n] = time; for i in 2:n - 1 loop y[i - 1] - 3*y[i] + y[i + 1] = x[i]; end for;",
        "y[2:99]: its elements depend on each other, as in one algebraic loop"
    )]
    [InlineData("for i in 1:n loop y[i] = delay(x[i], 0.1); end for;", "y[1:100]: it uses delay()")]
    [InlineData("for i in 1:n loop y[i] = if sin(i) > 0 then x[i] else 2*y[i] + time; end for;", "a condition")]
    public void WhatResistsIsMadeScalarByItself(string equations, string said)
    {
        string explained = Explained(
            Plan($"{Long}{Bystander} Real x[n]{Fixed}, y[n]; equation der(x) = y; {equations}")
        );
        Assert.Contains("cars[1:1000000].x", explained);
        Assert.Contains(said, explained[explained.IndexOf("Arrays that are made scalar", StringComparison.Ordinal)..]);
    }

    [Fact]
    public void AnElementWhoseStorageVanishesIsCutOutAndFrozenAlone()
    {
        ModelPlan plan = Plan(
                $"{Huge} parameter Real c[n] = {{i - 1 for i in 1:n}}; Real x[n]; equation c.*der(x) = fill(time, n) - x;"
            )
            .OrThrow()
            .Plan;
        Assert.Equal(19_999_999, plan.StateCount);
        Assert.Equal(Settability.Structural, plan.Variables.Find("c[1]")!.Value.Traits.Settability);
        Assert.Equal(Settability.Settable, plan.Variables.Find("c[2]")!.Value.Traits.Settability);
    }

    [Fact]
    public void ALoopBetweenEachTwoNeighboursStaysASet()
    {
        string explained = Explained(
            Plan(
                $"""
                {Huge} Real x[n]{Fixed}, left[n](each start = 1), right[n](each start = 2);
                equation
                  der(x) = left - right; left[1] = 0; right[n] = 0;
                  for i in 1:n - 1 loop right[i]^3 + left[i + 1] = x[i]; left[i + 1]^3 - right[i] = x[i + 1]; end for;
                """
            )
        );
        Assert.DoesNotContain("made scalar", explained);
        Assert.Contains("nonlinear loop of 2 equations", explained);
    }

    [Fact]
    public void ManyBranchesOnOneNodeAreTornAtTheNode()
    {
        string explained = Explained(
            Plan(
                $"{Huge} Load line, loads[n](R = 1:n); Real u; equation for i in 1:n loop connect(loads[i].p, line.p); end for; u = line.p.v;"
            )
        );
        Assert.DoesNotContain("made scalar", explained);
        Assert.Contains("loop of", explained);
    }

    [Fact]
    public void ALoopThatIsTooLargeForScalarsIsRefusedWithItsReason()
    {
        Diagnostic error = Plan(
            $"{Huge} Real y[n]; equation y[1] = 0; y[n] = time; for i in 2:n - 1 loop y[i - 1] + y[i + 1] = 3*y[i]; end for;"
        ).Error!;
        Assert.Equal(LimitCodes.TooLarge, error.Code);
        Assert.Contains("one algebraic loop", error.Hint);
    }

    [Fact]
    public void ALongConditionMayBeCutOffAnywhereInItsName()
    {
        foreach (int length in Enumerable.Range(170, 30))
        {
            string name = new('x', length);
            string explained = Explained(
                Plan(
                    $"{Long} Real {name}[n]; Boolean b[n]; equation der({name}) = ones(n); b = {{{name}[i] > i for i in 1:n}};"
                )
            );
            Assert.DoesNotContain('\uFDD0', explained);
        }
    }

    [Theory]
    [InlineData("Car cars[100];", false)]
    [InlineData("Car cars[1200];", true)]
    [InlineData("Car few[100], many[20000000];", true)]
    [InlineData("model Fleet Car cars[40]; end Fleet; Fleet fleets[70];", true)]
    public void OnlyAModelThatRepaysThemHasSets(string body, bool hasSets)
    {
        var options = new FlattenOptions { FewestScalarsForSets = 3000 };
        string explained = Explained(new Driver(Unit(body, options), situation: null).Plan());
        Assert.Equal(hasSets, explained.Contains(" for i in ", StringComparison.Ordinal));
        Assert.Equal(hasSets, !explained.Contains("[7].x", StringComparison.Ordinal));
    }

    [Fact]
    public void ASmallSetAmongManyScalarsIsNotWorthKeeping()
    {
        string parameters = string.Join(", ", Enumerable.Range(0, 21_000).Select(number => $"p{number} = 1"));
        var planned = Plan($"parameter Real {parameters}; Car cars[100]; Real y = sum(cars.x);");
        Assert.Equal(100, planned.OrThrow().Plan.StateCount);
        Assert.Contains("nearly all the rest of the model is scalar", Explained(planned));
    }

    [Fact]
    public void AMistakeBesideHugeArraysIsStillNamed()
    {
        Diagnostic error = Plan($"{Huge} Car cars[n]; Real forgotten;").Error!;
        Assert.Equal(CausalityCodes.Unbalanced, error.Code);
        Assert.Contains("forgotten", error.ToString());
    }

    [Fact]
    public void SoIsOneWithinThem()
    {
        Diagnostic error = Plan($"{Huge} Real x[n], forgotten[n]; equation der(x) = forgotten;").Error!;
        Assert.Equal(CausalityCodes.Unbalanced, error.Code);
        Assert.Contains("forgotten", error.ToString());
    }

    private static string Explained(PhaseResult<PlannedModel> planned)
    {
        var text = new StringWriter();
        planned.OrThrow().Explain(text);
        return text.ToString();
    }
}
