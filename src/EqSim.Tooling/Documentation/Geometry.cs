using EqSim.Language.Syntax;

namespace EqSim.Tooling.Documentation;

/// <summary>An extent. Its corners may come in either order, which mirrors what is placed in it.</summary>
internal sealed record Box(double X1, double Y1, double X2, double Y2)
{
    public double X => (X1 + X2) / 2;

    public double Y => (Y1 + Y2) / 2;

    public double Width => Math.Abs(X2 - X1);

    public double Height => Math.Abs(Y2 - Y1);

    public static Box? Of(Graphic item) =>
        item.Numbers("extent", 4) is [var x1, var y1, var x2, var y2] ? new Box(x1, y1, x2, y2) : null;
}

/// <summary>
/// Where a component lies (section 18.6.2). The extent is relative to the origin, about which it is turned.
/// </summary>
internal sealed record Placement(double X, double Y, Box Extent, double Rotation)
{
    public static Placement? Of(ComponentSyntax component, bool isInIcon)
    {
        ModificationSyntax? annotation = component.Annotation?.Find("Placement");
        var item = Graphic.Of(
            (isInIcon ? annotation?.Find("iconTransformation") : null) ?? annotation?.Find("transformation")
        );
        return Box.Of(item) is { } extent
            ? new Placement(item.Origin[0], item.Origin[1], extent, item.Number("rotation"))
            : null;
    }
}

/// <summary>How a drawing is turned and mirrored, which its texts must undo to stay readable.</summary>
/// <param name="Angle">Of its x axis, in degrees.</param>
internal readonly record struct Attitude(double Angle, bool IsMirrored)
{
    public bool ReadsBackwards => (((Angle % 360) + 360) % 360) is > 90 and <= 270;

    public Attitude Turned(double angle) => this with { Angle = Angle + (IsMirrored ? -angle : angle) };

    public Attitude Within(Placement? place) =>
        place is not { Extent: var box }
            ? this
            : Turned(place.Rotation + (box.X2 < box.X1 ? 180 : 0)) with
            {
                IsMirrored = IsMirrored ^ (box.X2 < box.X1) ^ (box.Y2 < box.Y1),
            };
}
