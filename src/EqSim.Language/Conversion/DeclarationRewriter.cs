using EqSim.Equations;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;

namespace EqSim.Language.Conversion;

/// <summary>Converts declarations with their modifiers, and expressions with the arguments of their calls.</summary>
internal sealed class DeclarationRewriter(ConversionDraft draft, NameRewriter names)
{
    private readonly OldNameResolver resolver = draft.Resolver;
    private readonly ModifierRewriter modifiers = new(draft, names);
    private readonly LostConnections lostConnections = new(draft, names);

    // Components that are declared together share the tokens of their type.
    private readonly Dictionary<int, ClassChoice?> choices = [];

    public static SourceSpan NameOf(NamedElementSyntax element) =>
        Tokens.Within(element.Span).First().In(element.Span.File!);

    /// <param name="holder">Has the component, and the connections to it.</param>
    /// <param name="replaced">Has the element that it redeclares, if it does.</param>
    public void RewriteComponent(
        ComponentSyntax component,
        NameSite site,
        IReadOnlyList<Facet> holder,
        IReadOnlyList<Facet> replaced
    )
    {
        RewriteExpressions([.. component.Dimensions, component.Modification?.Value, component.Condition], site);
        var subject = new Modified(holder, component.Name, site)
        {
            IsArray = component.Dimensions.Count > 0,
            GetsNewDefaults = !component.Has(Prefixes.Outer) || component.Has(Prefixes.Inner),
        };
        var list = ArgumentList.Of(NameOf(component), component.Modification, mayVanish: true);
        modifiers.CheckPassedDefaults(
            component,
            replaced,
            names.Find(component.Type.Parts, component.Type.IsGlobal, site),
            list
        );
        RewriteTyped(component.Type, list, subject, KeptModifiers(component, site, replaced));
        RewriteConstraint(component, site);
    }

    /// <summary>The part of a class that is not within its body: the short form, and the constraint.</summary>
    /// <param name="site">Within the class.</param>
    /// <param name="replaced">Has the class that it redeclares, if it does.</param>
    public void RewriteClass(ClassSyntax syntax, NameSite site, IReadOnlyList<Facet> replaced)
    {
        var outside = new NameSite(site.Scope.Enclosing ?? site.Scope);
        switch (syntax.Body)
        {
            case ShortClassSyntax alias:
                RewriteExpressions(alias.Dimensions, site);
                var subject = new Modified([], null, site)
                {
                    IsArray = alias.Dimensions.Count > 0,
                    GetsNewDefaults = true,
                };
                var list = ArgumentList.Of(alias.Base.Span, alias.Modification, mayVanish: true);
                modifiers.CheckPassedDefaults(
                    syntax,
                    replaced,
                    names.Find(alias.Base.Parts, alias.Base.IsGlobal, site),
                    list
                );
                RewriteTyped(alias.Base, list, subject, KeptModifiers(syntax, site, replaced));
                break;
            case PartialDerivativeSyntax derivative:
                RewriteDerivative(derivative, site);
                break;
        }

        RewriteConstraint(syntax, outside);
    }

    public void RewriteExtends(ExtendsSyntax clause, NameSite site) =>
        RewriteTyped(
            clause.Base,
            ArgumentList.Of(clause.Base.Span, clause.Modification, mayVanish: true),
            new Modified(resolver.FacetsOf(site.Scope), null, site) { GetsNewDefaults = true },
            []
        );

    /// <summary>The modifiers of <c>model extends Name(…)</c>.</summary>
    public void RewriteInherited(ClassSyntax syntax, ModificationSyntax? modification, NameSite site) =>
        RewriteArguments(
            ArgumentList.Of(NameOf(syntax), modification, mayVanish: true),
            resolver.Replaced(site.Scope),
            new Modified(resolver.FacetsOf(site.Scope), null, site) { GetsNewDefaults = true }
        );

    public void RewriteCreate(CreateSyntax create, NameSite site)
    {
        RewriteExpressions([create.Population], site);
        RewriteArguments(
            ArgumentList.Of(create.Population.Span, create.Modification),
            names.Find(create.Population, site),
            new Modified([], null, site)
        );
    }

    /// <summary>What follows the name in a redeclaration within a modifier or an annotation.</summary>
    public void RewriteRedeclared(NamedElementSyntax element, NameSite site, IReadOnlyList<Facet> holder)
    {
        if (element is ComponentSyntax component)
        {
            RewriteComponent(component, site, holder, holder);
        }
        else
        {
            RewriteClass((ClassSyntax)element, site with { Scope = site.Scope.Nested((ClassSyntax)element) }, holder);
        }
    }

    /// <returns>The site within the loop.</returns>
    public NameSite RewriteRanges(IEnumerable<IteratorSyntax> iterators, NameSite site)
    {
        foreach (IteratorSyntax iterator in iterators)
        {
            RewriteExpressions([iterator.Range], site);
            site = site.Within([iterator]);
        }

        return site;
    }

    public void RewriteExpressions(IEnumerable<ExpressionSyntax?> roots, NameSite outermost)
    {
        // Without recursion, since a long sum is a deep tree. A call comes after its arguments, which it may move.
        var pending = new Stack<(ExpressionSyntax?, NameSite)>(roots.Select(root => (root, outermost)));
        var calls = new Stack<(ExpressionSyntax, NameSite)>();
        while (pending.TryPop(out var next))
        {
            (ExpressionSyntax? expression, NameSite site) = next;
            switch (expression)
            {
                case null:
                    continue;
                case ComprehensionSyntax loop:
                    pending.Push((loop.Function, site));
                    pending.Push((loop.Body, RewriteRanges(loop.Iterators, site)));
                    continue;
                case ReferenceSyntax reference:
                    names.Rewrite(reference, site);
                    break;
                case CallSyntax or PartialApplicationSyntax:
                    calls.Push((expression, site));
                    pending.Push(((expression as CallSyntax)?.Function, site));
                    break;
            }

            foreach (ExpressionSyntax? child in SyntaxWalker.Children(expression))
            {
                pending.Push((child, site));
            }
        }

        foreach ((ExpressionSyntax call, NameSite site) in calls)
        {
            RewriteCall(call, site);
        }
    }

    private void RewriteCall(ExpressionSyntax syntax, NameSite site)
    {
        var subject = new Modified([], null, site) { GetsNewDefaults = true };
        if (syntax is PartialApplicationSyntax { Function: var name } application)
        {
            names.Rewrite(name, site);
            RewriteNames(
                ArgumentList.Of(name.Span, [], application.Arguments),
                names.Find(name.Parts, name.IsGlobal, site),
                subject
            );
            return;
        }

        var call = (CallSyntax)syntax;
        bool namesRuledArgument = call.NamedArguments.Any(argument => draft.Rules.Words.Contains(argument.Name));
        bool mayBeRuled =
            draft.Rules.Words.Contains(call.Function.Parts[^1].Name) || IsAlias(call.Function, site.Scope);
        if (!namesRuledArgument && !mayBeRuled)
        {
            return;
        }

        IReadOnlyList<Facet> function = names.Find(call.Function, site);
        if (call.Arguments.Count > 0 && modifiers.StatedRules(function).Any())
        {
            draft.Warn(
                call.Function.Span,
                $"The inputs of '{call.Function}' have changed in {draft.Target}, and only those that are given by name are converted.",
                "Check the positional arguments."
            );
        }

        RewriteNames(
            ArgumentList.Of(call.Function.Span, call.Arguments, call.NamedArguments),
            function,
            subject with
            {
                GetsNewDefaults = call.Arguments.Count == 0,
            }
        );
    }

    private static bool IsAlias(ReferenceSyntax function, ClassScope? scope) =>
        function.Parts is [var only]
        && scope is not null
        && (
            (
                scope.Syntax.Body is CompositionSyntax body
                && Array.Exists(body.Imports, import => import.Alias == only.Name)
            ) || IsAlias(function, scope.Enclosing)
        );

    private void RewriteDerivative(PartialDerivativeSyntax derivative, NameSite site)
    {
        NameSyntax function = derivative.Function;
        names.Rewrite(function, site);
        Token[] inputs =
        [
            .. Tokens
                .From(draft.File, function.Span.End())
                .Where((_, index) => index % 2 == 1)
                .Take(derivative.Inputs.Count),
        ];
        foreach ((string input, Token token) in derivative.Inputs.Zip(inputs, (input, token) => (input, token)))
        {
            names.RewriteElement(
                [input],
                () => [token],
                names.Find(function.Parts, function.IsGlobal, site),
                token.In(draft.File)
            );
        }
    }

    /// <summary>Those of its constraint, and of the declaration that it replaces, apply to an element too.</summary>
    private List<Facet> KeptModifiers(NamedElementSyntax element, NameSite site, IReadOnlyList<Facet> replaced)
    {
        // The facets of a class start with its text, which the modifiers of a short class follow.
        IEnumerable<Facet> kept = resolver
            .Member(replaced, element.Name)
            .Where(facet =>
                facet is not TextFacet { Scope.Syntax: { Body: ShortClassSyntax, Constraint: null } alias }
                || alias.Name != element.Name
            )
            .TakeWhile(facet => facet is ModifierFacet);
        return [.. ModifierFacet.Of(element.Constraint?.Modification, site.Scope), .. kept];
    }

    private void RewriteConstraint(NamedElementSyntax element, NameSite site)
    {
        if (element.Constraint is { } constraint)
        {
            var subject = new Modified([], null, site)
            {
                IsArray = element is ComponentSyntax { Dimensions.Count: > 0 },
            };
            RewriteTyped(
                constraint.Type,
                ArgumentList.Of(constraint.Type.Span, constraint.Modification, mayVanish: true),
                subject,
                []
            );
        }
    }

    private void RewriteTyped(NameSyntax name, ArgumentList list, Modified subject, IReadOnlyList<Facet> keptModifiers)
    {
        IReadOnlyList<Facet> type = names.Find(name.Parts, name.IsGlobal, subject.Site);
        ClassChoice? choice = modifiers.Choose(type, list);
        if (choices.TryAdd(name.Span.Start, choice))
        {
            if (choice is null)
            {
                names.Rewrite(name, subject.Site);
            }
            else
            {
                names.Replace(name, choice.NewClass, subject.Site);
            }
        }
        else if (!(choice?.NewClass ?? []).SequenceEqual(choices[name.Span.Start]?.NewClass ?? []))
        {
            draft.Refuse(
                list.Place,
                "components that are declared together would get different classes",
                "Declare each by itself."
            );
        }

        RewriteArguments(list, [.. keptModifiers, .. type], subject);
    }

    private void RewriteArguments(ArgumentList list, IReadOnlyList<Facet> type, Modified subject)
    {
        RewriteValues(list, subject.Site);
        RewriteNames(list, type, subject);
    }

    private void RewriteValues(ArgumentList list, NameSite site)
    {
        foreach (WrittenArgument argument in list.Arguments)
        {
            RewriteExpressions(
                argument.Syntax is BreakConnectionSyntax { Connection: var broken }
                    ? [broken.Left, broken.Right]
                    : [argument.Value],
                site
            );
            if (argument.Inner is { } inner)
            {
                RewriteValues(inner, site);
            }
        }
    }

    private void RewriteNames(ArgumentList list, IReadOnlyList<Facet> type, Modified subject)
    {
        modifiers.ApplyRules(list, type, subject);
        RewriteRemainingNames(list, type, subject.Site);
    }

    /// <summary>Renames what no rule for modifiers has taken, and writes the lists out from the innermost on.</summary>
    private void RewriteRemainingNames(ArgumentList list, IReadOnlyList<Facet> type, NameSite site)
    {
        foreach (WrittenArgument argument in list.Arguments.Where(argument => !argument.IsRemoved))
        {
            string[] untaken = [.. argument.Name.Take(argument.TakenAt ?? argument.Name.Count)];
            names.RewriteElement(untaken, () => argument.NameTokens, type, argument.Span);
            if (argument.Inner is { } inner)
            {
                RewriteRemainingNames(inner, argument.Name.Aggregate(type, resolver.Member), site);
            }
            else if (argument.Syntax is RedeclarationSyntax redeclaration)
            {
                IEnumerable<Facet> given = list.Arguments.Select(other => new ModifierFacet(
                    other.Syntax!,
                    0,
                    site.Scope
                ));
                lostConnections.CheckRedeclared(redeclaration.Element, [.. given, .. type]);
                RewriteRedeclared(redeclaration.Element, site, type);
            }
        }

        list.Write(draft.Changes);
    }
}
