using CsCheck;
using EqSim.Tests;
using static System.FormattableString;
using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

/// <summary>
/// Pulses, tables and periodic conditions of random place, width and scale, under default settings, against closed
/// forms.
/// </summary>
public class SteppedOverTests
{
    private const string Functions = """
        function window input Real u; output Real y; algorithm y := if u > -1 and u < 1 then 1 else 0; annotation(Inline = false); end window;
        class Curve extends ExternalObject;
          function constructor input Real data[:, :]; input Integer smoothness; output Curve curve;
            external "C" curve = ModelicaStandardTables_CombiTable1D_init2("NoName", "NoName", data, size(data, 1), 2, {2}, 1, smoothness, 1, false);
          end constructor;
          function destructor input Curve curve; external "C" ModelicaStandardTables_CombiTable1D_close(curve); end destructor;
        end Curve;
        pure function lookUp input Curve curve; input Real u; output Real y; external "C" y = ModelicaStandardTables_CombiTable1D_getValue(curve, 1, u); end lookUp;
        """;

    // Each is a function of u, with its integral over all u.
    private static readonly (string Text, double Area)[] Pulses =
    [
        ("max(0, 1 - abs(u))", 1),
        ("max(0, 1 - u^2)", 4.0 / 3),
        ("min(max(0, u), max(0, 2 - u))", 1),
        ("sign(u + 1) - sign(u - 1)", 4),
        ("noEvent(if u > 0 and u < 1 then 1 else 0)", 1),
        ("(if abs(u) < 1 then 1 else 0)", 2),
        ("window(u)", 2),
        ("exp(-u^2)", Math.Sqrt(Math.PI)),
        ("1/(1 + u^2)^3", 3 * Math.PI / 8),
        ("tanh(u + 3) - tanh(u - 3)", 12),
    ];

    // Each is a function of the phase in periods and of the share d, with its mean over a period.
    private static readonly (string Text, Func<double, double> Mean)[] Periodic =
    [
        ("(if cos(2*pi*phase) > cos(pi*d) then 1 else 0)", d => d),
        ("(if mod(phase, 1) < d then 1 else 0)", d => d),
        ("noEvent(if mod(phase, 1) < d then 1 else 0)", d => d),
        ("window(2*(noEvent(mod(phase, 1)) - 0.5)/d)", d => d),
        ("max(0, cos(2*pi*phase) - cos(pi*d))", d => (Math.Sin(Math.PI * d) / Math.PI) - (d * Math.Cos(Math.PI * d))),
    ];

    private static readonly Gen<Setting> Settings = Gen.Select(
        Decades(-6, 8),
        Decades(-12, 9),
        Gen.Double[0.05, 0.95],
        Decades(-7, -4),
        Gen.Int[0, 2],
        (length, height, place, width, drive) =>
            new Setting(length, height, place, drive == 0 ? width : 30 * width, (Drive)drive)
    );

    private enum Drive
    {
        Time,
        State,
        StateOfStiffModel,
    }

    [Fact]
    public void APulseHasItsArea() =>
        Gen.Select(Settings, Gen.OneOfConst(Pulses))
            .Check(150, draw =>
            {
                var (setting, pulse) = draw;
                setting.HasIntegral(
                    Invariant($"Real u = (s - {setting.Place:R})/{setting.Width:R};"),
                    pulse.Text,
                    pulse.Area * setting.Width
                );
            });

    [Theory]
    [InlineData(1e-7)]
    [InlineData(1e-6)]
    public void TheSteepFlankOfAFaintPulseIsNoNoise(double width) =>
        new Setting(1e-5, 2e-10, 0.18, width, Drive.Time).HasIntegral(
            Invariant($"Real u = (s - 0.18)/{width:R};"),
            "max(0, 1 - u^2)",
            4 * width / 3
        );

    [Fact]
    public void ATableHasItsArea() =>
        Gen.Select(Settings, Gen.Int[1, 9].Array[1, 6], Gen.Bool)
            .Check(50, draw =>
            {
                var (setting, heights, isStepped) = draw;
                IEnumerable<string> rows = ((int[])[0, .. heights, 0]).Select(
                    (height, knot) => Invariant($"{setting.Place + (knot * setting.Width):R}, {height}")
                );
                string curve =
                    $"parameter Curve curve = Curve([0, 0; {string.Join("; ", rows)}; 1, 0], {(isStepped ? 3 : 1)});";
                setting.HasIntegral(curve, "lookUp(curve, s)", heights.Sum() * setting.Width);
            });

    [Fact]
    public void EveryPeriodCounts() =>
        Gen.Select(Settings, Gen.OneOfConst(Periodic), Decades(0.5, 2.5), Decades(-3, -0.5))
            .Check(50, draw =>
            {
                var (setting, condition, periods, share) = draw;
                string declarations = Invariant(
                    $"constant Real pi = acos(-1), d = {share:R}; Real phase = {Math.Round(periods)}*s + {setting.Place:R};"
                );
                setting.HasIntegral(declarations, condition.Text, condition.Mean(share));
            });

    [Theory]
    [InlineData("max(0, sin(time) - 0.99)")]
    [InlineData("delay(exp(-(time - 3)^2*1e4), 5 + sin(time), 6)")]
    [InlineData("if sin(time) > 0.99 then 1 else 0")]
    public void AResultDoesNotDependOnTheInterval(string rate)
    {
        ModelProgram program = Translate($"Real x(start = 0, fixed = true); equation der(x) = {rate};").Interpreted();
        double Final(double interval) =>
            program.Run(new SimulationOptions { StopTime = 100, Interval = interval })["x"][^1];

        Assert.True(Final(100) > 0.01);
        Assert.Equal([Final(100), Final(100)], [Final(0.7), Final(0.01)]);
    }

    [Fact]
    public void AnOscillationThatCannotBeFollowedStopsTheRun() =>
        Assert.Equal(
            RuntimeCodes.TooFastToFollow,
            Error("Real x = sin(1e13*time); equation assert(x < 2, \"never\");").Code
        );

    private static Gen<double> Decades(double least, double greatest) =>
        Gen.Int[(int)(100 * least), (int)(100 * greatest)].Select(n => Math.Pow(10, n / 100.0));

    /// <param name="Place">
    /// Like the width, as a share of the run. A width in a state is more than that state's tolerance.
    /// </param>
    private sealed record Setting(double Length, double Height, double Place, double Width, Drive Drive)
    {
        /// <summary>Integrates a function of s, which goes from 0 to 1 over the run.</summary>
        public void HasIntegral(string declarations, string integrand, double expected)
        {
            string model = Invariant(
                $"""
                {Functions}
                {declarations}
                constant Real length = {Length:R};
                Real s{(
                    Drive == Drive.Time ? " = time/length" : "(start = 0, fixed = true)"
                )}, fast(start = 0, fixed = true), area(start = 0, fixed = true);
                equation
                  {(Drive == Drive.Time ? "" : "der(s) = 1/length;")}
                  der(fast) = {(Drive == Drive.StateOfStiffModel ? "1e7*(1 + s - fast)/length" : "0")};
                  der(area) = {Height:R}*({integrand})/length;
                """
            );
            double area = Translate(model).Interpreted().Run(new SimulationOptions { StopTime = Length })["area"][^1];
            Assert.Equal(1, area / Height / expected, 1e-3);
        }
    }
}
