using EqSim.Causality;
using EqSim.Equations;
using EqSim.Language;
using static EqSim.Compiler.Tests.Models;

namespace EqSim.Compiler.Tests;

public class DecisionTests
{
    private const string Coil = "parameter Real L = 0; Real i; equation L*der(i) + i = time;";

    [Fact]
    public void APlainModelNeedsNone() => Assert.Empty(Plan("Car car;").Decisions);

    [Fact]
    public void AParameterThatTakesAStateAwayIsFrozenWithoutFlatteningAgain()
    {
        int flattenings = 0;
        var planned = new Driver(
            Unit(Coil, new FlattenOptions { OnFlattened = _ => flattenings++ }),
            situation: null
        ).Plan();
        Assert.Equal(["FreezeParameter"], Kinds(planned));
        Assert.Equal(0, planned.OrThrow().Plan.StateCount);
        Assert.Equal(Settability.Structural, planned.OrThrow().Plan.Variables.Find("L")!.Value.Traits.Settability);
        Assert.Equal(1, flattenings);
    }

    [Fact]
    public void SoAreThoseOfSeveralClockedPartitions()
    {
        var planned = Plan(
            """
            parameter Real a = 0, b = 0; Real x, y, u, v;
            equation
              when Clock(1, 10) then a*x + y = 1; x + a*y = 2 + previous(y); end when;
              when Clock(1, 7) then b*u = 1 - v; v = 1 + b*u + u - previous(u); end when;
            """
        );
        Assert.NotNull(planned.Value);
        Assert.All(planned.Decisions, decision => Assert.Equal(Restart.LoweringClocks, decision.Restart));
    }

    [Fact]
    public void APreferenceThatTakesAnUnknownDerivativeIsIgnored()
    {
        var planned = Plan(
            """
            function f input Real u; output Real y; external "C" y = opaque(u); end f;
            Real x(start = 1, fixed = true), y(stateSelect = StateSelect.prefer);
            equation der(x) = -x; y = f(x);
            """
        );
        Assert.Equal(["IgnorePrefer"], Kinds(planned));
        Assert.Equal(1, planned.OrThrow().Plan.StateCount);
    }

    [Fact]
    public void TheCurrentsOfAPerfectTransformerAreRecombinedIntoItsFlux()
    {
        var planned = Plan("Real i1, i2; equation der(i1) + der(i2) = sin(time) - i1; der(i1) + der(i2) = -2*i2;");
        Assert.Equal(["TryRemedy", "RecombineUnknowns"], Kinds(planned));
        Assert.Equal(1, planned.OrThrow().Plan.StateCount);
    }

    [Fact]
    public void ASingularModelIsReportedOnceNoRemedyIsLeft()
    {
        var planned = Plan("Real x, y; equation x = time; x = 2*time;");
        Assert.Equal(CausalityCodes.Singular, planned.Error?.Code);
        Assert.Equal(2, planned.Decisions.Count);
    }

    [Fact]
    public void AnIfEquationWhoseBranchesHaveDifferentStatesBecomesDynamic()
    {
        var planned = Plan(
            "Real x(start = 1, fixed = true); equation if time < 1 then der(x) = -x; else x = time; end if;"
        );
        Assert.Single(planned.Decisions.OfType<MakeIfDynamic>());
        Assert.True(Assert.Single(planned.OrThrow().Plan.Structure!.Switches).Holds);
    }

    [Fact]
    public void TheFirstConfigurationIsThatOfTheStartTime()
    {
        var compilation = new ModelCompilation(
            Unit("dynamic Car car if time > 3; annotation(experiment(StartTime = 5));")
        );
        Assert.Equal(["car"], compilation.Flat.OrThrow().Structure!.Units);
        Assert.Equal(1, compilation.Planned.OrThrow().Plan.StateCount);
    }

    [Fact]
    public void ATemplateGrowsToSuitEveryCreate()
    {
        var planned = Plan(
            "dynamic Car cars[:]; equation when time > 1 then create cars(m = 2); create cars(m = 3); end when;"
        );
        Assert.Equal(["WidenTemplate"], Kinds(planned));
        Assert.Single(Assert.Single(planned.OrThrow().Plan.Structure!.Rosters).Inputs);
    }

    [Fact]
    public void ACreateWithoutValuesCostsNoSecondAttempt()
    {
        TranslationUnit unit = Unit("dynamic Car cars[:]; equation when time > 1 then create cars(); end when;");
        var flat = Flattener.Flatten(unit.Library, unit.ModelName);
        Assert.NotNull(flat.Value);
        Assert.Single(flat.Decisions);
    }

    [Theory]
    [InlineData("Real y = sum({c.x for c in cars});")]
    [InlineData("Real y = sum(sum(a.x*b.x for b in cars) for a in cars);")]
    [InlineData("Real y = sum(delay(c.x, 1) for c in cars);")]
    [InlineData("Real y = der(sum(cars.x));")]
    [InlineData("Integer n(start = 0); equation when Clock(1, 10) then n = previous(n) + 1; end when;")]
    [InlineData(
        "model Mass Real x, f; equation der(x) = f; end Mass; dynamic Mass masses[:]; equation for m in masses loop m.x = rail.x; end for;"
    )]
    public void APopulationStaysARoster(string body)
    {
        var planned = Plan("dynamic Car cars[:]; Car rail; " + body);
        Assert.NotNull(planned.Value);
        Assert.Empty(planned.Decisions.OfType<UnrollPopulation>());
    }

    [Theory]
    [InlineData(
        "Real y = sum(sum(sum(a.x*b.x*c.x for c in cars) for b in cars) for a in cars);",
        "its members act on each other in pairs"
    )]
    [InlineData(
        "Real y = sum(sum(delay(a.x*b.x, 1) for b in cars) for a in cars);",
        "each pair of members has a delay"
    )]
    public void APopulationIsUnrolledByName(string body, string reason)
    {
        var planned = Plan("dynamic Car cars[:]; Car rail; " + body);
        Assert.NotNull(planned.Value);
        Assert.StartsWith(reason, Assert.Single(planned.Decisions.OfType<UnrollPopulation>()).Reason);
    }

    [Fact]
    public void ADecisionLapsesWhenAnEarlierPhaseIsRestarted()
    {
        var unroll = new UnrollPopulation("cars", "it must be");
        Decisions before = Decisions.None.With([unroll]).With([new AssumeSwitches(["a"])]);
        Assert.Equal(2, before.InForce<Decision>().Count);
        Assert.Equal([unroll], before.Lasting.InForce<Decision>());
        Assert.Empty(before.With([new MakeIfDynamic(default)]).InForce<AssumeSwitches>());
        Assert.IsType<BuildInSetting>(
            Assert.Single(before.With([new BuildInSetting("n", IsRequired: true)]).InForce<Decision>())
        );
    }

    [Fact]
    public void ASettingThatThePlanCannotTakeIsBuiltInAndBothPlansAreFoundAgain()
    {
        var host = new Host();
        Assert.Equal(1, Driver.Load(host).OrThrow().StateCount);
        Assert.Equal(2, host.Openings);
        Assert.Equal(1, Driver.Load(host).OrThrow().StateCount);
        Assert.Equal(2, host.Openings);
    }

    /// <summary>Has the setting L = 2.</summary>
    private sealed class Host : IModelHost<ModelPlan>
    {
        private readonly Dictionary<bool, ModelPlan> stored = [];

        public int Openings { get; private set; }

        public ModelPlan? FindStored(Decisions decisions) => stored.GetValueOrDefault(IsBuiltIn(decisions));

        public TranslationUnit Open(Decisions decisions)
        {
            Openings++;
            return Unit(
                Coil,
                IsBuiltIn(decisions)
                    ? new FlattenOptions { Overrides = new Dictionary<string, string> { ["L"] = "2" } }
                    : null
            );
        }

        public ModelPlan Adopt(TranslationUnit unit, PlannedModel planned, IReadOnlyList<Diagnostic> warnings)
        {
            stored.Add(unit.Options.Overrides.Count > 0, planned.Plan);
            return planned.Plan;
        }

        public PhaseResult<ModelPlan> CheckSettings(PhaseResult<ModelPlan> translated, Decisions decisions) =>
            IsBuiltIn(decisions)
            || translated.OrThrow().Variables.Find("L")!.Value.Traits.Settability == Settability.Settable
                ? translated
                : new PhaseResult<ModelPlan>(null, [new BuildInSetting("L", IsRequired: true)], []);

        private static bool IsBuiltIn(Decisions decisions) => decisions.InForce<BuildInSetting>().Count > 0;
    }
}
