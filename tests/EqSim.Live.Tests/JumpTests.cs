using EqSim.Runtime;
using static EqSim.Live.Tests.Models;

namespace EqSim.Live.Tests;

public class JumpTests
{
    [Fact]
    public void MassesThatStickConserveMomentum() => Assert.Equal((2 * 3.0 - 1) / 3, Simulate("""
        Parts.Mass a(m = 2, s(start = 0, fixed = true), v(start = 3, fixed = true)), b(s(start = 4, fixed = true), v(start = -1, fixed = true));
        Boolean stuck(start = false, fixed = true);
        equation when a.s > b.s then stuck = true; end when; dynamic if stuck then connect(a.p, b.p); end if;
        """)["b.v"][^1], 1e-9);

    [Fact]
    public void CapacitorsInSeriesTakeTheSameChargeFromASource()
    {
        SimulationResult result = Simulate("""
            Parts.Source source(level = 12); Parts.Ground ground;
            Parts.Capacitor a(C = 1, v(start = 1, fixed = true)), b(C = 2, v(start = 2, fixed = true));
            Real charge(start = 0, fixed = true);
            equation
              der(charge) = -source.i;
              connect(source.n, ground.p); connect(a.n, b.p); connect(b.n, ground.p);
              dynamic if time >= 1 then connect(source.p, a.p); end if;
            """);
        Assert.Equal([7, 5, 6], [result["a.v"][^1], result["b.v"][^1], result["charge"][^1]], (x, y) => Math.Abs(x - y) < 1e-9);
    }

    [Fact]
    public void InductorsPutInSeriesConserveFlux() => Assert.Equal((1 * 8.0 + 3 * 4) / 4, Simulate("""
        Parts.Inductor a(L = 1, i(start = 8, fixed = true)), b(L = 3, i(start = 4, fixed = true)); Parts.Ground ground;
        equation connect(a.p, ground.p); connect(a.n, b.p); connect(b.n, ground.p); dynamic if time < 1 then connect(a.n, ground.p); end if;
        """)["a.i"][^1], 1e-9);

    [Fact]
    public void ANewCapacitorSharesItsFixedStartValue() => Assert.Equal(2.5, Simulate("""
        Parts.Capacitor old(v(start = 10, fixed = true)); dynamic Parts.Capacitor late(C = 3, v(start = 0, fixed = true)) if time >= 1; Parts.Ground ground;
        equation connect(old.n, ground.p); connect(late.n, ground.p); connect(late.p, old.p);
        """)["old.v"][^1], 1e-9);

    [Fact]
    public void ANewMassWithNoStartValueFollowsTheOldOne() => Assert.Equal(6, Simulate("""
        Parts.Mass old(s(start = 0, fixed = true), v(start = 3, fixed = true)); dynamic Parts.Mass late if time >= 1;
        equation connect(late.p, old.p);
        """)["late.s"][^1], 1e-9);

    [Fact]
    public void ReinitComesBeforeTheJump() => Assert.Equal(3, Simulate("""
        Real a(start = 0, fixed = true), b(start = 2, fixed = true), q;
        equation der(a) = -q; der(b) = q; when time >= 1 then reinit(a, 4); end when; dynamic if time >= 1 then a = b; else q = 0; end if;
        """)["b"][^1], 1e-9);

    [Fact]
    public void ARopeThatGoesTautKeepsOnlyTheSpeedAcrossIt()
    {
        // It meets the unit circle at (0.8, 0.6) with velocity (1, 0), of which 0.6 is tangential.
        SimulationResult result = Simulate("""
            Real x(start = 0, fixed = true), y(start = 0.6, fixed = true), vx(start = 1, fixed = true), vy(start = 0, fixed = true), pull;
            Boolean taut(start = false, fixed = true);
            equation der(x) = vx; der(y) = vy; der(vx) = -pull*x; der(vy) = -pull*y;
              when x^2 + y^2 > 1 then taut = true; end when;
              dynamic if taut then x^2 + y^2 = 1; else pull = 0; end if;
            """);
        Assert.Equal(Math.Sin(Math.Asin(0.6) - (0.6 * 1.2)), result["y"][^1], 1e-6);
    }

    [Theory]
    [InlineData("Parts.Mass a(s(start = 0, fixed = true)), b(s(start = 1, fixed = true)); equation dynamic if time >= 1 then connect(a.p, b.p); end if;", "b.s")]
    [InlineData("Real a(start = 1, fixed = true), b(start = 2, fixed = true), q; equation a*der(a) = -q; der(b) = q; dynamic if time >= 1 then a = b; else q = 0; end if;", "der(a)")]
    public void AJumpWithNoDefinedOutcomeStopsTheRun(string body, string variable)
    {
        var error = Error(body);
        Assert.Equal(RuntimeCodes.UndefinedJump, error.Code);
        Assert.Contains(variable + " would have to jump", error.Message);
    }
}
