using EqSim.Equations;
using EqSim.Language.Syntax;

namespace EqSim.Language.Classes;

/// <summary>
/// What may be said twice: an element that is inherited twice (section 7.1), and a final value (section 7.2.6). The
/// words are compared while a class is expanded. What they name is compared when the element is used, since lookup
/// needs the class whole.
/// </summary>
internal static class Repetitions
{
    private const string ReadAlike =
        "The two read alike, but a name in them stands for different things. Rename one, or make both name the same.";

    public static void CheckWords(ClassNode node, Member kept, Member copy)
    {
        if (
            !SameDeclaration(kept.Declaration.Syntax, copy.Declaration.Syntax)
            || (
                kept is ComponentNode first
                && copy is ComponentNode second
                && !Agree(first.Modifier, second.Modifier, SameWords)
            )
        )
        {
            throw Different(
                node,
                kept,
                copy,
                "Rename one, or make the two declarations and their modifiers identical."
            );
        }
    }

    public static void CheckMeaning(ComponentNode kept)
    {
        kept.Modifier.CheckFinal(kept.Name, SameMeaning);
        for (int i = 0; i < kept.Copies.Count; i++)
        {
            var copy = (ComponentNode)kept.Copies[i];
            if (
                !(
                    SameClass(kept.DeclaredClass, copy.DeclaredClass)
                    || OnlyAddsUnit(kept, copy)
                    || OnlyAddsUnit(copy, kept)
                )
                || !Agree(kept.Modifier, copy.Modifier, SameMeaning)
                || !SameSizes(kept, copy)
            )
            {
                throw Different(kept.Owner, kept, copy, ReadAlike);
            }

            CheckMeaning(copy);
        }
    }

    public static void CheckMeaning(ClassMember kept)
    {
        foreach (ClassMember copy in kept.Copies.Cast<ClassMember>())
        {
            if (
                ShortBase(kept) is { } first
                && ShortBase(copy) is { } second
                && !(SameClass(first, second) && Agree(kept.Class.Modifier, copy.Class.Modifier, SameMeaning))
            )
            {
                throw Different(kept.Holder!.Root, kept, copy, ReadAlike);
            }
        }
    }

    public static bool SameWords(ModifierLayer? left, ModifierLayer? right) =>
        SyntaxWalker.SameText(left?.Value?.Span.Text ?? "", right?.Value?.Span.Text ?? "");

    public static bool SameMeaning(ModifierLayer? left, ModifierLayer? right) =>
        left == right
        || (
            SameWords(left, right)
            && (left?.Value is null || SameNames(left.Value, left.Scope, right!.Value!, right.Scope))
        );

    private static EqSimException Different(ClassNode node, Member kept, Member copy, string hint) =>
        new(
            new Diagnostic(
                SemanticCodes.Duplicate,
                $"'{node.Name}' gets two different elements named '{kept.Name}'.",
                kept.Span.Locate(),
                hint
            )
            {
                Notes = [new DiagnosticNote("the other is inherited from here", copy.Span.Locate())],
            }
        );

    private static bool SameDeclaration(NamedElementSyntax left, NamedElementSyntax right) =>
        ReferenceEquals(left, right)
        || (left, right) switch
        {
            (ComponentSyntax first, ComponentSyntax second) => (
                first.Type.Parts[^1] == second.Type.Parts[^1] || IsPlainReal(first) || IsPlainReal(second)
            )
                && ((first.Prefixes ^ second.Prefixes) & ~(Prefixes.Redeclare | Prefixes.Final)) == Prefixes.None
                && SyntaxWalker.SameText(
                    string.Join(",", first.Dimensions.Select(size => size.Span.Text)),
                    string.Join(",", second.Dimensions.Select(size => size.Span.Text))
                ),
            (ClassSyntax { Body: ShortClassSyntax first }, ClassSyntax { Body: ShortClassSyntax second }) => first
                .Base
                .Parts[^1] == second.Base.Parts[^1]
                && first.Dimensions.Count == second.Dimensions.Count
                && SyntaxWalker.SameText(first.Modification?.Span.Text ?? "", second.Modification?.Span.Text ?? ""),
            (ClassSyntax, ClassSyntax) => SyntaxWalker.SameText(left.Span.Text, right.Span.Text),
            _ => false,
        };

    private static bool IsPlainReal(ComponentSyntax component) => component.Type.Parts is ["Real"];

    /// <summary>Whether the one is Real, and the other adds nothing to that which could change a result.</summary>
    private static bool OnlyAddsUnit(ComponentNode plain, ComponentNode other) =>
        IsPlainReal(plain.Syntax)
        && other.DeclaredClass
            is { IsSimpleType: true, Kind: ClassKind.Type, Dimensions: [], Direction: Prefixes.None } type
        && type.Primitive == plain.DeclaredClass.Primitive
        && type.Attributes.Layers.SelectMany(layer => layer.Children.Keys)
            .All(attribute => attribute is "quantity" or "unit" or "displayUnit");

    private static bool Agree(Modifier left, Modifier right, Func<ModifierLayer?, ModifierLayer?, bool> same) =>
        same(left.ValueLayer, right.ValueLayer)
        && left.Layers.Concat(right.Layers)
            .SelectMany(layer => layer.Children.Keys)
            .Distinct()
            .All(name => Agree(left.For(name), right.For(name), same));

    private static bool SameSizes(ComponentNode first, ComponentNode second) =>
        first
            .Syntax.Dimensions.Zip(second.Syntax.Dimensions, (left, right) =>
                SameNames(left, first.Declaration.Scope!, right, second.Declaration.Scope!)
            )
            .All(same => same);

    private static ClassNode? ShortBase(ClassMember member) =>
        member.Declaration is { Syntax: ClassSyntax { Body: ShortClassSyntax body }, Scope: { } scope }
            ? Lookup.Class(body.Base, scope)
            : null;

    private static bool SameClass(ClassNode left, ClassNode right) =>
        left == right
        || (
            left.IsSimpleType
            && right.IsSimpleType
            && left.Primitive == right.Primitive
            && Agree(left.Attributes, right.Attributes, SameMeaning)
        );

    private static bool SameNames(
        ExpressionSyntax left,
        ClassNode leftScope,
        ExpressionSyntax right,
        ClassNode rightScope
    ) => leftScope == rightScope || Named(left, leftScope).SequenceEqual(Named(right, rightScope));

    /// <summary>What the first part of each name stands for; null for a built-in one.</summary>
    private static IEnumerable<object?> Named(ExpressionSyntax expression, ClassNode scope)
    {
        List<ExpressionSyntax> parts = [.. SyntaxWalker.Descendants(expression)];
        HashSet<string> iterators =
        [
            .. parts.OfType<ComprehensionSyntax>().SelectMany(loop => loop.Iterators).Select(iterator => iterator.Name),
        ];
        return parts
            .Select(NameIn)
            .OfType<ReferenceSyntax>()
            .Where(name => !iterators.Contains(name.Parts[0].Name))
            .Select(name => Lookup.First(name.Parts[0].Name, name.IsGlobal, scope, name.Span, out _)?.Target)
            .Select(member => member is ClassMember named ? named.Class : (object?)member);
    }

    private static ReferenceSyntax? NameIn(ExpressionSyntax expression) =>
        expression switch
        {
            CallSyntax call => call.Function,
            ComprehensionSyntax reduction => reduction.Function,
            _ => expression as ReferenceSyntax,
        };
}
