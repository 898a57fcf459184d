using EqSim.Equations;

namespace EqSim.Language.Conversion;

/// <summary>A call of <c>convertClass</c> or <c>convertElement</c>.</summary>
/// <param name="Kept">How many parts of the old full name are those of the element's class; 0 for a class.</param>
/// <param name="NewName">What takes the place of the other parts.</param>
internal sealed record RenamingRule(int Kept, string[] NewName, SourceSpan Span);

/// <summary>A call of <c>convertClassIf</c>.</summary>
internal sealed record ClassChoice(string Element, string Value, string[] NewClass);

/// <summary>
/// All that a script says about one full name of the old library. Its elements and classes lie below it.
/// </summary>
internal sealed class RuleNode
{
    public Dictionary<string, RuleNode> Children { get; } = [];

    /// <summary>More than one if the script contradicts itself.</summary>
    public List<RenamingRule> Renamings { get; } = [];

    public List<ClassChoice> Choices { get; } = [];

    public List<ModifierConversion> Modifiers { get; } = [];

    /// <summary>
    /// For the modifiers of elements that leave their component, as when <c>a.b</c> becomes <c>c</c>.
    /// </summary>
    public List<ModifierConversion> Moves { get; } = [];

    public string? Message { get; set; }

    /// <summary>The name that a modifier of this element gets, which the script does not give to the element.</summary>
    public string? ModifierName { get; set; }

    public RuleNode? Find(IEnumerable<string> path) =>
        path.Aggregate((RuleNode?)this, (node, part) => node?.Children.GetValueOrDefault(part));

    public RuleNode Make(IEnumerable<string> path) =>
        path.Aggregate(this, (node, part) =>
            node.Children.TryGetValue(part, out RuleNode? child) ? child : node.Children[part] = new RuleNode()
        );
}
