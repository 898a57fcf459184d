using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

/// <summary>Loops whose flows hang on small differences of large potentials.</summary>
public class LevelTests
{
    // A pipe feeds two wide valves side by side, whose drops are a billionth of the pressure.
    private const string WideValves = """
        type Pressure = Real(nominal = 1e5, start = 3e5);
        Real open = 1e5*(2 + time), ajar = 1e5*(1 + time);
        Pressure inlet, outlet; Real drop1(nominal = 100), drop2(nominal = 100), flow1, flow2, total(start = 1);
        equation
          4e5 - inlet = 1e3*total*abs(total);
          outlet - 2e5 = 1e3*total*abs(total);
          drop1 = inlet - outlet; flow1 = open*drop1;
          drop2 = inlet - outlet; flow2 = ajar*drop2;
          flow1 + flow2 = total;
        """;

    [Fact]
    public void FlowsThroughWideValvesKeepTheirDigits()
    {
        // 2000 total^2 + total/conductance = 2e5.
        static double Drop(double time)
        {
            double conductance = 1e5 * (3 + (2 * time));
            return 4e5 / (1 + Math.Sqrt(1 + (16e8 * conductance * conductance)));
        }

        SimulationResult result = Simulate(WideValves);

        result.Follows("flow1", time => 1e5 * (2 + time) * Drop(time), 1e-7);
        result.Follows("flow2", time => 1e5 * (1 + time) * Drop(time), 1e-7);
        Assert.DoesNotMatch("torn to .*(inlet|outlet)", Explain(WideValves));
    }

    // With m = k sqrt(drop), resistances in series add up as 1/k^2.
    [Fact]
    public void StartValuesAloneTellALevelFromADrop() =>
        Simulate(
                """
                parameter Real level = 1e7, rise = 1e-6, k[4] = {1, 1e3, 1e-3, 10};
                Real p[5](each start = 1e5), drop[4], m; Boolean isLate = time > 0.4;
                equation
                  p[1] = level + rise; p[5] = level;
                  for i in 1:4 loop drop[i] = p[i] - p[i + 1]; m = k[i]*drop[i]/(drop[i]^2 + 1e-60)^0.25; end for;
                """
            )
            .Follows("m", _ => Math.Sqrt(1e-6 / (1 + 1e-6 + 1e6 + 1e-2)), 1e-12);

    [Fact]
    public void ADropBetweenTwoGivenLevelsDoesNotPassThroughThem() =>
        Simulate(
                """
                parameter Real supply = 1e9, sink = 1e9;
                Real middle, first, second, m(start = 1);
                equation
                  first = 1e-9*m^3; middle = supply - first; second = middle - sink;
                  m - tanh(1e8*second) = 1 + time + tanh(0.1*(1 + time)^3);
                """
            )
            .Follows("m", time => 1 + time, 1e-10);

    [Fact]
    public void ADropThatFollowsFromOtherDropsDoesNotPassThroughTheLevel()
    {
        // Both drops are far below the last digit of the level.
        SimulationResult result = Simulate(
            """
            Real level = 1e9 + time, middle, top, first, second, both, m(start = 1);
            equation
              first = 1e-9*m^3; middle = level + first;
              second = 2e-9*m^3; top = middle + second;
              both = top - level; tanh(1e8*both) + m = tanh(0.3*(1 + time)^3) + 1 + time;
            """
        );

        result.Follows("m", time => 1 + time, 1e-10);
    }
}
