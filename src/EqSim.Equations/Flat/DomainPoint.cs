namespace EqSim.Equations;

/// <summary>One point of a domain.</summary>
public readonly record struct DomainPoint(Domain Domain, int[] Coordinates)
{
    /// <summary>The one point of what is in no set.</summary>
    public static DomainPoint Scalar { get; } = new(Domain.Point, []);

    public static IEnumerable<DomainPoint> AllOf(Domain domain) =>
        domain.IsPoint ? [Scalar] : domain.Box.Points().Select(point => new DomainPoint(domain, point));
}
