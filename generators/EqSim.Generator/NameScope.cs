using EqSim.CodeGen;

namespace EqSim.Generator;

/// <summary>
/// Gives each Modelica name in one C# scope an identifier of its own, by adding underscores to one that is taken.
/// </summary>
internal sealed class NameScope(IEnumerable<string> reserved)
{
    private readonly HashSet<string> taken = [.. reserved.Select(name => name.TrimStart('@'))];

    public string Take(string name)
    {
        string identifier = CSharpText.Identifier(name.Trim('\''));

        // A property x also takes the names get_x and set_x.
        identifier =
            identifier.StartsWith("get_", StringComparison.Ordinal)
            || identifier.StartsWith("set_", StringComparison.Ordinal)
                ? "_" + identifier
                : identifier;
        while (!taken.Add(identifier.TrimStart('@')))
        {
            identifier += "_";
        }

        return identifier;
    }
}
