using EqSim.Equations;
using EqSim.Language;

namespace EqSim.Compiler;

/// <summary>A situation that no run is in: the start, or one that is supposed to follow it.</summary>
internal sealed class Supposition(Lazy<double> time) : ISituation
{
    // What a create passes is taken to be special in no way.
    private const double AnyValue = 1.37;

    private SortedDictionary<string, bool> switches = new(StringComparer.Ordinal);
    private List<(string Population, object Site)> members = [];
    private VariableCatalog? before;

    public IFileWatch? Files => null;

    public bool IsStart => before is null;

    public double Time => time.Value;

    public bool AreSwitchesStale => false;

    public int MemberCount => members.Count;

    /// <summary>At the start time of the model's experiment.</summary>
    public static Supposition StartOf(TranslationUnit unit) =>
        new(new Lazy<double>(() => Flattener.StartTimeOf(unit.Library, unit.ModelName)));

    /// <summary>As it is after the configuration that it has led to.</summary>
    public Supposition Next(ModelPlan plan) =>
        new(time)
        {
            switches = new SortedDictionary<string, bool>(
                plan.Structure!.Switches.ToDictionary(condition => condition.Name, condition => condition.Holds),
                StringComparer.Ordinal
            ),
            members = [.. members],
            before = plan.Variables,
        };

    public Supposition With(string switchName, bool holds)
    {
        switches[switchName] = holds;
        return this;
    }

    public Supposition With(string population, object site)
    {
        members.Add((population, site));
        return this;
    }

    public bool? Holds(string switchName) => switches.TryGetValue(switchName, out bool holds) ? holds : null;

    public void Assume(string switchName, bool holds) => switches[switchName] = holds;

    public IReadOnlyList<object> MembersOf(string population) =>
        [.. members.Where(member => member.Population == population).Select(member => member.Site)];

    public double? ValueOf(string variable) => before?.Find(variable) is null ? null : 0;

    public double? SettingOf(string parameter) =>
        parameter.LastIndexOf("].$", StringComparison.Ordinal) is > 0 and int at && char.IsDigit(parameter[at + 3])
            ? AnyValue
            : null;

    public override string ToString() =>
        string.Join("\n", switches)
        + string.Join("\n", members.OrderBy(member => member.Population, StringComparer.Ordinal));
}
