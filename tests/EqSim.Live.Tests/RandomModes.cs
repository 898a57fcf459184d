using System.Globalization;

namespace EqSim.Live.Tests;

/// <summary>
/// Draws like cells, each a small network of Elements.mo whose elements have modes, come and go, or are connected only
/// for a while. The cells are an array or a population.
/// </summary>
internal sealed class RandomModes(int seed, bool isMechanical)
{
    private readonly Random random = new(seed);
    private readonly List<string> parts = [];
    private readonly List<string> connections = [];

    private string Store => isMechanical ? "Mass" : "Store";

    // Masses that are joined straight on mostly differ in their positions.
    private string Port => Chance(isMechanical ? 0.1 : 0.7) ? "a" : "c";

    /// <summary>The cells are an array, on one node, in a chain or apart.</summary>
    public string Array()
    {
        int count = random.Next(5, 8);
        string Values(double least, double most) =>
            $"{{{Number(least, (least + most) / 2)} + i*{Number(0, (most - least) / 2 / count)} for i in 1:{count}}}";
        string links = Pick(
            "",
            $"for i in 1:{count} loop connect(hub.a, m[i].{(Chance(0.1) ? "a" : "c")}); end for;",
            $"for i in 1:{count} loop dynamic if time > 1.13*m[i].at then connect(hub.a, m[i].{Port}); end if; end for;",
            $"connect(hub.a, m[1].c); for i in 2:{count} loop connect(m[i - 1].b, m[i].c); end for;"
        );
        return $"{Cell()}\nCell m[{count}](k = {Values(0.5, 2)}, x0 = {Values(-1, 1)}, at = {Values(0.1, 1.3)});\n{Hub()}\nequation {links}";
    }

    /// <summary>The cells are members, on one node, in a chain or apart.</summary>
    public string Population()
    {
        string Create() =>
            $"create m(k = {Number(0.5, 2)}, x0 = {Number(-1, 1)}, at = time {Pick("+ 0.2", "- 0.05", "+ " + Number(0.1, 0.6))});";
        string links = Pick(
            "",
            $"for one in m loop connect(hub.a, one.{Port}); end for;",
            "for i in 2:size(m, 1) loop connect(m[i - 1].b, m[i].c); end for;",
            $"for i in 2:size(m, 1) loop dynamic if time > m[{Pick("i", "i - 1")}].at + 0.11 then connect(m[i - 1].b, m[i].{Port}); end if; end for;",
            $"for one in m loop dynamic if time > 1.13*one.at then connect(hub.a, one.{Port}); end if; end for;"
        );
        string switched = Chance(0.3)
            ? "Real lag; equation dynamic if time < 0.7 then lag = delay(time, 0.1); else lag = 0; end if;"
            : "equation";
        return $"""
            {Cell()}
            dynamic Cell m[:];
            {Hub()}
            {switched} {links}
            when initial() then {Create()} end when;
            when time > 0.3 then {Create()} {Create()} end when;
            when time > 0.5 then {Create()} end when;
            when time > 0.9 then remove m[{random.Next(1, 5)}]; {Create()} end when;
            """;
    }

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    private bool Chance(double share) => random.NextDouble() < share;

    private string Number(double least, double most) =>
        (least + ((most - least) * random.NextDouble())).ToString("F4", CultureInfo.InvariantCulture);

    private string Hub()
    {
        string element = Pick(Store, Store, "Drive", "Level");
        return $"Elements.{element} hub(k = {Number(0.5, 2)}, x0 = {Number(-1, 1)}{(element == "Mass" ? ", s(start = 0, fixed = true)" : "")});";
    }

    // Some conditions are alike, so that changes come together.
    private string Condition() =>
        Pick(
            "time > at",
            "time < at",
            "time > at and time < at + 0.3",
            "time < at or time > at + 0.3",
            $"time > at + {Number(0, 0.4)}"
        );

    // The nodes are held by a store or a leak. The ports a and b are the first and the last, and c leads to a through a
    // conductor.
    private string Cell()
    {
        int nodes = random.Next(2, 4);
        bool[] hasStore = [.. Enumerable.Range(1, nodes).Select(node => Chance(node == 1 ? 0.5 : 0.85))];
        for (int node = 1; node <= nodes; node++)
        {
            Add($"n{node}", hasStore[node - 1] ? Store : "Leak", "");
        }

        for (int node = 2; node <= nodes; node++)
        {
            Attach($"l{node}", Link(), $"n{node - 1}.a", $"n{node}.a");
        }

        for (int i = random.Next(3); i > 0; i--)
        {
            string shunt = Pick(
                Store,
                "Leak",
                "Watch",
                "Counter",
                isMechanical ? "Brake" : Pick("WeakStore", "Limiter")
            );
            int node = random.Next(1, nodes + 1);

            // A position that is neither given nor tied would depend on which states are chosen.
            Attach($"s{i}", shunt == "Mass" && !hasStore[node - 1] ? "Leak" : shunt, $"n{node}.a", null);
        }

        return $"model Cell parameter Real k = 1, x0 = 0, at = 9; Elements.Port a, b, c; Elements.Conductor lead;\n{string.Join('\n', parts)}\n"
            + $"equation connect(a, n1.a); connect(c, lead.a); connect(lead.b, n1.a); connect(b, n{nodes}.a);\n{string.Join('\n', connections)}\nend Cell;";
    }

    private string Link() =>
        isMechanical
            ? Pick("Conductor", "Damper", "RelativeDamper", "Fuse", "Clutch", "Clutch", "Lock", "Gearbox")
            : Pick("Conductor", "Cubic", "Coil", "Fuse", "FusedCoil", "Breaker", "Breaker", "Wire", "Valve");

    // Such an element does not determine the potential of a port that nothing is connected to.
    private static bool MayFloat(string element) =>
        element is "Fuse" or "FusedCoil" or "Breaker" or "Clutch" or "Gearbox" or "Valve" or "Watch";

    private void Add(string name, string element, string condition)
    {
        string place = element == "Mass" ? $", s(start = {Pick("0", "x0/4")}, fixed = true)" : "";
        string declaration =
            $"Elements.{element} {name}(k = k*{Number(0.5, 2)}, x0 = x0 + {Number(0, 1)}, at = at + {Pick("0", Number(0, 0.3))}{place})";
        parts.Add(condition == "" ? $"{declaration};" : $"dynamic {declaration} if {condition};");
    }

    // An element that would be a constraint from the start comes later.
    private void Attach(string name, string element, string first, string? second)
    {
        bool isRigid = element is "Wire" or "Lock" or "Store" or "WeakStore" or "Mass";
        string condition = isRigid ? Pick("time > at", "time > at and time < at + 0.3") : Condition();
        string joined = $"connect({first}, {name}.a);";
        int way =
            element == "Mass" && Chance(0.8)
                ? -1
                : random.Next(isRigid ? 1 : -1, MayFloat(element) && Chance(0.9) ? 2 : 3);
        if (way < 0 && element == "Mass")
        {
            parts.Add($"dynamic Elements.Flywheel {name}(k = k, x0 = x0) if {condition};");
        }
        else
        {
            Add(name, element, way == 1 || element == "Lock" ? condition : "");
        }

        connections.Add(way == 2 && element != "Lock" ? $"dynamic if {condition} then {joined} end if;" : joined);
        connections.AddRange(second is null ? [] : [$"connect({name}.b, {second});"]);
    }
}
