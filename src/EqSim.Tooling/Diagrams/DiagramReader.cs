using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Syntax;
using EqSim.Tooling.Documentation;
using EqSim.Tooling.Editing;

namespace EqSim.Tooling.Diagrams;

/// <summary>
/// Reads the diagram of a class from its declarations, connections and annotations. Nothing is evaluated.
/// </summary>
internal sealed class DiagramReader(ClassNode model)
{
    private const string Ink = "rgb(30,40,55)";
    private const int LongestSummary = 26;
    private static readonly Box UsualBox = new(-100, -100, 100, 100);

    private readonly PortKinds kinds = new();
    private readonly ILookup<string, string> iterated = ClassText
        .Clauses(model.Sections.Select(entry => entry.Section))
        .OfType<ForSyntax>()
        .SelectMany(loop => loop.Iterators)
        .Where(iterator => iterator.Range is ReferenceSyntax { Parts.Count: 1 } && model.Find(iterator.Name) is null)
        .ToLookup(iterator => iterator.Name, iterator => ((ReferenceSyntax)iterator.Range!).Parts[0].Name);

    public Diagram Read()
    {
        List<DiagramPart> parts = [.. model.Components.Select(PartOf).OfType<DiagramPart>()];
        List<Wire> wires =
        [
            .. model.Sections.SelectMany(entry =>
                ClassText.Connections([entry.Section]).Select(connection => WireOf(connection, entry.Scope))
            ),
        ];
        return new Diagram(
            IconDrawing.Shapes(model, Layer.Diagram, model.Name, default),
            parts,
            wires,
            [.. model.Contents.Members.Keys],
            kinds.Mismatches()
        );
    }

    private static string PlainIcon(string name, string caption, string colour, Attitude attitude) =>
        $"<rect x=\"-100\" y=\"-70\" width=\"200\" height=\"140\" rx=\"10\" stroke=\"{colour}\" fill=\"rgb(246,248,251)\"/>"
        + ShapeDrawing.Label(caption, new Box(-85, -18, 85, 18), attitude, colour)
        + Name(name, 75, attitude);

    private static string Name(string name, double above, Attitude attitude) =>
        ShapeDrawing.Label(name, new Box(-150, above, 150, above + 40), attitude, Ink);

    /// <summary>The least y of an icon's shapes and connectors.</summary>
    private static double BottomOf(ClassNode type, IEnumerable<Placement> connectors) =>
        IconDrawing
            .Primitives(type, Layer.Icon)
            .SelectMany(shape =>
                (shape.Item.Numbers("points") ?? shape.Item.Numbers("extent") ?? [])
                    .Where((_, index) => index % 2 == 1)
                    .Select(y => y + shape.Item.Origin[1])
            )
            .Concat(connectors.Select(place => place.Y + place.Extent.Y - (place.Extent.Height / 2)))
            .Append(-30)
            .Min();

    /// <summary>
    /// A connector without a placement gets one: inputs on the left, outputs on the right, and the others in turn.
    /// </summary>
    private static List<(ComponentNode Connector, Placement Place)> PlacedConnectors(ClassNode type, Box box)
    {
        var all = IconDrawing
            .ConnectorsOf(type)
            .Select(connector => (Connector: connector, Place: Placement.Of(connector.Syntax, isInIcon: true)))
            .ToList();
        var sides = all.Where(entry => entry.Place is null)
            .Select(entry => entry.Connector)
            .Index()
            .GroupBy(
                entry =>
                    entry.Item.OwnDirection() switch
                    {
                        Prefixes.None => entry.Index % 2 == 0,
                        Prefixes.Input => true,
                        _ => false,
                    },
                entry => entry.Item
            );
        List<(ComponentNode Connector, Placement Place)> placed =
        [
            .. all.Where(entry => entry.Place is not null).Select(entry => (entry.Connector, entry.Place!)),
        ];

        // Where others have their places on that side already, these go below them.
        Placement PlaceOn(bool isLeft, double share)
        {
            double x = box.X + (box.Width * (isLeft ? -0.55 : 0.55));
            double top = placed
                .Select(entry => entry.Place)
                .Where(place => Math.Abs(place.X + place.Extent.X - x) < 0.2 * box.Width)
                .Select(place => place.Y + place.Extent.Y)
                .Append(box.Y + (0.3 * box.Height))
                .Min();
            return new Placement(x, top - (0.6 * box.Height * share), new Box(-10, -10, 10, 10), 0);
        }

        return
        [
            .. placed,
            .. sides.SelectMany(side =>
                side.Select((connector, row) => (connector, PlaceOn(side.Key, (row + 0.5) / side.Count())))
            ),
        ];
    }

    /// <summary>The first values that its declaration gives, for an icon that shows none.</summary>
    private static string Summary(ComponentNode component)
    {
        IEnumerable<string> values =
            from argument in component.Syntax.Modification?.Arguments.OfType<ElementModificationSyntax>() ?? []
            where
                argument.Modification?.Value is not null
                && component.Class.Find(argument.Name.ToString())
                    is ComponentNode { Variability: Variability.Parameter }
            select $"{argument.Name}={argument.Modification!.Value!.Span.Text}";
        return values.Aggregate("", (shown, next) =>
            shown.Length + next.Length > LongestSummary || next.Contains('\n') ? shown : $"{shown} {next}".TrimStart()
        );
    }

    private DiagramPart? PartOf(ComponentNode component)
    {
        var placement = Placement.Of(component.Syntax, isInIcon: false);
        Attitude attitude = default(Attitude).Within(placement);
        bool isOwn = ReferenceEquals(component.Holder?.Syntax, model.Syntax);
        var part = new DiagramPart(
            component.Name,
            component.Syntax.Type.ToString(),
            component.Syntax.Description,
            placement,
            UsualBox,
            "",
            [],
            isOwn ? component.Span.WrittenStart : null
        )
        {
            Prefixes = string.Concat(
                Enum.GetValues<Prefixes>()
                    .Where(component.Syntax.Has)
                    .Select(prefix => prefix.ToString().ToLowerInvariant() + " ")
            ),
            Details = ClassText.DetailsOf(component.Syntax),
        };
        try
        {
            bool isTerminal = component.IsConnector || component.IsPort;
            if (
                !isTerminal
                && placement is null
                && (component.IsPrimitive || component.Class.Kind is not (ClassKind.Model or ClassKind.Block))
            )
            {
                return null;
            }

            part = part with
            {
                ClassName = component.DeclaredClass.FullName,
                IsArray = component.Rank > 0,
                Box = IconDrawing.ExtentOf(component.Class, Layer.Icon),
            };
            string name =
                component.Name
                + (
                    component.Rank > 0
                        ? $"[{string.Join(", ", component.Dimensions.Select(size => size.Size.Span.Text))}]"
                        : ""
                );
            return isTerminal ? Terminal(part, component, name, attitude) : Component(part, component, name, attitude);
        }
        catch (EqSimException failure)
        {
            // One faulty component must not cost the whole diagram.
            return part with
            {
                Box = UsualBox,
                Description = failure.Error.Message,
                Icon = PlainIcon(component.Name, "?", "rgb(200,40,40)", attitude),
            };
        }
    }

    private DiagramPart Terminal(DiagramPart part, ComponentNode connector, string name, Attitude attitude) =>
        part with
        {
            Icon = IconDrawing.Shapes(connector.Class, Layer.Diagram, name, attitude) is { Length: > 0 } own
                ? own
                : $"<g transform=\"scale(0.4)\">{IconDrawing.Connector(connector, attitude)}</g>{Name(name, 50, attitude)}",
            Ports = [PortOf(connector, "", part.Box.X, part.Box.Y, isOutside: true)],
        };

    private DiagramPart Component(DiagramPart part, ComponentNode component, string name, Attitude attitude)
    {
        ClassNode type = component.Class;
        var connectors = PlacedConnectors(type, part.Box);
        bool isNamed = IconDrawing
            .Primitives(type, Layer.Icon)
            .Any(shape => shape.Item.Word("textString")?.Contains("%name") == true);
        bool isDrawn = IconDrawing.Primitives(type, Layer.Icon).Any(shape => shape.Kind != "Text");
        double below = (isDrawn ? BottomOf(type, connectors.Select(entry => entry.Place)) : -70) - 10;
        string icon = isDrawn
            ? IconDrawing.Shapes(type, Layer.Icon, name, attitude)
                + (isNamed || !component.IsDynamic ? "" : Name(name, 60, attitude))
            : PlainIcon(name, type.Name, Ink, attitude);
        string summary = IconDrawing.ShowsParameters(type)
            ? ""
            : ShapeDrawing.Label(
                Summary(component),
                new Box(-170, below - 32, 170, below),
                attitude,
                "rgb(95,108,125)"
            );
        return part with
        {
            Icon =
                icon
                + summary
                + string.Concat(connectors.Select(entry => IconDrawing.Placed(entry.Connector, entry.Place, attitude))),
            Ports = connectors.ConvertAll(entry =>
            {
                Placement place = entry.Place;
                (double sine, double cosine) = Math.SinCos(entry.Place.Rotation * Math.PI / 180);
                double x = place.Extent.X;
                double y = place.Extent.Y;
                return PortOf(
                    entry.Connector,
                    entry.Connector.Name,
                    place.X + (x * cosine) - (y * sine),
                    place.Y + (x * sine) + (y * cosine),
                    isOutside: false
                );
            }),
        };
    }

    private DiagramPort PortOf(ComponentNode connector, string name, double x, double y, bool isOutside)
    {
        bool gives =
            connector.OwnDirection() == (isOutside ? Prefixes.Input : Prefixes.Output) && !connector.IsProtected;
        double[]? colour = connector.IsPort
            ? [190, 90, 0]
            : IconDrawing
                .Primitives(connector.Class, Layer.Icon)
                .Select(shape => shape.Item.Numbers("lineColor", 3) ?? shape.Item.Numbers("fillColor", 3))
                .FirstOrDefault(found => found?.Min() < 200);
        return new DiagramPort(
            name,
            $"{connector.DeclaredClass.Name} {connector.Description}".TrimEnd(),
            x,
            y,
            kinds.Of(connector, gives),
            gives && !connector.IsPort,
            connector.Rank > 0 || connector.Class.IsExpandable,
            colour ?? [0, 0, 0]
        );
    }

    /// <summary>The iterator of a loop over a population stands for that population.</summary>
    private WireEnd EndOf(ReferenceSyntax end) =>
        new(
            end.Span.Text,
            iterated[end.Parts[0].Name].FirstOrDefault(end.Parts[0].Name),
            end.Parts.Count > 1 ? end.Parts[1].Name : ""
        );

    private Wire WireOf(ConnectSyntax connection, ClassNode scope)
    {
        var line = Graphic.Of(ClassText.AnnotationAfter(connection.Span)?.Find("Line"));
        double[] origin = line.Origin;
        double[] points =
            line.Numbers("points") is { Length: >= 4 } given && given.Length % 2 == 0
                ? [.. given.Select((value, index) => value + origin[index % 2])]
                : [];
        return new Wire(
            EndOf(connection.Left),
            EndOf(connection.Right),
            points,
            line.Numbers("color", 3),
            ReferenceEquals(scope.Syntax, model.Syntax) ? connection.Span.WrittenStart : null
        );
    }
}
