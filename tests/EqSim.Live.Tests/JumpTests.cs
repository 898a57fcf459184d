using EqSim.Runtime;
using static EqSim.Live.Tests.Models;

namespace EqSim.Live.Tests;

public class JumpTests
{
    // A wheel has an angle of its own only while it is a root.
    private const string Turning = """
        record Turn
          Real cosine, sine, w;
          function equalityConstraint
            input Turn a, b; output Real residue[1] = {a.sine*b.cosine - a.cosine*b.sine};
          end equalityConstraint;
        end Turn;
        connector Shaft Turn turn; flow Real torque; end Shaft;
        model Drive
          parameter Real speed; Shaft shaft;
        equation
          Connections.root(shaft.turn);
          shaft.turn = Turn(cos(speed*time), sin(speed*time), speed);
        end Drive;
        model Plain
          parameter Real ratio = 1; Shaft shaft; Real angle, w;
        equation
          Connections.potentialRoot(shaft.turn);
          w = shaft.turn.w;
          der(w) = shaft.torque;
          if Connections.isRoot(shaft.turn) then shaft.turn = Turn(cos(ratio*angle), sin(ratio*angle), ratio*der(angle));
          else angle = 0; end if;
        end Plain;
        model Doubled = Plain(ratio = 2);
        """;

    [Fact]
    public void MassesThatStickConserveMomentum() =>
        Assert.Equal(
            (2 * 3.0 - 1) / 3,
            Simulate(
                """
                Parts.Mass a(m = 2, s(start = 0, fixed = true), v(start = 3, fixed = true)), b(s(start = 4, fixed = true), v(start = -1, fixed = true));
                Boolean stuck(start = false, fixed = true);
                equation when a.s > b.s then stuck = true; end when; dynamic if stuck then connect(a.p, b.p); end if;
                """
            )["b.v"][^1],
            1e-9
        );

    [Fact]
    public void CapacitorsInSeriesTakeTheSameChargeFromASource()
    {
        SimulationResult result = Simulate(
            """
            Parts.Source source(level = 12); Parts.Ground ground;
            Parts.Capacitor a(C = 1, v(start = 1, fixed = true)), b(C = 2, v(start = 2, fixed = true));
            Real charge(start = 0, fixed = true);
            equation
              der(charge) = -source.i;
              connect(source.n, ground.p); connect(a.n, b.p); connect(b.n, ground.p);
              dynamic if time >= 1 then connect(source.p, a.p); end if;
            """
        );
        Assert.Equal([7, 5, 6], [result["a.v"][^1], result["b.v"][^1], result["charge"][^1]], (x, y) =>
            Math.Abs(x - y) < 1e-9
        );
    }

    [Fact]
    public void InductorsPutInSeriesConserveFlux() =>
        Assert.Equal(
            (1 * 8.0 + 3 * 4) / 4,
            Simulate(
                """
                Parts.Inductor a(L = 1, i(start = 8, fixed = true)), b(L = 3, i(start = 4, fixed = true)); Parts.Ground ground;
                equation connect(a.p, ground.p); connect(a.n, b.p); connect(b.n, ground.p); dynamic if time < 1 then connect(a.n, ground.p); end if;
                """
            )["a.i"][^1],
            1e-9
        );

    [Fact]
    public void ANewCapacitorSharesItsFixedStartValue() =>
        Assert.Equal(
            2.5,
            Simulate(
                """
                Parts.Capacitor old(v(start = 10, fixed = true)); dynamic Parts.Capacitor late(C = 3, v(start = 0, fixed = true)) if time >= 1; Parts.Ground ground;
                equation connect(old.n, ground.p); connect(late.n, ground.p); connect(late.p, old.p);
                """
            )["old.v"][^1],
            1e-9
        );

    [Fact]
    public void ANewMassWithNoStartValueFollowsTheOldOne() =>
        Assert.Equal(
            6,
            Simulate(
                """
                Parts.Mass old(s(start = 0, fixed = true), v(start = 3, fixed = true)); dynamic Parts.Mass late if time >= 1;
                equation connect(late.p, old.p);
                """
            )["late.s"][^1],
            1e-9
        );

    [Fact]
    public void ReinitComesBeforeTheJump() =>
        Assert.Equal(
            3,
            Simulate(
                """
                Real a(start = 0, fixed = true), b(start = 2, fixed = true), q;
                equation der(a) = -q; der(b) = q; when time >= 1 then reinit(a, 4); end when; dynamic if time >= 1 then a = b; else q = 0; end if;
                """
            )["b"][^1],
            1e-9
        );

    [Fact]
    public void ARopeThatGoesTautKeepsOnlyTheSpeedAcrossIt()
    {
        // It meets the unit circle at (0.8, 0.6) with velocity (1, 0), of which 0.6 is tangential.
        SimulationResult result = Simulate(
            """
            Real x(start = 0, fixed = true), y(start = 0.6, fixed = true), vx(start = 1, fixed = true), vy(start = 0, fixed = true), pull;
            Boolean taut(start = false, fixed = true);
            equation der(x) = vx; der(y) = vy; der(vx) = -pull*x; der(vy) = -pull*y;
              when x^2 + y^2 > 1 then taut = true; end when;
              dynamic if taut then x^2 + y^2 = 1; else pull = 0; end if;
            """
        );
        Assert.Equal(Math.Sin(Math.Asin(0.6) - (0.6 * 1.2)), result["y"][^1], 1e-6);
    }

    [Theory]
    [InlineData(0.25)]
    [InlineData(0.5)]
    [InlineData(1)]
    public void AnUnrelatedChangeLeavesAMassOnACircleAloneWhereverItIs(double instant)
    {
        SimulationResult result = Simulate(
            FormattableString.Invariant(
                $"""
                Real x(start = 1), y(start = 0, fixed = true), vx, vy(start = 2*asin(1), fixed = true), pull;
                dynamic Parts.Ground bystander if time > {instant};
                equation der(x) = vx; der(y) = vy; der(vx) = -pull*x; der(vy) = -pull*y; x^2 + y^2 = 1;
                """
            ),
            stop: 1.5
        );
        Assert.Equal(-1, result["y"][^1], 1e-6);
        Assert.Equal(Math.PI, result["vx"][^1], 1e-6);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void AnUnrelatedChangeLeavesATriggerInItsMode(int sign) =>
        Assert.Equal(
            sign,
            Simulate(
                $"""
                Real u = {sign}*2*exp(-5*time), y; dynamic Parts.Ground bystander if time > 1;
                equation y = if y + u > 0 then 1 else -1;
                """
            )["y"][^1]
        );

    [Theory]
    [InlineData("Plain", 1)]
    [InlineData("Plain", 3)]
    [InlineData("Doubled", 3)]
    public void ANewRootGoesOnFromWhereItsConnectorWas(string kind, int speed) =>
        Assert.Equal(
            Math.Sin(2 * speed),
            Simulate(
                $"""
                {Turning}
                {kind} wheel; dynamic Drive drive(speed = {speed}) if time < 1;
                equation connect(drive.shaft, wheel.shaft);
                """
            )["wheel.shaft.turn.sine"][^1],
            1e-6
        );

    [Fact]
    public void AnOrientationThatWouldHaveToJumpStopsTheRun() =>
        Assert.Equal(
            RuntimeCodes.UndefinedJump,
            Error(
                $"""
                {Turning}
                Plain wheel; dynamic Drive drive(speed = 1) if time > 1;
                equation connect(drive.shaft, wheel.shaft);
                """
            ).Code
        );

    [Theory]
    [InlineData(
        "Parts.Mass a(s(start = 0, fixed = true)), b(s(start = 1, fixed = true)); equation dynamic if time >= 1 then connect(a.p, b.p); end if;",
        "b.s"
    )]
    [InlineData(
        "Real a(start = 1, fixed = true), b(start = 2, fixed = true), q; equation a*der(a) = -q; der(b) = q; dynamic if time >= 1 then a = b; else q = 0; end if;",
        "der(a)"
    )]
    public void AJumpWithNoDefinedOutcomeStopsTheRun(string body, string variable)
    {
        var error = Error(body);
        Assert.Equal(RuntimeCodes.UndefinedJump, error.Code);
        Assert.Contains(variable + " would have to jump", error.Message);
    }

    [Fact]
    public void TheErrorNamesTheChangeThatBroughtItsConfiguration()
    {
        var error = Error(
            """
            import EqSim.Translational.*;
            model Slab
              Joint a, b;
              Friction f;
              Mass m(m = 1, s(fixed = true), v(fixed = true));
            equation
              connect(a, f.a); connect(f.b, m.joint); connect(m.joint, b);
            end Slab;
            Mass table(m = 1, s(fixed = true), v(fixed = true));
            ControlledForce push(F = 6*sin(3*time));
            dynamic Slab slabs[:];
            equation
            connect(push.joint, table.joint);
            dynamic if size(slabs, 1) > 0 then connect(table.joint, slabs[1].a); end if;
            for i in 2:size(slabs, 1) loop connect(slabs[i - 1].b, slabs[i].a); end for;
            when sample(0.1, 0.5) then create slabs(); end when;
            when time > 1.8 then remove slabs[2]; end when;
            """
        );
        Assert.Contains("after remove slabs[2], slabs[3].f.length would have to jump", error.Message);
    }
}
