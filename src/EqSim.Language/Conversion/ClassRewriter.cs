using EqSim.Equations;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;

namespace EqSim.Language.Conversion;

/// <summary>
/// Takes a script through the text of a class: its declarations, its equations and the classes in it.
/// </summary>
internal sealed class ClassRewriter
{
    private readonly ConversionDraft draft;
    private readonly OldNameResolver resolver;
    private readonly NameRewriter names;
    private readonly DeclarationRewriter declarations;
    private readonly LostConnections lostConnections;

    public ClassRewriter(ConversionDraft draft)
    {
        this.draft = draft;
        resolver = draft.Resolver;
        names = new NameRewriter(draft);
        declarations = new DeclarationRewriter(draft, names);
        lostConnections = new LostConnections(draft, names);
    }

    public void Rewrite(ClassScope scope)
    {
        draft.Owner = scope.Syntax;
        int changeCount = draft.Changes.Count;
        try
        {
            RewriteOwnText(scope);
        }
        catch (EqSimException failure)
        {
            // A file that this class needs is malformed, which must not take away the other classes of this file.
            draft.Changes.RemoveRange(changeCount, draft.Changes.Count - changeCount);
            draft.Remarks.Add((scope.Syntax, failure.Error));
        }

        foreach (ClassSyntax nested in ModelCatalog.NestedIn(scope.Syntax))
        {
            Rewrite(scope.Nested(nested));
        }
    }

    private void RewriteOwnText(ClassScope scope)
    {
        ClassSyntax syntax = scope.Syntax;
        var site = new NameSite(scope);
        new AnnotationRewriter(draft, declarations).Rewrite(scope);
        IReadOnlyList<Facet> inherited = scope.Enclosing is { } holder ? [.. resolver.FacetsOf(holder).Skip(1)] : [];
        RewriteName(syntax, inherited);
        declarations.RewriteClass(syntax, site, syntax.Has(Prefixes.Redeclare) ? inherited : []);
        if (syntax.Body is not CompositionSyntax body)
        {
            return;
        }

        foreach (IGrouping<int, ImportSyntax> clause in body.Imports.GroupBy(import => import.Span.Start))
        {
            new ImportRewriter(draft, names).Rewrite([.. clause], scope);
        }

        if (body.ExtendsInherited)
        {
            declarations.RewriteInherited(syntax, body.InheritedModification, site);
        }

        foreach (ExtendsSyntax clause in body.Extends)
        {
            declarations.RewriteExtends(clause, site);
        }

        IReadOnlyList<Facet> bases = [.. resolver.FacetsOf(scope).Skip(1)];
        foreach (ComponentSyntax component in body.Named.OfType<ComponentSyntax>())
        {
            RewriteName(component, bases);
            FollowInterface(component, scope);
            declarations.RewriteComponent(
                component,
                site,
                resolver.FacetsOf(scope),
                component.Has(Prefixes.Redeclare) ? bases : []
            );
        }

        foreach (NamedElementSyntax redeclared in body.Named.Where(Renamer.Replaces))
        {
            lostConnections.CheckRedeclared(redeclared, resolver.FacetsOf(scope));
        }

        foreach (SectionSyntax section in body.Sections)
        {
            RewriteClauses(section.Clauses, site);
        }

        if (body.External is { } external)
        {
            declarations.RewriteExpressions([external.Result, .. external.Arguments], site);
        }
    }

    /// <summary>
    /// A redeclaration follows the element that it replaces. Any other element must keep out of its way.
    /// </summary>
    private void RewriteName(NamedElementSyntax element, IReadOnlyList<Facet> inherited)
    {
        if (!draft.Rules.Words.Contains(element.Name))
        {
            return;
        }

        SourceSpan name = DeclarationRewriter.NameOf(element);
        if (!Renamer.Replaces(element))
        {
            if (names.Renamer.FormerNameOf(inherited, element.Name) is { } former)
            {
                draft.Refuse(
                    name,
                    $"the inherited '{former}' has become '{element.Name}' too",
                    $"Rename your own '{element.Name}'."
                );
            }

            return;
        }

        names.Renamer.CheckNotTakenOver([element.Name], inherited, name);
        switch (names.Renamer.Changes([element.Name], 0, inherited, name))
        {
            case [{ IsFullName: false, Parts: [var renamed] }] when renamed == element.Name:
            case []:
                break;
            case [{ IsFullName: false, Parts: [var renamed] }] when element.Span != draft.StoredSpan:
                draft.Replace(name.Start, name.End(), renamed);
                if (element is ClassSyntax { Body: CompositionSyntax })
                {
                    Token last = Tokens.Scan(element.Span, defersAnnotations: true).Last();
                    draft.Replace(last.Start, last.End, renamed);
                }

                break;
            case [var change, ..]:
                draft.Refuse(
                    name,
                    $"the redeclared '{element.Name}' has become {string.Join(".", change.Parts)}",
                    "Rename or remove it by hand, and its file if it has one."
                );
                break;
        }
    }

    private void FollowInterface(ComponentSyntax component, ClassScope scope)
    {
        SourceSpan name = DeclarationRewriter.NameOf(component);
        if (
            Renamer.Replaces(component) || names.Renamer.NameInInterface(scope, component.Name, name) is not { } renamed
        )
        {
            return;
        }

        bool isNameInUse = Tokens
            .Scan(scope.Syntax.Span, defersAnnotations: true)
            .Any(token => token.In(draft.File).Text == renamed);
        if (isNameInUse && resolver.Start(renamed, scope) is { Holder: not null })
        {
            draft.Refuse(
                name,
                $"'{component.Name}' must become '{renamed}', as in the class that is redeclared, and would hide another '{renamed}'",
                $"Rename your own '{renamed}'."
            );
        }

        draft.Replace(name.Start, name.End(), renamed);
    }

    private void RewriteClauses(IEnumerable<ClauseSyntax> clauses, NameSite site)
    {
        foreach (ClauseSyntax clause in clauses)
        {
            switch (clause)
            {
                case ForSyntax loop:
                    RewriteClauses(loop.Body, declarations.RewriteRanges(loop.Iterators, site));
                    break;
                case IfSyntax choice:
                    RewriteBranches(choice.Branches, site);
                    RewriteClauses(choice.Else, site);
                    break;
                case WhenSyntax trigger:
                    RewriteBranches(trigger.Branches, site);
                    break;
                case WhileSyntax loop:
                    RewriteBranches([new BranchSyntax(loop.Condition, loop.Body)], site);
                    break;
                case CreateSyntax create:
                    declarations.RewriteCreate(create, site);
                    break;
                case ConnectSyntax connection:
                    declarations.RewriteExpressions([connection.Left, connection.Right], site);
                    PortConditions.CheckLateConnection(connection, site.Scope, draft);
                    lostConnections.Check(connection, site);
                    break;
                default:
                    declarations.RewriteExpressions(SyntaxWalker.Expressions([clause]), site);
                    break;
            }
        }
    }

    private void RewriteBranches(IEnumerable<BranchSyntax> branches, NameSite site)
    {
        foreach (BranchSyntax branch in branches)
        {
            declarations.RewriteExpressions([branch.Condition], site);
            RewriteClauses(branch.Body, site);
        }
    }
}
