using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

public class DegenerateEquationTests
{
    private const string Junction = """
        function junction
          input Real area, v;
          output Real capacitance, conductance;
        algorithm
          assert(area >= 0, "negative area");
          conductance := 1;
          capacitance := if v > 100 then area * v else area;
        end junction;
        Real v, c, g;
        equation
          (c, g) = junction(area, v);
          c * der(v) + g * v = 1 + time;
        """;

    [Fact]
    public void ACapacitanceThatAFunctionMakesZeroStoresNothing() =>
        Simulate("parameter Real area = 0;" + Junction).Follows("v", time => 1 + time);

    [Fact]
    public void ACapacitanceThatAFunctionReturnsStoresOtherwise() =>
        Simulate("parameter Real area = 2;" + Junction).Follows("v", time => time - 1 + Math.Exp(-time / 2));

    [Fact]
    public void AChainOfSemiLinearEquationsHasItsUpstreamSlopeAtZeroFlow()
    {
        SimulationResult result = Simulate(
            """
            Real flux = -time, back = -flux, y, inner1, inner2;
            equation
              y = semiLinear(flux, 3, inner1);
              -y = semiLinear(back, inner2, inner1);
              y = semiLinear(flux, inner2, 5);
            """
        );
        result.Follows("y", time => -5 * time);
        result.Follows("inner1", time => time == 0 ? 3 : 5);
        result.Follows("inner2", time => time == 0 ? 3 : 5);
    }

    [Fact]
    public void ASemiLinearEquationAtADeadEndMakesItsSlopesEqual() =>
        Simulate(
                """
                Real flux = 0, y = 0, outside, inside = 2 + time;
                equation
                  y = semiLinear(flux, outside, inside);
                """
            )
            .Follows("outside", time => 2 + time);

    [Fact]
    public void TwoStuckBrakesShareTheirLoad()
    {
        SimulationResult result = Translate(
                """
                Boolean stuck = time < 2;
                Real first, second, a;
                equation
                  a = 6 - (if stuck then first else 1) - (if stuck then second else 1);
                  a = if stuck then 0 else first;
                  a = if stuck then 0 else second;
                """
            )
            .Interpreted()
            .Run(new SimulationOptions { StopTime = 1, Warn = _ => { } });
        result.Follows("first", _ => 3);
        result.Follows("second", _ => 3);
    }

    [Fact]
    public void ThePressureBetweenShutValvesKeepsItsStartValue() =>
        Translate(
                """
                Real opening = if time < 2 then 0 else 1, p(start = 1e5), m(start = 0);
                equation
                  m = opening * (3e5 - p);
                  m = opening * (p - 2e5);
                """
            )
            .Interpreted()
            .Run(new SimulationOptions { StopTime = 1, Warn = _ => { } })
            .Follows("p", _ => 1e5);

    [Fact]
    public void APipeThatIsShutAtBothEndsDoesNotSlowTheRun()
    {
        ModelProgram program = Translate(
                """
                Boolean open = time > 2;
                Real level(start = 1, fixed = true), p1(start = 1), p2, m;
                equation
                  der(level) = -1 - m;
                  m = sinh(p1 - p2 - level);
                  0 = if open then p1 - m^3 else m;
                  0 = if open then p2 + m^3 else -m;
                """
            )
            .Interpreted();
        var result = new SimulationResult();
        using var simulation = new Simulation(program, new SimulationOptions { StopTime = 1 }, result);
        simulation.Run();
        result.Follows("level", time => 1 - time);
        Assert.InRange(simulation.Statistics.Steps, 1, 200);
    }

    [Fact]
    public void AnIfEquationUnderNoEventIsNotTakenAsDynamic() =>
        Simulate(
                """
                Real p, m = 1;
                equation
                  if noEvent(time < 2) then
                    p = time;
                  else
                    m = 0;
                  end if;
                """
            )
            .Follows("p", time => time);

    [Fact]
    public void AWrongModeDoesNotSpoilTheGuessForTheRightOne() =>
        Simulate(
                """
                function temperature
                  input Real h;
                  input Boolean liquid;
                  output Real T;
                algorithm
                  assert(h > 0 or not liquid, "out of range");
                  T := if liquid then h else 1000 + h;
                end temperature;
                function enthalpy
                  input Real h;
                  output Real y;
                algorithm
                  assert(h < 1e9, "too hot");
                  y := h;
                end enthalpy;
                Real h(start = 1);
                Boolean liquid = enthalpy(h) < 10;
                equation
                  temperature(h, liquid) = 3 + time;
                """
            )
            .Follows("h", time => 3 + time);

    [Fact]
    public void AnIterationDoesNotDivideByAWeakCoupling() =>
        Assert.Contains(
            "torn to p:",
            Explain(
                """
                Real d(start = 1000), h(start = 1e5), p(start = 1e5);
                equation
                  d = 1000 - 6e-5 * h;
                  h = 1e5 + 9e-4 * p;
                  p * d = 1e8 + time;
                """
            ),
            StringComparison.Ordinal
        );

    [Fact]
    public void TheOutputsOfAWideCallFollowItsArguments()
    {
        SimulationResult result = Simulate(
            """
            function sums
              input Real u[:];
              output Real y[size(u, 1)];
            algorithm
              y[1] := u[1];
              for i in 2:size(u, 1) loop
                y[i] := y[i - 1] + u[i];
              end for;
              annotation(Inline = false);
            end sums;
            Real y[100] = sums(u), u[100] = {i * s for i in 1:100}, s = sin(time);
            """
        );
        result.Follows("y[100]", time => 5050 * Math.Sin(time));
    }
}
