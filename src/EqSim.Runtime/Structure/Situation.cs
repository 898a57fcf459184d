using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>All that passes from one configuration of a run to the next, by identity.</summary>
internal sealed class Situation(PostOffice post) : ISituation
{
    private static readonly object SiteOfMessages = new();

    private readonly Dictionary<string, (double Number, string? Text)> memberSettings = new(StringComparer.Ordinal);
    private Dictionary<string, bool> switches = new(StringComparer.Ordinal);

    public Census Census { get; } = new();

    /// <summary>The parameters and inputs that were set from outside.</summary>
    public Dictionary<string, (double Number, string? Text)> Settings { get; } = new(StringComparer.Ordinal);

    /// <summary>Of every variable in the configuration before; null at the start.</summary>
    public Dictionary<string, (double Number, string? Text)>? Values { get; private set; }

    public bool IsStart => Values is null;

    public double Time { get; set; }

    public bool AreSwitchesStale { get; set; }

    public bool? Holds(string switchName) => switches.TryGetValue(Census.Identify(switchName), out bool holds) ? holds : null;

    public void Assume(string switchName, bool holds) => switches[Census.Identify(switchName)] = holds;

    public IReadOnlyList<object> MembersOf(string population) => Census.Identify(population) is var identity && Census[identity].Count > 0
        ? [.. Census[identity].Select(member => member.Site)]
        : [.. Enumerable.Repeat(SiteOfMessages, post.CountFor(identity))];

    public double? ValueOf(string variable) => Carried(variable)?.Number;

    public double? SettingOf(string parameter) => Setting(parameter)?.Number;

    public (double Number, string? Text)? Carried(string variable) => Values?.TryGetValue(Census.Identify(variable), out var value) == true ? value : null;

    public (double Number, string? Text)? Setting(string parameter) =>
        Census.Identify(parameter) is var identity && (Settings.TryGetValue(identity, out var value) || memberSettings.TryGetValue(identity, out value)) ? value : null;

    /// <param name="named">The census under which the machine's plan was made.</param>
    public void TakeSwitches(Machine machine, Census named) =>
        switches = machine.Plan.Structure!.Switches.ToDictionary(condition => named.Identify(condition.Name), condition => machine.Values[condition.Value] != 0, StringComparer.Ordinal);

    public void TakeValues(Machine machine, Census named)
    {
        Values = new Dictionary<string, (double, string?)>(machine.Plan.Variables.All.Count, StringComparer.Ordinal);
        foreach (PlanVariable variable in machine.Plan.Variables.All)
        {
            Values[named.Identify(variable.Name)] = machine.Portable(variable.Read(machine.Values), variable.Traits.Type == ScalarType.String);
        }

        TableHandover.Export(machine, this);
        memberSettings.Clear();
        foreach (var (name, member) in Census.Members)
        {
            memberSettings[name + FlatTable.SerialSuffix] = (member.Serial, null);
            for (int i = 0; i < member.Values.Length; i++)
            {
                memberSettings[$"{name}.${i + 1}"] = member.Values[i];
            }
        }
    }

    /// <summary>Drops all that is known of a component, so that one of the same name starts afresh.</summary>
    public void Forget(string component)
    {
        void Drop<T>(Dictionary<string, T> byName) =>
            byName.Keys.Where(name => Census.IsWithin(name, component) || Census.IsWithin(name, "der(" + component)).ToList().ForEach(name => byName.Remove(name));
        Drop(Settings);
        Drop(Values ?? []);
        Drop(switches);
        Census.Forget(component);
        post.Forget(component);
    }
}
