using EqSim.Equations;

namespace EqSim.Language.Connections;

/// <summary>
/// <c>Connections.uniqueRoot</c>, with which libraries of state graphs check their structure. It is not in the
/// specification, but other tools have it.
/// </summary>
internal sealed class UniqueRoots
{
    private readonly List<(int Node, string Name, string? Message, Origin Origin)> roots = [];

    public void Add(int node, string name, string? message, Origin origin) => roots.Add((node, name, message, origin));

    public void Check(DisjointSets parts)
    {
        Dictionary<int, string> rootOfPart = [];
        foreach (var (node, name, message, origin) in roots)
        {
            if (!rootOfPart.TryAdd(parts.Find(node), name))
            {
                throw new EqSimException(
                    SemanticCodes.InvalidConnectionGraph,
                    $"'{name}' and '{rootOfPart[parts.Find(node)]}' are connected, but each must be the only root.",
                    origin,
                    message?.Trim() ?? "Remove a root, or a connection between the two."
                );
            }
        }
    }
}
