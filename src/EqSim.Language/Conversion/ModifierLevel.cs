using EqSim.Equations;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;

namespace EqSim.Language.Conversion;

/// <summary>Applies <c>convertModifiers</c> to the modifiers that one place gives to one class or component.</summary>
/// <param name="list">Takes the modifiers that all uses of a class get.</param>
/// <param name="type">Also has the modifiers that earlier places have given it.</param>
internal sealed class ModifierLevel(
    ConversionDraft draft,
    NameRewriter names,
    List<ModifierEntry> entries,
    ArgumentList list,
    IReadOnlyList<Facet> type,
    Modified subject
)
{
    private readonly HashSet<string> added = [];

    public bool Triggers(ModifierConversion rule) => rule.Olds.Any(old => Given(old.Path).Any());

    public string NewNameOf(ModifierEntry entry) =>
        names.Renamer.Changes([entry.Name], 0, type, entry.Argument.Span) is [{ IsFullName: false } change]
            ? string.Join(".", change.Parts)
            : entry.Name;

    public void Apply(ModifierConversion rule)
    {
        List<ModifierEntry> olds = [.. rule.Olds.SelectMany(old => Given(old.Path))];
        if (
            olds.Find(old => old.Argument.TakenAt is not null && (old.Argument.LeavesText || rule.News.Count > 0)) is
            { } twice
        )
        {
            Refuse(twice.Argument.Span, rule, $"two rules change '{twice.Name}'");
            return;
        }

        // All values are read before any text is changed.
        bool wasAppliedBefore = rule.Olds.Any(old => Earlier(old.Path).Any());
        List<(NewModifier Modifier, string? Ending)> news =
        [
            .. rule
                .News.Where(modifier => IsNeeded(modifier, rule, wasAppliedBefore))
                .Select(modifier => (modifier, IsMereRenaming(modifier, rule) ? null : Filled(modifier, rule))),
        ];
        foreach (ModifierEntry old in olds)
        {
            names.Renamer.ReportMessage(type, [old.Name], 0, old.Argument.Span);
            (old.Argument.IsRemoved, old.Argument.TakenAt) = (true, old.Depth);
        }

        List<WrittenArgument> moved = [];
        foreach ((NewModifier modifier, string? rest) in news)
        {
            if (IsOverridden(modifier, rule, rest))
            {
                continue;
            }

            if (!added.Add(modifier.Name) && (modifier.Value is not null || olds.Count == 0))
            {
                // What all uses of a class get gives way to any other rule.
                if (olds.Count > 0)
                {
                    Refuse(olds[0].Argument.Span, rule, $"two rules set '{modifier.Name}'");
                }
            }
            else if (IsMereRenaming(modifier, rule))
            {
                moved.AddRange(Rename(rule.Olds.First(modifier.Renames), modifier.Name));
            }
            else if (rest is not null)
            {
                Put(modifier, rest, rule);
            }
        }

        IEnumerable<ModifierEntry> replaced = rule
            .Olds.Where(old => rule.News.Any(modifier => modifier.Uses(old)))
            .SelectMany(old => Given(old.Path));
        if (
            replaced.FirstOrDefault(old =>
                old.Argument.IsRemoved && !moved.Contains(old.Argument) && IsMoreThanValue(old)
            ) is
            { } lost
        )
        {
            Refuse(
                lost.Argument.Span,
                rule,
                $"the script takes only the value of '{lost.Name}', and has no place for the rest"
            );
        }
    }

    /// <summary>Of two modifiers that end up with one name, takes one out.</summary>
    public void Drop(ModifierEntry loser, ModifierEntry winner, string newName)
    {
        (loser.Argument.IsRemoved, loser.Argument.TakenAt) = (true, loser.Depth);
        WarnOfLoss(winner, newName, draft.TextOf(loser.Value!.Span));
    }

    private static bool IsMoreThanValue(ModifierEntry entry) =>
        entry.Argument.Syntax
            is RedeclarationSyntax
                or BreakElementSyntax
                or ElementModificationSyntax { Modification.RemovesValue: true }
        || entry.Inner(entry.Name).Exists(attribute => attribute.Name != "displayUnit");

    private static bool IsCompound(ExpressionSyntax value) =>
        value is UnarySyntax or BinarySyntax or IfExpressionSyntax or RangeSyntax;

    private static bool IsLiteral(ExpressionSyntax value) =>
        !SyntaxWalker.Descendants(value).Any(part => part is ReferenceSyntax or CallSyntax or ComprehensionSyntax);

    private IEnumerable<ModifierEntry> Given(IReadOnlyList<string> path) => entries.SelectMany(entry => entry.At(path));

    /// <summary>
    /// The modifiers with a value that the element has from the user's other classes, the outermost first.
    /// </summary>
    private IEnumerable<ModifierFacet> Earlier(IReadOnlyList<string> path) =>
        path.Take(path.Count - 1)
            .Aggregate(type, draft.Resolver.Member)
            .OfType<ModifierFacet>()
            .Where(layer => layer.Scope.IsOld && layer.Name == path[^1] && layer.Modification?.Value is not null);

    private bool IsMereRenaming(NewModifier modifier, ModifierConversion rule) =>
        rule.Olds.FirstOrDefault(modifier.Renames) is { } old && Given(old.Path).Any();

    private bool IsNeeded(NewModifier modifier, ModifierConversion rule, bool wasAppliedBefore)
    {
        bool usesGiven = rule.Olds.Any(old =>
            modifier.Uses(old)
            && (modifier.Renames(old) ? Given(old.Path).Any() : Given(old.Path).Any(entry => entry.Value is not null))
        );
        bool renamesNothing = rule.Olds.Any(old => modifier.Renames(old) && old.Default is null);
        return rule.Olds.Count == 0
            ? !Earlier([.. ModelCatalog.Split(modifier.Name)]).Any()
            : usesGiven || !(wasAppliedBefore || renamesNothing);
    }

    /// <summary>What follows the new modifier's name; null if that cannot be told.</summary>
    private string? Filled(NewModifier modifier, ModifierConversion rule)
    {
        SourceSpan place = rule.Olds.SelectMany(old => Given(old.Path)).FirstOrDefault()?.Argument.Span ?? list.Place;
        Dictionary<string, (string, bool)> values = [];
        foreach (OldModifier old in rule.Olds.Where(modifier.Uses))
        {
            if (ValueOf(old, rule, place) is not { } value)
            {
                return null;
            }

            values[old.Name] = value;
        }

        string rest = modifier.Fill(values);
        string text = $"({modifier.Prefixes}{modifier.Name}{rest})";
        ModificationSyntax? parsed = modifier.Rest.Length == 0 ? null : Parse(text, SourceParser.ParseModification);
        if (parsed is not { Arguments: [var only] })
        {
            Refuse(place, rule, $"the script gives '{text[1..^1]}', which is no modifier with a value");
            return null;
        }

        return
            rule.Simplifies
            && modifier.Value is not null
            && only is ElementModificationSyntax { Modification.Value: { } whole }
            ? "=" + new ValueSimplifier(EnumerationLiteral).Simplify(whole)
            : rest;
    }

    private static T? Parse<T>(string text, Func<SourceSpan, T> parse)
        where T : class
    {
        try
        {
            return parse(new SourceSpan(new SourceFile("script", text), 0, text.Length));
        }
        catch (EqSimException)
        {
            return null;
        }
    }

    private (string Text, bool IsCompound)? ValueOf(OldModifier old, ModifierConversion rule, SourceSpan place)
    {
        if (Given(old.Path).FirstOrDefault(entry => entry.Value is not null) is { Value: { } given })
        {
            return (draft.TextOf(given.Span), IsCompound(given));
        }

        if (Earlier(old.Path).FirstOrDefault() is { Modification.Value: { } earlier } layer)
        {
            // Its names belong to another class, and an array's values to other elements.
            if (IsLiteral(earlier) && (!subject.IsArray || layer.Argument.IsEach))
            {
                return (earlier.Span.Text, IsCompound(earlier));
            }

            Refuse(
                place,
                rule,
                $"the new value depends on the '{old.Name}' that is set at {earlier.Span.Locate()}",
                $"Set '{old.Name}' here too."
            );
            return null;
        }

        if (old.Default is { } text && Parse(text, span => SourceParser.ParseExpression(span.File!)) is { } fallback)
        {
            return (text, IsCompound(fallback));
        }

        Refuse(
            place,
            rule,
            $"the new value depends on '{old.Name}', which has no value here and no default in the script",
            $"Set '{old.Name}' here too."
        );
        return null;
    }

    /// <summary>The new full name, if the reference is to a literal of one of the library's enumerations.</summary>
    private string? EnumerationLiteral(ReferenceSyntax reference)
    {
        string[] parts = NameRewriter.PartsOf(reference);
        if (
            parts.Length < 2
            || names.Find([.. parts.Take(parts.Length - 1)], reference.IsGlobal, subject.Site) is not [OldFacet holder]
        )
        {
            return null;
        }

        // One that the new version lacks can only be compared away.
        IReadOnlyList<Facet> successor = draft.Resolver.Successor(holder);
        return
            successor.Count == 0 || successor.Any(facet => facet is TextFacet { Scope.Syntax.Body: EnumerationSyntax })
            ? string.Join(".", draft.Rules.Convert([.. holder.Name, parts[^1]]))
            : null;
    }

    /// <summary>A modifier that is written already takes precedence over one from the script.</summary>
    private bool IsOverridden(NewModifier modifier, ModifierConversion rule, string? rest)
    {
        string[] path = [.. ModelCatalog.Split(modifier.Name)];
        ModifierEntry? existing = entries
            .Where(entry => entry.Argument.TakenAt is null && NewNameOf(entry) == path[0])
            .SelectMany(entry => entry.At([entry.Name, .. path.Skip(1)]))
            .FirstOrDefault(entry => entry.Value is not null || entry.Argument.Syntax is RedeclarationSyntax);
        if (existing is not null && rule.Olds.Count > 0)
        {
            IEnumerable<ExpressionSyntax?> renamed = rule
                .Olds.Where(modifier.Renames)
                .SelectMany(old => Given(old.Path))
                .Select(old => old.Value);
            WarnOfLoss(
                existing,
                modifier.Name,
                rest?.TrimStart(' ', '=')
                    ?? string.Concat(renamed.OfType<ExpressionSyntax>().Select(value => draft.TextOf(value.Span)))
            );
        }

        return existing is not null;
    }

    private void WarnOfLoss(ModifierEntry winner, string name, string lostValue)
    {
        if (winner.Value is null || !SyntaxWalker.SameText(draft.TextOf(winner.Value.Span), lostValue))
        {
            draft.Warn(
                winner.Argument.Span,
                $"For {draft.Target}, another modifier would make '{name}' {lostValue}. That one is dropped, and this is kept.",
                "Check that this is the value that you want."
            );
        }
    }

    /// <summary>Keeps all of a modifier but its name. One that leaves its component is moved.</summary>
    private List<WrittenArgument> Rename(OldModifier old, string newName)
    {
        List<WrittenArgument> moved = [];
        foreach (ModifierEntry outer in entries)
        {
            foreach ((WrittenArgument argument, int depth, _) in outer.At(old.Path))
            {
                int end = argument.NameTokens[depth].End;
                if (argument == outer.Argument)
                {
                    (argument.IsRemoved, argument.TakenAt) = (false, outer.Depth);
                    draft.Replace(argument.NameTokens[outer.Depth].Start, end, newName);
                }
                else
                {
                    moved.Add(argument);
                    string keywords = draft.TextOf(argument.Span.Start, argument.NameTokens[0].Start);
                    outer.Argument.Followers.Add(
                        keywords + outer.Prefix + newName + draft.TextOf(end, argument.Span.End())
                    );
                }
            }
        }

        return moved;
    }

    private void Put(NewModifier modifier, string rest, ModifierConversion rule)
    {
        List<(OldModifier Old, ModifierEntry Entry)> used =
        [
            .. rule
                .Olds.Where(modifier.Uses)
                .SelectMany(old =>
                    Given(old.Path).Where(entry => entry.Value is not null).Select(entry => (old, entry))
                ),
        ];
        bool hasArrayValue = subject.IsArray && used.Exists(use => !use.Entry.Argument.IsEach);
        if (hasArrayValue && !modifier.IsElementwiseIn(used[0].Old))
        {
            Refuse(
                used[0].Entry.Argument.Span,
                rule,
                "the script's formula is for one component, and these are the values of an array"
            );
            return;
        }

        // A modifier that only changes its value, or that and its name, keeps its place and its description.
        ModifierEntry? reused = used.Select(use => use.Entry)
            .Where(entry => entries.Contains(entry) && entry.Argument.IsRemoved)
            .FirstOrDefault(entry =>
                entry.Name == modifier.Name
                || (used.Count == 1 && rule.News.Count(other => other.Uses(used[0].Old)) == 1)
            );
        if (
            reused is not null
            && modifier is { Prefixes: "", Value: not null }
            && (reused.Name == modifier.Name || !IsMoreThanValue(reused))
        )
        {
            Token name = reused.Argument.NameTokens[reused.Depth];
            reused.Argument.IsRemoved = false;
            draft.Replace(name.Start, name.End, modifier.Name);
            draft.Replace(reused.Value!.Span.Start, reused.Value.Span.End(), rest.TrimStart(' ', '='));
            return;
        }

        bool isEach = (subject.IsArray && !hasArrayValue) || used.Exists(use => use.Entry.Argument.IsEach);
        bool isFinal = used.Exists(use => use.Entry.Argument.IsFinal);
        List<string> prefixes = [.. modifier.Prefixes.Split([' '], StringSplitOptions.RemoveEmptyEntries)];
        bool Takes(string keyword) => prefixes.Remove(keyword);
        string keywords =
            (Takes("redeclare") ? "redeclare " : "")
            + (Takes("each") || isEach ? "each " : "")
            + (Takes("final") || isFinal ? "final " : "")
            + string.Concat(prefixes.Select(word => word + " "));
        ModifierEntry? anchor = entries.FindLast(entry => rule.Olds.Any(old => entry.At(old.Path).Any()));
        (anchor?.Argument.Followers ?? list.Added).Add(keywords + anchor?.Prefix + modifier.Name + rest);
    }

    private void Refuse(SourceSpan place, ModifierConversion rule, string reason, string? hint = null) =>
        draft.Refuse(
            place,
            reason,
            $"{hint ?? "Take the modifier out, convert, and write the new one by hand."} The rule is at {rule.Span.Locate()}."
        );
}
