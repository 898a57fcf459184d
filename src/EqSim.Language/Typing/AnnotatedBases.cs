using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Syntax;

namespace EqSim.Language.Typing;

/// <summary>
/// Tells which annotations about a function's results, such as its derivative, hold for one that inherits them.
/// </summary>
internal static class AnnotatedBases
{
    /// <summary>
    /// The function and its bases that have the annotation. It does not hold for a partial derivative of its class, nor
    /// once a modifier from outside that class has changed a protected variable or an output.
    /// </summary>
    public static IEnumerable<ClassNode> Of(ClassNode function, string annotation) =>
        function
            .Lineage.TakeWhile(node => node.Syntax.Body is not PartialDerivativeSyntax)
            .Where(node => node.Syntax.Annotation?.Mentions(annotation) == true && !IsChangedSince(node, function));

    private static bool IsChangedSince(ClassNode holder, ClassNode function) =>
        function
            .Components.Where(component =>
                component.OwnDirection() != Prefixes.Input && IsWithin(component.Span, holder)
            )
            .Any(component =>
                component.Modifier.Layers.Any(layer => !IsWithin(layer.Span, holder) && Changes(layer, component))
            );

    // The children of a primitive's modifier are attributes.
    private static bool Changes(ModifierLayer layer, ComponentNode component) =>
        layer.SetsValue || (!component.IsPrimitive && layer.Children.Count > 0);

    private static bool IsWithin(SourceSpan span, ClassNode holder) =>
        holder
            .Lineage.Select(node => node.Syntax.Span)
            .Any(whole =>
                whole.File == span.File && whole.Start <= span.Start && span.Start < whole.Start + whole.Length
            );
}
