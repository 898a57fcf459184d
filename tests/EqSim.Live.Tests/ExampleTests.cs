using static System.Math;

namespace EqSim.Live.Tests;

/// <summary>
/// The examples of the library, against closed forms, or SciPy's DOP853 and Radau at a tolerance of 1e-11 or less.
/// </summary>
public class ExampleTests
{
    [Theory]
    [InlineData(2.5, -2.4818277858e-3, -2.0344727761e-3)]
    [InlineData(11.5, 4.4589636840e-5, 3.8264570132e-5)]
    public void TheEngineHeavesAndPitches(double time, double heave, double pitch)
    {
        var result = Run("EngineVibration", time);
        Assert.Equal(heave, result["y"][^1], 1e-8);
        Assert.Equal(pitch, result["alpha"][^1], 1e-8);
    }

    [Fact]
    public void TheWheelSlipsAndGripsOnTime()
    {
        const double M = 20;
        const double R = 0.3;
        const double G = 9.8;
        const double Ramp = 40;
        double slips = 1.5 * R * 0.6 * M * G / Ramp;
        double slip = (Ramp * (4 - (slips * slips)) / (M * R)) - (3 * 0.4 * G * (2 - slips));
        var result = Run("StickSlipWheel", 4);
        double[] slipping = [.. result.Time.Where((time, row) => time > 0 && result["stuck"][row] == 0)];
        Assert.Equal(slips, slipping[0], 1e-7);
        Assert.Equal(2 + (slip / (3 * 0.4 * G)), slipping[^1], 1e-7);
        Assert.Equal(2 * Ramp / (1.5 * M * R), result["v"][^1], 1e-7);
    }

    [Fact]
    public void TheBridgeSumsTheResponsesToItsVehicles()
    {
        const double Own = 4 * PI;
        const double Forced = PI * 25 / 40;
        static double Response(double t) =>
            t < 0
                ? 0
                : 2e4
                    * 9.8
                    / 1e5
                    / ((Own * Own) - (Forced * Forced))
                    * (Sin(Forced * t) - (Forced / Own * Sin(Own * t)));
        Follows(Run("VehiclesOnBridge(damping = 0)", 8), "sag", t =>
            Enumerable.Range(0, 5).Sum(k => Response(t - (0.7 * k)) + Response(t - (0.7 * k) - 1.6))
        );
    }

    // In the distance (1 - exp(-drag t))/drag all paths are straight, so each of the seven impacts is the root of a
    // quadratic.
    [Fact]
    public void TheFourthBallIsPocketed()
    {
        var formulator = Models.Formulator("extends EqSim.Examples.Billiards;");
        var result = new SimulationResult();
        using var simulation = new Simulation(Configurations.ProgramOf(formulator), Models.Until(6), result);
        simulation.Run();
        Assert.Empty(formulator.Unrolled);
        double[] expected = [1.6697884686, 0.2228741479, 0.3681391341, 0.5785804401, 1.9, 0.4, double.NaN, double.NaN];
        Assert.All(expected, (place, k) =>
            Assert.Equal(place, result[$"balls[{(k / 2) + 1}].s[{(k % 2) + 1}]"][^1], 1e-5)
        );
    }

    // Between impacts the paths are straight, so the next is the least root of a few quadratics.
    [Theory]
    [InlineData(1)]
    [InlineData(1e4)]
    public void TheDiscsMeetWhenTheyMust(double speed)
    {
        var gas = new HardDiscs(count: 16, radius: 0.2);
        Assert.InRange(gas.Advance(2), 15, 100);
        var result = new SimulationResult();
        var formulator = Models.Formulator(
            FormattableString.Invariant($"extends EqSim.Examples.DiscsInBox(n = 16, speed = {speed});")
        );
        var defaults = new SimulationOptions { StopTime = 2 / speed };
        using var simulation = new Simulation(Configurations.ProgramOf(formulator), defaults, result);
        simulation.Run();
        Assert.Empty(formulator.Unrolled);
        Assert.All(gas.Places, (place, k) =>
        {
            Assert.Equal(place.Real, result[$"discs[{k + 1}].shape.position[1]"][^1], 1e-5);
            Assert.Equal(place.Imaginary, result[$"discs[{k + 1}].shape.position[2]"][^1], 1e-5);
        });
    }

    // Patient k gets a bed on arrival, or when patient k - 15 leaves.
    [Fact]
    public void ThePatientsWaitForBeds()
    {
        var result = Run("Epidemic", 150 * 86400);
        Assert.Equal(93, result["home.count"][^1]);
        Assert.Equal(19.024541148, result["home.sojourn.mean"][^1] / 86400, 1e-5);
    }

    [Fact]
    public void TheDampedOscillatorKeepsNearItsClosedForm()
    {
        double w = Sqrt((0.05 * 0.05) - (0.01 * 0.01));
        Follows(
            Run("QuantizedOscillator(quantum = 0.25)", 250),
            "fading",
            t => 100 * Exp(-0.01 * t) * (Cos(w * t) + (0.01 / w * Sin(w * t))),
            1
        );
    }

    [Fact]
    public void EachRoadTakesTheSumOfItsSegments()
    {
        static double Crossing(params double[] speeds) =>
            speeds.Zip(speeds.Skip(1), (a, b) => a == b ? 100 / a : 100 * (Log(a) - Log(b)) / (a - b)).Sum();
        var result = Run("RoadNetwork", 100);
        Assert.Equal(10, result["arrived"][^1]);
        Assert.Equal(
            Crossing(5, 15, 20) + ((Crossing(20, 30, 30, 10) + Crossing(20, 8, 8, 10)) / 2),
            result["city.sojourn.mean"][^1],
            1e-9
        );
    }

    [Fact]
    public void TheColumnPartsItsFeed()
    {
        var result = Run("DistillationColumn", 60);
        Assert.Equal(0.93667648014, result["top"][^1], 1e-7);
        Assert.Equal(0.06361831498, result["bottom"][^1], 1e-7);
    }

    [Fact]
    public void TheLateCapacitorChargesOnceItIsWired() =>
        Follows(Run("LateConnection", 7), "drop", t => t < 2 ? 0 : 8 * Exp(2 - t), except: 2);

    [Fact]
    public void TheDashpotDampsFromWhenItIsJoined() => Follows(Run("SpringBlockDashpot", 6), "position", BlockPosition);

    [Fact]
    public void TheLateConnectionsCanBeMadeFromCSharp()
    {
        using var system = new LiveSystem(
            Models.Library("extends EqSim.Examples.SpringBlockDashpot(joining = 100);"),
            "M",
            Models.Until(6)
        );
        system.Add("source", "EqSim.Electrical.ConstantVoltage", ("V", 10.0));
        system.Add("resistor", "EqSim.Electrical.Resistor", ("R", 1000.0));
        system.Add("ground", "EqSim.Electrical.Ground");
        system.Connect("source.p", "resistor.p");
        system.Connect("source.n", "ground.p");
        system.Simulation.AdvanceTo(2);
        system.Add("capacitor", "EqSim.Electrical.Capacitor", ("C", 1e-3));
        system.Connect("resistor.n", "capacitor.p");
        system.Connect("capacitor.n", "ground.p");
        system.Add("damper", "EqSim.Translational.Damper", ("d", 2.0));
        system.Connect("wall.joint", "damper.a");
        system.Connect("damper.b", "body.joint");
        system.Simulation.Run();
        Assert.Equal(10 * (1 - Exp(-4)), system.Simulation["capacitor.v"], 1e-6);
        Assert.Equal(BlockPosition(6), system.Simulation["position"], 1e-6);
    }

    [Fact]
    public void TheFilterSumsTheStepsOfTheConverter() =>
        Follows(Run("CounterDac", 9.5), "filtered", t =>
            Enumerable.Range(1, (int)t).Sum(k => (k % 4 == 0 ? -12 : 4) * (1 - Exp(4 * (k - t))))
        );

    [Theory]
    [InlineData("ForcedOscillator", 10, "y", 0.609982752)]
    [InlineData("DampedPendulum", 10, "theta", 0.06906804827)]
    [InlineData("DampedPendulum(L = 0.5)", 10, "theta", 0.1187576225)]
    [InlineData("BusSuspension", 1, "openLoop", 0.07371832064)]
    [InlineData("BusSuspension", 1, "closedLoop", -0.0007154142048)]
    [InlineData("MultiRateControl", 5.1, "inflow", 3.694766569)]
    [InlineData("MultiRateControl", 5.1, "level", 3.349911494)]
    [InlineData("Beehive", 130 * 86400, "workers", 49935.93242)]
    public void AgreesWithSciPy(string example, double time, string name, double expected) =>
        Assert.Equal(1, Run(example, time)[name][^1] / expected, 1e-5);

    [Theory]
    [InlineData("0.55, 0.6, 0.4, 0.3", 0.5)]
    [InlineData("0.54, 1, 1, 1", 0.458)]
    [InlineData("1, 0.59, 1, 1", 0.477)]
    [InlineData("1, 1, 0.3, 0.2", 0.438)]
    [InlineData("0.54, 1, 0.3, 1", 0.334)]
    [InlineData("1, 0.6, 1, 0.2", 0.478)]
    public void TheDecisionIsThatOfTheThesis(string inputs, double expected) =>
        Assert.Equal(expected, Run($"DecisionMaking(inputs = {{{inputs}}})", 10)["decision"][^1], 1e-3);

    [Fact]
    public void TheBallRestsAfterTheSumOfItsFlights()
    {
        double impact = Sqrt(100 + (2 * 9.8 * 15));
        double end = ((10 + impact) / 9.8) + (2 * impact / 9.8 * 0.8 / 0.2);
        var result = Run("BouncingBall", 25);
        Assert.InRange(
            result.Time.Where((_, row) => result["rests"][row] == 1).First(),
            end - (2 * 0.01 / 9.8 / 0.2),
            end
        );
        Assert.Equal(0.5, result["ball.position[3]"][^1], 1e-9);

        var elastic = Run("BouncingBall(restitution = 1)", 25);
        Assert.All(elastic["v"], (v, row) =>
            Assert.Equal(impact * impact, (v * v) + (2 * 9.8 * elastic["height"][row]), 1e-5)
        );
    }

    [Fact]
    public void ReportsFollowTheBinomialLaw()
    {
        const int Pallets = 1000;
        double chance = 1 - Pow(0.95, 20) - Pow(0.95, 19);
        var result = Run("TestStationFactory", (Pallets * 300) - 50);
        Assert.Equal(20 * Pallets, result["warehouseA.count"][^1] + result["faulty"][^1]);
        Assert.Equal(chance, result["reports"][^1] / Pallets, 3 * Sqrt(chance * (1 - chance) / Pallets));
        Assert.Equal(result["reports"][^1], result["qualityControl.count"][^1]);
    }

    // A request waits half a frame on average, and a page a whole one. The load of 5% adds 3% of a frame to each.
    [Fact]
    public void MobilesWaitForTheirFrames()
    {
        var result = Run("CellularControlChannel(base(loss = 0))", 3600);
        Assert.Equal(0.25 * 0.53, result["requestDelays.summary.mean"][^1], 0.012);
        Assert.Equal(0.25 * 1.03, result["pageDelays.summary.mean"][^1], 0.025);
    }

    private static double BlockPosition(double t)
    {
        double free = Sqrt(40);
        double damped = Sqrt(39);
        double s = 0.1 * Cos(2 * free);
        double v = -0.1 * free * Sin(2 * free);
        return t < 2
            ? 0.1 * Cos(free * t)
            : Exp(2 - t) * ((s * Cos(damped * (t - 2))) + ((v + s) / damped * Sin(damped * (t - 2))));
    }

    private static SimulationResult Run(string example, double stop) =>
        Models.Simulate($"extends EqSim.Examples.{example};", stop);

    private static void Follows(
        SimulationResult result,
        string name,
        Func<double, double> expected,
        double tolerance = 1e-6,
        double except = -1
    ) =>
        Assert.All(result.Time, (time, row) =>
            Assert.True(
                time == except || Abs(expected(time) - result[name][row]) <= tolerance,
                $"{result[name][row]} at {time}, not {expected(time)}"
            )
        );
}
