using EqSim.Equations;
using EqSim.Language.Syntax;

namespace EqSim.Language.Classes;

/// <summary>Instance hierarchy name lookup (section 5.4).</summary>
internal static class InnerOuter
{
    public static Member FindInner(Member outer)
    {
        using Budget.Level depth = outer.Global.Budget.Descend(outer.Span);
        if (!outer.IsInner)
        {
            CheckUnmodified(outer);
        }

        Member? inner = null;
        for (ClassNode? level = Above(outer.Holder?.Root); level is not null && inner is null; level = Above(level))
        {
            inner = level.Find(outer.Name) is { IsInner: true } found ? found : null;
        }

        inner ??= AddMissing(outer);
        string? problem = (inner, outer) switch
        {
            (ComponentNode actual, ComponentNode wanted)
                when actual.GivenClass is not null
                    && !ReferenceEquals(actual.GivenClass.Syntax, wanted.DeclaredClass.Syntax) =>
                "there is no inner one, and the outer ones have different classes",
            (ComponentNode actual, ComponentNode wanted) => actual.Rank != wanted.Rank
                ? "they have different numbers of dimensions"
                : Subtyping.WhyNot(actual.DeclaredClass, wanted.DeclaredClass),
            (ClassMember actual, ClassMember wanted) => Subtyping.WhyNot(actual.Class, wanted.Class),
            _ => "one is a class and the other a component",
        };
        return problem is null ? inner : throw Mismatch(outer, inner, problem);
    }

    public static EqSimException Mismatch(Member outer, Member inner, string problem) =>
        new(
            new Diagnostic(
                SemanticCodes.InnerOuterMismatch,
                $"Outer '{outer.Name}' does not match its inner element: {problem}.",
                outer.Span.Locate(),
                "Declare both alike."
            )
            {
                Notes = [new DiagnosticNote("the inner element is here", inner.Span.Locate())],
            }
        );

    // Other tools ignore a modifier that the declaration itself has, which was usually copied from the inner one.
    private static void CheckUnmodified(Member outer)
    {
        static bool Modifies(ModifierLayer layer) => layer.Value is not null || layer.Children.Count > 0;
        EqSimException Violation(ModifierLayer layer) =>
            new(
                SemanticCodes.InvalidModifier,
                $"'{outer.Name}' is outer, so it cannot be modified.",
                layer.Span,
                "Modify the inner element instead."
            );

        if (outer.Outside.Layers.FirstOrDefault(Modifies) is { } given)
        {
            throw Violation(given);
        }

        if ((outer as ComponentNode)?.Modifier.Layers.FirstOrDefault(Modifies) is { } own)
        {
            Leniency.Report(outer.Global, own.Span, Violation(own));
        }
    }

    private static ClassNode? Above(ClassNode? level) =>
        level is null || level == level.Global.Model ? null : level.Component?.Owner ?? level.Holder?.Root;

    private static Member AddMissing(Member outer)
    {
        if (outer is not ComponentNode component)
        {
            return outer;
        }

        ClassNode? model = outer.Global.Model;
        if (
            model is null
            || component.DeclaredClass.IsPartial
            || model.Find(outer.Name) is { IsOuter: false } or { IsInner: true }
        )
        {
            throw new EqSimException(
                SemanticCodes.InnerOuterMismatch,
                $"There is no inner '{outer.Name}' for this outer component, and none can be added.",
                outer.Span,
                $"Declare 'inner {component.Syntax.Type} {outer.Name}' in an enclosing model."
            );
        }

        string? advice = (
            component.DeclaredClass.Syntax.Annotation?.Find("missingInnerMessage")?.Value as StringSyntax
        )?.Value;
        outer.Global.Diagnostics.Warn(
            SemanticCodes.MissingInner,
            $"There is no inner '{outer.Name}', so one with default settings is used.",
            new Origin(outer.Span, component.Parent?.FullName ?? ""),
            advice is null
                ? $"Declare 'inner {component.DeclaredClass.FullName} {outer.Name}' in the model."
                : string.Join(" ", advice.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
        );
        Prefixes kept = component.Syntax.Prefixes & (Prefixes.Parameter | Prefixes.Constant | Prefixes.Discrete);
        return model.Add(
            component.Syntax with
            {
                Prefixes = kept | Prefixes.Inner,
                Modification = null,
                Condition = null,
                IsProtected = false,
            },
            component.DeclaredClass
        );
    }
}
