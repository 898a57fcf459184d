using EqSim.Language.Syntax;

namespace EqSim.Language.Conversion;

/// <summary>What a list of modifiers is applied to.</summary>
/// <param name="Holder">Has the connections to it.</param>
/// <param name="Name">Of the component; null for a class.</param>
internal sealed record Modified(IReadOnlyList<Facet> Holder, string? Name, NameSite Site)
{
    public bool IsArray { get; init; }

    /// <summary>Whether it is reached through the modifier of what holds it.</summary>
    public bool IsPart { get; init; }

    /// <summary>Whether its class is named here, so that the modifiers for all uses of a class belong here.</summary>
    public bool GetsNewDefaults { get; init; }
}

/// <summary>An argument, as it concerns the element that one part of its dotted name stands for.</summary>
/// <param name="Prefix">The converted parts before that one, each with its dot.</param>
internal sealed record ModifierEntry(WrittenArgument Argument, int Depth = 0, string Prefix = "")
{
    public string Name => Argument.Name[Depth];

    public bool IsLast => Depth == Argument.Name.Count - 1;

    public ExpressionSyntax? Value => IsLast ? Argument.Value : null;

    public static List<ModifierEntry> Of(ArgumentList? list) =>
        [
            .. (list?.Arguments ?? [])
                .Where(argument => argument.Name.Count > 0)
                .Select(argument => new ModifierEntry(argument)),
        ];

    /// <summary>The entries for the elements of this element, which is to have the given name.</summary>
    public List<ModifierEntry> Inner(string newName) =>
        IsLast ? Of(Argument.Inner) : [new ModifierEntry(Argument, Depth + 1, $"{Prefix}{newName}.")];

    /// <summary>Those for the element at a path, however the dots and the parentheses are placed.</summary>
    public IEnumerable<ModifierEntry> At(IReadOnlyList<string> path) =>
        Name != path[0] ? []
        : path.Count == 1 ? [this]
        : Inner(Name).SelectMany(inner => inner.At([.. path.Skip(1)]));
}

/// <summary>Finds the rules that apply to each level of a modification.</summary>
internal sealed class ModifierRewriter(ConversionDraft draft, NameRewriter names)
{
    private readonly OldNameResolver resolver = draft.Resolver;

    public IEnumerable<ModifierConversion> StatedRules(IEnumerable<Facet> type) =>
        Nodes(type).SelectMany(node => node.Modifiers).Distinct();

    /// <summary>The <c>convertClassIf</c> that fits a declaration, whose deciding modifier is then removed.</summary>
    public ClassChoice? Choose(IReadOnlyList<Facet> type, ArgumentList list)
    {
        foreach (ClassChoice choice in Nodes(type).SelectMany(node => node.Choices))
        {
            if (
                ModifierEntry.Of(list).Find(entry => entry.Name == choice.Element && entry.Value is not null)
                is not { } deciding
            )
            {
                continue;
            }

            if (!IsNamedDirectly(type) || LiteralOf(deciding.Value!) is null)
            {
                RefuseChoice(deciding);
                return null;
            }

            if (Chooses(deciding.Value!, choice))
            {
                (deciding.Argument.IsRemoved, deciding.Argument.TakenAt) = (true, 0);
                return choice;
            }
        }

        return null;
    }

    public static bool Chooses(ExpressionSyntax value, ClassChoice choice) =>
        LiteralOf(value) == (value is ReferenceSyntax ? ModelCatalog.Split(choice.Value).Last() : choice.Value);

    public void ApplyRules(ArgumentList list, IReadOnlyList<Facet> type, Modified subject) =>
        ApplyRules(ModifierEntry.Of(list), list, type, subject);

    /// <summary>
    /// A declaration without a constraint passes its modifiers on to what replaces it, and so the new defaults too.
    /// </summary>
    /// <param name="type">Of the redeclaration.</param>
    public void CheckPassedDefaults(
        NamedElementSyntax redeclared,
        IReadOnlyList<Facet> replaced,
        IReadOnlyList<Facet> type,
        ArgumentList list
    )
    {
        IEnumerable<string> Defaults(IReadOnlyList<Facet> facets) =>
            IsNamedDirectly(facets)
                ? StatedRules(facets)
                    .Where(rule => rule.Olds.Count == 0)
                    .SelectMany(rule => rule.News)
                    .Select(added => added.Name)
                : [];
        if (
            replaced.OfType<TextFacet>().FirstOrDefault(text => text.Scope.Declares(redeclared.Name))?.Scope
                is not { IsOld: true } holder
            || holder.Element(redeclared.Name) is not { Constraint: null } original
        )
        {
            return;
        }

        (NameSyntax? name, ModificationSyntax? modification) = original switch
        {
            ComponentSyntax component => (component.Type, component.Modification),
            ClassSyntax { Body: ShortClassSyntax alias } => (alias.Base, alias.Modification),
            _ => (null, null),
        };
        string? passed = Defaults(name is null ? [] : resolver.Find(name.Parts, name.IsGlobal, holder))
            .Except([.. Defaults(type), .. ModifierEntry.Of(list).Select(entry => entry.Name)])
            .FirstOrDefault(added => modification?.Find(added) is null);
        if (passed is not null)
        {
            draft.Warn(
                list.Place,
                $"For {draft.Target}, the declaration that this replaces gets a modifier of '{passed}', which then applies here too.",
                $"Set '{passed}' here, or give that declaration a constrainedby clause."
            );
        }
    }

    // A class of the user's between has got the new defaults already.
    private static bool IsNamedDirectly(IReadOnlyList<Facet> type) => !type.OfType<TextFacet>().Any();

    private static string? LiteralOf(ExpressionSyntax value) =>
        value switch
        {
            BooleanSyntax or NumberSyntax or StringSyntax => value.Span.Text,
            UnarySyntax { Sign: UnarySign.Minus, Operand: NumberSyntax number } => "-" + number.Span.Text,
            ReferenceSyntax { Parts: [_, .., var last] } => last.Name,
            _ => null,
        };

    private IEnumerable<RuleNode> Nodes(IEnumerable<Facet> type) =>
        type.OfType<OldFacet>().Select(old => draft.Rules.Root.Find(old.Name)).OfType<RuleNode>();

    private void ApplyRules(List<ModifierEntry> entries, ArgumentList list, IReadOnlyList<Facet> type, Modified subject)
    {
        entries.RemoveAll(entry => entry.Argument.TakenAt is not null);
        List<ModifierConversion> rules = [.. StatedRules(type)];
        rules.AddRange([
            .. entries.SelectMany(entry => GuessedRules(entry, type, rules)).Distinct(),
            .. Nodes(type).SelectMany(node => node.Moves),
        ]);
        if (subject.IsPart)
        {
            RefuseLateChoices(entries, type);
        }

        bool getsNewDefaults = subject.GetsNewDefaults && IsNamedDirectly(type);
        var level = new ModifierLevel(draft, names, entries, list, type, subject);

        // What all uses get comes last, since any other modifier takes precedence.
        foreach (ModifierConversion rule in rules.OrderBy(rule => rule.Olds.Count == 0))
        {
            if (
                (rule.Olds.Count == 0 ? getsNewDefaults : level.Triggers(rule))
                && PortConditions.Hold(rule, subject, list.Place, draft)
            )
            {
                level.Apply(rule);
            }
        }

        List<(string NewName, ModifierEntry Entry)> renamed = [];
        foreach (
            IGrouping<string, ModifierEntry> element in entries
                .Where(entry => entry.Argument.TakenAt is null)
                .GroupBy(entry => entry.Name)
        )
        {
            string newName = level.NewNameOf(element.First());
            renamed.AddRange(element.Where(entry => entry.Value is not null).Take(1).Select(entry => (newName, entry)));
            if (element.SelectMany(entry => entry.Inner(newName)).ToList() is { Count: > 0 } inner)
            {
                bool isArray =
                    (subject.IsArray && !element.All(entry => entry.Argument.IsEach)) || IsArray(type, element.Key);
                ApplyRules(
                    inner,
                    list,
                    resolver.Member(type, element.Key),
                    new Modified(type, element.Key, subject.Site) { IsArray = isArray, IsPart = true }
                );
            }
        }

        foreach (IGrouping<string, ModifierEntry> merged in renamed.GroupBy(pair => pair.NewName, pair => pair.Entry))
        {
            // The one that had the name before takes precedence.
            List<ModifierEntry> rivals = [.. merged.OrderBy(entry => entry.Name != merged.Key)];
            rivals.Skip(1).ToList().ForEach(loser => level.Drop(loser, rivals[0], merged.Key));
        }
    }

    private void RefuseLateChoices(List<ModifierEntry> entries, IReadOnlyList<Facet> type)
    {
        foreach (
            ModifierEntry entry in entries.Where(entry =>
                Nodes(type).Any(node => node.Choices.Exists(choice => choice.Element == entry.Name))
            )
        )
        {
            RefuseChoice(entry);
        }
    }

    private void RefuseChoice(ModifierEntry deciding) =>
        draft.Refuse(
            deciding.Argument.Span,
            $"the new class depends on '{deciding.Name}', which must be a literal where the library's class is named",
            "Write the value there."
        );

    private static bool IsArray(IReadOnlyList<Facet> holder, string name) =>
        holder.OfType<TextFacet>().Any(text => text.Scope.Element(name) is ComponentSyntax { Dimensions.Count: > 0 });

    /// <summary>
    /// The rules of a class that the new version shows to be the type, for a modifier that is gone there.
    /// </summary>
    private IEnumerable<ModifierConversion> GuessedRules(
        ModifierEntry entry,
        IReadOnlyList<Facet> type,
        List<ModifierConversion> stated
    )
    {
        bool Concerns(ModifierConversion rule) => rule.Olds.Any(old => old.Path[0] == entry.Name);
        if (
            !draft.Rules.Words.Contains(entry.Name)
            || stated.Exists(Concerns)
            || Nodes(type).Any(node => node.Find([entry.Name]) is { Renamings.Count: > 0 })
            || type.OfType<TextFacet>().Any(text => text.Scope.IsOld && text.Scope.Declares(entry.Name))
        )
        {
            return [];
        }

        List<ModifierConversion> guessed = [.. StatedRules(resolver.Guesses(type)).Where(Concerns)];
        if (!resolver.Survives(type, entry.Name))
        {
            return guessed.Take(1);
        }

        if (guessed.Find(rule => rule.ChangesValues) is { } skipped)
        {
            draft.Warn(
                entry.Argument.Span,
                $"'{entry.Name}' may have another meaning in {draft.Target}. It is not converted, since the script does not name the class that is modified here.",
                $"Compare with the rule at {skipped.Span.Locate()}."
            );
        }

        return [];
    }
}
