using EqSim.Equations;
using EqSim.Language.Syntax;

namespace EqSim.Language.Conversion;

/// <summary>Puts other parts in the place of some of a written name's.</summary>
/// <param name="IsFullName">The new parts are a full name, and replace all parts from the first on.</param>
internal sealed record PartChange(int From, int Count, string[] Parts, bool IsFullName);

/// <summary>Applies the rules for classes and elements to the parts of a name.</summary>
internal sealed class Renamer(ConversionDraft draft)
{
    private readonly OldNameResolver resolver = draft.Resolver;
    private readonly ConversionRules rules = draft.Rules;

    /// <summary>The changes from left to right. Reports the script's messages on the way.</summary>
    /// <param name="holder">Has the part at <paramref name="first"/> as an element.</param>
    /// <param name="isImported">
    /// That part is seen through an unqualified import, where a new name might be hidden.
    /// </param>
    public List<PartChange> Changes(
        IReadOnlyList<string> parts,
        int first,
        IReadOnlyList<Facet> holder,
        SourceSpan place,
        bool isImported = false
    )
    {
        List<PartChange> changes = [];
        for (int index = first; index < parts.Count && parts.Skip(index).Any(rules.Words.Contains); )
        {
            PartChange? change = OwnerOf(holder, parts[index]) is { } owner
                ? NameInInterface(owner, parts[index], place) is { } required
                    ? new PartChange(index, 1, [required], IsFullName: false)
                    : null
                : ChangeAt(parts, index, holder, place, isImported && index == first);
            if (change is not null)
            {
                changes.RemoveAll(_ => change.IsFullName);
                changes.Add(change);
            }

            int next = change is null ? index + 1 : change.From + change.Count;
            for (; index < next; index++)
            {
                ReportMessage(holder, parts, index, place);
                holder = index < parts.Count - 1 ? resolver.Member(holder, parts[index]) : [];
            }
        }

        return changes;
    }

    public static string[] Apply(IReadOnlyList<string> parts, IEnumerable<PartChange> changes) =>
        changes
            .Reverse()
            .Aggregate(parts.ToArray(), (name, change) =>
                [.. name.Take(change.From), .. change.Parts, .. name.Skip(change.From + change.Count)]
            );

    /// <summary>The old name of an element that the script gives this name, if it has one.</summary>
    public string? FormerNameOf(IReadOnlyList<Facet> holder, string name) =>
        holder
            .OfType<OldFacet>()
            .Select(old => rules.FormerNameOf([.. old.Name, name]))
            .OfType<string>()
            .FirstOrDefault();

    /// <summary>Refuses a name that stays as it is written, while the script gives it to another element.</summary>
    /// <param name="holder">Has the first part as an element.</param>
    public void CheckNotTakenOver(IReadOnlyList<string> parts, IReadOnlyList<Facet> holder, SourceSpan place)
    {
        for (int index = 0; parts.Skip(index).Any(rules.Words.Contains); index++)
        {
            string name = parts[index];
            if (
                FormerNameOf(holder, name) is { } former
                && OwnerOf(holder, name) is null
                && ChangeAt(parts, index, holder, place, isImported: false) is null
            )
            {
                draft.Refuse(
                    place,
                    $"'{name}' is now the name of what was '{former}', and the script does not say what has become of the old '{name}'",
                    $"If you mean what was '{former}', write that. Otherwise take this out, convert, and write it with the new version's names."
                );
            }

            holder = index < parts.Count - 1 ? resolver.Member(holder, name) : [];
        }
    }

    /// <summary>
    /// A class that redeclares one of the library's without extending it must have the same elements, so its own
    /// components follow their renaming.
    /// </summary>
    /// <returns>Null if the component keeps its name.</returns>
    public string? NameInInterface(ClassScope owner, string name, SourceSpan place) =>
        owner is { IsOld: true, Syntax.Body: CompositionSyntax { ExtendsInherited: false } }
        && owner.Syntax.Has(Prefixes.Redeclare)
        && owner.Element(name) is ComponentSyntax { IsProtected: false }
        && Changes([name], 0, resolver.Replaced(owner), place) is [{ IsFullName: false, Parts: [var renamed] }]
        && !owner.Declares(renamed)
            ? renamed
            : null;

    /// <summary>Whether the name is that of an inherited element, which it replaces.</summary>
    public static bool Replaces(NamedElementSyntax element) =>
        element.Has(Prefixes.Redeclare)
        || element is ClassSyntax { Body: CompositionSyntax { ExtendsInherited: true } };

    private static ClassScope? OwnerOf(IReadOnlyList<Facet> holder, string name) =>
        holder
            .OfType<TextFacet>()
            .FirstOrDefault(text => text.Scope.Element(name) is { } element && !Replaces(element))
            ?.Scope;

    private PartChange? ChangeAt(
        IReadOnlyList<string> parts,
        int index,
        IReadOnlyList<Facet> holder,
        SourceSpan place,
        bool isImported
    )
    {
        foreach (OldFacet old in holder.OfType<OldFacet>())
        {
            if (ByRule(old) is { } stated)
            {
                return stated;
            }
        }

        // The rules of a base class or of a part's class count only where the name would otherwise be lost.
        return resolver
            .GuessesFor(holder, parts[index])
            .Select(old => ByRule(old) ?? ByModifier(old))
            .FirstOrDefault(guess =>
                guess is not null && (guess.IsFullName || resolver.Survives(holder, guess.Parts[0]))
            );

        PartChange? ByModifier(OldFacet old) =>
            rules.Root.Find([.. old.Name, parts[index]])?.ModifierName is { } name
                ? new PartChange(index, 1, [.. ModelCatalog.Split(name)], IsFullName: false)
                : null;

        PartChange? ByRule(OldFacet old)
        {
            string[] whole = [.. old.Name, .. parts.Skip(index)];
            (int length, RuleNode? node) = rules.LongestRule(whole);
            int count = length - old.Name.Length;
            if (count <= 0)
            {
                return null;
            }

            CheckUnambiguous(whole, place);
            string[] renamed = rules.Convert([.. whole.Take(length)]);
            string[] container = rules.Convert(old.Name);
            bool staysWithin =
                container.Length > 0
                && renamed.Length > container.Length
                && renamed.Take(container.Length).SequenceEqual(container);
            return staysWithin && !(isImported && renamed[container.Length] != parts[index])
                ? new PartChange(index, count, [.. renamed.Skip(container.Length)], IsFullName: false)
                : new PartChange(0, index + count, renamed, IsFullName: true);
        }
    }

    private void CheckUnambiguous(string[] name, SourceSpan place)
    {
        if (rules.LongestRule(name) is (var length, { Renamings: [var first, var second, ..] }))
        {
            draft.Refuse(
                place,
                $"the script renames {string.Join(".", name.Take(length))} in two ways, at {first.Span.Locate()} and {second.Span.Locate()}",
                "Write the new name that is meant."
            );
        }
    }

    // A class that is renamed gets no message, and nor does one that a longer rule takes out of a package that has one.
    public void ReportMessage(IReadOnlyList<Facet> holder, IReadOnlyList<string> parts, int index, SourceSpan place)
    {
        foreach (OldFacet old in OwnerOf(holder, parts[index]) is not null ? [] : holder.OfType<OldFacet>())
        {
            string[] name = [.. old.Name, parts[index]];
            if (
                rules.Root.Find(name)?.Message is { } message
                && !IsMoved([.. old.Name, .. parts.Skip(index)], name.Length)
            )
            {
                draft.Warn(
                    place,
                    $"{string.Join(".", name)} is not converted to {draft.Target}: {message}",
                    "Change this place by hand.",
                    ConversionCodes.ScriptMessage
                );
            }
        }
    }

    private bool IsMoved(string[] name, int leastLength) =>
        rules.LongestRule(name) is (var length, { Renamings: [{ Kept: 0 }, ..] }) && length >= leastLength;
}
