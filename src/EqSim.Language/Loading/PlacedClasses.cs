using System.Collections.Concurrent;
using EqSim.Equations;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;

namespace EqSim.Language.Loading;

/// <summary>
/// The classes of the files that were named, each where its within clause puts it. They are laid over what the
/// libraries hold, and enclosing packages that exist nowhere are taken to be empty.
/// </summary>
internal sealed class PlacedClasses(SourceSpan mention)
{
    private readonly Dictionary<string, PlacedClasses> members = [];
    private readonly SourceSpan mention = mention;
    private ClassSyntax? definition;

    public void Add(NameSyntax? within, ClassSyntax added)
    {
        PlacedClasses place = this;
        foreach (string name in (IEnumerable<string>)[.. within?.Parts ?? [], added.Name])
        {
            place.members.TryAdd(name, new PlacedClasses(within?.Span ?? added.Span));
            place = place.members[name];
        }

        if (place.definition is { } earlier && earlier.Span != added.Span)
        {
            throw new EqSimException(
                new Diagnostic(
                    SyntaxCodes.DuplicateClass,
                    $"{added.Name} is defined twice.",
                    added.Span.Locate(),
                    "Rename one, or leave its file out."
                )
                {
                    Notes = [new DiagnosticNote("The other definition.", earlier.Span.Locate())],
                }
            );
        }

        place.definition = added;
    }

    public IClassSource Over(IClassSource? below) => new Overlay(this, below);

    private ClassSyntax Resolve(string name, Func<ClassSyntax?> findBelow)
    {
        ClassSyntax found = definition
            ?? findBelow()
            ?? new ClassSyntax(name, ClassKind.Package, new CompositionSyntax([], []), mention);
        if (members.Count == 0)
        {
            return found;
        }

        if (found.Body is not CompositionSyntax body)
        {
            throw new EqSimException(
                SyntaxCodes.WrongWithin,
                $"{name} is defined with =, so nothing can lie within it.",
                members.Values.First().mention,
                "Name another package."
            );
        }

        // The members that the package defines in its own text move to the overlay, which may replace them.
        ILookup<bool, ElementSyntax> isPlaced = body.Elements.ToLookup(element =>
            element is ClassSyntax member && members.ContainsKey(member.Name)
        );
        var overlay = new Overlay(this, found.Folder, [.. isPlaced[true].Cast<ClassSyntax>()]);
        return found with { Body = body.WithElements([.. isPlaced[false]]), Folder = overlay };
    }

    private sealed class Overlay(PlacedClasses placed, IClassSource? below, ClassSyntax[]? inline = null) : IClassSource
    {
        private readonly ConcurrentDictionary<string, ClassSyntax> classes = new();

        public IReadOnlyList<string> Names =>
            field ??= [.. (below?.Names ?? []).Concat(placed.members.Keys).Distinct()];

        public ClassSyntax? Find(string name) =>
            placed.members.TryGetValue(name, out PlacedClasses? member)
                ? classes.GetOrAdd(name, _ => member.Resolve(name, () => FindBelow(name)))
                : FindBelow(name);

        private ClassSyntax? FindBelow(string name) =>
            inline?.FirstOrDefault(member => member.Name == name) ?? below?.Find(name);
    }
}
