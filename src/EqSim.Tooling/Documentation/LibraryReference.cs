using System.Text.RegularExpressions;
using EqSim.Equations;
using EqSim.Language;
using EqSim.Language.Classes;
using EqSim.Language.Syntax;

namespace EqSim.Tooling.Documentation;

/// <summary>A class that has a page.</summary>
internal sealed class Topic(string name, ClassSyntax syntax, Topic? parent, string file)
{
    public string Name { get; } = name;

    public ClassSyntax Syntax { get; } = syntax;

    public Topic? Parent { get; } = parent;

    public string File { get; } = file;

    public List<Topic> Children { get; } = [];

    /// <summary>Null if it cannot be resolved.</summary>
    public ClassNode? Class { get; set; }

    public string Icon { get; set; } = "";
}

/// <summary>An HTML reference of packages: an index, and a page for each public class. Give it a large stack.</summary>
public sealed class LibraryReference
{
    private const int LongestFileName = 150;

    private readonly GlobalScope global;
    private readonly Action<Diagnostic> warn;
    private readonly List<Topic> roots;
    private readonly Dictionary<string, Topic> byName = [];
    private readonly Dictionary<ClassSyntax, Topic> bySyntax = new(Identity<ClassSyntax>.Comparer);
    private readonly HashSet<string> stems = new(StringComparer.OrdinalIgnoreCase) { "index" };
    private readonly HashSet<(string, SourceLocation?)> reported = [];

    /// <param name="name">A full name, or null for the paths that were loaded by name.</param>
    /// <param name="warn">Told why a class is documented only in part, or not at all.</param>
    /// <exception cref="EqSimException">There is no such class, or its own file is malformed.</exception>
    public LibraryReference(ModelLibrary library, string? name, Action<Diagnostic> warn)
    {
        global = new GlobalScope(library) { IsBrowsing = true };
        this.warn = warn;
        roots =
        [
            .. (name is null ? library.NamedClasses.Select(parts => string.Join(".", parts)) : [name]).Select(root =>
                Add(
                    root,
                    ModelCatalog.Find(library, root)
                        ?? throw new EqSimException(
                            SemanticCodes.UnknownModel,
                            $"There is no class '{root}'.",
                            hint: $"Give its full name, and its library with -L. {library.HintToGet(root)}".TrimEnd()
                        ),
                    null
                )
            ),
        ];
    }

    /// <summary>The name and the text of each file. No name has a folder.</summary>
    public IEnumerable<(string File, string Text)> Pages() =>
        byName
            .Values.Select(topic => (topic.File, new ReferencePage(this, topic).Write()))
            .Prepend(("index.html", ReferencePage.Index(roots)));

    internal string? PageOf(string name) => byName.GetValueOrDefault(name)?.File;

    internal string? PageOf(ClassNode type) => bySyntax.GetValueOrDefault(type.Syntax)?.File;

    /// <summary>One faulty class must not cost the whole reference.</summary>
    internal T? Try<T>(Func<T?> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (EqSimException failure)
        {
            if (reported.Add((failure.Error.Message, failure.Error.Location)))
            {
                warn(failure.Error with { Severity = Severity.Warning });
            }

            return null;
        }
    }

    private Topic Add(string name, ClassSyntax syntax, Topic? parent)
    {
        var topic = new Topic(name, syntax, parent, FileFor(name));
        byName[name] = topic;
        bySyntax[syntax] = topic;
        topic.Class = Try(() => Browsing.Find(global, name));
        topic.Icon = topic.Class is null ? "" : Try(() => IconDrawing.Of(topic.Class)) ?? "";
        topic.Children.AddRange(
            Browsing.PublicClasses(syntax, Try).Select(child => Add($"{name}.{child.Name}", child, topic))
        );
        return topic;
    }

    // A quoted name may hold any character, and some file systems ignore case.
    private string FileFor(string name)
    {
        string plain = Regex.Replace(
            name.Length > LongestFileName ? name.Remove(LongestFileName) : name,
            "[^A-Za-z0-9_.]",
            "_"
        );
        string stem = plain;
        for (int number = 2; !stems.Add(stem); number++)
        {
            stem = FormattableString.Invariant($"{plain}-{number}");
        }

        return stem + ".html";
    }
}
