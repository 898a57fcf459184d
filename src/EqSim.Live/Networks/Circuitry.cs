using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Live;

/// <summary>
/// A live system as components and the sets of their connected variables, which an edit changes without flattening the
/// system. Each <c>Prepare</c> gives what makes its edit, or null if only flattening can tell whether the edit is valid
/// and what it does.
/// </summary>
internal sealed class Circuitry
{
    private readonly ExprPool pool = new();
    private readonly LiveMatching matching;
    private readonly Dictionary<ComponentForm, ComponentForm> forms = [];
    private readonly Dictionary<string, LiveComponent> components = new(StringComparer.Ordinal);
    private readonly Dictionary<string, Socket> sockets = new(StringComparer.Ordinal);
    private readonly HashSet<string> names;

    private Circuitry(FlatModel flat, Blueprint blueprint)
    {
        matching = new LiveMatching(contact => Touched.Contacts.Add(contact));
        names = new HashSet<string>(flat.Wiring!.Names, StringComparer.Ordinal);
        var division = new ModelDivision(flat);
        Rest = Admit("", FormMaker.Make(flat, division.Rest, pool).Form, []);
        foreach (FlatShare share in division.Components)
        {
            var (form, values) = FormMaker.Make(flat, share, pool);
            Add(share.Name, form, values);
        }

        Readings =
        [
            .. Enumerable.Range(Rest.Form.OwnCount, Rest.Form.Model.Variables.Count - Rest.Form.OwnCount).Select(Read),
        ];
        foreach (FlatWire wire in flat.Wiring.Wires)
        {
            Wire(
                flat.Wiring.Connectors[wire.First].Name,
                flat.Wiring.Connectors[wire.Second].Name,
                wire.Span,
                blueprint
            );
        }
    }

    public LiveComponent Rest { get; }

    public IReadOnlyCollection<LiveComponent> Components => components.Values;

    public Readout[] Readings { get; }

    /// <summary>What edits have touched since the run last took them.</summary>
    public TouchedParts Touched { get; } = new();

    public Islands Islands { get; } = new();

    public int FormCount => forms.Count;

    /// <summary>Null if the model has clocks, or a structure that changes by itself.</summary>
    /// <param name="flat">That of the blueprint.</param>
    public static Circuitry? Of(FlatModel flat, Blueprint blueprint) =>
        Suits(flat) ? new Circuitry(flat, blueprint) : null;

    public bool Has(string component) => components.ContainsKey(component);

    /// <summary>Matches the equations again. Gives false if the system may be singular.</summary>
    public bool Repair() => matching.Repair() && Islands.AreAllAnchored();

    /// <param name="flattenAlone">Gives a model of nothing but the component, or null if that is wrong.</param>
    public Action? PrepareAdd(string name, Func<FlatModel?> flattenAlone)
    {
        bool isFree = !name.AsSpan().ContainsAny('.', '[') && !names.Contains(name);
        return isFree && DeepRecursion.Run(() => FormOfOnly(flattenAlone())) is var (form, values)
            ? () => Add(name, form, values)
            : null;
    }

    /// <summary>Only for a component that was added, since the base model may depend on one of its own.</summary>
    /// <param name="isFree">Tells whether no junction names a connector.</param>
    public Action? PrepareRemove(string name, Func<string, bool> isFree) =>
        components.TryGetValue(name, out LiveComponent? component)
        && component.Form.Connectors.All(connector => isFree(name + connector.Name))
            ? () => Remove(component)
            : null;

    public Action? PrepareConnect(string first, string second)
    {
        if (
            !sockets.TryGetValue(first, out Socket? one)
            || !sockets.TryGetValue(second, out Socket? other)
            || one.Kind != other.Kind
        )
        {
            return null;
        }

        static bool JoinsSources((Contact First, Contact Second) pair) =>
            pair.First.Set != pair.Second.Set && pair.First.Set.SourceCount + pair.Second.Set.SourceCount > 1;
        return one.Contacts.Zip(other.Contacts).Any(JoinsSources) ? null : () => Join(one, other);
    }

    /// <param name="edited">In which the first has left the junction that it shared with the second.</param>
    public Action? PrepareDisconnect(string first, string second, Blueprint edited) =>
        sockets.TryGetValue(first, out Socket? one) && sockets.TryGetValue(second, out Socket? other)
            ? () => Part(one, other, edited)
            : null;

    /// <summary>For a connect-equation of the base model, which must be written with just these names.</summary>
    public Action? PrepareBreak(string first, string second, Blueprint blueprint)
    {
        bool Joins(string text) =>
            text.StartsWith($"connect({first},{second})", StringComparison.Ordinal)
            || text.StartsWith($"connect({second},{first})", StringComparison.Ordinal);
        bool IsWritten(Fixture fixture) =>
            fixture.Span.File?.Path != Blueprint.Path
            && Joins(string.Concat(fixture.Span.Text.Where(letter => !char.IsWhiteSpace(letter))));
        if (!sockets.TryGetValue(first, out Socket? one) || !sockets.TryGetValue(second, out Socket? other))
        {
            return null;
        }

        List<Fixture> broken = (one.Wired.Count < other.Wired.Count ? one : other).Wired.Where(IsWritten).ToList();
        return broken.Count == 0
            ? null
            : () =>
            {
                one.Wired.ExceptWith(broken);
                other.Wired.ExceptWith(broken);
                Part(one, other, blueprint);
            };
    }

    public Action? PrepareSet(string parameter, object value)
    {
        string owner = ModelDivision.ComponentOf(parameter);
        double number = value switch
        {
            double real => real,
            int whole => whole,
            _ => 0,
        };
        if (number == 0 || !components.TryGetValue(owner, out LiveComponent? component))
        {
            return null;
        }

        ComponentForm form = component.Form;
        int index = form.VariableNamed(parameter[owner.Length..]);
        if (
            index < 0
            || form.Model.Variables[index]
                is not { IsFinal: false, IsProtected: false, Binding.Op: Op.Variable } variable
        )
        {
            return null;
        }

        bool isInRange = variable.Min is null || (variable.Min.IsConstant && variable.Min.Value <= number);
        isInRange &= variable.Max is null || (variable.Max.IsConstant && variable.Max.Value >= number);
        int own = Array.IndexOf(form.Values, variable.Binding.Index);
        return own >= 0 && isInRange ? () => Retune(component, own, number) : null;
    }

    private static bool Suits(FlatModel flat) => flat is { Wiring: not null, Partitions.Count: 0 };

    // Null if it needs anything around it, such as an inner.
    private (ComponentForm Form, double[] Values)? FormOfOnly(FlatModel? flat) =>
        flat is not null
        && Suits(flat)
        && new ModelDivision(flat) is { Rest.Variables: [] } division
        && division.Components.ToList() is [var share]
            ? FormMaker.Make(flat, share, pool)
            : null;

    private LiveComponent Admit(string name, ComponentForm form, double[] values)
    {
        var component = new LiveComponent(name, form, values, matching);
        int first = 0;
        foreach (FlatConnector connector in form.Connectors)
        {
            Contact[] contacts = component.Contacts[first..(first + connector.Variables.Count)];
            sockets[name + connector.Name] = new Socket(name + connector.Name, connector.Kind, contacts);
            first += contacts.Length;
        }

        Touched.Components.Add(component);
        Islands.Suspect(component);
        return component;
    }

    private void Add(string name, ComponentForm form, double[] values)
    {
        forms.TryAdd(form, form);
        components[name] = Admit(name, forms[form], values);
        names.Add(name);
    }

    private Readout Read(int variable)
    {
        string name = Rest.Form.Model.Variables[variable].Name;
        LiveComponent owner = components[ModelDivision.ComponentOf(name)];
        var reading = new Readout(
            Rest,
            variable,
            new Linked(owner, owner.Form.VariableNamed(name[owner.Name.Length..]))
        );
        owner.Readings.Add(reading);
        return reading;
    }

    private void Remove(LiveComponent component)
    {
        Array.ForEach(component.Equations, matching.Remove);
        Array.ForEach(component.Contacts, contact => contact.Set.End());
        foreach (Sought unknown in component.Unknowns.OfType<Sought>())
        {
            matching.Remove(unknown);
        }

        Array.ForEach(component.Form.Connectors, connector => sockets.Remove(component.Name + connector.Name));
        components.Remove(component.Name);
        names.Remove(component.Name);
        component.IsGone = true;
        Touched.Components.Add(component);
    }

    private void Retune(LiveComponent component, int value, double number)
    {
        component.Values[value] = number;
        Touched.Retuned.Add(component);
    }

    // The blueprint has the junctions. Any other connection stays until the system is flattened again.
    private void Wire(string first, string second, SourceSpan span, Blueprint blueprint)
    {
        Socket one = sockets[first];
        Socket other = sockets[second];
        Join(one, other);
        bool isOfJunction = span.File?.Path == Blueprint.Path && blueprint.JunctionOf(second) is { Rule: null };
        if (!isOfJunction)
        {
            var fixture = new Fixture(one, other, span);
            one.Wired.Add(fixture);
            other.Wired.Add(fixture);
        }
    }

    private void Join(Socket one, Socket other)
    {
        foreach (
            var (first, second) in one.Contacts.Zip(other.Contacts).Where(pair => pair.First.Set != pair.Second.Set)
        )
        {
            var (larger, smaller) =
                first.Set.Members.Count >= second.Set.Members.Count ? (first.Set, second.Set) : (second.Set, first.Set);
            Touched.Contacts.UnionWith(smaller.Members);
            larger.Absorb(smaller);
        }
    }

    // Looks from both ends in turn, so that the smaller side sets the cost.
    private void Part(Socket first, Socket second, Blueprint edited)
    {
        HashSet<Socket>[] sides =
        [
            [],
            [],
        ];
        using IEnumerator<Socket> fromFirst = Around(first, sides[0], edited).GetEnumerator();
        using IEnumerator<Socket> fromSecond = Around(second, sides[1], edited).GetEnumerator();
        int turn = 0;
        for (IEnumerator<Socket> search = fromFirst; search.MoveNext(); search = turn == 0 ? fromFirst : fromSecond)
        {
            turn = 1 - turn;
            if (sides[turn].Contains(search.Current))
            {
                return;
            }
        }

        for (int i = 0; i < first.Contacts.Length; i++)
        {
            Contact[] contacts = [.. sides[turn].Select(socket => socket.Contacts[i])];
            contacts[0].Set.Divide(contacts);
            Touched.Contacts.UnionWith(contacts);
            Islands.Suspect(first.Contacts[i].Owner);
            Islands.Suspect(second.Contacts[i].Owner);
        }
    }

    // All that is connected to one, itself first.
    private IEnumerable<Socket> Around(Socket start, HashSet<Socket> seen, Blueprint blueprint)
    {
        HashSet<long> passed = [];
        IEnumerable<Socket> NextTo(Socket socket)
        {
            IEnumerable<string> joined =
                blueprint.JunctionOf(socket.Name) is { Rule: null } junction && passed.Add(junction.Id)
                    ? junction.Connectors
                    : [];
            return socket
                .Wired.Select(fixture => fixture.First == socket ? fixture.Second : fixture.First)
                .Concat(joined.Select(name => sockets[name]));
        }

        Queue<IEnumerable<Socket>> pending = new([
            [start],
        ]);
        while (pending.TryDequeue(out IEnumerable<Socket>? next))
        {
            foreach (Socket socket in next.Where(seen.Add))
            {
                yield return socket;
                pending.Enqueue(NextTo(socket));
            }
        }
    }

    /// <summary>A connector.</summary>
    private sealed class Socket(string name, string kind, Contact[] contacts)
    {
        public string Name { get; } = name;

        public string Kind { get; } = kind;

        public Contact[] Contacts { get; } = contacts;

        public HashSet<Fixture> Wired => field ??= [];
    }

    /// <summary>A connection that is no part of a junction.</summary>
    private sealed record Fixture(Socket First, Socket Second, SourceSpan Span);
}

/// <summary>What may need another row, other links or other values.</summary>
internal sealed class TouchedParts
{
    /// <summary>Those that have come or gone.</summary>
    public List<LiveComponent> Components { get; } = [];

    public HashSet<Contact> Contacts { get; } = [];

    public HashSet<LiveComponent> Retuned { get; } = [];

    public void Clear()
    {
        Components.Clear();
        Contacts.Clear();
        Retuned.Clear();
    }
}
