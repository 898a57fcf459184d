using EqSim.Tests;
using static EqSim.Live.Tests.Models;

namespace EqSim.Live.Tests;

/// <summary>A long array and a population in one model.</summary>
public class RostersBesideSetsTests
{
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
