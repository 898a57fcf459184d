namespace EqSim.Language.Tests.Flattening;

public class SnapshotTests
{
    [Fact]
    public Task ABouncingBall() =>
        Verify(
            FlatModelPrinter.Print(
                Flat.Of(
                    """
                    parameter Real e(min = 0, max = 1) = 0.8 "Restitution";
                    parameter Integer limit = 5 annotation(Evaluate = true);
                    Real h(unit = "m", start = 1, fixed = true), v;
                    Integer bounces;
                    initial equation
                    v = 0;
                    equation
                    der(h) = v;
                    der(v) = -9.81;
                    when h < 0 then
                      reinit(v, -e*pre(v));
                      bounces = pre(bounces) + 1;
                    end when;
                    assert(bounces < limit, "too many", AssertionLevel.warning);
                    """
                ).Model
            )
        );

    [Fact]
    public Task ErrorsShowTheirPlaceAndTheComponentThatTheyAroseIn() =>
        Verify(
            string.Join(
                "\n\n",
                Flat.Error("Real speed; equation der(sped) = 1;"),
                Flat.Error("Part part(k = 2);", "model Part final parameter Real k = 1; end Part;"),
                Flat.Error(
                    "Line line[2](n = {2, 1});",
                    "model Line parameter Integer n; Real x[n]; equation x[2] = 0; end Line;"
                )
            )
        );
}
