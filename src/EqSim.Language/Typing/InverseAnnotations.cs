using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Syntax;

namespace EqSim.Language.Typing;

/// <summary>
/// Reads the inverses that a function declares (section 12.7.3). Those between scalar Reals are used.
/// </summary>
internal static class InverseAnnotations
{
    public static bool HasAny(ClassNode function) => Entries(function).Any();

    /// <summary>As <see cref="TypedFunction.FindInverse"/> describes it.</summary>
    public static TypedFunction? Find(
        Typer typer,
        ClassNode function,
        Dictionary<ComponentNode, Local> locals,
        ComponentNode input
    )
    {
        var (holder, entry) = Entries(function)
            .FirstOrDefault(found => found.Entry.Name.Parts is [var name] && name == input.Name);
        TypedFunction forward = typer.Functions.Of(function).Typed;
        if (
            entry?.Modification?.Value is not { } call
            || input.Type != DataType.Real
            || forward.Outputs is not [var output]
            || output.Type != DataType.Real
        )
        {
            return null;
        }

        var values = new InitialValues(typer, function, new TypingScope(function) { InFunction = true }, missing: null);
        foreach (var (component, local) in locals)
        {
            values.Give(component, new LocalExpression(local, component.Span));
        }

        ClassNode scope = holder.Syntax.Body is ShortClassSyntax ? function : holder;
        TypedExpression value = typer.Expressions.Type(
            call,
            values.Scope with
            {
                Class = scope,
            },
            DataType.Real,
            "The inverse"
        );
        Local[] inputs = [.. forward.Inputs.Select(local => local == locals[input] ? output : local)];
        bool readsOthers = TreeWalker
            .Descendants(value)
            .OfType<LocalExpression>()
            .Any(read => locals.ContainsValue(read.Local) && !inputs.Contains(read.Local));
        return readsOthers ? null : Build.Function($"inverse({forward.Name})", inputs, value);
    }

    private static IEnumerable<(ClassNode Holder, ElementModificationSyntax Entry)> Entries(ClassNode function) =>
        from node in AnnotatedBases.Of(function, "inverse")
        from inverse in node.Syntax.Annotation!.Modification.Named("inverse")
        from entry in inverse.Modification?.Arguments.OfType<ElementModificationSyntax>() ?? []
        select (node, entry);
}
