using EqSim.Functions.Tree;
using EqSim.Language.Syntax;

namespace EqSim.Language.Classes;

/// <summary>Whether one class can stand in for another (section 6.4).</summary>
internal static class Subtyping
{
    /// <summary>
    /// Null if it can; otherwise the reason, as a clause. Components are compared one level deep, which keeps unused
    /// classes unread.
    /// </summary>
    /// <param name="actual">The class that is offered.</param>
    /// <param name="wanted">The class that it is to stand in for.</param>
    /// <param name="mayLack">Tells which elements to pass over if only the wanted one has them.</param>
    public static string? WhyNot(ClassNode actual, ClassNode wanted, Func<Member, bool>? mayLack = null)
    {
        if (ReferenceEquals(actual.Syntax, wanted.Syntax))
        {
            return null;
        }

        if (actual.Primitive is not null || wanted.Primitive is not null)
        {
            return SamePrimitive(actual.Primitive, wanted.Primitive)
                ? null
                : $"'{actual.Name}' and '{wanted.Name}' are different types";
        }

        if (actual.Lineage.Any(node => ReferenceEquals(node.Syntax, wanted.Syntax)))
        {
            return null;
        }

        foreach (Member required in wanted.Contents.Members.Values.Where(member => !member.IsProtected).ToList())
        {
            Member? offered = actual.Find(required.Name);
            if (offered is null && mayLack?.Invoke(required) == true)
            {
                continue;
            }

            if (offered is null || offered.IsProtected || offered.GetType() != required.GetType())
            {
                return $"'{actual.Name}' has no public {(required is ClassMember ? "class" : "component")} '{required.Name}'";
            }

            if (
                required is ComponentNode component
                && !ReferenceEquals(offered.Original, required.Original)
                && !Fits((ComponentNode)offered, component)
            )
            {
                return $"'{required.Name}' is declared differently in '{actual.Name}' and '{wanted.Name}'";
            }
        }

        return null;
    }

    private static bool Fits(ComponentNode offered, ComponentNode required) =>
        offered.Inherited(Prefixes.Flow | Prefixes.Stream) == required.Inherited(Prefixes.Flow | Prefixes.Stream)
        && offered.Rank == required.Rank
        && SamePrimitive(offered.Class.Primitive, required.Class.Primitive);

    private static bool SamePrimitive(ElementType? actual, ElementType? wanted) =>
        (actual, wanted) switch
        {
            (EnumerationType offered, EnumerationType required) => required.Literals.Count == 0
                || offered.Literals.SequenceEqual(required.Literals),
            (ExternalObjectType, ExternalObjectType) => actual.Name == wanted.Name,
            _ => actual == wanted,
        };
}
