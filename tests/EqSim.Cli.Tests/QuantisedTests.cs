using System.Text.Json;

namespace EqSim.Cli.Tests;

public sealed class QuantisedTests : ToolTest
{
    [Fact]
    public void TheStepIsTheQuantumAndTheStepsAreTransitions()
    {
        // From 1 down to exp(-1) there are 63 whole quanta.
        double last = Last(
            Succeed("simulate Decay.mo --solver qss1 --step 0.01 --select y -o - --stats stats.json").Output
        );

        Assert.Equal(Math.Exp(-1), last, 0.01);
        Assert.Equal(63, JsonDocument.Parse(Files.Read("stats.json")).RootElement.GetProperty("steps").GetInt32());
    }

    [Theory]
    [InlineData("qss1")]
    [InlineData("qss2")]
    [InlineData("qss3")]
    [InlineData("liqss2")]
    public void MembersAndConstraintsComeAndGo(string solver)
    {
        Files.Write(
            "Drops.mo",
            """
            model Drops
              model Drop
                Real m(start = 1, fixed = true);
              equation
                der(m) = -m;
              end Drop;
              Drop first;
              dynamic Drop second if time >= 0.25 and time < 0.75;
              Real level(start = 0, fixed = true);
            equation
              dynamic if time < 0.5 or time >= 0.6 then der(level) = first.m; else level = 2; end if;
            end Drops;
            """
        );

        Assert.Equal(
            2 + Math.Exp(-0.6) - Math.Exp(-1),
            Last(Succeed($"simulate Drops.mo --solver {solver} --tolerance 1e-5 --select level -o -").Output),
            1e-4
        );
    }
}
