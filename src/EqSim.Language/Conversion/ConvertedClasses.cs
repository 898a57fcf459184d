using System.Collections.Concurrent;
using EqSim.Equations;
using EqSim.Language.Loading;
using EqSim.Language.Syntax;

namespace EqSim.Language.Conversion;

/// <summary>
/// The top-level classes, each converted to the versions of the libraries at hand if it uses older ones. A file is
/// converted when it is first asked for, and a class that needs no script is handed on as it is.
/// </summary>
/// <param name="placed">
/// The classes of the files that were named, which may have <c>uses</c> below the top level.
/// </param>
internal sealed class ConvertedClasses(
    IClassSource written,
    IReadOnlyList<(IReadOnlyList<string> Within, ClassSyntax Class)> placed,
    LibrarySearch libraries,
    Scripts scripts
) : IClassSource
{
    private readonly ConcurrentDictionary<string, ClassSyntax?> found = new();
    private readonly ConcurrentDictionary<(SourceFile, int), Diagnostic[]> remarks = new();
    private readonly Dictionary<string, StoredClass?> stored = [];
    private readonly List<(ConversionStep Step, OldNameResolver Resolver)> resolvers = [];

    // Asking the dictionary whether it is empty takes all its locks.
    private volatile bool hasRemarks;

    public IReadOnlyList<string> Names => written.Names;

    public IClassSource Written => written;

    public Scripts Scripts => scripts;

    /// <summary>The versions that the named classes use of libraries which their annotations leave out.</summary>
    public IReadOnlyDictionary<string, string> AssumedVersions { get; set; } = new Dictionary<string, string>();

    /// <summary>One conversion reads the state of others, so only one runs at a time.</summary>
    public object Gate { get; } = new();

    public ClassSyntax? Find(string name) => found.GetOrAdd(name, _ =>
        {
            lock (Gate)
            {
                StoredClass? top = Stored(name);
                bool hasOldMember = placed.Any(file =>
                    file.Within is [var outermost, ..]
                    && outermost == name
                    && VersionAnnotations.UsesOf(file.Class).Any(use => StepsFor(use.Name, use.Version).Any())
                );
                return top is { Steps.Count: > 0 } || hasOldMember ? top?.Converted : top?.Written;
            }
        });

    public IReadOnlyList<Diagnostic>? RemarksOn(ClassSyntax converted) =>
        hasRemarks && converted.Span.File is not null ? remarks.GetValueOrDefault(KeyOf(converted)) : null;

    public void AddRemark(ClassSyntax owner, Diagnostic remark)
    {
        hasRemarks = true;
        remarks.AddOrUpdate(KeyOf(owner), [remark], (_, earlier) => [.. earlier, remark]);
    }

    public StoredClass? Stored(string name)
    {
        if (!stored.TryGetValue(name, out StoredClass? top))
        {
            top = stored[name] = written.Find(name) is { } syntax ? new StoredClass(syntax, null, this) : null;
        }

        return top;
    }

    /// <summary>The class, or else the innermost one around it that is stored by itself.</summary>
    public StoredClass? StoredAround(IReadOnlyList<string> fullName)
    {
        StoredClass? around = Stored(fullName[0]);
        for (int index = 1; index < fullName.Count && around?.Member(fullName[index]) is { } member; index++)
        {
            around = member;
        }

        return around;
    }

    /// <summary>The version that a class uses of each library. What an enclosing class says comes first.</summary>
    public IReadOnlyDictionary<string, string?> VersionsFor(ClassSyntax syntax, StoredClass? package)
    {
        bool isNamed = placed.Any(file => file.Class.Span == syntax.Span);
        if (package is not null && !isNamed)
        {
            return package.Versions;
        }

        Dictionary<string, string?> versions = package?.Versions.ToDictionary(use => use.Key, use => use.Value) ?? [];
        IEnumerable<(string, string?)> own = VersionAnnotations.UsesOf(syntax).Select(use => (use.Name, use.Version));
        IEnumerable<(string, string?)> assumed = isNamed
            ? AssumedVersions.Select(use => (use.Key, (string?)use.Value))
            : [];
        foreach ((string library, string? version) in own.Concat(assumed))
        {
            versions[library] = versions.GetValueOrDefault(library) ?? version;
        }

        return versions;
    }

    public IEnumerable<ConversionStep> StepsFor(string library, string? version) =>
        version is not null
        && (
            placed.Any(file => file.Within.Count == 0 && file.Class.Name == library)
            || libraries.MayHaveConversions(library)
        )
        && written.Find(library) is { } atHand
            ? ConversionStep.From(version, atHand)
            : [];

    /// <summary>The command that gets a library, if there is one.</summary>
    public string? CommandToGet(string library) => libraries.CommandToGet(library, version: null);

    public OldNameResolver ResolverFor(ConversionStep step)
    {
        if (resolvers.Find(known => known.Step.IsSameAs(step)).Resolver is not { } resolver)
        {
            resolver = new OldNameResolver(this, step, scripts.RulesOf(step.Library, step.Upgrade));
            resolvers.Add((step, resolver));
        }

        return resolver;
    }

    private static (SourceFile, int) KeyOf(ClassSyntax syntax) => (syntax.Span.File!.Written, syntax.Span.WrittenStart);
}
