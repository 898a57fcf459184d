using System.Globalization;

namespace EqSim.Live.Tests;

/// <summary>Draws a network of like members, and what happens to it within two seconds, from Elements.mo.</summary>
internal sealed class RandomChanges(int seed, bool isMechanical)
{
    private readonly Random random = new(seed);
    private readonly List<string> declarations = [];
    private readonly List<string> equations = [];

    private string Store => isMechanical ? "Mass" : Pick("Store", "Store", "Store", "WeakStore");

    private string Link =>
        isMechanical
            ? Pick("Conductor", "Damper", "RelativeDamper", "Cubic")
            : Pick("Conductor", "Conductor", "Cubic", "Coil");

    // Next to a node without a mass, a damper would have a state that nothing gives a value.
    private string Static => isMechanical ? Pick("Conductor", "Cubic") : Link;

    private string LinkWithModes => isMechanical ? Pick("Fuse", "Conductor") : Pick("Fuse", "FusedCoil", "Contact");

    /// <summary>Each member is tied to the one before.</summary>
    public string Chain()
    {
        Member(
            Pick(
                [Link, Store],
                [Link, Store],
                [Store, Link],
                [Static, Store, Static],
                [Static, Static, Store],
                ["Offset", Store]
            )
        );
        Population();
        Hub("head");
        equations.Add("for i in 2:size(m, 1) loop connect(m[i - 1].b, m[i].a); end for;");
        equations.Add("dynamic if size(m, 1) > 0 then connect(head.a, m[1].a); end if;");
        if (Chance(0.4))
        {
            Hub("tail");
            equations.Add("dynamic if size(m, 1) > 0 then connect(m[size(m, 1)].b, tail.a); end if;");
        }

        return Text();
    }

    /// <summary>The last member is tied to the first.</summary>
    public string Ring()
    {
        Member(Pick([Link, Store], [Store, Link], [Static, Store, Static]));
        Population();
        equations.Add("for i in 1:size(m, 1) - 1 loop connect(m[i].b, m[i + 1].a); end for;");
        equations.Add("dynamic if size(m, 1) > 1 then connect(m[size(m, 1)].b, m[1].a); end if;");
        return Text();
    }

    /// <summary>All members are on one node, or between two.</summary>
    public string Star()
    {
        Member(
            Pick([Store], [Store], [Link, Store], [Store, Link, Store], [LinkWithModes, Store], ["Offset", Store]),
            isHeld: true
        );
        Population();
        Hub("hub");
        equations.Add("for one in m loop connect(one.a, hub.a); end for;");
        if (Chance(0.3))
        {
            Hub("far");
            equations.Add("for one in m loop connect(one.b, far.a); end for;");
        }

        return Text();
    }

    /// <summary>The members are fixed, and have modes.</summary>
    public string Modes()
    {
        int count = random.Next(2, 6);
        string[] inside = isMechanical && Chance(0.5) ? [Link, Store, "Brake"] : [LinkWithModes, Store];
        Member(Chance(0.3) ? [Store] : inside);
        string Values(double least, double most) =>
            $"{{{string.Join(", ", Enumerable.Range(0, count).Select(_ => Number(least, most)))}}}";
        declarations.Add($"Member m[{count}](k = {Values(0.5, 2)}, x0 = {Values(-1, 1)}, at = {Values(0.1, 1.5)});");
        Hub("hub");
        equations.Add(
            Pick(
                $"for i in 1:{count} loop connect(hub.a, m[i].a); end for;",
                $"connect(hub.a, m[1].a); for i in 2:{count} loop connect(m[i - 1].b, m[i].a); end for;",
                $"for i in 1:{count} loop dynamic if time > 0.9*m[i].at then connect(hub.a, m[i].a); end if; end for;"
            )
        );
        return Text();
    }

    private string Text() => string.Join('\n', [.. declarations, "equation", .. equations]);

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    private string[] Pick(params string[][] choices) => choices[random.Next(choices.Length)];

    private bool Chance(double share) => random.NextDouble() < share;

    private string Number(double least, double most) =>
        (least + ((most - least) * random.NextDouble())).ToString("F3", CultureInfo.InvariantCulture);

    // A row of elements from a to b. One with a single port hangs on the node that has been reached.
    private void Member(string[] row, bool isHeld = false)
    {
        List<string> parts = [];
        List<string> connections = [];
        string node = "a";
        foreach (
            var (index, element) in (Chance(0.4) ? [.. row, Pick("Watch", "Watch", "Sampler", "Echo")] : row).Index()
        )
        {
            // A position that is neither given nor tied would depend on which states are chosen.
            bool isPlaced = element == "Mass" && !(node == "a" && isHeld) && row[Math.Max(0, index - 1)] != "Offset";
            string place = isPlaced ? ", s(start = x0/4, fixed = true)" : "";
            parts.Add($"Elements.{element} e{index}(k = k*{Number(0.5, 2)}, x0 = x0 + {index}/8, at = at{place});");
            connections.Add($"connect({node}, e{index}.a);");
            node = element is "Store" or "WeakStore" or "Mass" or "Watch" or "Sampler" or "Echo" or "Brake"
                ? node
                : $"e{index}.b";
        }

        declarations.Add(
            $"model Member parameter Real k = 1, x0 = 0, at = 9; Elements.Port a, b; {string.Join(' ', parts)}\n"
                + $"equation {string.Join(' ', connections)} connect({node}, b); end Member;"
        );
    }

    private void Hub(string name)
    {
        string element = Pick(Store, Store, isMechanical ? Store : "Drive", "Level");
        string place = element == "Mass" ? ", s(start = 0, fixed = true)" : "";
        declarations.Add($"Elements.{element} {name}(k = {Number(0.5, 2)}, x0 = {Number(-1, 1)}{place});");
        if (element == "Store" && Chance(0.4))
        {
            equations.Add($"when time > 1.1 then reinit({name}.e, 0.7); end when;");
        }

        if (!isMechanical && element != "Level" && Chance(0.3))
        {
            declarations.Add(
                $"dynamic Elements.Store {name}Extra(x0 = 2) if time > {Pick("0.7", "1.1")} and time < 1.5;"
            );
            equations.Add($"connect({name}Extra.a, {name}.a);");
        }
    }

    // Changes lie on a coarse grid, so that some come together.
    private void Population()
    {
        declarations.Add("dynamic Member m[:];");
        string Create() => $"create m(k = {Number(0.5, 2)}, x0 = {Number(-1, 1)}, at = time + {Number(0.1, 0.9)});";
        int size = random.Next(5);
        equations.Add(
            $"when initial() then {string.Concat(Enumerable.Range(0, size).Select(_ => Create()))} end when;"
        );
        for (int tick = 1; tick < 19; tick += 2)
        {
            bool removes = size > 0 && Chance(0.3);
            string removal = removes ? $"remove m[{Pick(1, size, size, random.Next(1, size + 1))}];" : "";
            int created = Pick(0, 1, 1, 2) - (removes ? 1 : 0);
            string creations = string.Concat(Enumerable.Range(0, Math.Max(0, created)).Select(_ => Create()));
            size += Math.Max(0, created) - (removes ? 1 : 0);
            equations.Add($"when time > {tick / 10}.{tick % 10} then {removal} {creations} end when;");
        }
    }
}
