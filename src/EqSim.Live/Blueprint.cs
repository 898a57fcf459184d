using System.Collections.Immutable;
using System.Text.RegularExpressions;
using EqSim.Equations;
using EqSim.Runtime;
using EqSim.Symbolic;

namespace EqSim.Live;

/// <summary>
/// Connectors that are joined, and the model that takes the place of equality and sum-to-zero among them, if any.
/// </summary>
/// <param name="Id">Stays with the larger of two that are joined.</param>
/// <param name="Number">Names the instance of its rule.</param>
/// <param name="Members">By keys that give their order.</param>
internal sealed record Junction(long Id, long Number, ImmutableSortedDictionary<long, string> Members, string? Rule)
{
    public IEnumerable<string> Connectors => Members.Values;
}

/// <param name="Modifiers">By the name within it.</param>
internal sealed record AddedComponent(long Order, string Class, ImmutableSortedDictionary<string, string> Modifiers);

/// <summary>
/// The edits made to a system, as a value, and the Modelica text that they come to. An edit takes logarithmic time.
/// </summary>
internal sealed partial record Blueprint(string? Base)
{
    public const string ModelName = "'live system'";

    /// <summary>Stands for the file of its text.</summary>
    public const string Path = "live system";

    private static readonly ImmutableSortedDictionary<string, string> NoModifiers = ImmutableSortedDictionary.Create<
        string,
        string
    >(StringComparer.Ordinal);

    public IEnumerable<Junction> Junctions => ById.Values;

    private ImmutableDictionary<string, AddedComponent> Components { get; init; } =
        ImmutableDictionary<string, AddedComponent>.Empty;

    private ImmutableSortedDictionary<long, Junction> ById { get; init; } =
        ImmutableSortedDictionary<long, Junction>.Empty;

    private ImmutableDictionary<string, (long Junction, long Key)> Joined { get; init; } =
        ImmutableDictionary<string, (long, long)>.Empty;

    private ImmutableSortedDictionary<string, string> BaseModifiers { get; init; } = NoModifiers;

    /// <summary>The base model's components and connect-equations that are taken out.</summary>
    private ImmutableList<string> Broken { get; init; } = [];

    // Numbers components and junctions, and gives the keys that put a connector last, or negated first.
    private long Clock { get; init; }

    private long JunctionsMade { get; init; }

    public static string Literal(object value) =>
        value switch
        {
            bool truth => truth ? "true" : "false",
            string text => ExprPrinter.Quote(text),
            int or long => Convert.ToString(value, System.Globalization.CultureInfo.InvariantCulture)!,
            double number when double.IsFinite(number) => ExprPrinter.Number(number),
            _ => throw new EqSimException(
                LiveCodes.BadEdit,
                $"{value} cannot be the value of a parameter",
                hint: "give a finite double, an int, a bool or a string"
            ),
        };

    /// <summary>Names go into model text, so they must be names and nothing else.</summary>
    public static string Checked(string name) =>
        NamePattern().IsMatch(name)
            ? name
            : throw new EqSimException(
                LiveCodes.BadEdit,
                $"'{name}' is no name",
                hint: "use letters, digits and _, with dots and subscripts as in cell[2].port"
            );

    public bool HasAdded(string component) => Components.ContainsKey(component);

    public Junction? JunctionOf(string connector) =>
        Joined.TryGetValue(connector, out var place) ? ById[place.Junction] : null;

    public Blueprint With(string name, string className, IEnumerable<KeyValuePair<string, string>> modifiers) =>
        this with
        {
            Components = Components.Add(name, new AddedComponent(Clock, className, NoModifiers.SetItems(modifiers))),
            Clock = Clock + 1,
        };

    /// <summary>No junction may name its connectors.</summary>
    public Blueprint Without(string component) =>
        HasAdded(component)
            ? this with
            {
                Components = Components.Remove(component),
            }
            : this with
            {
                Broken = Broken.Add(component),
                BaseModifiers = BaseModifiers.RemoveRange(
                    BaseModifiers.Keys.Where(key => Census.IsWithin(key, component))
                ),
            };

    public Blueprint WithValue(string parameter, string literal)
    {
        string owner = ModelDivision.ComponentOf(parameter);
        if (owner == parameter || !Components.TryGetValue(owner, out AddedComponent? added))
        {
            return this with { BaseModifiers = BaseModifiers.SetItem(parameter, literal) };
        }

        added = added with { Modifiers = added.Modifiers.SetItem(parameter[(owner.Length + 1)..], literal) };
        return this with { Components = Components.SetItem(owner, added) };
    }

    /// <summary>The connectors that were with the first come before those that were with the second.</summary>
    public Blueprint Joining(string first, string second, string? rule)
    {
        Junction? one = JunctionOf(first);
        Junction? other = JunctionOf(second);
        long number = one?.Number ?? other?.Number ?? JunctionsMade + 1;
        Blueprint edited = this with { JunctionsMade = Math.Max(JunctionsMade, number) };
        if (other?.Members.Count > (one?.Members.Count ?? 0))
        {
            string[] before = [.. (one?.Connectors ?? [first]).Reverse()];
            return edited.Dissolving(one).Extending(other with { Number = number, Rule = rule }, before, direction: -1);
        }

        Junction kept = (one ?? new Junction(Clock, number, ImmutableSortedDictionary<long, string>.Empty, rule)) with
        {
            Rule = rule,
        };
        string[] after = [.. one is null ? [first] : Array.Empty<string>(), .. other?.Connectors ?? [second]];
        return edited.Dissolving(other).Extending(kept, after, direction: 1);
    }

    /// <summary>Takes a connector out of its junction.</summary>
    public Blueprint Parting(string connector)
    {
        var (id, key) = Joined[connector];
        Junction junction = ById[id];
        return junction.Members.Count <= 2
            ? Dissolving(junction)
            : this with
            {
                ById = ById.SetItem(id, junction with { Members = junction.Members.Remove(key) }),
                Joined = Joined.Remove(connector),
            };
    }

    public Blueprint Dissolving(Junction? junction) =>
        junction is null
            ? this
            : this with
            {
                ById = ById.Remove(junction.Id),
                Joined = Joined.RemoveRange(junction.Connectors),
            };

    /// <summary>Takes out a connect-equation of the base model.</summary>
    public Blueprint Breaking(string first, string second) =>
        this with
        {
            Broken = Broken.Add($"connect({first}, {second})"),
        };

    public string Text()
    {
        static string Modification(IEnumerable<string> arguments) =>
            string.Join(", ", arguments) is { Length: > 0 } list ? $"({list})" : "";
        static IEnumerable<string> Values(ImmutableSortedDictionary<string, string> modifiers) =>
            modifiers.Select(pair => $"{pair.Key} = {pair.Value}");
        static IEnumerable<string> Connections(Junction junction) =>
            junction.Rule is null
                ? junction
                    .Connectors.Skip(1)
                    .Select(connector => $"  connect({junction.Connectors.First()}, {connector});")
                : junction.Connectors.Select(
                    (connector, i) => $"  connect('node {junction.Number}'.ports[{i + 1}], {connector});"
                );
        IEnumerable<string> ofBase = Broken.Select(broken => "break " + broken).Concat(Values(BaseModifiers));
        string[] lines =
        [
            $"model {ModelName}",
            .. Base is null ? [] : new[] { $"  extends .{Base}{Modification(ofBase)};" },
            .. Components
                .OrderBy(pair => pair.Value.Order)
                .Select(pair => $"  .{pair.Value.Class} {pair.Key}{Modification(Values(pair.Value.Modifiers))};"),
            .. Junctions
                .Where(junction => junction.Rule is not null)
                .Select(junction => $"  .{junction.Rule} 'node {junction.Number}'(n = {junction.Members.Count});"),
            "equation",
            .. Junctions.SelectMany(Connections),
            $"end {ModelName};",
        ];
        return string.Join('\n', lines);
    }

    private Blueprint Extending(Junction junction, string[] connectors, int direction)
    {
        var members = junction.Members.ToBuilder();
        var joined = Joined.ToBuilder();
        long clock = Clock;
        foreach (string connector in connectors)
        {
            long key = direction * ++clock;
            members[key] = connector;
            joined[connector] = (junction.Id, key);
        }

        return this with
        {
            ById = ById.SetItem(junction.Id, junction with { Members = members.ToImmutable() }),
            Joined = joined.ToImmutable(),
            Clock = clock,
        };
    }

    [GeneratedRegex(
        @"\A[A-Za-z_][A-Za-z0-9_]*(\[[0-9]+(,[0-9]+)*\])?(\.[A-Za-z_][A-Za-z0-9_]*(\[[0-9]+(,[0-9]+)*\])?)*\z"
    )]
    private static partial Regex NamePattern();
}
