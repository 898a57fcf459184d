using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>All that passes from one configuration of a run to the next, by identity.</summary>
internal sealed class Situation(PostOffice post, IFileWatch? files) : ISituation, IStateful
{
    private static readonly object SiteOfMessages = new();

    private readonly Dictionary<string, PortableValue> memberSettings = new(StringComparer.Ordinal);
    private Dictionary<string, bool> switches = new(StringComparer.Ordinal);

    public Census Census { get; } = new();

    /// <summary>The parameters and inputs that were set from outside.</summary>
    public Dictionary<string, PortableValue> Settings { get; } = new(StringComparer.Ordinal);

    /// <summary>Of every variable in the configuration before; null at the start.</summary>
    public Dictionary<string, PortableValue>? Values { get; private set; }

    public IFileWatch? Files => files;

    public bool IsStart => Values is null;

    public double Time { get; set; }

    public bool AreSwitchesStale { get; set; }

    public bool? Holds(string switchName) =>
        switches.TryGetValue(Census.Identify(switchName), out bool holds) ? holds : null;

    public void Assume(string switchName, bool holds) => switches[Census.Identify(switchName)] = holds;

    public IReadOnlyList<object> MembersOf(string population)
    {
        string identity = Census.Identify(population);
        return Census[identity].Count > 0
            ? [.. Census[identity].Select(member => member.Site)]
            : [.. Enumerable.Repeat(SiteOfMessages, post.CountFor(identity))];
    }

    // A column existed also if the members were unrolled, and the first had the variable.
    public double? ValueOf(string variable) =>
        (Carried(variable) ?? Carried(variable.Replace(FlatRoster.AnyRow, "[1]", StringComparison.Ordinal)))?.Number;

    public double? SettingOf(string parameter) => Setting(parameter)?.Number;

    public PortableValue? Carried(string variable) =>
        Values?.TryGetValue(Census.Identify(variable), out var value) == true ? value : null;

    public PortableValue? Setting(string parameter)
    {
        string identity = Census.Identify(parameter);
        return Settings.TryGetValue(identity, out var value) || memberSettings.TryGetValue(identity, out value)
            ? value
            : null;
    }

    public void TakeSwitches(Dictionary<string, bool> byIdentity) => switches = byIdentity;

    /// <summary>The census must be up to date.</summary>
    public void TakeValues(Dictionary<string, PortableValue> byIdentity)
    {
        Values = byIdentity;
        memberSettings.Clear();
        foreach (var (population, count) in Census.Sizes)
        {
            Values[population + FlatRoster.SizeSuffix] = new PortableValue(count, null);
        }

        foreach (var (name, member) in Census.Members)
        {
            memberSettings[name + FlatRoster.SerialSuffix] = new PortableValue(member.Serial, null);
            for (int i = 0; i < member.Values.Length; i++)
            {
                memberSettings[$"{name}.${i + 1}"] = member.Values[i];
            }
        }
    }

    /// <summary>Drops all that is known of a component, so that one of the same name starts afresh.</summary>
    public void Forget(string component)
    {
        ForgetSettings(component);
        Drop(Values ?? [], component);
        Drop(switches, component);
        Census.Forget(component);
        post.Forget(component);
    }

    public void ForgetSettings(string component) => Drop(Settings, component);

    /// <summary>Tells whether there were any.</summary>
    public bool ForgetValues(Predicate<string> isOutdated)
    {
        List<string> names = [.. Values?.Keys.Where(name => isOutdated(name)) ?? []];
        names.ForEach(name => Values!.Remove(name));
        return names.Count > 0;
    }

    public void Transfer(StateArchive archive)
    {
        Time = archive.Value(Time);
        AreSwitchesStale = archive.Value(AreSwitchesStale);
        Census.Transfer(archive);
        archive.Items(switches, holds => archive.Value(holds));
        archive.Items(Settings, value => value.Transfer(archive));
        archive.Items(memberSettings, value => value.Transfer(archive));
        if (archive.Value(!IsStart))
        {
            Values ??= new(StringComparer.Ordinal);
            archive.Items(Values, value => value.Transfer(archive));
        }
    }

    private static void Drop<T>(Dictionary<string, T> byName, string component)
    {
        string derivative = "der(" + component;
        byName
            .Keys.Where(name => Census.IsWithin(name, component) || Census.IsWithin(name, derivative))
            .ToList()
            .ForEach(name => byName.Remove(name));
    }
}
