using EqSim.Language.Syntax;

namespace EqSim.Tooling.Editing;

/// <summary>
/// Finds where the text of a class refers to one of its components. An iterator of the same name hides it.
/// </summary>
internal sealed class Mentions(string name)
{
    /// <summary>The offsets of the name, its declaration apart.</summary>
    public IEnumerable<int> In(ClassSyntax syntax) =>
        Of(syntax)
            .SelectMany(expression => SyntaxWalker.Descendants(expression, name))
            .OfType<ReferenceSyntax>()
            .Where(reference => !reference.IsGlobal && reference.Parts[0].Name == name)
            .Select(reference => reference.Span.Start)
            .Distinct();

    private static IEnumerable<ExpressionSyntax> Present(ExpressionSyntax? expression) =>
        expression is null ? [] : [expression];

    private IEnumerable<ExpressionSyntax> Of(ElementSyntax element) =>
        element switch
        {
            ExtendsSyntax clause => Of(clause.Modification),
            ComponentSyntax component =>
            [
                .. component.Dimensions,
                .. Of(component.Modification),
                .. Present(component.Condition),
                .. Extras(component),
            ],
            ClassSyntax { Body: ShortClassSyntax alias } type =>
            [
                .. alias.Dimensions,
                .. Of(alias.Modification),
                .. Extras(type),
            ],
            ClassSyntax { Body: CompositionSyntax body } type =>
            [
                .. body.Elements.Where(inner => !Hides(inner)).SelectMany(Of),
                .. SyntaxWalker.Expressions(body.Sections.SelectMany(section => section.Clauses), name),
                .. Of(body.InheritedModification),
                .. Extras(type),
            ],
            _ => [],
        };

    // Of what encloses it, a nested class sees only constants, and no part of a diagram is one.
    private static bool Hides(ElementSyntax element) => element is ClassSyntax { Body: CompositionSyntax };

    private IEnumerable<ExpressionSyntax> Extras(NamedElementSyntax element) =>
        [
            .. Of(element.Constraint?.Modification),
            .. element.Annotation?.Mentions(name) == true ? Of(element.Annotation.Modification) : [],
        ];

    private IEnumerable<ExpressionSyntax> Of(ModificationSyntax? modification) =>
        Present(modification?.Value)
            .Concat(
                (modification?.Arguments ?? []).SelectMany(argument =>
                    argument switch
                    {
                        ElementModificationSyntax change => Of(change.Modification),
                        RedeclarationSyntax redeclaration => Of(redeclaration.Element),
                        _ => [],
                    }
                )
            );
}
