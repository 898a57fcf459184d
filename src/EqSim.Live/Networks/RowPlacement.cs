using EqSim.Equations;
using EqSim.Runtime;

namespace EqSim.Live;

/// <summary>Gives each component of a matched network its row and its links, all at once or after an edit.</summary>
internal sealed class RowPlacement(Circuitry circuitry)
{
    public RowLayout Layout { get; private set; } = new();

    private IEnumerable<LiveComponent> All => circuitry.Components.Prepend(circuitry.Rest);

    /// <summary>Drops the kinds and ways that were met before. <see cref="PlaceAll"/> must follow.</summary>
    public void Forget() => Layout = new RowLayout();

    /// <param name="isNew">Those come last.</param>
    public void PlaceAll(Func<LiveComponent, bool> isNew)
    {
        if (Layout.Kinds is [var rest, ..] && !RowLayout.Suits(rest, circuitry.Rest))
        {
            Forget();
        }

        Layout.Kinds.ForEach(kind => kind.Created = 0);
        foreach (LiveComponent component in circuitry.Components.OrderBy(isNew).Prepend(circuitry.Rest))
        {
            Place(component, Layout.KindOf(component));
        }

        foreach (Linked linked in All.SelectMany(LinkedOf))
        {
            linked.Way = WayOf(linked);
        }

        foreach (Contact contact in All.SelectMany(component => component.Contacts))
        {
            contact.Set.PlacedHub = contact.Set.Hub;
        }

        circuitry.Touched.Clear();
    }

    /// <summary>Tells the next configuration of the rows that <see cref="PlaceAll"/> has given.</summary>
    public void HandOver(Situation situation, Func<LiveComponent, bool> isNew)
    {
        ILookup<RowKind, LiveComponent> rows = circuitry
            .Components.OrderBy(component => component.Serial)
            .ToLookup(component => component.Kind!);
        foreach (RowKind kind in Layout.Kinds.Skip(1))
        {
            LiveMember MemberOf(LiveComponent component) =>
                new(
                    component.Serial,
                    kind,
                    [.. component.Values.Concat(LinksOf(component)).Select(value => new PortableValue(value, null))]
                )
                {
                    Given = new GivenMember(component.Name, isNew(component)),
                };
            situation.Census.Replace(kind.Name, [.. rows[kind].Select(MemberOf)], kind.Created);
        }

        RowKind rest = Layout.Kinds[0];
        foreach (var (way, link) in rest.Ways.Zip(LinksOf(circuitry.Rest)))
        {
            situation.Settings[rest.NameOfLink(way)] = new PortableValue(link, null);
        }
    }

    /// <summary>
    /// What the edits since the last placing come to. Null if they need another layout or a whole handover, and then
    /// <see cref="PlaceAll"/> must follow.
    /// </summary>
    /// <param name="slotOf">Gives that of a link; -1 for one that the run does not have.</param>
    public Rewiring? PlaceTouched(Func<Way, int> slotOf)
    {
        int size = Layout.Size;
        TouchedParts touched = circuitry.Touched;
        HashSet<Linked> relinked = [.. touched.Contacts.Where(contact => !contact.Owner.IsGone)];
        HashSet<LiveComponent> suspects = [.. touched.Components, .. relinked.Select(linked => linked.Owner)];
        foreach (
            ContactSet set in relinked
                .Cast<Contact>()
                .Select(contact => contact.Set)
                .Where(set => set.Hub != set.PlacedHub)
                .Distinct()
                .ToList()
        )
        {
            suspects.UnionWith(new[] { set.Hub, set.PlacedHub }.OfType<Contact>().Select(hub => hub.Owner));
            relinked.UnionWith(set.Members);
            set.PlacedHub = set.Hub;
        }

        var rewiring = new Rewiring();
        rewiring.Removed.AddRange(
            suspects.Where(component => component is { IsGone: true, Kind: not null }).Select(RowOf)
        );
        LiveComponent[] moving =
        [
            .. suspects.Where(component => !component.IsGone && Layout.KindOf(component) != component.Kind),
        ];
        LiveComponent[] retuned = [.. touched.Retuned.Where(component => !component.IsGone).Except(moving)];
        if (!moving.Concat(retuned).All(CanChangeInPlace) || touched.Retuned.Any(one => one.Form.CountsTicks))
        {
            return null;
        }

        foreach (LiveComponent component in moving.OrderBy(component => component.Kind is null))
        {
            RowKey? from = component.Kind is null ? null : RowOf(component);
            Place(component, Layout.KindOf(component));
            rewiring.Placed.Add(new PlacedRow(RowOf(component), component.Name, component.Values, from));
            relinked.UnionWith(
                component.Contacts.SelectMany(contact => contact.Set.Hub == contact ? contact.Set.Members : [contact])
            );
            relinked.UnionWith(component.Readings);
        }

        rewiring.Retuned.AddRange(
            retuned.Select(component => new PlacedRow(RowOf(component), component.Name, component.Values, null))
        );
        foreach (Linked linked in relinked)
        {
            Relink(linked, rewiring, slotOf);
        }

        touched.Clear();
        return Layout.Size == size ? rewiring : null;
    }

    private static RowKey RowOf(LiveComponent component) => new(component.Kind!.Number, component.Serial);

    private static Linked? HubOf(Linked linked) =>
        linked is Contact contact ? (contact.Set.Hub == contact ? null : contact.Set.Hub) : ((Readout)linked).Source;

    private static void Place(LiveComponent component, RowKind kind)
    {
        component.Kind = kind;
        component.Serial = ++kind.Created;
        Array.ForEach(component.Contacts, contact => contact.Way = null);
    }

    private bool CanChangeInPlace(LiveComponent component) =>
        component != circuitry.Rest
        && !(component.Kind is null ? Layout.KindOf(component).NeedsWholeBirth : component.Form.HasPast);

    private IEnumerable<Linked> LinkedOf(LiveComponent component) =>
        component == circuitry.Rest ? [.. component.Contacts, .. circuitry.Readings] : component.Contacts;

    private Way? WayOf(Linked linked) => HubOf(linked) is { } hub ? Layout.WayBetween(linked, hub) : null;

    // Right after all are placed, a serial number is a position.
    private double[] LinksOf(LiveComponent component)
    {
        double[] links = new double[component.Kind!.Ways.Count];
        foreach (Linked linked in LinkedOf(component).Where(linked => linked.Way is not null))
        {
            links[linked.Way!.Index] = HubOf(linked)!.Owner.Serial;
        }

        return links;
    }

    private void Relink(Linked linked, Rewiring rewiring, Func<Way, int> slotOf)
    {
        Way? way = WayOf(linked);
        if (linked.Way is { } old && old != way)
        {
            rewiring.Links.Add(new LinkEdit(RowOf(linked.Owner), slotOf(old), null));
        }

        if (way is not null)
        {
            rewiring.Links.Add(new LinkEdit(RowOf(linked.Owner), slotOf(way), RowOf(HubOf(linked)!.Owner)));
        }

        linked.Way = way;
    }
}
