using static EqSim.Live.Tests.Models;

namespace EqSim.Live.Tests;

/// <summary>What events and changes cost, in counts.</summary>
public class CostTests
{
    private const string Timer = """
        model Timer
          parameter Real period = 1000;
          output message Real rings; input message Real wakes;
          discrete Real next(start = period, fixed = true), woken(start = 0, fixed = true);
        equation
          when time >= pre(next) then next = time + period*exp(sin(time)^2); send rings(time); end when;
          when received(wakes) then woken = time + sum(wakes); end when;
        end Timer;
        """;

    [Fact]
    public void AnEventEvaluatesNoMoreAmongTenTimesAsManyIdleComponents()
    {
        static long Tasks(int idle) =>
            CountBetween(
                Timer + $"Timer busy(period = 0.125), idle[{idle}]; equation connect(busy.rings, idle[7].wakes);",
                run => run.Statistics.EventTasks
            );
        Assert.Equal(Tasks(200), Tasks(2000));
        Assert.InRange(Tasks(200), 1, 400);
    }

    [Fact]
    public void AnEventEvaluatesNoMoreAmongTenTimesAsManyIdleMembers()
    {
        static long Tasks(int idle) =>
            CountBetween(
                $"""
                model Member parameter Real period = 1000; discrete Real next(start = period, fixed = true);
                equation when time >= pre(next) then next = time + period; end when; end Member;
                dynamic Member members[:];
                equation when initial() then for i in 1:{idle} loop create members(); end for; create members(period = 0.125); end when;
                """,
                run => run.Statistics.EventTasks
            );
        Assert.Equal(2 * 8, Tasks(200));
        Assert.Equal(2 * 8, Tasks(2000));
    }

    [Fact]
    public void AModelWithoutStatesTakesNoStep() =>
        Assert.Equal(
            0,
            CountBetween(Timer + "Timer timer(period = 0.125);", run =>
                run.Statistics.Steps + run.Statistics.Evaluations
            )
        );

    [Theory]
    [InlineData("sample(0.05, 0.1)", "1", 0)]
    [InlineData("sin(20*x) > 0", "1", 0)]
    [InlineData("sample(0.05, 0.1)", "n", 10)]
    public void AnEventRestartsTheIntegratorOnlyIfItChangesADerivative(string condition, string rate, int restarts) =>
        Assert.Equal(
            restarts,
            CountBetween(
                $"Real x(start = 0, fixed = true); Integer n(start = 0, fixed = true); equation der(x) = {rate}; when {condition} then n = pre(n) + 1; end when; dynamic if true then end if;",
                run => run.Statistics.Restarts
            )
        );

    [Theory]
    [InlineData("sample(0.05, 0.1)", "1", 0)]
    [InlineData("sample(0.05, 0.1)", "n", 10)]
    public void TheSameHoldsForWhatMembersRead(string condition, string rate, int restarts) =>
        Assert.Equal(
            restarts,
            CountBetween(
                $"""
                model Member input Boolean ticks; Real x(start = 0, fixed = true); Integer n(start = 0, fixed = true);
                equation der(x) = if x < 100 then {rate} else 0; when ticks then n = pre(n) + 1; end when; end Member;
                dynamic Member m[:];
                equation when initial() then create m(); create m(); end when;
                  for one in m loop one.ticks = {condition}; end for;
                """,
                run => run.Statistics.Restarts
            )
        );

    // The ticks are at 0, 0.125 and so on, and the span that is counted is from 1 to 2.
    [Theory]
    [InlineData("time < 0.7", 0, 6)]
    [InlineData("size(w, 1) < 4", 0, 4)]
    [InlineData("time >= 1.5", 5, 13)]
    [InlineData("(time < 0.2 or time >= 1.8)", 3, 12)]
    [InlineData("not (time > 0.3 and time < 1.7 or time > 1.8)", 3, 4)]
    [InlineData("3*time*time >= 6.75", 8, 13)]
    public void ASampleThatIsSwitchedOffCausesNoEvents(string condition, int events, int members)
    {
        string body =
            $"dynamic Crowds.Walker w[:]; equation when sample(0, 0.125) and {condition} then create w(); end when;";
        Assert.Equal(events, CountBetween(body, run => run.Statistics.Events));
        using var simulation = new Simulation(Configurations.ProgramOf(Formulator(body)), Until(3.05));
        simulation.Run();
        Assert.Equal(members, simulation.StateCount);
    }

    [Fact]
    public void MembersThatStartFromZeroAreNotTakenForStiffness() =>
        Assert.Equal(
            0,
            CountBetween(
                """
                model Faller Real v(start = 0, fixed = true), s(start = 0, fixed = true); equation der(v) = 1; der(s) = v; end Faller;
                dynamic Faller f[:]; equation when sample(0, 0.01) then create f(); end when;
                """,
                run => run.Statistics.Jacobians
            )
        );

    // The crossing is at 1 but for rounding, which must not let the tick there see the time as less.
    [Fact]
    public void AStateEventARoundingErrorBeforeATickIsAtTheTick()
    {
        SimulationResult result = Simulate(
            """
            Integer n(start = 0, fixed = true); Boolean late = 3*time^2 >= 3 - 2e-15;
            equation when sample(0, 0.25) and time < 1 then n = pre(n) + 1; end when; dynamic if true then end if;
            """
        );
        Assert.Equal(4, result["n"][^1]);
    }

    [Fact]
    public void CreatingAndRemovingTranslatesNothingAndAllocatesNothing()
    {
        var formulator = Formulator(
            """
            Parts.Capacitor hub(C = 1000, v(start = 1, fixed = true)); Parts.Ground ground; dynamic Crowds.Branch b[:];
            equation
              connect(hub.n, ground.p);
              for m in b loop connect(m.p, hub.p); end for;
              when sample(0, 0.001) then create b(R = 1 + time); end when;
              when sample(0.1005, 0.001) then remove b[50]; end when;
            """
        );
        using var simulation = new Simulation(Configurations.ProgramOf(formulator), Until(2));
        simulation.AdvanceTo(1);
        long before = GC.GetAllocatedBytesForCurrentThread();
        simulation.AdvanceTo(1.9);
        Assert.Equal((0, 1), (GC.GetAllocatedBytesForCurrentThread() - before, formulator.TranslationCount));
    }

    private static long CountBetween(string body, Func<Simulation, long> count)
    {
        using var simulation = new Simulation(Configurations.ProgramOf(Formulator(body)), Until(3));
        simulation.AdvanceTo(1);
        long before = count(simulation);
        simulation.AdvanceTo(2);
        return count(simulation) - before;
    }
}
