using EqSim.Equations;
using EqSim.Studio.Files;
using EqSim.Tooling.Diagrams;
using EqSim.Tooling.Documentation;
using EqSim.Tooling.Editing;

namespace EqSim.Studio.Server;

/// <param name="Name">The full name of a class; for a search, the words.</param>
internal sealed record Query(
    Sources Sources,
    string? Name = null,
    string? Component = null,
    IReadOnlyList<Edit>? Edits = null
);

/// <summary>
/// What the page asks about classes. These only read text and look names up, so they always end and need no worker.
/// </summary>
internal sealed class EditorQueries(Workspace workspace)
{
    private const string ExamplesPackage = "EqSim.Examples";

    private object? previews;

    /// <summary>The text and the diagram of each built-in example, by its name.</summary>
    public object Previews() => previews ??= ReadPreviews(Browser(new Sources(null, [])));

    /// <summary>The top-level classes, or those within one.</summary>
    public object Classes(Query query)
    {
        LibraryBrowser browser = Tolerant(query);
        return query.Name is null ? browser.Entries(Roots(browser)) : browser.Children(query.Name);
    }

    public object Search(Query query)
    {
        LibraryBrowser browser = Tolerant(query);
        return browser.Search(Roots(browser), query.Name ?? "");
    }

    public object Help(Query query)
    {
        LibraryBrowser browser = Tolerant(query);
        string name = query.Name ?? "";
        return new { Html = browser.Help(name), Entry = browser.Entries([name]).SingleOrDefault() };
    }

    /// <summary>The classes of the file, and the diagram of the one that is named, or else of the likeliest.</summary>
    public object View(Query query)
    {
        LibraryBrowser browser = Browser(query.Sources);
        IReadOnlyList<OutlineEntry> outline = browser.Outline(query.Sources.Path);
        OutlineEntry? shown = outline
            .Where(entry => entry.HasDiagram)
            .OrderBy(entry => entry.Name != query.Name)
            .ThenBy(entry => entry.Experiment is null)
            .FirstOrDefault();
        return new
        {
            Outline = outline,
            shown?.Name,
            Diagram = shown is null ? null : new DiagramReader(browser.Find(shown.Name)).Read(),
        };
    }

    public object Parameters(Query query) =>
        new ParameterReader(Browser(query.Sources).Find(query.Name ?? "")).Read(query.Component);

    /// <summary>The text after the edits, and its view.</summary>
    public object Edit(Query query)
    {
        Sources With(string text) =>
            query.Sources with
            {
                Texts = new(query.Sources.Texts) { [query.Sources.Path!] = text },
            };
        string source = query.Sources.Texts.GetValueOrDefault(query.Sources.Path ?? "")
            ?? throw new EqSimException(StudioCodes.BadRequest, "there is no text to edit");
        string edited = ClassEditor.Apply(TextDecoder.Normalise(source), query.Edits ?? [], text =>
            Browser(With(text)).Find(query.Name ?? "")
        );
        return new { Text = edited, View = View(query with { Sources = With(edited) }) };
    }

    private static object ReadPreviews(LibraryBrowser browser) =>
        browser
            .Children(ExamplesPackage)
            .ToDictionary(
                example => example.Name,
                example => new
                {
                    Text = EditorStore.BuiltIn(example.Path) ?? "",
                    Diagram = new DiagramReader(browser.Find(example.Name)).Read(),
                }
            );

    private LibraryBrowser Browser(Sources sources) => new(workspace.Load(sources).Library);

    // The palette must work while the text is half written.
    private LibraryBrowser Tolerant(Query query)
    {
        try
        {
            return Browser(query.Sources);
        }
        catch (EqSimException)
        {
            return Browser(new Sources(null, []));
        }
    }

    private IEnumerable<string> Roots(LibraryBrowser browser) => workspace.Roots.Union(browser.OwnRoots);
}
