using EqSim.Equations;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;

namespace EqSim.Language.Conversion;

/// <summary>Where a name is written: in a class, and within the loops that declare these iterators.</summary>
internal sealed record NameSite(
    ClassScope Scope,
    (string Name, ExpressionSyntax? Range, NameSite Outside)? Iterator = null
)
{
    public NameSite Within(IEnumerable<IteratorSyntax> iterators) =>
        iterators.Aggregate(this, (outside, iterator) => new NameSite(Scope, (iterator.Name, iterator.Range, outside)));
}

/// <summary>Converts the names in a text, and changes as few of their tokens as it can.</summary>
internal sealed class NameRewriter(ConversionDraft draft)
{
    private readonly OldNameResolver resolver = draft.Resolver;

    public Renamer Renamer { get; } = new(draft);

    public static string[] PartsOf(ReferenceSyntax reference) => [.. reference.Parts.Select(part => part.Name)];

    public IReadOnlyList<Facet> Find(IReadOnlyList<string> parts, bool isGlobal, NameSite site) =>
        Start(parts[0], isGlobal, site) is { } start
            ? parts.Skip(start.IsPassed ? 1 : 0).Aggregate(start.Facets, resolver.Member)
            : [];

    public IReadOnlyList<Facet> Find(ReferenceSyntax reference, NameSite site) =>
        Find(PartsOf(reference), reference.IsGlobal, site);

    public void Rewrite(NameSyntax name, NameSite site) => Rewrite(name.Parts, name.IsGlobal, name.Span, site);

    public void Rewrite(ReferenceSyntax reference, NameSite site) =>
        Rewrite(PartsOf(reference), reference.IsGlobal, reference.Span, site);

    /// <summary>The name of an element, as a modifier or a redeclaration has it.</summary>
    /// <param name="tokens">One for each part.</param>
    public void RewriteElement(
        IReadOnlyList<string> parts,
        Func<Token[]> tokens,
        IReadOnlyList<Facet> holder,
        SourceSpan place
    )
    {
        Renamer.CheckNotTakenOver(parts, holder, place);
        foreach (PartChange change in Renamer.Changes(parts, 0, holder, place))
        {
            if (change.IsFullName)
            {
                draft.Refuse(
                    place,
                    $"'{string.Join(".", parts)}' has become {string.Join(".", change.Parts)}, which cannot be modified from here",
                    "Remove the modifier, or write it as one dotted name."
                );
            }
            else
            {
                Write(change, parts, tokens(), place);
            }
        }
    }

    /// <summary>Puts a class in the place of a whole name.</summary>
    public void Replace(NameSyntax name, string[] fullName, NameSite site) =>
        WriteFullName(
            new PartChange(0, name.Parts.Count, fullName, IsFullName: true),
            name.Parts,
            name.IsGlobal,
            name.Span,
            site
        );

    public void Write(PartChange change, IReadOnlyList<string> parts, Token[] tokens, SourceSpan place)
    {
        (int from, int count, string[] added) = (change.From, change.Count, change.Parts);
        if (count == added.Length)
        {
            draft.Changes.AddRange(
                Enumerable
                    .Range(from, count)
                    .Where(index => parts[index] != added[index - from])
                    .Select(index => new TextChange(tokens[index].Start, tokens[index].End, added[index - from]))
            );
            return;
        }

        int shorter = Math.Min(count, added.Length);
        int head = Enumerable.Range(0, shorter - 1).TakeWhile(index => parts[from + index] == added[index]).Count();
        int tail = Enumerable
            .Range(1, shorter - 1 - head)
            .TakeWhile(back => parts[from + count - back] == added[^back])
            .Count();
        (int start, int end) = (tokens[from + head].Start, tokens[from + count - 1 - tail].End);
        if (
            Tokens
                .Within(new SourceSpan(draft.File, start, end - start))
                .Any(token => draft.File.Text[token.Start] == '[')
        )
        {
            draft.Refuse(
                place,
                $"it has become {string.Join(".", added)}, which leaves no place for the subscripts",
                "Write the new name by hand."
            );
            return;
        }

        draft.Changes.Add(new TextChange(start, end, string.Join(".", added.Take(added.Length - tail).Skip(head))));
    }

    /// <summary>Notes that the converted text needs this top-level class, and warns if it is missing.</summary>
    public void Require(string[] fullName, SourceSpan place)
    {
        string library = fullName[0];
        if (library == resolver.Step.Library.Name || IsPredefined(library))
        {
            return;
        }

        draft.NewLibraries.Add(library);
        if (resolver.Classes.Stored(library) is null)
        {
            draft.Warn(
                place,
                $"For {draft.Target} this is {string.Join(".", fullName)}, but the library {library} was not found.",
                resolver.Classes.CommandToGet(library) is { } command
                    ? $"Run '{command}', or put it in a library folder."
                    : $"Put {library} in a library folder."
            );
        }
    }

    private static bool IsPredefined(string name) => name is "Real" or "Integer" or "Boolean" or "String";

    private NameStart? Start(string name, bool isGlobal, NameSite site)
    {
        if (isGlobal)
        {
            return resolver.Top(name, site.Scope);
        }

        for (; site.Iterator is var (iterator, range, outside); site = outside)
        {
            if (iterator == name)
            {
                // One that runs over a population stands for its members.
                return new NameStart(
                    range is ReferenceSyntax members ? Find(members, outside) : [],
                    IsPassed: true,
                    site.Scope
                );
            }
        }

        return resolver.Start(name, site.Scope);
    }

    private void Rewrite(IReadOnlyList<string> parts, bool isGlobal, SourceSpan span, NameSite site)
    {
        if (!parts.Any(draft.Rules.Words.Contains) || Start(parts[0], isGlobal, site) is not { } start)
        {
            return;
        }

        if (CheckNotCaptured(parts[0], start, span))
        {
            Renamer.CheckNotTakenOver([.. parts.Skip(start.IsPassed ? 1 : 0)], start.Facets, span);
        }

        CheckNotRescaled(parts, start, span);
        foreach (
            PartChange change in Renamer.Changes(
                parts,
                start.IsPassed ? 1 : 0,
                start.Facets,
                span,
                start is { IsPassed: false, Import: not null }
            )
        )
        {
            if (change.IsFullName)
            {
                WriteFullName(change, parts, isGlobal, span, site);
                continue;
            }

            if (change.From == 0 && change.Parts[0] != parts[0] && IsHidden(change.Parts[0], start.Holder, site))
            {
                draft.Refuse(
                    span,
                    $"'{parts[0]}' has become '{change.Parts[0]}', which means something else here",
                    $"Rename your own '{change.Parts[0]}'."
                );
            }

            Write(change, parts, Tokens.OfName(span), span);
        }
    }

    private void WriteFullName(
        PartChange change,
        IReadOnlyList<string> parts,
        bool isGlobal,
        SourceSpan span,
        NameSite site
    )
    {
        string first = change.Parts[0];
        Require(change.Parts, span);
        if (!isGlobal && !IsPredefined(first) && !IsTopLevelAt(first, site))
        {
            draft.Changes.Add(TextChange.Insert(span.Start, "."));
        }

        Write(change, parts, Tokens.OfName(span), span);
    }

    private bool IsTopLevelAt(string name, NameSite site)
    {
        static bool IsOpen(ClassScope? scope) =>
            scope is null || (!scope.Syntax.Has(Prefixes.Encapsulated) && IsOpen(scope.Enclosing));
        return Start(name, isGlobal: false, site) switch
        {
            null => IsOpen(site.Scope),
            { Import: { Alias: not null, Name.Parts: [var imported] } } => imported == name,
            var start => start.Holder is null,
        };
    }

    /// <summary>Whether the name is found before the lookup gets to the class that has the renamed element.</summary>
    private bool IsHidden(string name, ClassScope? holder, NameSite site)
    {
        static bool Encloses(ClassScope? outer, ClassScope inner) =>
            inner.Enclosing is { } next && (next == outer || Encloses(outer, next));
        return Start(name, isGlobal: false, site) is { Holder: { } found } start
            && (Encloses(holder, found) || start is { IsPassed: true, Import: null });
    }

    // A rule for modifiers may give an element another value under its old name, and no rule adapts those who read it.
    private void CheckNotRescaled(IReadOnlyList<string> parts, NameStart start, SourceSpan span)
    {
        string name = parts[^1];
        if (!draft.Rules.Words.Contains(name) || (start.IsPassed && parts.Count == 1))
        {
            return;
        }

        ModifierConversion? rule = parts
            .Take(parts.Count - 1)
            .Skip(start.IsPassed ? 1 : 0)
            .Aggregate(start.Facets, resolver.Member)
            .OfType<OldFacet>()
            .SelectMany(old => draft.Rules.Root.Find(old.Name)?.Modifiers ?? [])
            .FirstOrDefault(rule => rule.Rescales(name));
        if (rule is not null)
        {
            draft.Warn(
                span,
                $"'{name}' has another meaning in {draft.Target}. Its modifiers are converted, but not what reads it here.",
                $"Compare with the rule at {rule.Span.Locate()}."
            );
        }
    }

    // The lookup sees the new library, so it finds an element under a name that the old one did not have.
    private bool CheckNotCaptured(string name, NameStart start, SourceSpan span)
    {
        if (
            start is not { IsPassed: false, Import: null, Holder: { } holder }
            || holder.Declares(name)
            || Renamer.FormerNameOf(start.Facets, name) is not { } former
        )
        {
            return true;
        }

        bool isImported =
            holder.Syntax.Body is CompositionSyntax body && Array.Exists(body.Imports, import => import.Alias == name);
        if (
            isImported
            || (
                holder.Enclosing is { } outer
                && !holder.Syntax.Has(Prefixes.Encapsulated)
                && resolver.Start(name, outer) is { Holder: not null }
            )
        )
        {
            draft.Refuse(
                span,
                $"the inherited '{former}' has become '{name}', and would hide the '{name}' that is meant here",
                $"Write the full name of your '{name}'."
            );
            return false;
        }

        return true;
    }
}
