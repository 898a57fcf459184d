using System.Collections;

namespace EqSim.Equations;

/// <summary>
/// The sources of a compact plan, then one for each component of those that are in arrays. The rounds of a loop share
/// theirs. A text is made only when it is asked for.
/// </summary>
internal sealed class SourceLayout : IReadOnlyList<PlanSource>
{
    private readonly IReadOnlyList<PlanSource> compact;

    // For each source of the compact plan, the first axes of its domain, along which its text varies.
    private readonly IndexBox[] boxes;

    // For each, the number of its first point; then where the last ends.
    private readonly int[] starts;

    public SourceLayout(IReadOnlyList<PlanSource> compact)
    {
        this.compact = compact;
        boxes = [.. compact.Select(BoxOf)];
        starts = new int[compact.Count + 1];
        starts[0] = compact.Count;
        for (int source = 0; source < compact.Count; source++)
        {
            starts[source + 1] = checked(starts[source] + (boxes[source].Rank > 0 ? (int)boxes[source].Count : 0));
        }
    }

    public int Count => starts[^1];

    public PlanSource this[int number]
    {
        get
        {
            int owner = number < compact.Count ? number : OwnerOf(number);
            PlanSource source = compact[owner];
            IndexBox box = boxes[owner];
            return !source.Domain.HasAxes ? source
                : number < compact.Count ? new PlanSource(IndexedText.Show(source.Text, box), source.Location)
                : new PlanSource(IndexedText.At(source.Text, box.PointAt(number - starts[owner])), source.Location);
        }
    }

    public Domain DomainOf(int source) => compact[source].Domain;

    /// <summary>What all the points of a source share is blamed on the first.</summary>
    public int At(int source, DomainPoint point) =>
        source < 0 || boxes[source].Rank == 0
            ? source
            : starts[source]
                + (DomainOf(source).Encloses(point.Domain) ? (int)boxes[source].PositionOf(point.Coordinates) : 0);

    public int[] At(int[] sources, DomainPoint point) => Array.ConvertAll(sources, source => At(source, point));

    /// <summary>At each point of a domain, in their order.</summary>
    public int[] Over(int source, Domain domain) =>
        source < 0 || boxes[source].Rank == 0 ? [.. Enumerable.Repeat(source, (int)domain.Box.Count)]
        : DomainOf(source) == domain && boxes[source].Rank == domain.Box.Rank
            ? [.. Enumerable.Range(starts[source], (int)domain.Box.Count)]
        : [.. DomainPoint.AllOf(domain).Select(point => At(source, point))];

    public IEnumerator<PlanSource> GetEnumerator() =>
        Enumerable.Range(0, Count).Select(number => this[number]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static IndexBox BoxOf(PlanSource source) =>
        source.Domain.HasAxes
            ? new([.. source.Domain.Box.Ranges.Take(IndexedText.RankOf(source.Text))])
            : IndexBox.Scalar;

    private int OwnerOf(int number) => Array.FindLastIndex(starts, start => start <= number);
}
