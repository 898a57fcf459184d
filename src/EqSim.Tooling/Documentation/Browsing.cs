using EqSim.Functions.Tree;
using EqSim.Language;
using EqSim.Language.Classes;
using EqSim.Language.Syntax;

namespace EqSim.Tooling.Documentation;

/// <summary>Reads what classes say of themselves, without translating them.</summary>
internal static class Browsing
{
    private const int LongestChain = 20;

    public static ClassNode? Find(GlobalScope global, string name) =>
        ModelCatalog
            .Split(name)
            .Aggregate((ClassNode?)global.Top, (outer, part) => (outer?.Find(part) as ClassMember)?.Class);

    /// <param name="attempt">Reads a class that has a file of its own, and gives null if that fails.</param>
    public static IEnumerable<ClassSyntax> PublicClasses(
        ClassSyntax syntax,
        Func<Func<ClassSyntax?>, ClassSyntax?> attempt
    )
    {
        List<ClassSyntax> nested = [.. ModelCatalog.NestedIn(syntax)];
        IEnumerable<ClassSyntax?> stored = syntax
            .Folder?.Names.Except(nested.Select(child => child.Name))
            .Select(child => attempt(() => syntax.Folder.Find(child)))
            ?? [];
        return stored.OfType<ClassSyntax>().Concat(nested).Where(child => !child.IsProtected);
    }

    public static string? Documentation(ClassSyntax syntax, string entry) =>
        (syntax.Annotation?.Find("Documentation")?.Find(entry)?.Value as StringSyntax)?.Value;

    public static string Written(Modifier modifier) => modifier.ValueLayer?.Value?.Span.Text ?? "";

    public static string Attribute(ComponentNode component, string name) =>
        component.IsPrimitive ? Written(component.Class.Attributes.For(name)) : "";

    public static string Unit(ComponentNode component) => Attribute(component, "unit").Trim('"');

    /// <summary>
    /// A condition made of Boolean and enumeration literals and of parameters that have them. Null for any other.
    /// </summary>
    public static bool? Truth(ExpressionSyntax? condition, ClassNode scope, int depth = 0) =>
        depth > LongestChain
            ? null
            : condition switch
            {
                BooleanSyntax literal => literal.Value,
                UnarySyntax { Sign: UnarySign.Not } negation => !Truth(negation.Operand, scope, depth + 1),
                BinarySyntax { Sign: BinarySign.And } both => Truth(both.Left, scope, depth + 1)
                    & Truth(both.Right, scope, depth + 1),
                BinarySyntax { Sign: BinarySign.Or } either => Truth(either.Left, scope, depth + 1)
                    | Truth(either.Right, scope, depth + 1),
                BinarySyntax
                {
                    Sign: BinarySign.Equal or BinarySign.NotEqual,
                    Left: ReferenceSyntax { Parts: [var only] }
                } comparison
                    when scope.Root.Find(only.Name)
                        is ComponentNode
                        {
                            Variability: <= Equations.Variability.Parameter,
                            Class.Primitive: EnumerationType type
                        }
                        && Literal(comparison.Left, scope, type, depth) is { } left
                        && Literal(comparison.Right, scope, type, depth) is { } right => (left == right)
                    == (comparison.Sign == BinarySign.Equal),
                ReferenceSyntax { Parts: [var only] }
                    when scope.Root.Find(only.Name)
                        is ComponentNode
                        {
                            Variability: <= Equations.Variability.Parameter,
                            Modifier.ValueLayer: { } layer
                        } => Truth(layer.Value, layer.Scope, depth + 1),
                _ => null,
            };

    private static string? Literal(ExpressionSyntax? value, ClassNode scope, EnumerationType type, int depth) =>
        depth > LongestChain
            ? null
            : value switch
            {
                ReferenceSyntax { Parts: [_, .., var last] } when type.Literals.Contains(last.Name) => last.Name,
                ReferenceSyntax { Parts: [var only] }
                    when scope.Root.Find(only.Name) is ComponentNode { Modifier.ValueLayer: { } layer } => Literal(
                    layer.Value,
                    layer.Scope,
                    type,
                    depth + 1
                ),
                _ => null,
            };
}
