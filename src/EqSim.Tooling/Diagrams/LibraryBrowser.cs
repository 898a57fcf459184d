using EqSim.Equations;
using EqSim.Language;
using EqSim.Language.Classes;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;
using EqSim.Tooling.Documentation;

namespace EqSim.Tooling.Diagrams;

/// <summary>A class in a palette.</summary>
/// <param name="Icon">A whole SVG picture, or nothing.</param>
/// <param name="Path">Of the file that holds it.</param>
/// <param name="ComponentName">What to call a new component; null if the class cannot be one.</param>
/// <param name="ComponentPrefixes">The keywords that such a component usually has.</param>
internal sealed record ClassEntry(
    string Name,
    string Description,
    string Icon,
    string Path,
    bool HasChildren,
    bool IsExperiment,
    string? ComponentName,
    string ComponentPrefixes
);

/// <summary>A class that a file holds.</summary>
/// <param name="Experiment">Null without an experiment annotation of its own.</param>
internal sealed record OutlineEntry(string Name, int Offset, bool HasDiagram, bool CanRun, Experiment? Experiment);

/// <summary>
/// Lists, finds and describes the classes of a library. What is malformed is left out. Give it a large stack.
/// </summary>
internal sealed class LibraryBrowser(ModelLibrary library)
{
    private const int MostFound = 60;

    private readonly GlobalScope global = new(library) { IsBrowsing = true };

    /// <summary>The top-level classes of the paths that were loaded by name.</summary>
    public IEnumerable<string> OwnRoots => library.NamedClasses.Select(parts => parts[0]);

    public ClassNode Top => global.Top;

    /// <exception cref="EqSimException">There is no such class, or it is malformed.</exception>
    public ClassNode Find(string name) =>
        Browsing.Find(global, name)
        ?? throw new EqSimException(SemanticCodes.UnknownModel, $"There is no class '{name}'.");

    /// <summary>
    /// The same, except that a mere new name for a package or a function does not give the class that it stands for.
    /// </summary>
    public ClassNode FindAsWritten(string name)
    {
        ClassNode found = Find(name);
        string[] parts = [.. ModelCatalog.Split(name)];
        ClassNode holder = parts.Length == 1 ? Top : Find(string.Join('.', parts[..^1]));
        var syntax = (ClassSyntax)holder.Find(parts[^1])!.Original;
        return found.Syntax.Span == syntax.Span ? found : new ClassNode(syntax, holder, holder, Modifier.Empty, global);
    }

    public IReadOnlyList<ClassEntry> Entries(IEnumerable<string> names) => [.. Named(names).Select(Entry)];

    public IReadOnlyList<ClassEntry> Children(string name) => [.. Named([name]).SelectMany(Within).Select(Entry)];

    /// <summary>
    /// The components and models that have every word in their name or description. Those named for it come first.
    /// </summary>
    public IReadOnlyList<ClassEntry> Search(IEnumerable<string> roots, string query)
    {
        string[] words = query.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        bool Fits(string text) =>
            Array.TrueForAll(words, word => text.Contains(word, StringComparison.OrdinalIgnoreCase));
        return
        [
            .. Named(roots)
                .SelectMany(Descendants)
                .Where(topic => CanBeComponent(topic.Syntax) && Fits($"{topic.Name} {topic.Syntax.Description}"))
                .OrderBy(topic => Fits(topic.Syntax.Name) ? topic.Syntax.Name.Length : int.MaxValue)
                .Take(MostFound)
                .Select(Entry),
        ];
    }

    /// <summary>The classes in the text of one of the files that were loaded by name.</summary>
    public IReadOnlyList<OutlineEntry> Outline(string? path)
    {
        IEnumerable<OutlineEntry> Of(string name, ClassSyntax syntax)
        {
            bool isModel = syntax.Kind is ClassKind.Model or ClassKind.Block or ClassKind.Class;
            return ModelCatalog
                .NestedIn(syntax)
                .SelectMany(nested => Of($"{name}.{nested.Name}", nested))
                .Prepend(
                    new OutlineEntry(
                        name,
                        syntax.Span.WrittenStart,
                        isModel,
                        isModel && !syntax.Has(Prefixes.Partial),
                        Attempt(() => ModelCatalog.ExperimentOf(syntax))
                    )
                );
        }

        return
        [
            .. Named(library.NamedClasses.Select(parts => string.Join(".", parts)))
                .Where(topic => topic.Syntax.Span.File?.Path == path)
                .SelectMany(topic => Of(topic.Name, topic.Syntax)),
        ];
    }

    /// <summary>
    /// Its documentation as harmless HTML, in which a link to a class is <c>#</c> and the escaped name.
    /// </summary>
    public string Help(string name) =>
        Browsing.Documentation(Find(name).Syntax, "info") is { } html
            ? SafeHtml.Reduce(html, target => "#" + Uri.EscapeDataString(target))
            : "";

    private static T? Attempt<T>(Func<T?> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (EqSimException)
        {
            return null;
        }
    }

    private static bool CanBeComponent(ClassSyntax syntax) =>
        syntax.Kind is ClassKind.Model or ClassKind.Block or ClassKind.Connector or ClassKind.ExpandableConnector
        && !syntax.Has(Prefixes.Partial);

    private static IEnumerable<Found> Within(Found topic) =>
        Browsing
            .PublicClasses(topic.Syntax, Attempt)
            .Where(child => CanBeComponent(child) || child.Kind == ClassKind.Package)
            .Select(child => new Found($"{topic.Name}.{child.Name}", child));

    private static IEnumerable<Found> Descendants(Found topic) => Within(topic).SelectMany(Descendants).Prepend(topic);

    private static string ComponentName(ClassSyntax syntax)
    {
        string name =
            Graphic.Of(syntax.Annotation?.Modification).Word("defaultComponentName") is { Length: > 0 } given ? given
            : syntax.Name[0] == '\'' ? "part"
            : char.ToLowerInvariant(syntax.Name[0]) + syntax.Name[1..];
        return Keywords.TypeOf(name) == Language.Generated.ModelicaParser.Identifier && name != "time"
            ? name
            : name + "1";
    }

    private IEnumerable<Found> Named(IEnumerable<string> names) =>
        names
            .Select(name =>
                Attempt(() => ModelCatalog.Find(library, name)) is { } syntax ? new Found(name, syntax) : null
            )
            .OfType<Found>();

    private ClassEntry Entry(Found topic) =>
        new(
            topic.Name,
            topic.Syntax.Description,
            Attempt(() => IconDrawing.Of(Find(topic.Name), isNamed: false)) ?? "",
            topic.Syntax.Span.File?.Path ?? "",
            topic.Syntax.Folder is not null || Within(topic).Any(),
            Attempt(() => ModelCatalog.ExperimentOf(topic.Syntax)) is not null,
            CanBeComponent(topic.Syntax) ? Attempt(() => ComponentName(topic.Syntax)) : null,
            Attempt(() => Graphic.Of(topic.Syntax.Annotation?.Modification).Word("defaultComponentPrefixes"))
                is { } prefixes
                ? prefixes + " "
                : ""
        );

    private sealed record Found(string Name, ClassSyntax Syntax);
}
