using EqSim.Runtime;
using static EqSim.Live.Tests.Models;

namespace EqSim.Live.Tests;

public class ModeTests
{
    private const string Toggle =
        "Boolean on(start = false, fixed = true); equation when sample(0.25, 0.25) then on = not pre(on); end when;";

    [Theory]
    [InlineData(
        "Real x(start = 0, fixed = true); equation if time < 0.5 or time > 1 then der(x) = 1; else x = 7; end if;",
        8
    )]
    [InlineData(
        "Real x(start = 0, fixed = true), y; equation der(x) = y; dynamic if time < 0.5 then y = 1; elseif time < 1 then y = 2; else der(y) = 2; end if;",
        4.5
    )]
    [InlineData(
        "Real x(start = 1, fixed = true); equation dynamic if x > 0.5 then der(x) = -1; else der(x) = -0.1; end if;",
        0.35
    )]
    [InlineData(
        "Real x(start = 1); initial equation x = 5; equation dynamic if x > 3 then der(x) = 1; else der(x) = -1; end if;",
        7
    )]
    [InlineData(
        "parameter Real k(fixed = false); Real x(start = 2, fixed = true); initial equation k = x; equation dynamic if time < 1 then der(x) = k; else der(x) = 2*k; end if;",
        8
    )]
    [InlineData("Real x = delay(y, 1.5), y; equation dynamic if time < 1 then y = time; else y = 9; end if;", 0.5)]
    [InlineData(
        "Integer x(start = 0, fixed = true); Real y; equation when sample(0, 0.5) then x = pre(x) + 1; end when; dynamic if x > 2 then y = 1; else der(y) = 1; end if;",
        5
    )]
    [InlineData(
        "Integer x(start = 0, fixed = true); Real y; equation when initial() then x = pre(x) + 1; end when; dynamic if time > 1 then y = 1; else der(y) = 1; end if;",
        1
    )]
    public void ValuesCarryOverFromOneBranchToTheNext(string body, double expected) =>
        Assert.Equal(expected, Simulate(body)["x"][^1], 1e-7);

    [Fact]
    public void AComponentStartsAfreshEachTimeAndIsEmptyWhileAbsent()
    {
        SimulationResult result = Simulate(
            "model Timer Real age; initial equation age = 10; equation der(age) = 1; end Timer; dynamic Timer timer if on; "
                + Toggle,
            stop: 0.9
        );
        Assert.Equal(10.15, result["timer.age"][^1], 1e-9);
        Assert.All(result.Time.Zip(result["timer.age"], result["on"]), row =>
            Assert.Equal(row.Third == 0, double.IsNaN(row.Second))
        );
    }

    [Fact]
    public void AComponentSeesInitialWhenItComesAndTerminalBeforeItGoes() =>
        Assert.Equal(
            0.25,
            Simulate(
                """
                model Visitor
                  discrete Real came, stayed(start = 0, fixed = true);
                equation
                  when initial() then came = time; end when;
                  when terminal() then stayed = time - came; end when;
                end Visitor;
                dynamic Visitor visitor if time >= 0.5 and time < 0.75;
                Real last;
                equation dynamic if time >= 0.5 and time < 0.75 then last = visitor.stayed; else der(last) = 0; end if;
                """
            )["last"][^1],
            1e-12
        );

    [Fact]
    public void ReturningToAModeTranslatesNothing()
    {
        var formulator = Formulator(
            "Real x(start = 0, fixed = true); " + Toggle + " dynamic if on then der(x) = 1; else der(x) = 0; end if;"
        );
        using var simulation = new Simulation(Configurations.ProgramOf(formulator), Until(50));
        simulation.AdvanceTo(1);
        int translations = formulator.TranslationCount;
        simulation.Run();
        Assert.Equal((translations, 201), (formulator.TranslationCount, simulation.Statistics.Configurations));
        Assert.Equal(25, simulation["x"], 1e-9);
    }

    [Fact]
    public void TwentySwitchesCostOnlyTheConfigurationsVisited()
    {
        var formulator = new Compiler.Formulator(
            Library(
                "Real x[20](each start = 0, each fixed = true); equation for i in 1:20 loop dynamic if time > i then x[i] = i; else der(x[i]) = 1; end if; end for;"
            ),
            "M",
            new Language.FlattenOptions { UnrollsAll = true }
        );
        using var simulation = new Simulation(Configurations.ProgramOf(formulator), Until(30));
        simulation.Run();
        Assert.Equal((21, 20), (formulator.TranslationCount, simulation["x[20]"]));
    }

    [Fact]
    public void JoiningSpinningShaftsFailsWithTheNamesOfTheLocks()
    {
        var error = Error(
            """
            EqSim.Rotational.Inertia a(J = 1, phi(fixed = true), w(start = 1, fixed = true)), b(J = 1, phi(fixed = true), w(fixed = true));
            equation dynamic if time > 1 then connect(a.shaft, b.shaft); end if;
            """
        );
        Assert.Equal(RuntimeCodes.UndefinedJump, error.Code);
        Assert.Contains("EqSim.Rotational.Lock or EqSim.Translational.Lock", error.Hint, StringComparison.Ordinal);
    }

    [Fact]
    public void ASingularConfigurationNamesTheTimeTheChangeAndTheEquations()
    {
        var result = new SimulationResult();
        var program = Configurations.ProgramOf(
            Formulator("Real x, y; equation x = time;\ndynamic if time < 1 then y = 1; else\nx = sin(time); end if;")
        );
        var error = Assert.Throws<Equations.EqSimException>(new Simulation(program, Until(2), result).Run).Error;
        Assert.Equal(RuntimeCodes.BadConfiguration, error.Code);
        Assert.Matches(
            "(?s)at time 1, after .*time < 1.* became false.*not determined: y.*x = sin\\(time\\)",
            error.ToString()
        );
        Assert.Equal(1, result.Time[^1]);
    }

    [Fact]
    public void EndlessSwitchingIsStopped() =>
        Assert.Equal(
            RuntimeCodes.EndlessRestructuring,
            Error("Real x; equation dynamic if time > 1 and x > 0 then x = -1; else x = 1; end if;").Code
        );
}
