using EqSim.Equations;
using EqSim.Functions.Tree;

namespace EqSim.Language.Classes;

/// <summary>What a modifier may name (section 7.2).</summary>
internal static class ModifierRules
{
    private static readonly string[] RealAttributes =
    [
        "quantity",
        "unit",
        "displayUnit",
        "min",
        "max",
        "start",
        "fixed",
        "nominal",
        "unbounded",
        "stateSelect",
    ];
    private static readonly string[] OrderedAttributes = ["quantity", "min", "max", "start", "fixed"];
    private static readonly string[] PlainAttributes = ["quantity", "start", "fixed"];

    public static IReadOnlyList<string> AttributesOf(ElementType type) =>
        type.Scalar switch
        {
            ScalarType.Real => RealAttributes,
            ScalarType.Integer or ScalarType.Enumeration => OrderedAttributes,
            ScalarType.ExternalObject or ScalarType.Clock => [],
            _ => PlainAttributes,
        };

    public static void CheckNames(ClassNode node, IReadOnlyList<ModifierLayer> layers)
    {
        for (int i = 0; i < layers.Count; i++)
        {
            ModifierLayer layer = layers[i];
            if (!layer.HasChildren)
            {
                continue;
            }

            foreach (var (name, child) in layer.Children)
            {
                if (node.Primitive is { } primitive)
                {
                    CheckAttribute(primitive, name, child);
                }
                else if (node.Find(name) is not { } member)
                {
                    throw Lookup.NoElement(node, name, child.Span, SemanticCodes.InvalidModifier);
                }
                else if (member.IsProtected && layer.Source == LayerSource.Component)
                {
                    throw Lookup.Protected(member, node, child.Span);
                }
            }
        }
    }

    private static void CheckAttribute(ElementType type, string name, ModifierLayer layer)
    {
        IReadOnlyList<string> attributes = AttributesOf(type);
        if (!attributes.Contains(name) || layer.Children.Count > 0 || layer.Redeclared is not null)
        {
            throw new EqSimException(
                SemanticCodes.InvalidModifier,
                attributes.Contains(name)
                    ? $"Attribute '{name}' can only be given a value."
                    : $"{type.Name} has no attribute '{name}'.",
                layer.Span,
                Spelling.Hint(name, attributes) ?? $"Its attributes are: {string.Join(", ", attributes)}."
            );
        }
    }
}
