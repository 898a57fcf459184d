using EqSim.Equations;

namespace EqSim.Causality;

/// <summary>
/// Pieces of arrays and of sets of equations that pair off point by point. They get one domain, or are all spelt out.
/// </summary>
internal sealed class SetFamily
{
    /// <param name="basis">The member whose coordinates it takes.</param>
    public SetFamily(UnionMember basis, List<UnionMember> members)
    {
        int[] axes = [.. Enumerable.Range(0, basis.Box.Rank).Where(axis => basis.Box[axis].Count > 1)];
        Box = new IndexBox(Array.ConvertAll(axes, axis => basis.Box[axis]));
        IndexMap fromRoot = new IndexMap(Array.ConvertAll(axes, axis => Subscript.Along(axis))).Of(
            basis.ToRoot.Inverse(basis.Box)
        );
        Members = members.ConvertAll(member => new FamilyMember(
            this,
            member.Array,
            member.Box,
            fromRoot.Of(member.ToRoot).On(member.Box)
        ));
    }

    /// <summary>Of its domain, which has no axis with only one value.</summary>
    public IndexBox Box { get; }

    public List<FamilyMember> Members { get; }

    /// <summary>Completes "it is made scalar because …"; null if it is not.</summary>
    public string? ScalarReason { get; set; }

    public bool IsScalar => Box.Count == 1 || ScalarReason is not null;

    /// <summary>Set once the variables are numbered, unless it is scalar.</summary>
    public Domain Domain { get; set; } = Domain.Point;
}

/// <summary>Some elements of an array, or some points of a <see cref="SetCase{T}"/>.</summary>
internal sealed class FamilyMember(SetFamily family, int node, IndexBox box, IndexMap toDomain)
{
    public SetFamily Family { get; } = family;

    public int Node { get; } = node;

    public IndexBox Box { get; } = box;

    /// <summary>From its box to the family's, one to one.</summary>
    public IndexMap ToDomain { get; } = toDomain;

    public IndexMap FromDomain => ToDomain.Inverse(Box);

    public SetRegion Region => new(Node, Box);
}
