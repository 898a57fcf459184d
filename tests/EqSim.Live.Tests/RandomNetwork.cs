using System.Globalization;
using EqSim.Causality;
using EqSim.Compiler;
using EqSim.Language;

namespace EqSim.Live.Tests;

/// <summary>
/// Grounded capacitors joined by resistors, or masses joined by springs, edited at random and written out as plain
/// text.
/// </summary>
internal sealed class RandomNetwork : IDisposable
{
    private readonly LiveSystem system = new(Models.Library(), null, Models.Until(10));
    private readonly Dictionary<string, double> stores = [];
    private readonly Dictionary<string, (string From, string To, double Value)> links = [];
    private readonly Random random;
    private readonly bool isMechanical;
    private readonly (string Store, string Capacity, string Link, string Strength, string[] States) kind;
    private int made;

    public RandomNetwork(Random random, bool isMechanical)
    {
        this.random = random;
        this.isMechanical = isMechanical;
        kind = isMechanical
            ? ("Parts.Mass", "m", "Parts.Spring", "c", ["s", "v"])
            : ("Parts.Capacitor", "C", "Parts.Resistor", "R", ["v"]);
        system.Add("ground", "Parts.Ground");
        AddStore();
        AddStore();
    }

    public Simulation Run => system.Simulation;

    public Dictionary<string, double> States() =>
        stores
            .Keys.SelectMany(store => kind.States.Select(state => $"{store}.{state}"))
            .ToDictionary(name => name, name => Run[name]);

    public void Edit()
    {
        string[] idle =
        [
            .. stores.Keys.Where(store => !links.Values.Any(link => link.From == store || link.To == store)),
        ];
        switch (random.Next(7))
        {
            case 0:
                AddStore();
                break;
            case 1 when links.Count > 0:
                RemoveLink(Pick(links.Keys));
                break;
            case 2 when links.Count > 0:
                string link = Pick(links.Keys);
                links[link] = links[link] with { Value = Positive() };
                system.Set($"{link}.{kind.Strength}", links[link].Value);
                break;
            case 3 when idle.Length > 0 && stores.Count > 2:
                RemoveStore(Pick(idle));
                break;
            default:
                AddLink();
                break;
        }
    }

    public Simulation CompiledAfresh()
    {
        static string Text(double value) => value.ToString("R", CultureInfo.InvariantCulture);
        string[] lines =
        [
            "Parts.Ground ground;",
            .. stores.Select(store =>
                $"{kind.Store} {store.Key}({kind.Capacity} = {Text(store.Value)}"
                + string.Concat(
                    kind.States.Select(state => $", {state}(fixed = true, start = {Text(Run[$"{store.Key}.{state}"])})")
                )
                + ");"
            ),
            .. links.Select(link => $"{kind.Link} {link.Key}({kind.Strength} = {Text(link.Value.Value)});"),
            "equation",
            .. stores.Keys.Where(_ => !isMechanical).Select(store => $"connect({store}.n, ground.p);"),
            .. links.Select(link =>
                $"connect({link.Key}.p, {link.Value.From}.p); connect({link.Key}.n, {link.Value.To}.p);"
            ),
        ];
        PlannedModel translation = new ModelCompilation(
            Models.Library(string.Join('\n', lines)),
            "M",
            new FlattenOptions()
        ).Planned.OrThrow();
        return new Simulation(new ModelProgram(translation.Plan, translation.Functions));
    }

    public void Dispose() => system.Dispose();

    private string Pick(IEnumerable<string> names) => names.ElementAt(random.Next(names.Count()));

    private double Positive() => 0.5 + random.NextDouble();

    private void AddStore()
    {
        string name = $"store{++made}";
        system.Add(
            name,
            kind.Store,
            [
                (kind.Capacity, stores[name] = Positive()),
                .. kind.States.Select(state => ($"{state}.start", (object)Positive())),
            ]
        );
        if (!isMechanical)
        {
            system.Connect(name + ".n", "ground.p");
        }
    }

    private void RemoveStore(string name)
    {
        if (!isMechanical)
        {
            system.Disconnect(name + ".n", "ground.p");
        }

        system.Remove(name);
        stores.Remove(name);
    }

    private void AddLink()
    {
        string name = $"link{++made}";
        string from = Pick(stores.Keys);
        string to = Pick(stores.Keys.Except([from]));
        links[name] = (from, to, Positive());
        system.Add(name, kind.Link, (kind.Strength, links[name].Value));
        system.Connect(name + ".p", from + ".p");
        system.Connect(name + ".n", to + ".p");
    }

    private void RemoveLink(string name)
    {
        system.Disconnect(name + ".p", links[name].From + ".p");
        system.Disconnect(name + ".n", links[name].To + ".p");
        system.Remove(name);
        links.Remove(name);
    }
}
