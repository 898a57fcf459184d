using EqSim.Equations;

namespace EqSim.Causality;

/// <summary>
/// Pieces of arrays and of sets of equations that pair off point by point. They get one domain, or are all spelt out.
/// </summary>
internal sealed class SetFamily
{
    public SetFamily(UnionClasses classes)
    {
        Classes = classes;
        int[] axes = [.. Enumerable.Range(0, classes.Box.Rank).Where(axis => classes.Box[axis].Count > 1)];
        Box = new IndexBox(Array.ConvertAll(axes, axis => classes.Box[axis]));
        var fromRoot = new IndexMap(Array.ConvertAll(axes, axis => Subscript.Along(axis)));
        Members = classes.Members.ConvertAll(member => new FamilyMember(
            this,
            member.Array,
            member.Box,
            fromRoot.Of(member.ToRoot).On(member.Box)
        ));
    }

    public UnionClasses Classes { get; }

    /// <summary>Of its domain: that of its roots, without the axes that have one value.</summary>
    public IndexBox Box { get; }

    /// <summary>In order of their nodes, but for the first.</summary>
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
