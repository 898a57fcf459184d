using System.Globalization;
using System.Text;
using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <param name="IsNew">Whether it is yet to be initialised.</param>
internal sealed record GivenMember(string Name, bool IsNew);

/// <param name="Values">
/// What the create gave to its generated parameters: numbers, with the text that each would be as a string's handle.
/// </param>
internal sealed record LiveMember(long Serial, object Site, PortableValue[] Values)
{
    /// <summary>Set if it is a component of a live system.</summary>
    [field: Transient]
    public GivenMember? Given { get; init; }

    /// <param name="member">Null while restoring.</param>
    public static LiveMember Transfer(StateArchive archive, LiveMember? member)
    {
        List<PortableValue> values = [.. member?.Values ?? []];
        archive.Items(values, value => value.Transfer(archive));
        return new LiveMember(archive.Value(member?.Serial ?? 0), archive.Shared(member?.Site)!, [.. values]);
    }
}

/// <summary>
/// Who is alive. A plan names members by position, so that like configurations share it; across configurations and in
/// results they go by identity, with the serial number in its place.
/// </summary>
internal sealed class Census : IStateful
{
    private readonly Dictionary<string, (List<LiveMember> Alive, long Created)> populations = new(
        StringComparer.Ordinal
    );

    public IReadOnlyList<LiveMember> this[string population] =>
        populations.TryGetValue(population, out var entry) ? entry.Alive : [];

    public IEnumerable<(string Name, LiveMember Member)> Members =>
        populations.SelectMany(pair => pair.Value.Alive.Select(member => (NameOf(pair.Key, member), member)));

    public IEnumerable<(string Population, int Count)> Sizes =>
        populations.Select(pair => (pair.Key, pair.Value.Alive.Count));

    public static string NameOf(string population, LiveMember member) =>
        string.Create(CultureInfo.InvariantCulture, $"{population}[{member.Serial}]");

    /// <summary>Whether a name is that of something inside a component, or inside an element of it.</summary>
    public static bool IsWithin(string name, string component) =>
        name.StartsWith(component, StringComparison.Ordinal)
        && name.Length > component.Length
        && name[component.Length] is '.' or '[';

    public void CopyFrom(Census other)
    {
        populations.Clear();
        foreach (var (name, entry) in other.populations)
        {
            populations[name] = ([.. entry.Alive], entry.Created);
        }
    }

    public LiveMember Create(string population, object site, PortableValue[] values)
    {
        var (alive, created) = populations.GetValueOrDefault(population, ([], 0));
        alive.Add(new LiveMember(created + 1, site, values));
        populations[population] = (alive, created + 1);
        return alive[^1];
    }

    public bool Remove(string population, long serial) =>
        populations.TryGetValue(population, out var entry)
        && entry.Alive.RemoveAll(member => member.Serial == serial) > 0;

    /// <summary>Takes in the members of a roster, for a change of configuration.</summary>
    public void Replace(string population, List<LiveMember> alive, long created) =>
        populations[population] = (alive, created);

    /// <summary>Gives them up again.</summary>
    public (IReadOnlyList<LiveMember> Alive, long Created) Take(string population) =>
        populations.Remove(population, out var entry) ? entry : ([], 0);

    /// <summary>
    /// Forgets the populations of components that have gone, so that those start empty if they come back.
    /// </summary>
    public void KeepOnly(IEnumerable<string> living)
    {
        foreach (string gone in populations.Keys.Except([.. living.SelectMany(InEachMember)]).ToList())
        {
            populations.Remove(gone);
        }
    }

    public void Forget(string component) => KeepOnly([.. populations.Keys.Where(name => !IsWithin(name, component))]);

    /// <summary>
    /// Turns a plan's name into an identity. A name starts anew after a bar, a bracket or an operator, as in
    /// der(cars[2].x).
    /// </summary>
    public string Identify(string name)
    {
        if (populations.Count == 0 || !name.Contains('['))
        {
            return name;
        }

        var identity = new StringBuilder(name.Length + 4);
        bool isQuoted = false;
        for (int i = 0, start = 0; i < name.Length; i++)
        {
            int close = name[i] == '[' ? name.IndexOf(']', i) : -1;
            if (
                close > 0
                && populations.TryGetValue(identity.ToString(start, identity.Length - start), out var entry)
                && int.TryParse(
                    name.AsSpan(i + 1, close - i - 1),
                    NumberStyles.None,
                    CultureInfo.InvariantCulture,
                    out int position
                )
                && position >= 1
                && position <= entry.Alive.Count
            )
            {
                identity.Append(CultureInfo.InvariantCulture, $"[{entry.Alive[position - 1].Serial}]");
                i = close;
                continue;
            }

            identity.Append(name[i]);
            isQuoted ^= name[i] == '\'' && (i == 0 || name[i - 1] != '\\');
            start = !isQuoted && "|( -*/^".Contains(name[i]) ? identity.Length : start;
        }

        return identity.ToString();
    }

    public void Transfer(StateArchive archive)
    {
        archive.Items(populations, entry =>
        {
            List<LiveMember> alive = entry.Alive ?? [];
            archive.Items(alive, member => LiveMember.Transfer(archive, member));
            return (alive, archive.Value(entry.Created));
        });
    }

    // The name of a nested roster stands for a population in each of its owners.
    private IEnumerable<string> InEachMember(string name)
    {
        int open = name.IndexOf(FlatRoster.AnyRow, StringComparison.Ordinal);
        return open < 0
            ? [name]
            : this[name[..open]]
                .SelectMany(owner =>
                    InEachMember(NameOf(name[..open], owner) + name[(open + FlatRoster.AnyRow.Length)..])
                );
    }
}
