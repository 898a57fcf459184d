using EqSim.Language.Classes;
using EqSim.Language.Connections;

namespace EqSim.Tooling.Diagrams;

/// <summary>
/// Numbers the kinds of connector in a diagram, so that an editor can refuse a connection without asking again. Sizes
/// are left to the translation.
/// </summary>
internal sealed class PortKinds
{
    private readonly Dictionary<(string, Language.Syntax.Prefixes, bool?), int> numbers = [];
    private readonly List<(ComponentNode Connector, bool Gives)> samples = [];

    public int Of(ComponentNode connector, bool gives)
    {
        var key = (connector.DeclaredClass.FullName, connector.Direction, connector.IsPort ? gives : (bool?)null);
        if (numbers.TryAdd(key, samples.Count))
        {
            samples.Add((connector, gives));
        }

        return numbers[key];
    }

    public string?[][] Mismatches() =>
        [
            .. samples.Select(left =>
                samples
                    .Select(right =>
                        left.Connector.IsPort != right.Connector.IsPort ? "only one is a message port"
                        : !left.Connector.IsPort ? WhyNot(left.Connector, right.Connector)
                        : left.Gives == right.Gives ? $"both {(left.Gives ? "send" : "receive")} messages"
                        : WhyNot(left.Connector, right.Connector) is null ? null
                        : $"one carries {left.Connector.Class.Name} and the other {right.Connector.Class.Name}"
                    )
                    .ToArray()
            ),
        ];

    // A bus takes any signal, under a name of its own.
    private static string? WhyNot(ComponentNode left, ComponentNode right) =>
        left.Class.IsExpandable || right.Class.IsExpandable
            ? null
            : ConnectorMatch.WhyNot(left, right)
                ?? (
                    left.IsPrimitive
                        ? null
                        : left
                            .Class.Components.Select(part => WhyNot(part, (ComponentNode)right.Class.Find(part.Name)!))
                            .FirstOrDefault(reason => reason is not null)
                );
}
