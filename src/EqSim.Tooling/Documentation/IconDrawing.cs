using System.Text.RegularExpressions;
using EqSim.Language.Classes;
using EqSim.Language.Syntax;
using static System.FormattableString;

namespace EqSim.Tooling.Documentation;

/// <summary>The two drawings of a class, by the names of their annotations.</summary>
internal enum Layer
{
    Icon,
    Diagram,
}

/// <summary>Draws the layers of a class as SVG, with those of its base classes.</summary>
internal static class IconDrawing
{
    private static readonly Regex Placeholder = new(@"%(%|\{(?<name>[^}]*)\}|(?<name>[A-Za-z_]\w*))");

    /// <summary>A whole picture of the icon and its connectors. Empty if there is nothing to draw.</summary>
    /// <param name="isNamed">Whether the class's name stands where a component's would.</param>
    public static string Of(ClassNode type, bool isNamed = true)
    {
        string shapes =
            Shapes(type, Layer.Icon, isNamed ? type.Name : "", default)
            + string.Concat(
                ConnectorsOf(type)
                    .Select(connector =>
                        Placement.Of(connector.Syntax, isInIcon: true) is { } place
                            ? Placed(connector, place, default)
                            : ""
                    )
            );
        Box box = ExtentOf(type, Layer.Icon);

        // Names and connectors stand outside the extent.
        double room = isNamed ? 1.5 : 1.25;
        double width = room * box.Width;
        double height = room * box.Height;
        return shapes == ""
            ? ""
            : Invariant(
                $"<svg class=\"icon\" viewBox=\"{box.X - (width / 2)} {-box.Y - (height / 2)} {width} {height}\">"
            ) + $"<g transform=\"scale(1 -1)\">{shapes}</g></svg>";
    }

    public static Box ExtentOf(ClassNode type, Layer layer) =>
        type.Lineage.Select(node => Box.Of(Graphic.Of(AnnotationOf(node, layer)?.Find("coordinateSystem"))))
            .FirstOrDefault(box => box is { Width: > 0, Height: > 0 })
        ?? new Box(-100, -100, 100, 100);

    /// <summary>Those that show in its icon, message ports among them.</summary>
    public static IEnumerable<ComponentNode> ConnectorsOf(ClassNode type) =>
        type.Components.Where(part =>
            !part.IsProtected && (part.IsPort || part.IsConnector) && Browsing.Truth(part.Condition, type) != false
        );

    public static IEnumerable<(string Kind, Graphic Item)> Primitives(ClassNode type, Layer layer) =>
        type
            .Bases.SelectMany(node => Primitives(node, layer))
            .Concat(
                ((AnnotationOf(type, layer)?.Find("graphics")?.Value as ArraySyntax)?.Elements ?? [])
                    .OfType<CallSyntax>()
                    .Select(call => (call.Function.ToString(), Graphic.Of(call)))
            );

    /// <summary>In the layer's own coordinates, and without connectors.</summary>
    public static string Shapes(ClassNode type, Layer layer, string name, Attitude attitude) =>
        string.Concat(
            Primitives(type, layer)
                .Where(shape => Browsing.Truth(shape.Item.Field("visible"), type) != false)
                .Select(shape => ShapeDrawing.Of(shape.Kind, shape.Item, attitude, text => Expand(text, type, name)))
        );

    /// <summary>Whether a text of its icon shows a parameter's value.</summary>
    public static bool ShowsParameters(ClassNode type) =>
        Primitives(type, Layer.Icon)
            .SelectMany(shape => Placeholder.Matches(shape.Item.Word("textString") ?? "").Cast<Match>())
            .Any(match =>
                type.Find(match.Groups["name"].Value) is ComponentNode { Variability: Equations.Variability.Parameter }
            );

    /// <summary>A connector within an icon.</summary>
    public static string Placed(ComponentNode connector, Placement place, Attitude attitude)
    {
        Box own = ExtentOf(connector.Class, Layer.Icon);
        Box box = place.Extent;
        return Invariant(
                $"<g transform=\"translate({place.X} {place.Y}) rotate({place.Rotation}) translate({box.X} {box.Y}) "
            )
            + Invariant(
                $"scale({(box.X2 - box.X1) / own.Width} {(box.Y2 - box.Y1) / own.Height}) translate({-own.X} {-own.Y})\">"
            )
            + Connector(connector, attitude.Within(place))
            + "</g>";
    }

    /// <summary>A message port has the class of what it carries, and so no icon of its own.</summary>
    public static string Connector(ComponentNode connector, Attitude attitude) =>
        connector.IsPort
            ? $"<path d=\"M-100 100L100 0L-100 -100L-40 0Z\" stroke=\"rgb(190,90,0)\" fill=\"{(connector.Direction == Prefixes.Input ? "rgb(190,90,0)" : "white")}\"/>"
        : Shapes(connector.Class, Layer.Icon, connector.Name, attitude) is { Length: > 0 } shapes ? shapes
        : "<rect x=\"-80\" y=\"-80\" width=\"160\" height=\"160\" stroke=\"black\" fill=\"rgb(150,160,175)\"/>";

    private static ModificationSyntax? AnnotationOf(ClassNode type, Layer layer) =>
        type.Syntax.Annotation?.Find(layer.ToString());

    // Section 18.6.5.5. A parameter without a value keeps its name.
    private static string Expand(string text, ClassNode type, string name) =>
        Placeholder.Replace(text, match => match.Groups["name"].Value switch
            {
                "" => "%",
                "name" => name,
                "class" => type.Name,
                var parameter => (type.Find(parameter) as ComponentNode)?.Modifier.ValueLayer?.Value switch
                {
                    null => parameter,
                    StringSyntax literal => literal.Value,
                    ReferenceSyntax { Parts: [_, _, .., var last] } => last.Name,
                    var value => Regex.Replace(value.Span.Text, @"\s+", " "),
                },
            });
}
