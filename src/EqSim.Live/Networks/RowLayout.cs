using EqSim.Equations;

namespace EqSim.Live;

/// <summary>
/// The components of one form that compute the same variables of their connectors. They are one roster.
/// </summary>
/// <param name="number">That of the roster; 0 for the rest.</param>
/// <param name="areHubs">For each contact, whether it is the hub of its set.</param>
internal sealed class RowKind(int number, ComponentForm form, bool[] areHubs)
{
    public int Number { get; } = number;

    public string Name { get; } = number == 0 ? "" : FormattableString.Invariant($"{FlatRoster.KindPrefix}{number}");

    public ComponentForm Form { get; } = form;

    public bool[] AreHubs { get; } = areHubs;

    /// <summary>Each has a link in every row, which is the position of the hub or else 0.</summary>
    public List<Way> Ways { get; } = [];

    /// <summary>Set once it is known that only a whole translation can initialise a new one.</summary>
    public bool NeedsWholeBirth { get; set; }

    /// <summary>The last serial number given.</summary>
    public long Created { get; set; }

    public string NameOfLink(Way way) =>
        FormattableString.Invariant($"{(Number == 0 ? "" : Name + FlatRoster.AnyRow + ".")}$link|{way.Index}");
}

/// <summary>A variable of one kind takes the potential of a hub of another, or gives it its flow.</summary>
/// <param name="Index">Among those of <paramref name="From"/>.</param>
internal sealed record Way(RowKind From, int Variable, RowKind To, int HubVariable, bool IsFlow, int Index);

/// <summary>
/// The causalities that a system has met: its kinds of rows, and the ways between them. One translation serves all
/// networks that need no others.
/// </summary>
internal sealed class RowLayout
{
    // Each way is a term of an equation in every row.
    private const int MostWaysOfKind = 128;

    private readonly Dictionary<ComponentForm, List<RowKind>> byForm = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<(RowKind, int, RowKind, int), Way> ways = [];

    /// <summary>The rest comes first.</summary>
    public List<RowKind> Kinds { get; } = [];

    public IEnumerable<Way> Ways => ways.Values;

    /// <summary>It grows whenever the layout does.</summary>
    public int Size => Kinds.Count + ways.Count;

    public bool IsTooTangled =>
        Ways.SelectMany(way => way.IsFlow ? [way.From, way.To] : new[] { way.From })
            .CountBy(kind => kind)
            .Any(count => count.Key.Number > 0 && count.Value > MostWaysOfKind);

    public static bool Suits(RowKind kind, LiveComponent component) =>
        kind.AreHubs.SequenceEqual(component.Contacts.Select(IsHub));

    public RowKind KindOf(LiveComponent component)
    {
        if (!byForm.TryGetValue(component.Form, out List<RowKind>? kinds))
        {
            kinds = [];
            byForm[component.Form] = kinds;
        }

        if (kinds.Find(known => Suits(known, component)) is not { } kind)
        {
            kind = new RowKind(Kinds.Count, component.Form, Array.ConvertAll(component.Contacts, IsHub));
            kinds.Add(kind);
            Kinds.Add(kind);
        }

        return kind;
    }

    /// <summary>Both must have their kinds.</summary>
    public Way WayBetween(Linked from, Linked hub)
    {
        var (kind, hubKind) = (from.Owner.Kind!, hub.Owner.Kind!);
        if (!ways.TryGetValue((kind, from.Variable, hubKind, hub.Variable), out Way? way))
        {
            way = new Way(
                kind,
                from.Variable,
                hubKind,
                hub.Variable,
                from is Contact { IsFlow: true },
                kind.Ways.Count
            );
            ways[(kind, from.Variable, hubKind, hub.Variable)] = way;
            kind.Ways.Add(way);
        }

        return way;
    }

    private static bool IsHub(Contact contact) => contact.Set.Hub == contact;
}
