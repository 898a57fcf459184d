using EqSim.Language;

namespace EqSim.Benchmarks;

/// <summary>
/// Times the edits of a live ladder of resistors and capacitors, small and large. A reading after an edit makes the
/// run take it up in an event, which evaluates the model.
/// </summary>
internal static class LiveEdits
{
    private const int Rounds = 300;

    private const string Ladder = """
        model Ladder
          import EqSim.Electrical.*;
          parameter Integer n = SIZE;
          Ground ground;
          Capacitor c[n](C = {2 + sin(k) for k in 1:n}, v(start = {cos(k) for k in 1:n}, each fixed = true));
          Resistor r[n - 1](R = {2 + cos(k) for k in 1:n - 1});
        equation
          for k in 1:n loop connect(c[k].n, ground.p); end for;
          for k in 1:n - 1 loop
            connect(r[k].p, c[k].p);
            connect(r[k].n, c[k + 1].p);
          end for;
        end Ladder;
        """;

    public static void Run(string[] sizes)
    {
        int small = sizes.Length > 0 ? int.Parse(sizes[0], null) : 100;
        int large = sizes.Length > 1 ? int.Parse(sizes[1], null) : 10_000;
        Console.WriteLine($"system        edit                                    among {small}  among {large}  ratio");
        foreach (bool isDeclared in new[] { false, true })
        {
            Time(small, isDeclared);
            var few = Time(small, isDeclared);
            var many = Time(large, isDeclared);
            foreach (var ((edit, amongFew), (_, amongMany)) in few.Zip(many))
            {
                Console.WriteLine(
                    $"{(isDeclared ? "a model" : "added"), -12}  {edit, -38} {1e6 * amongFew, 8:F0} µs  {1e6 * amongMany, 8:F0} µs  {amongMany / amongFew, 5:F1}"
                );
            }
        }
    }

    private static List<(string Edit, double Seconds)> Time(int components, bool isDeclared)
    {
        int sections = components / 2;
        var library = ModelLibrary.FromTexts(
            new Dictionary<string, string> { ["Ladder.mo"] = Ladder.Replace("SIZE", $"{sections}") }
        );
        var options = new SimulationOptions { StopTime = 1e6 };
        using var system = new LiveSystem(library, isDeclared ? "Ladder" : null, options);
        string Capacitor(int k) => isDeclared ? $"c[{k}]" : $"c{k}";
        double start = Clock.Seconds(() =>
        {
            Build(system, isDeclared ? 0 : sections);
            system.Simulation.AdvanceTo(1);
        });
        var random = new Random(1);
        string AnyNode() => Capacitor(random.Next(1, sections + 1)) + ".p";
        Dictionary<string, List<(double Calls, double WithEffect)>> times = [];
        void Timed(string edit, Action make)
        {
            double calls = Clock.Seconds(make);
            double effect = Clock.Seconds(() => _ = system.Simulation[Capacitor(1) + ".v"]);
            times.TryAdd(edit, []);
            times[edit].Add((calls, calls + effect));
        }

        for (int round = 0; round < Rounds; round++)
        {
            var (from, to, elsewhere) = (AnyNode(), AnyNode(), AnyNode());
            Timed("add and connect", () =>
            {
                system.Add("extra", "EqSim.Electrical.Resistor", ("R", 1 + random.NextDouble()));
                system.Connect("extra.p", from);
                system.Connect("extra.n", to);
            });
            Timed("set", () => system.Set("extra.R", 1 + random.NextDouble()));
            Timed("move an end", () =>
            {
                system.Disconnect("extra.n", to);
                system.Connect("extra.n", elsewhere);
            });
            Timed("remove", () =>
            {
                system.Disconnect("extra.p", from);
                system.Disconnect("extra.n", elsewhere);
                system.Remove("extra");
            });
            Timed("no edit: a state is set", () => system.Simulation[Capacitor(2) + ".v"] = random.NextDouble());
            system.Simulation.AdvanceTo(system.Simulation.Time + 0.1);
        }

        static double Median(IEnumerable<double> seconds) => seconds.Order().ElementAt(Rounds / 2);
        return
        [
            ("building and starting", start),
            .. times.Select(edit => (edit.Key, Median(edit.Value.Select(time => time.Calls)))),
            .. times.Select(edit => (edit.Key + ", and a reading", Median(edit.Value.Select(time => time.WithEffect)))),
        ];
    }

    private static void Build(LiveSystem system, int sections)
    {
        for (int k = 1; k <= sections; k++)
        {
            if (k == 1)
            {
                system.Add("ground", "EqSim.Electrical.Ground");
            }

            system.Add(
                $"c{k}",
                "EqSim.Electrical.Capacitor",
                ("C", 2 + Math.Sin(k)),
                ("v.start", Math.Cos(k)),
                ("v.fixed", true)
            );
            system.Connect($"c{k}.n", "ground.p");
            if (k > 1)
            {
                system.Add($"r{k}", "EqSim.Electrical.Resistor", ("R", 2 + Math.Cos(k)));
                system.Connect($"r{k}.p", $"c{k - 1}.p");
                system.Connect($"r{k}.n", $"c{k}.p");
            }
        }
    }
}
