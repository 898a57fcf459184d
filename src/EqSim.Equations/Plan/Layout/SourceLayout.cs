using System.Collections;

namespace EqSim.Equations;

/// <summary>
/// The sources of a compact plan, then one for each point of those that are in sets. A text is made only when it is
/// asked for.
/// </summary>
internal sealed class SourceLayout : IReadOnlyList<PlanSource>
{
    private readonly IReadOnlyList<PlanSource> compact;

    // For each source of the compact plan, the number of its first point; then where the last ends.
    private readonly int[] starts;

    public SourceLayout(IReadOnlyList<PlanSource> compact)
    {
        this.compact = compact;
        starts = new int[compact.Count + 1];
        starts[0] = compact.Count;
        for (int source = 0; source < compact.Count; source++)
        {
            Domain domain = compact[source].Domain;
            starts[source + 1] = checked(starts[source] + (domain.HasAxes ? (int)domain.Box.Count : 0));
        }
    }

    public int Count => starts[^1];

    public PlanSource this[int number]
    {
        get
        {
            PlanSource source = compact[number < compact.Count ? number : OwnerOf(number)];
            IndexBox box = source.Domain.Box;
            return box.Rank == 0 ? source
                : number < compact.Count ? new PlanSource(IndexedText.Show(source.Text, box), source.Location)
                : new PlanSource(
                    IndexedText.At(source.Text, box.PointAt(number - starts[OwnerOf(number)])),
                    source.Location
                );
        }
    }

    public Domain DomainOf(int source) => compact[source].Domain;

    /// <summary>What all the points of a source share is blamed on the first.</summary>
    public int At(int source, DomainPoint point) =>
        source < 0 || DomainOf(source) is not { HasAxes: true } domain
            ? source
            : starts[source] + (domain.Encloses(point.Domain) ? (int)domain.Box.PositionOf(point.Coordinates) : 0);

    public int[] At(int[] sources, DomainPoint point) => Array.ConvertAll(sources, source => At(source, point));

    /// <summary>At each point of a domain, in their order.</summary>
    public int[] Over(int source, Domain domain) =>
        source >= 0 && domain.HasAxes && DomainOf(source) == domain
            ? [.. Enumerable.Range(starts[source], (int)domain.Box.Count)]
            : [.. DomainPoint.AllOf(domain).Select(point => At(source, point))];

    public IEnumerator<PlanSource> GetEnumerator() =>
        Enumerable.Range(0, Count).Select(number => this[number]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private int OwnerOf(int number) => Array.FindLastIndex(starts, start => start <= number);
}
