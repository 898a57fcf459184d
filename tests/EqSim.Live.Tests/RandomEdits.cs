namespace EqSim.Live.Tests;

/// <summary>Draws the edits of a live network, each of which can be made in several systems.</summary>
internal sealed class RandomEdits(int seed, bool isMechanical)
{
    private readonly Random random = new(seed);
    private readonly List<List<string>> nodes = [];
    private readonly List<(string Name, string[] Connectors)> links = [];
    private readonly List<Action<LiveSystem>> batch = [];
    private int made;

    public List<string> Log { get; } = [];

    private string Store => isMechanical ? "Mass" : Pick("Store", "Store", "WeakStore");

    private string Link =>
        isMechanical
            ? Pick("Conductor", "Conductor", "Damper", "RelativeDamper", "Cubic", "Fuse")
            : Pick("Conductor", "Conductor", "Conductor", "Cubic", "Coil", "Rectifier", "Fuse", "FusedCoil");

    public List<Action<LiveSystem>> First()
    {
        for (int i = 0; i < 4; i++)
        {
            AddNode(Store);
        }

        for (int i = 0; i < 4; i++)
        {
            AddLink();
        }

        return Take();
    }

    public List<Action<LiveSystem>> Next()
    {
        for (int count = random.Next(1, 3); count > 0; count--)
        {
            Action edit = Pick<Action>(
                AddLink,
                AddLink,
                AddShunt,
                AddShunt,
                AddBranch,
                Remove,
                Remove,
                Retune,
                Rewire,
                Insert
            );
            edit();
        }

        return Take();
    }

    private List<Action<LiveSystem>> Take()
    {
        List<Action<LiveSystem>> taken = [.. batch];
        batch.Clear();
        return taken;
    }

    private T Pick<T>(params IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];

    private double Number(double least, double most) => Math.Round(least + ((most - least) * random.NextDouble()), 3);

    private void Do(string text, Action<LiveSystem> edit)
    {
        Log.Add(text);
        batch.Add(edit);
    }

    private string Add(string element, params (string, object)[] more)
    {
        string name = $"{element.ToLowerInvariant()}{++made}";
        (string, object)[] values =
        [
            ("k", Number(0.5, 2)),
            ("x0", Number(0.1, 1)),
            ("at", Number(0.1, 2) + 0.0005),
            .. more,
        ];
        Do($"add {name}", system => system.Add(name, "Elements." + element, values));
        return name;
    }

    private void Join(string connector, List<string> node)
    {
        string other = Pick<string>(node);
        node.Add(connector);
        Do($"connect({connector}, {other})", system => system.Connect(connector, other));
    }

    private void Part(string connector)
    {
        if (nodes.Find(node => node.Contains(connector)) is not { } node)
        {
            return;
        }

        node.Remove(connector);
        if (node is [var other, ..])
        {
            Do($"disconnect({connector}, {other})", system => system.Disconnect(connector, other));
        }

        nodes.RemoveAll(left => left.Count == 0);
    }

    private void AddNode(string element)
    {
        string name = element == "Mass" ? Add(element, ("s.start", Number(-1, 1)), ("s.fixed", true)) : Add(element);
        nodes.Add([name + ".a"]);
    }

    private void AddLink() => AddLink(Link, Pick<List<string>>(nodes));

    private void AddLink(string element, List<string> from)
    {
        List<string> to = Pick<List<string>>([.. nodes.Where(node => node != from)]);

        // At a node without a mass, a new damper would have a state that nothing gives a value.
        static bool HasMass(List<string> node) => node[0].StartsWith("mass", StringComparison.Ordinal);
        bool isUndetermined = element.EndsWith("Damper", StringComparison.Ordinal) && !(HasMass(from) && HasMass(to));
        string name = Add(isUndetermined ? "Conductor" : element);
        Join(name + ".a", from);
        Join(name + ".b", to);
        links.Add((name, [name + ".a", name + ".b"]));
    }

    private void AddShunt()
    {
        string name = Add(Pick(isMechanical ? "Mass" : "Store", "Leak", "Drive", "Watch", "Sampler", "Echo"));
        Join(name + ".a", Pick<List<string>>(nodes));
        links.Add((name, [name + ".a"]));
    }

    private void AddBranch()
    {
        AddNode(Pick(Store, Store, "Leak", "Level"));
        AddLink(nodes[^1][0].StartsWith("leak", StringComparison.Ordinal) ? "Conductor" : Link, nodes[^1]);
    }

    private void Remove()
    {
        if (links.Count > 0)
        {
            var link = Pick<(string Name, string[] Connectors)>(links);
            links.Remove(link);
            Array.ForEach(link.Connectors, Part);
            Do($"remove {link.Name}", system => system.Remove(link.Name));
        }
    }

    private void Retune()
    {
        string name = Pick<string>(Pick<List<string>>(nodes)).Split('.')[0];
        double value = Number(0.5, 2);
        Do($"set {name}.k", system => system.Set(name + ".k", value));
    }

    // One end comes loose, and may go elsewhere.
    private void Rewire()
    {
        if (links.FindAll(link => link.Connectors.Length == 2) is [_, ..] series)
        {
            string end = Pick<(string Name, string[] Connectors)>(series).Connectors[1];
            Part(end);
            if (random.Next(2) == 0)
            {
                Join(end, Pick<List<string>>(nodes));
            }
        }
    }

    // A conductor goes between another and its node, which makes a node without a store.
    private void Insert()
    {
        if (links.FindAll(link => link.Name.StartsWith("conductor", StringComparison.Ordinal)) is [_, ..] series)
        {
            string end = Pick<(string Name, string[] Connectors)>(series).Connectors[1];
            Part(end);
            nodes.Add([end]);
            AddLink("Conductor", nodes[^1]);
        }
    }
}
