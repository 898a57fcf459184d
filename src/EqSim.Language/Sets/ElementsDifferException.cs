namespace EqSim.Language.Sets;

/// <summary>
/// Something cannot be worked out once for all values of some iterators. The innermost loop that has one of them is
/// then unrolled. If there is none, the arrays that they belong to must be spelt out.
/// </summary>
/// <remarks>It is no error of the model, so the code that recovers from those lets it pass.</remarks>
/// <param name="reason">Completes "it is made scalar because …".</param>
internal sealed class ElementsDifferException(IReadOnlyList<int> iterators, string reason) : Exception(reason)
{
    public IReadOnlyList<int> Iterators { get; } = iterators;

    public bool Concerns(IEnumerable<int> iterators) => iterators.Intersect(Iterators).Any();
}
