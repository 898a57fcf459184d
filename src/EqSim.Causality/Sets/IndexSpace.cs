using EqSim.Equations;

namespace EqSim.Causality;

/// <summary>The values that some iterators of the flattener take together.</summary>
/// <param name="Iterators">The variable of each axis. Where one occurs twice, the later axis counts.</param>
internal sealed record IndexSpace(IReadOnlyList<int> Iterators, IndexBox Box)
{
    public static IndexSpace None { get; } = new([], IndexBox.Scalar);

    public IndexExpressions Expressions => new(Iterators);

    public static IndexSpace Of(Domain domain) => domain.HasAxes ? new(domain.Iterators, domain.Box) : None;

    /// <summary>The axes that a domain adds to its outer one.</summary>
    public static IndexSpace AddedBy(Domain domain)
    {
        int outer = domain.Outer!.Box.Rank;
        return new([.. domain.Iterators.Skip(outer)], new IndexBox([.. domain.Box.Ranges.Skip(outer)]));
    }

    public IndexSpace Times(IndexSpace inner) => new([.. Iterators, .. inner.Iterators], Box.Times(inner.Box));
}
