using EqSim.Equations;

namespace EqSim.Live;

/// <summary>A component of a <see cref="Circuitry"/>, or its rest.</summary>
internal sealed class LiveComponent
{
    /// <param name="name">Empty for the rest.</param>
    public LiveComponent(string name, ComponentForm form, double[] values, LiveMatching matching)
    {
        Name = name;
        Form = form;
        Values = values;
        FormIncidence incidence = form.Incidence;
        bool IsOwn(int variable) =>
            incidence.IsUnknown(variable)
            && (incidence.ContactOf[variable] < 0 || form.Contacts[incidence.ContactOf[variable]].IsFlow);
        Unknowns =
        [
            .. incidence.Orders.Select((order, variable) => IsOwn(variable) ? matching.NewUnknown(order) : null),
        ];
        Equations = Array.ConvertAll(incidence.Equations, mentions => (Demand)new OwnEquation(this, mentions));
        Array.ForEach(Equations, matching.Add);
        Contacts = Array.ConvertAll(form.Contacts, variable => new Contact(this, variable, matching));
    }

    public string Name { get; }

    public ComponentForm Form { get; }

    /// <summary>For each of <see cref="ComponentForm.Values"/>.</summary>
    public double[] Values { get; }

    /// <summary>By variable; null for what is known, and for the potentials of its connectors.</summary>
    public Sought?[] Unknowns { get; }

    public Demand[] Equations { get; }

    public Contact[] Contacts { get; }

    /// <summary>The rest's readings of its variables.</summary>
    public List<Readout> Readings => field ??= [];

    /// <summary>The roster in which the run has it; null until it has.</summary>
    public RowKind? Kind { get; set; }

    public long Serial { get; set; }

    public bool IsGone { get; set; }

    private sealed class OwnEquation(LiveComponent owner, Mention[] mentions) : Demand
    {
        public override IEnumerable<Incident> Incidents => mentions.Select(IncidentOf);

        private Incident IncidentOf(Mention mention)
        {
            if (owner.Unknowns[mention.Variable] is { } own)
            {
                return new Incident(own, mention.Order, null);
            }

            Contact contact = owner.Contacts[owner.Form.Incidence.ContactOf[mention.Variable]];
            return new Incident(contact.Set.Potential!, mention.Order, contact);
        }
    }
}

/// <summary>A variable of a component that may have its value from another's, or give it to another.</summary>
internal class Linked(LiveComponent owner, int variable)
{
    public LiveComponent Owner { get; } = owner;

    public int Variable { get; } = variable;

    /// <summary>The one that the run has it use, if any.</summary>
    public Way? Way { get; set; }
}

/// <summary>A variable of the rest that stands for one of a component.</summary>
internal sealed class Readout(LiveComponent rest, int variable, Linked source) : Linked(rest, variable)
{
    public Linked Source { get; } = source;
}

/// <summary>A variable of a connector.</summary>
internal sealed class Contact : Linked
{
    /// <summary>It is not connected at first.</summary>
    public Contact(LiveComponent owner, ConnectorVariable variable, LiveMatching matching)
        : base(owner, variable.Variable)
    {
        IsFlow = variable.IsFlow;
        IsSource = variable.Direction == PortDirection.Output;
        Set = new ContactSet(IsFlow, IsFlow ? 0 : owner.Form.Incidence.Orders[Variable], matching);
        Set.Add(this);
    }

    public bool IsFlow { get; }

    public bool IsSource { get; }

    public ContactSet Set { get; set; }
}
