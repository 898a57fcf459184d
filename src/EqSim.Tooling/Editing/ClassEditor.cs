using System.Globalization;
using System.Text.RegularExpressions;
using EqSim.Equations;
using EqSim.Language;
using EqSim.Language.Classes;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;
using EqSim.Tooling.Documentation;
using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Tooling.Editing;

/// <summary>Turns the edits of a diagram into changes of the text that concern nothing else.</summary>
internal sealed class ClassEditor(ClassNode model)
{
    private readonly ClassText text = new(model.Syntax);

    /// <summary>The text of the class's file after all edits.</summary>
    /// <param name="resolve">Finds the class in a version of that text.</param>
    /// <exception cref="EqSimException">An edit does not fit the class, or would leave it malformed.</exception>
    public static string Apply(string source, IEnumerable<Edit> edits, Func<string, ClassNode> resolve)
    {
        var editor = new ClassEditor(resolve(source));
        List<TextChange> pending = [];
        void Commit()
        {
            if (pending.Count > 0)
            {
                (source, editor) = editor.After(pending, resolve);
                pending.Clear();
            }
        }

        // Placements and routes lie apart from each other, so hundreds of them need one parse.
        foreach (Edit edit in edits)
        {
            bool isApart = edit is PlacePart or RouteWire;
            if (!isApart)
            {
                Commit();
            }

            pending.AddRange(editor.Changes(edit));
            if (!isApart)
            {
                Commit();
            }
        }

        Commit();
        return source;
    }

    /// <exception cref="EqSimException">The text cannot be the name of a component or a class.</exception>
    public static string Identifier(string name) =>
        Regex.IsMatch(name, @"\A([A-Za-z_][A-Za-z0-9_]*|'[ -&(-\[\]-~]+')\z")
        && !Keywords.IsReserved(Keywords.TypeOf(name))
        && name != "time"
            ? name
            : throw new EqSimException(
                EditCodes.BadName,
                $"'{name}' cannot be a name.",
                hint: "Use letters, digits and _, start with a letter, and avoid Modelica's keywords."
            );

    private static EqSimException NeedsConversion() =>
        new(
            EditCodes.NeedsConversion,
            "This edit does not fit the text, which is written for an older version of a library.",
            hint: "Run eqsim convert on the file first, or edit the text."
        );

    private static string Number(double value) => (Math.Round(value, 3) + 0.0).ToString(CultureInfo.InvariantCulture);

    private static string Vector(IEnumerable<double> values) => $"{{{string.Join(", ", values.Select(Number))}}}";

    private static string Points(params double[] values) => $"{{{string.Join(", ", values.Chunk(2).Select(Vector))}}}";

    private static string Transformation(Placement place) =>
        "("
        + ((place.X, place.Y) == (0, 0) ? "" : $"origin = {Vector([place.X, place.Y])}, ")
        + $"extent = {Points(place.Extent.X1, place.Extent.Y1, place.Extent.X2, place.Extent.Y2)}"
        + (place.Rotation == 0 ? ")" : $", rotation = {Number(place.Rotation)})");

    /// <summary>What is typed into a field stays one expression.</summary>
    private static string Expression(string written)
    {
        var file = new SourceFile("value", written);
        SourceParser.ParseExpression(file);
        return written[Tokens.From(file, 0).First().Start..Tokens.From(file, 0).Last().End];
    }

    // The class may have been converted. Its file stays as it is written, and must convert to what the edit has made.
    private (string Source, ClassEditor Editor) After(List<TextChange> changes, Func<string, ClassNode> resolve)
    {
        string source = text.File.ApplyToWritten(changes);
        string meant = TextChange.Apply(text.File.Text, changes);
        ClassEditor next;
        try
        {
            next = new ClassEditor(resolve(source));
        }
        catch (EqSimException) when (source != meant)
        {
            throw NeedsConversion();
        }

        return SyntaxWalker.SameText(next.text.File.Text, meant) ? (source, next) : throw NeedsConversion();
    }

    private IEnumerable<TextChange> Changes(Edit edit) =>
        edit switch
        {
            AddPart add =>
            [
                text.AddDeclaration(
                    $"{add.Prefixes}{NameOfClass(add.ClassName)} {Unused(add.Name)}{add.Details} annotation(Placement(transformation{Transformation(add.Placement)}));"
                ),
            ],
            PlacePart place => Annotate(
                Own(place.Name).Span,
                ["Placement", "transformation"],
                Transformation(place.Placement)
            ),
            RenamePart rename => Rename(Own(rename.Name), rename.NewName),
            RemovePart remove =>
            [
                text.Remove(Own(remove.Name)),
                .. Connections()
                    .Where(wire => wire.Left.Parts[0].Name == remove.Name || wire.Right.Parts[0].Name == remove.Name)
                    .Select(text.Remove),
            ],
            SetValue set => Set(
                [.. ModelCatalog.Split(set.Name)],
                set.Value.Trim() == "" ? null : " = " + Expression(set.Value),
                set.IsEach
            ),
            AddWire wire =>
            [
                text.AddConnection(
                    $"connect({Expression(wire.From)}, {Expression(wire.To)}) annotation(Line(points = {Points(wire.Points)}, color = {Vector(wire.Colour)}));"
                ),
            ],
            RouteWire wire => Route(Own(wire.From, wire.To).Span, wire.Points),
            ColourWire wire => Annotate(Own(wire.From, wire.To).Span, ["Line", "color"], " = " + Vector(wire.Colour)),
            RemoveWire wire => [text.Remove(Own(wire.From, wire.To))],
            SetExperiment setting => SetExperiment(
                ["experiment", setting.Name],
                setting.Value is { } value ? FormattableString.Invariant($" = {value}").ToLowerInvariant() : null
            ),
            _ => throw new InvalidOperationException($"An edit is not applied: {edit}."),
        };

    private IEnumerable<ConnectSyntax> Connections() => ClassText.Connections(text.Body.Sections);

    private ComponentSyntax? Declaration(string name) =>
        text.Body.Elements.OfType<ComponentSyntax>().FirstOrDefault(component => component.Name == name);

    private ComponentSyntax Own(string name) => Declaration(name) ?? throw NotOwn($"'{name}'");

    private ConnectSyntax Own(string from, string to) =>
        Connections().FirstOrDefault(wire => wire.Left.Span.Text == from && wire.Right.Span.Text == to)
        ?? throw NotOwn($"The connection of '{from}' and '{to}'");

    private EqSimException NotOwn(string what) =>
        new(
            EditCodes.NotOwn,
            $"{what} is not in the text of {model.Name}.",
            hint: "What is inherited can be changed only in the class that declares it."
        );

    private string NameOfClass(string name) =>
        ClassNames.Shortest(
            Browsing.Find(model.Global, name)
                ?? throw new EqSimException(SemanticCodes.UnknownModel, $"There is no class '{name}'."),
            model
        );

    private string Unused(string name) => model.Find(Identifier(name)) is null ? name : throw InUse(name);

    private EqSimException InUse(string name) =>
        new(EditCodes.BadName, $"{model.Name} uses the name '{name}' already.", hint: "Choose another.");

    private IEnumerable<TextChange> Rename(ComponentSyntax component, string name)
    {
        // The new name could hide something that the class refers to, or be hidden by an iterator.
        var probe = new Mentions(name);
        bool isIterator = Regex.IsMatch(
            model.Syntax.Span.Text,
            $@"(\bfor|,)\s*{Regex.Escape(Unused(name))}\s+(in|loop)\b"
        );
        return isIterator || probe.In(model.Syntax).Any()
            ? throw InUse(name)
            : new Mentions(component.Name)
                .In(model.Syntax)
                .Append(component.Span.Start)
                .Select(offset => new TextChange(offset, Tokens.From(text.File, offset).First().End, name));
    }

    private IEnumerable<TextChange> Set(string[] path, string? ending, bool isEach)
    {
        if (Declaration(path[0]) is { } component)
        {
            return new ModifierText(text.File, Tokens.EndOfName(component.Span), component.Modification).Set(
                path[1..],
                ending,
                component.Dimensions.Count > 0 ? isEach : null
            );
        }

        ExtendsSyntax clause = text.Body.Extends.FirstOrDefault(clause =>
            Lookup.Class(clause.Base, model).Find(path[0]) is not null
        ) ?? throw NotOwn($"'{path[0]}'");
        return new ModifierText(text.File, clause.Base.Span.End(), clause.Modification).Set(path, ending);
    }

    private IEnumerable<TextChange> Route(SourceSpan connection, double[] points)
    {
        double[] origin = Graphic.Of(ClassText.AnnotationAfter(connection)?.Find("Line")).Origin;
        return Annotate(
            connection,
            ["Line", "points"],
            " = " + Points([.. points.Select((value, index) => value - origin[index % 2])])
        );
    }

    private IEnumerable<TextChange> Annotate(SourceSpan item, string[] path, string ending)
    {
        int end = Tokens.EndOfItem(item);
        return
            Tokens
                .From(text.File, item.End())
                .TakeWhile(token => token.End <= end)
                .FirstOrDefault(token => token.Type == Deferred)
                is { Type: Deferred } list
            ? new ModifierText(text.File, list.Start, ClassText.AnnotationAfter(item)).Set(path, ending)
            : [TextChange.Insert(end, $" annotation({ModifierText.Nested(path, ending)})")];
    }

    // An empty experiment stays, because it still marks the model as one to run.
    private IEnumerable<TextChange> SetExperiment(string[] path, string? ending) =>
        model.Syntax.Annotation switch
        {
            null => ending is null ? [] : [text.AddAnnotation($"annotation({ModifierText.Nested(path, ending)});")],
            var annotation when annotation.Modification.Named(path[0]).FirstOrDefault() is { } experiment =>
                new ModifierText(text.File, experiment.Name.Span.End(), experiment.Modification).Set(path[1..], ending),
            var annotation => new ModifierText(
                text.File,
                annotation.Modification.Span.Start,
                annotation.Modification
            ).Set(path, ending),
        };
}
