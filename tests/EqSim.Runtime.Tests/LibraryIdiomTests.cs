using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

/// <summary>Small forms of what public libraries do.</summary>
public class LibraryIdiomTests
{
    [Fact]
    public void AnArrayOfAScalarTypeIsOneNodeIfItsConstraintTakesArrays() =>
        Assert.Equal(
            2,
            Final(
                """
                type Angle extends Real; function equalityConstraint input Angle a[:], b[:]; output Real residue[0]; algorithm end equalityConstraint; end Angle;
                connector Port Angle angle[2]; end Port;
                model Source Port p; equation Connections.root(p.angle); p.angle = {time, 2*time}; end Source;
                model Line Port p, n; equation Connections.branch(p.angle, n.angle); n.angle = p.angle; end Line;
                Source source; Line one, other;
                equation connect(source.p, one.p); connect(source.p, other.p); connect(one.n, other.n);
                """,
                "other.n.angle[2]"
            )
        );

    [Theory]
    [InlineData("Interfaces.Parts.Twice part; Real y = part.y;", true)]
    [InlineData("Interfaces.Length y = 2;", true)]
    [InlineData("Real y = Interfaces.k;", false)]
    [InlineData("Real y = Interfaces.f(2);", false)]
    public void OnlyTheFinishedClassesOfAPartialPackageCanBeNamed(string use, bool isAccepted)
    {
        string body = $"""
            partial package Interfaces
              package Parts model Twice Real y = 2*time; end Twice; end Parts;
              type Length = Real; constant Real k = 2;
              replaceable function f input Real u; output Real y = u; algorithm end f;
            end Interfaces;
            {use}
            """;
        if (isAccepted)
        {
            Assert.Equal(2, Final(body, "y"));
        }
        else
        {
            Assert.Equal(2008, Error(body).Code);
        }
    }

    [Fact]
    public void ARedeclarationMayRepeatOneThatIsNotReplaceable() =>
        Assert.Equal(
            3,
            Final(
                """
                package One constant Real k = 1; end One; package Three constant Real k = 3; end Three;
                model Base replaceable package Medium = One; Real y = Medium.k; end Base;
                model Fixed extends Base(redeclare package Medium = Three); end Fixed;
                package Chosen = Three; Fixed part(redeclare package Medium = Chosen);
                """,
                "part.y"
            )
        );

    [Fact]
    public void AnArrayConnectorThatEveryElementLacksIsNotConnected() =>
        Assert.Equal(
            1,
            Final(
                """
                connector In = input Real; connector Out = output Real;
                block Source Out y[3] = {1, 2, 3}; end Source; block Sink In u[3] if false; end Sink;
                Source sources[2]; Sink sinks[2]; equation connect(sources.y, sinks.u);
                """,
                "sources[2].y[1]"
            )
        );

    [Fact]
    public void AnInputMayRepeatTheDirectionOfItsClass() =>
        Assert.Equal(
            1,
            Final("connector In = input Real; block B input In u; Real y = u; end B; B b(u = time);", "b.y")
        );

    [Fact]
    public void AConstraintThatOnlyASumOfEquationsShowsIsDifferentiated()
    {
        // Three resistors meet at a star point whose voltage v0 is that of an inductor, which carries their sum, and
        // that sum is zero.
        SimulationResult result = Simulate(
            """
            parameter Real R = 2; Real i[3], i0, v0, star;
            equation R*i = {sin(time), 1, 2} - fill(star + v0, 3); sum(i) = 0; 3*i0 = i[3] + i[2] + i[1]; der(i0) = v0;
            """
        );
        result.Follows("star", time => (Math.Sin(time) + 3) / 3);
        result.Follows("v0", _ => 0);
    }

    [Fact]
    public void SurplusSteadyStateConditionsHoldAcrossADiscreteRatio() =>
        Assert.Equal(
            0.5,
            Final(
                """
                Integer tap = if time < 2 then 2 else 3; Real ratio = 1.0*tap, a, b, c, d, v;
                initial equation der(a) = 0; der(b) = 0; der(c) = 0; der(d) = 0;
                equation der(a) = 1 - a - v/ratio; der(b) = v - b; der(c) = v - c; a/ratio = b + c; der(d) = 0.5 - d;
                """,
                "d"
            ),
            1e-9
        );
}
