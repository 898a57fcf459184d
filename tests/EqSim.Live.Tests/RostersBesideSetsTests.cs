using EqSim.Compiler;
using EqSim.Language;
using EqSim.Tests;
using static EqSim.Live.Tests.Models;

namespace EqSim.Live.Tests;

/// <summary>Long arrays and populations in one model.</summary>
public class RostersBesideSetsTests
{
    private const string Tanks = """
        model Drop
          parameter Real size = 1;
          input Real feed;
          Real mass(start = size, fixed = true), loss, first(fixed = false, start = 0);
        initial equation
          first = feed;
        equation
          der(first) = 0;
          loss^3 + loss = mass;
          der(mass) = 0.1*feed - loss;
        end Drop;
        model Tank
          parameter Real k = 1;
          input Real beside;
          input message Real poured;
          output message Real spilt;
          dynamic Drop drops[:];
          Real level(start = k, fixed = true), feed = sin(level) + beside;
          Real held = sum(drop.mass + drop.first for drop in drops);
          Real oldest = if size(drops, 1) > 0 then drops[1].mass else 0;
          discrete Real mixed(start = 0, fixed = true);
        equation
          der(level) = held + oldest - k*level;
          when sample(0.1*k, 0.4) then create drops(size = k); create drops(size = 0.5); end when;
          for drop in drops loop
            drop.feed = feed;
            when drop.mass < 0.4 then send spilt(k + drop.mass); remove drop; end when;
          end for;
        algorithm
          when received(poured) then
            for amount in poured loop mixed := 0.5*mixed + amount; end for;
          end when;
        end Tank;
        model Drain
          input message Real poured;
          discrete Real mixed(start = 0, fixed = true);
        algorithm
          when received(poured) then
            for amount in poured loop mixed := 0.5*mixed + amount; end for;
          end when;
        end Drain;
        parameter Integer n = 9;
        Real wave[n](each start = 0, each fixed = true);
        Drain drain;
        equation
          for i in 1:n loop
            der(wave[i]) = cos(i*time);
            connect(tank[i].spilt, drain.poured);
            connect(tank[i].spilt, tank[mod(i, n) + 1].poured);
          end for;
        """;

    [Theory]
    [InlineData("{i*time/9 for i in 1:n}")]
    [InlineData("-2*wave[n:-1:1]")]
    [InlineData("{-tank[n + 1 - i].level for i in 1:n}")]
    public void AnArrayWhoseElementsHavePopulationsAndPortsRunsAsItsScalarsDo(string beside)
    {
        double[] Final(int smallestSet)
        {
            var formulator = new Formulator(
                Library($"Tank tank[n](k = {{1 + mod(i, 3)/2 for i in 1:n}}, beside = {beside}); {Tanks}"),
                "M",
                new FlattenOptions { SmallestSet = smallestSet }
            );
            Assert.Equal(smallestSet == 5 ? 3 : 19, formulator.FormulateFirst().Plan.Structure!.Rosters.Length);
            using var simulation = new Simulation(Configurations.ProgramOf(formulator), Until(2));
            simulation.Run();
            string[] names = ["level", "held", "oldest", "mixed"];
            return
            [
                simulation["drain.mixed"],
                .. from i in Enumerable.Range(1, 9) from name in names select simulation[$"tank[{i}].{name}"],
            ];
        }

        double[] scalars = Final(int.MaxValue);
        Assert.NotEqual(0, scalars[0]);
        Assert.Equal(scalars, Final(5), (a, b) => Math.Abs(a - b) < 1e-6);
    }

    // A member without storage needs equations of its own, so the run goes on with the array spelt out.
    [Fact]
    public void AllElementsKeepTheirValuesAndMembersWhenOneMustBeUnrolled()
    {
        SimulationResult result = Simulate(
            """
            model Lag parameter Real T = 1; Real y(start = 0); equation T*der(y) = 1 - y; end Lag;
            model Holder
              parameter Real late = 1;
              dynamic Lag lags[:];
              Real x(start = 1, fixed = true), all = sum(lag.y for lag in lags);
            equation
              der(x) = -x;
              when time >= 0.5 then create lags(T = 1 + 0*x); end when;
              when time >= 1 and late < 1 then create lags(T = late*x); end when;
            end Holder;
            Holder holder[64](late = {abs(i - 7) for i in 1:64});
            """
        );
        Assert.Equal(Math.Exp(-2), result["holder[33].x"][^1], 1e-6);
        Assert.Equal(1 - Math.Exp(-1.5), result["holder[33].all"][^1], 1e-6);
        Assert.Equal(2 - Math.Exp(-1.5), result["holder[7].all"][^1], 1e-6);
    }

    // Each member integrates one element of the array, and the array is driven by the members' sum.
    [Fact]
    public void VectorLoopsAndMembersReadEachOthersStates()
    {
        const string Body = """
            model Member input Real u; Real y(start = 0, fixed = true); equation der(y) = u; end Member;
            dynamic Member members[:];
            Real x[1500](start = 1:1500, each fixed = true), w[1500](each start = 0, each fixed = true);
            Real all = sum(member.y for member in members);
            equation
              der(x) = -x;
              der(w) = fill(all, 1500);
              when time >= 0.5 then create members(); create members(); end when;
              for member in members loop member.u = x[700]; end for;
            """;
        using var simulation = new Simulation(
            Configurations.ProgramOf(Formulator(Body), planned => new ModelProgram(
                planned.Plan,
                GeneratedCode.Compile(planned)
            )),
            Until(1) with
            {
                Select = ["all"],
            }
        );
        simulation.Run();
        double gathered = 1400 * (Math.Exp(-0.5) - Math.Exp(-1));
        Assert.Equal(gathered, simulation["all"], 1e-4);
        Assert.Equal((700 * Math.Exp(-0.5)) - gathered, simulation["w[1234]"], 1e-4);
    }
}
