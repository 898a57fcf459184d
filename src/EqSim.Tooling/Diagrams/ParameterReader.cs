using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Syntax;
using EqSim.Tooling.Documentation;

namespace EqSim.Tooling.Diagrams;

/// <summary>A value that a dialog can set. All values are Modelica text.</summary>
/// <param name="Name">Relative to the component, such as <c>R</c> or <c>v.start</c>.</param>
/// <param name="Value">What the edited class gives it; empty if nothing.</param>
/// <param name="Default">What it has without that.</param>
/// <param name="IsEach">Whether the value goes to each element of an array of components.</param>
internal sealed record DialogParameter(
    string Name,
    string Group,
    string Description,
    string Value,
    string Default,
    bool IsEach
)
{
    public string Unit { get; init; } = "";

    public string Min { get; init; } = "";

    public string Max { get; init; } = "";

    public IReadOnlyList<string> Choices { get; init; } = [];
}

/// <summary>
/// Lists the parameters, the bound inputs and the start values of a component, or of the class itself.
/// </summary>
internal sealed class ParameterReader(ClassNode model)
{
    private const string Starts = "Start values";
    private static readonly string[] Truths = ["true", "false"];

    public IReadOnlyList<DialogParameter> Read(string? component)
    {
        ClassNode type = component is null
            ? model
            : (model.Find(component) as ComponentNode ?? throw Lookup.NoElement(model, component, default)).Class;
        return
        [
            .. type
                .Components.Where(member =>
                    !member.IsProtected && !member.IsFinal && !member.IsPort && !member.IsConnector
                )
                .SelectMany(Of)
                .OrderBy(parameter => parameter.Group == Starts),
        ];
    }

    private IEnumerable<DialogParameter> Of(ComponentNode member)
    {
        DialogParameter Described(string name, string group, Modifier modifier) =>
            Entry(name, group, member.Description, modifier) with
            {
                Unit = Browsing.Unit(member),
                Min = Browsing.Attribute(member, "min"),
                Max = Browsing.Attribute(member, "max"),
                Choices =
                    member.Rank > 0
                        ? []
                        : member.Class.Primitive switch
                        {
                            EnumerationType choice =>
                            [
                                .. choice.Literals.Select(literal =>
                                    $"{Editing.ClassNames.Shortest(member.DeclaredClass, model)}.{literal}"
                                ),
                            ],
                            var other => other == PrimitiveType.Boolean ? Truths : [],
                        },
            };

        if (member.Variability == Variability.Parameter || member.Direction == Prefixes.Input)
        {
            var dialog = Graphic.Of(member.Syntax.Annotation?.Find("Dialog"));
            string group = string.Join(": ", new[] { dialog.Word("tab"), dialog.Word("group") }.OfType<string>());
            DialogParameter parameter = Described(
                member.Name,
                group != "" ? group
                    : member.Direction == Prefixes.Input ? "Inputs"
                    : "Parameters",
                member.Modifier
            );
            return
            [
                parameter.Default == "" ? parameter with { Default = Browsing.Attribute(member, "start") } : parameter,
            ];
        }

        return
            member.Variability == Variability.Constant
            || member.Class.Primitive != PrimitiveType.Real
            || member.Rank > 0
            || member.Modifier.ValueLayer is not null
            ? []
            :
            [
                Described($"{member.Name}.start", Starts, member.Class.Attributes.For("start")),
                Entry(
                    $"{member.Name}.fixed",
                    Starts,
                    "Whether that start is a condition, or only a guess",
                    member.Class.Attributes.For("fixed")
                ) with
                {
                    Choices = Truths,
                },
            ];
    }

    private DialogParameter Entry(string name, string group, string description, Modifier modifier)
    {
        ILookup<bool, ModifierLayer> isOwn = modifier
            .Layers.Where(layer => layer.Value is not null)
            .ToLookup(layer => ReferenceEquals(layer.Scope.Syntax, model.Syntax));
        ModifierLayer? own = isOwn[true].FirstOrDefault();
        return new DialogParameter(
            name,
            group,
            description,
            own?.Value!.Span.Text ?? "",
            isOwn[false].FirstOrDefault()?.Value!.Span.Text ?? "",
            own is null || own.SplitLevels < name.Split('.').Length
        );
    }
}
