using EqSim.Equations;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;

namespace EqSim.Language.Conversion;

/// <summary>
/// A class that has a file or a folder of its own, with its text before and after each conversion script. Use it under
/// <see cref="ConvertedClasses.Gate"/>.
/// </summary>
internal sealed class StoredClass(ClassSyntax written, StoredClass? package, ConvertedClasses classes) : IClassSource
{
    private readonly List<ClassSyntax> stages = [written];
    private readonly Dictionary<string, StoredClass?> members = [];
    private bool isConverting;

    public ClassSyntax Written => stages[0];

    public StoredClass? Package => package;

    public IReadOnlyDictionary<string, string?> Versions => field ??= classes.VersionsFor(Written, package);

    /// <summary>Whether its own <c>uses</c> annotation counts.</summary>
    public bool HasOwnUses => Versions != package?.Versions;

    public List<ConversionStep> Steps =>
        field ??= !HasOwnUses
            ? package!.Steps
            : ConversionStep.InOrder([
                .. Versions
                    .Where(use => use.Key != Outermost.Written.Name)
                    .SelectMany(use => classes.StepsFor(use.Key, use.Value)),
            ]);

    public StoredClass Outermost => package?.Outermost ?? this;

    /// <summary>Of this class's text, once it is converted.</summary>
    public List<Diagnostic> Remarks { get; } = [];

    /// <summary>The top-level classes that its converted text names in the place of others.</summary>
    public HashSet<string> NewLibraries { get; } = [];

    public ClassSyntax Converted => field ??= After(Steps.Count) with { Folder = Written.Folder is null ? null : this };

    IReadOnlyList<string> IClassSource.Names => Written.Folder!.Names;

    public StoredClass? Member(string name)
    {
        if (!members.TryGetValue(name, out StoredClass? member))
        {
            member = members[name] = Written.Folder?.Find(name) is { } syntax
                ? new StoredClass(syntax, this, classes)
                : null;
        }

        return member;
    }

    /// <summary>Null if the class does not need that step.</summary>
    public ClassSyntax? Before(ConversionStep step) =>
        Steps.FindIndex(step.IsSameAs) is >= 0 and int index ? After(index) : null;

    ClassSyntax? IClassSource.Find(string name)
    {
        lock (classes.Gate)
        {
            return Member(name)?.Converted;
        }
    }

    /// <summary>The class that a changed text of its file holds in the same place.</summary>
    public static ClassSyntax Reparse(ClassSyntax before, IReadOnlyCollection<TextChange> changes)
    {
        if (changes.Count == 0)
        {
            return before;
        }

        static IEnumerable<ClassSyntax> All(ClassSyntax outer) =>
            ModelCatalog.NestedIn(outer).SelectMany(All).Prepend(outer);
        ClassSyntax after = SourceParser
            .ParseFile(before.Span.File!.With(changes))
            .Classes.SelectMany(All)
            .First(candidate => candidate.Span.Start == before.Span.Start) with
        {
            IsProtected = before.IsProtected,
        };

        // Other files that were named may have taken the place of some of its classes.
        HashSet<int> kept = [.. ModelCatalog.NestedIn(before).Select(nested => nested.Span.WrittenStart)];
        return after.Body is CompositionSyntax body && kept.Count < ModelCatalog.NestedIn(after).Count()
            ? after with
            {
                Body = body.WithElements([
                    .. body.Elements.Where(element =>
                        element is not ClassSyntax || kept.Contains(element.Span.WrittenStart)
                    ),
                ]),
            }
            : after;
    }

    private ClassSyntax After(int count)
    {
        while (stages.Count <= count)
        {
            stages.Add(Apply(Steps[stages.Count - 1]));
        }

        return stages[count];
    }

    private ClassSyntax Apply(ConversionStep step)
    {
        if (isConverting)
        {
            throw new EqSimException(
                ConversionCodes.CannotConvert,
                $"{Written.Name} and a class that it uses need the same conversions in different orders.",
                Written.Span with
                {
                    Length = Written.Name.Length,
                },
                "Convert one of the two with eqsim convert."
            );
        }

        isConverting = true;
        try
        {
            OldNameResolver resolver = classes.ResolverFor(step);
            ClassScope scope = resolver.ScopeOf(this);
            var draft = new ConversionDraft(resolver, scope.Syntax.Span);
            new ClassRewriter(draft).Rewrite(scope);
            if (HasOwnUses)
            {
                UsesRewriter.SetVersion(scope.Syntax, step.Library.Name, step.Version, draft.Changes);
            }

            ClassSyntax converted = Reparse(scope.Syntax, draft.Changes);
            foreach (
                (ClassSyntax owner, Diagnostic remark) in draft.Remarks.Where(entry => !Remarks.Contains(entry.Remark))
            )
            {
                Remarks.Add(remark);
                classes.AddRemark(owner, remark);
            }

            NewLibraries.UnionWith(draft.NewLibraries);
            return converted;
        }
        finally
        {
            isConverting = false;
        }
    }
}
