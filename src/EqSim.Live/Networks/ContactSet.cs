namespace EqSim.Live;

/// <summary>Connected potentials, which are one unknown, or connected flows, which have one balance.</summary>
internal sealed class ContactSet
{
    private readonly LiveMatching matching;
    private readonly HashSet<Contact> members = [];
    private readonly Demand? balance;

    /// <param name="order">That of its unknown or its balance.</param>
    public ContactSet(bool isOfFlows, int order, LiveMatching matching)
    {
        this.matching = matching;
        if (isOfFlows)
        {
            balance = new SumOfFlows(members) { Order = order };
            matching.Add(balance);
        }
        else
        {
            Potential = matching.NewUnknown(order);
        }
    }

    public Sought? Potential { get; }

    public IReadOnlyCollection<Contact> Members => members;

    /// <summary>How many of its members are the outputs of a signal.</summary>
    public int SourceCount { get; private set; }

    /// <summary>
    /// The member whose component computes the potential, or is given the sum of the other flows. Null while the set is
    /// not matched.
    /// </summary>
    public Contact? Hub => Matched?.Solves?.Contact;

    /// <summary>The hub that the run knows of.</summary>
    public Contact? PlacedHub { get; set; }

    private Demand? Matched => balance ?? Potential!.MetBy;

    public void Add(Contact contact)
    {
        members.Add(contact);
        contact.Set = this;
        SourceCount += contact.IsSource ? 1 : 0;
    }

    /// <summary>Takes in the members of another, which ends.</summary>
    public void Absorb(ContactSet other)
    {
        // No equation may hold a higher derivative than is solved for.
        if (other.balance?.Order < balance?.Order)
        {
            matching.Release(balance);
            balance!.Order = other.balance!.Order;
        }
        else if (other.Potential?.Order > Potential?.Order)
        {
            matching.Release(Matched);
            Potential!.Order = other.Potential!.Order;
        }

        other.End();
        foreach (Contact contact in other.members)
        {
            Add(contact);
        }

        other.members.Clear();
    }

    /// <summary>Makes a set of their own of some members.</summary>
    public void Divide(IEnumerable<Contact> leaving)
    {
        var other = new ContactSet(balance is not null, balance?.Order ?? Potential!.Order, matching);
        foreach (Contact contact in leaving)
        {
            matching.Release(contact == Hub ? Matched : null);
            members.Remove(contact);
            SourceCount -= contact.IsSource ? 1 : 0;
            other.Add(contact);
        }
    }

    public void End()
    {
        if (balance is null)
        {
            matching.Remove(Potential!);
        }
        else
        {
            matching.Remove(balance);
        }
    }

    private sealed class SumOfFlows(HashSet<Contact> flows) : Demand
    {
        public override IEnumerable<Incident> Incidents =>
            flows.Select(flow => new Incident(flow.Owner.Unknowns[flow.Variable]!, 0, flow));
    }
}
