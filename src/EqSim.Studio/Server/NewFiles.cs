using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Studio.Files;
using EqSim.Tooling.Diagrams;
using EqSim.Tooling.Editing;

namespace EqSim.Studio.Server;

/// <param name="Path">Of the new file, whose name its class takes.</param>
/// <param name="Shown">The class that the editor shows, if it is to be copied.</param>
internal sealed record NewFileQuery(Sources Sources, string Path, string? Shown = null);

/// <param name="Shown">What the class that was shown is called in the copy.</param>
/// <param name="Start">With the end, the stretch of the original's text that the copy holds.</param>
internal sealed record CopiedClass(string Text, string Shown, int Start, int End);

/// <summary>
/// Gives the texts of new files, each of which holds a class of its own name in the package of its folder.
/// </summary>
internal sealed class NewFiles(Workspace workspace)
{
    public object EmptyModel(NewFileQuery query)
    {
        var browser = new LibraryBrowser(workspace.Load(new Sources(null, query.Sources.Texts)).Library);
        var (package, name) = PlaceOf(query, browser, original: null);
        return $"{ClassCopy.WithinClause(package)}model {name}\nequation\nend {name};\n";
    }

    /// <summary>
    /// Of a file of the user's, all is copied. Of a library's file or the head of a package, only the class that is
    /// shown.
    /// </summary>
    public object CopyOf(NewFileQuery query)
    {
        string path = query.Sources.Path
            ?? throw new EqSimException(StudioCodes.BadRequest, "there is no text to copy");
        var browser = new LibraryBrowser(workspace.Load(query.Sources).Library);
        IReadOnlyList<OutlineEntry> outline = browser.Outline(path);
        string shown = (
            outline.FirstOrDefault(entry => entry.Name == query.Shown) ?? (outline is [var first, ..] ? first : null)
        )?.Name
            ?? throw new EqSimException(EditCodes.NotCopiable, "this text holds no class");
        string outermost = outline
            .First(entry => $"{shown}.".StartsWith($"{entry.Name}.", StringComparison.Ordinal))
            .Name;
        bool isOwn = Path.IsPathRooted(path) && workspace.MayWrite(path) && Path.GetFileName(path) != "package.mo";
        string copied = isOwn ? outermost : shown;
        bool keepsFile =
            isOwn || outline.All(entry => $"{entry.Name}.".StartsWith($"{copied}.", StringComparison.Ordinal));

        ClassNode original = browser.FindAsWritten(copied);
        var (package, name) = PlaceOf(query, browser, isOwn ? original : null);
        var copy = new ClassCopy(original, name, package) { MayConvert = !isOwn };
        var (start, end) = keepsFile ? (0, original.Syntax.Span.File!.Written.Text.Length) : copy.Extent;
        return new CopiedClass(
            copy.Write(keepsFile),
            $"{package.FullName}.{name}".TrimStart('.') + shown[copied.Length..],
            start,
            end
        );
    }

    // A class that had the name of another would hide it from all models in the folder.
    private (ClassNode Package, string Name) PlaceOf(NewFileQuery query, LibraryBrowser browser, ClassNode? original)
    {
        string path = Path.GetFullPath(query.Path, workspace.Folder);
        string name = ClassEditor.Identifier(Path.GetFileNameWithoutExtension(path));
        string head = Path.Join(Path.GetDirectoryName(path), "package.mo");
        ClassNode package =
            !File.Exists(head) || !workspace.MayRead(head)
                ? browser.Top
                : browser.Find(
                    new LibraryBrowser(workspace.Load(query.Sources with { Path = head }).Library).Outline(head)[0].Name
                );
        return
            (browser.Top.Global.Predefined(name) ?? package.Find(name) ?? browser.Top.Find(name)) is { } other
            && other.Original.Span != original?.Syntax.Span
            ? throw new EqSimException(
                EditCodes.BadName,
                $"There is a class {name} already.",
                hint: "Choose another name."
            )
            : (package, name);
    }
}
