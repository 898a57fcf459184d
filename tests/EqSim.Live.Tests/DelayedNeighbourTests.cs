using EqSim.Runtime;
using static EqSim.Live.Tests.Models;

namespace EqSim.Live.Tests;

/// <summary>Delays in a loop, of the member before the one at hand. The first has none.</summary>
public class DelayedNeighbourTests
{
    private const string Cars = """
        model Car Real x(start = 0, fixed = true), v; equation der(x) = v; end Car;
        dynamic Car c[:];
        equation when initial() then for i in 1:3 loop create c(); end for; end when;
        """;

    private const string Branches =
        "for i in 1:size(c, 1) loop c[i].v = if i == 1 then 1 else delay(c[i - 1].x, 0.25); end for;";

    [Theory]
    [InlineData(Branches)]
    [InlineData("for i in 1:size(c, 1) loop c[i].v = delay(if i == 1 then 1 else c[i - 1].x, 0.25); end for;")]
    [InlineData(
        "dynamic if size(c, 1) > 0 then c[1].v = 1; end if; for i in 2:size(c, 1) loop c[i].v = delay(c[i - 1].x, 0.25); end for;"
    )]
    public void EachIntegratesThePastOfTheOneBefore(string loop)
    {
        SimulationResult result = Simulate(Cars + loop);
        Assert.Equal(Math.Pow(1.75, 2) / 2, result["c[2].x"][^1], 1e-7);
        Assert.Equal(Math.Pow(1.5, 3) / 6, result["c[3].x"][^1], 1e-7);
    }

    [Fact]
    public void ANewNeighbourIsSeenOnlyAfterTheDelay() =>
        Assert.Equal(
            (Math.Pow(0.75, 3) / 6) + ((Math.Pow(1.75, 2) - 1) / 2),
            Simulate(Cars + Branches + "when time > 1 then remove c[2]; end when;")["c[3].x"][^1],
            1e-7
        );

    [Fact]
    public void ALineThatHasBeenThinnedStillReachesBeforeItsBirth()
    {
        const string Followers = """
            model Car Real x(start = 0, fixed = true), v; equation der(x) = v; end Car;
            dynamic Car c[:];
            equation when sample(0.1, 0.3) then create c(); end when;
            for i in 1:size(c, 1) loop c[i].v = if i == 1 then sin(50*time) else delay(c[i - 1].x, 0.3); end for;
            """;
        Assert.Equal((Math.Cos(5) - Math.Cos(100)) / 50, Simulate(Followers)["c[1].x"][^1], 1e-6);
    }

    [Fact]
    public void TheFirstCannotReadOne() =>
        Assert.Contains(
            "'c[i - 1].x' does not exist now",
            Error(Cars + "for i in 1:size(c, 1) loop c[i].v = delay(c[i - 1].x, 0.25); end for;").Message
        );
}
