using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Syntax;
using EqSim.Language.Typing;

namespace EqSim.Language.Connections;

/// <summary>Which connectors may be connected (section 9.3).</summary>
internal static class ConnectorMatch
{
    /// <summary>
    /// Why two connectors, or two like-named parts of them, do not match at their own level; null if they do.
    /// </summary>
    public static string? WhyNot(ComponentNode left, ComponentNode right)
    {
        if (left.IsPrimitive != right.IsPrimitive)
        {
            return $"only one of '{left.Name}' and '{right.Name}' has parts";
        }

        if (left.Class.IsExpandable != right.Class.IsExpandable)
        {
            return "only one is expandable";
        }

        if (left.IsPrimitive)
        {
            return WhyNotPrimitives(left, right);
        }

        return left.Class.IsExpandable ? null : Missing(left, right) ?? Missing(right, left);
    }

    private static string? WhyNotPrimitives(ComponentNode left, ComponentNode right)
    {
        if (left.FlowKind != right.FlowKind)
        {
            return $"'{left.Name}' is a flow or a stream on one side only";
        }

        if (
            !TypeRules.IsAssignable(left.Type.Element, right.Type.Element)
            || !TypeRules.IsAssignable(right.Type.Element, left.Type.Element)
        )
        {
            return $"'{left.Name}' is {left.Type.Element} and '{right.Name}' is {right.Type.Element}";
        }

        if (
            left.Variability != right.Variability
            && (left.Variability <= Variability.Parameter || right.Variability <= Variability.Parameter)
        )
        {
            return $"'{left.Name}' is a constant or a parameter on one side only";
        }

        bool isDirectedOnOneSide = (left.Direction == Prefixes.None) != (right.Direction == Prefixes.None);
        return isDirectedOnOneSide && !left.IsInExpandable && !right.IsInExpandable
            ? $"'{left.Name}' is an input or an output on one side only"
            : null;
    }

    private static string? Missing(ComponentNode from, ComponentNode to) =>
        from.Class.Components.FirstOrDefault(part => to.Class.Find(part.Name) is not ComponentNode) is { } lone
            ? $"only one has '{lone.Name}'"
            : null;
}
