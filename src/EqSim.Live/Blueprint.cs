using System.Collections.Immutable;
using System.Text.RegularExpressions;
using EqSim.Equations;
using EqSim.Runtime;
using EqSim.Symbolic;

namespace EqSim.Live;

/// <summary>
/// Connectors that are joined, and the model that takes the place of equality and sum-to-zero among them, if any.
/// </summary>
internal sealed record Junction(int Number, ImmutableList<string> Connectors, string? Rule);

/// <summary>The edits made to a system, as a value, and the Modelica text that they come to.</summary>
internal sealed partial record Blueprint(string? Base)
{
    public const string ModelName = "'live system'";

    public ImmutableList<(string Name, string Class)> Components { get; init; } = [];

    public ImmutableList<Junction> Nodes { get; init; } = [];

    /// <summary>By full name.</summary>
    public ImmutableSortedDictionary<string, string> Modifiers { get; init; } =
        ImmutableSortedDictionary.Create<string, string>(StringComparer.Ordinal);

    /// <summary>The base model's components and connect-equations that are taken out.</summary>
    public ImmutableList<string> Broken { get; init; } = [];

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

    public Junction? NodeOf(string connector) => Nodes.Find(node => node.Connectors.Contains(connector));

    public string Text()
    {
        string Modification(IEnumerable<string> arguments) =>
            string.Join(", ", arguments) is { Length: > 0 } list ? $"({list})" : "";
        var ofBase = Modifiers
            .Where(pair => !Components.Exists(component => Census.IsWithin(pair.Key, component.Name)))
            .Select(pair => $"{pair.Key} = {pair.Value}");
        string[] lines =
        [
            $"model {ModelName}",
            .. Base is null
                ? []
                : new[]
                {
                    $"  extends .{Base}{Modification(Broken.Select(broken => "break " + broken).Concat(ofBase))};",
                },
            .. Components.Select(component =>
                $"  .{component.Class} {component.Name}"
                + Modification(
                    Modifiers
                        .Where(pair => Census.IsWithin(pair.Key, component.Name))
                        .Select(pair => $"{pair.Key[(component.Name.Length + 1)..]} = {pair.Value}")
                )
                + ";"
            ),
            .. Nodes
                .Where(node => node.Rule is not null)
                .Select(node => $"  .{node.Rule} 'node {node.Number}'(n = {node.Connectors.Count});"),
            "equation",
            .. Nodes.SelectMany(node =>
                node.Rule is null
                    ? node.Connectors.Skip(1).Select(connector => $"  connect({node.Connectors[0]}, {connector});")
                    : node.Connectors.Select(
                        (connector, i) => $"  connect('node {node.Number}'.ports[{i + 1}], {connector});"
                    )
            ),
            $"end {ModelName};",
        ];
        return string.Join('\n', lines);
    }

    [GeneratedRegex(
        @"\A[A-Za-z_][A-Za-z0-9_]*(\[[0-9]+(,[0-9]+)*\])?(\.[A-Za-z_][A-Za-z0-9_]*(\[[0-9]+(,[0-9]+)*\])?)*\z"
    )]
    private static partial Regex NamePattern();
}
