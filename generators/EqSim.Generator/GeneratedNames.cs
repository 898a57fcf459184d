namespace EqSim.Generator;

/// <param name="Namespace">Empty for the global one.</param>
internal sealed record ClassName(string Namespace, string Name, string FileName);

/// <summary>
/// Turns packages into namespaces and models into classes, so that none hides another or what generated code needs.
/// </summary>
internal sealed class GeneratedNames
{
    private static readonly string[] ReservedGlobally = ["System", "Microsoft", "EqSim", "Program"];

    private readonly Dictionary<string, NameScope> scopes = [];
    private readonly Dictionary<string, string> packages = [];
    private readonly HashSet<string> files = new(StringComparer.OrdinalIgnoreCase);

    public ClassName Choose(string model)
    {
        List<string> parts = [.. MemberTree.Split(model).Select(part => part.Name)];
        string space = "";
        foreach (string package in parts.Take(parts.Count - 1))
        {
            string key = $"{space} {package}";
            if (!packages.TryGetValue(key, out string? inner))
            {
                inner = (space.Length == 0 ? "" : space + ".") + ScopeOf(space).Take(package);
                packages[key] = inner;
            }

            space = inner;
        }

        // A member may not have its class's name.
        string own = parts[parts.Count - 1];
        string name = ScopeOf(space).Take(ModelClassWriter.OwnMembers.Contains(own) ? own + "_" : own);
        string file = $"{space}.{name}".TrimStart('.').Replace("@", "");
        while (!files.Add(file))
        {
            file += "_";
        }

        return new ClassName(space, name, file + ".g.cs");
    }

    private NameScope ScopeOf(string space)
    {
        if (!scopes.TryGetValue(space, out NameScope? scope))
        {
            scope = new NameScope(space.Length == 0 ? ReservedGlobally : []);
            scopes[space] = scope;
        }

        return scope;
    }
}
