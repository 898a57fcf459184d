namespace EqSim.Live;

/// <summary>
/// Finds the parts of a network whose flows have nowhere to go, such as a circuit without a ground. Their equations
/// depend on each other, which no matching shows.
/// </summary>
internal sealed class Islands
{
    private readonly HashSet<LiveComponent> suspects = [];
    private readonly Dictionary<ComponentForm, bool> anchors = new(ReferenceEqualityComparer.Instance);

    /// <summary>Notes a component that is new, or has lost a connection.</summary>
    public void Suspect(LiveComponent component) => suspects.Add(component);

    /// <summary>For when the whole system has been translated.</summary>
    public void Acquit() => suspects.Clear();

    /// <summary>Whether flows join each suspect to an anchor. The network must be matched.</summary>
    public bool AreAllAnchored()
    {
        HashSet<LiveComponent> anchored = [];
        bool IsAnchored(LiveComponent suspect) =>
            suspect.IsGone || !Array.Exists(suspect.Contacts, contact => contact.IsFlow) || Reaches(suspect, anchored);
        if (!suspects.All(IsAnchored))
        {
            return false;
        }

        suspects.Clear();
        return true;
    }

    // The hub of a large set is mostly an anchor, so it is looked at first.
    private static IEnumerable<LiveComponent> NeighboursOf(LiveComponent component)
    {
        ContactSet[] sets = [.. component.Contacts.Where(contact => contact.IsFlow).Select(contact => contact.Set)];
        return sets.Select(set => set.Hub!)
            .Concat(sets.SelectMany(set => set.Members))
            .Select(contact => contact.Owner);
    }

    private static bool HasNoSurplus(ComponentForm form)
    {
        var alone = new LiveMatching(_ => { });
        _ = new LiveComponent("", form, [], alone);
        return alone.MeetAll();
    }

    private bool Reaches(LiveComponent suspect, HashSet<LiveComponent> anchored)
    {
        HashSet<LiveComponent> seen = [];
        Queue<LiveComponent> pending = [];
        for (IEnumerable<LiveComponent> next = [suspect]; ; next = NeighboursOf(pending.Dequeue()))
        {
            foreach (LiveComponent component in next.Where(seen.Add))
            {
                if (anchored.Contains(component) || IsAnchor(component))
                {
                    anchored.UnionWith(seen);
                    return true;
                }

                pending.Enqueue(component);
            }

            if (pending.Count == 0)
            {
                return false;
            }
        }
    }

    // One that has no equation too many while nothing is connected to it, as a ground or a mass.
    private bool IsAnchor(LiveComponent component)
    {
        if (!anchors.TryGetValue(component.Form, out bool isAnchor))
        {
            isAnchor = component.Name == "" || HasNoSurplus(component.Form);
            anchors[component.Form] = isAnchor;
        }

        return isAnchor;
    }
}
