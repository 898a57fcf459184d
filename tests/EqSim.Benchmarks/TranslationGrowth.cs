namespace EqSim.Benchmarks;

/// <summary>How translation grows with an array, and what it costs to declare the same components one by one.</summary>
internal static class TranslationGrowth
{
    public static void Run(string[] _)
    {
        Console.WriteLine("Rod                        seconds     MiB  lines of C#");
        Outcome small = Measure("n = 10,000", verb => Rod(verb, 10_000));
        Outcome large = Measure("n = 100,000", verb => Rod(verb, 100_000));
        Console.WriteLine($"ten times the size takes {large.Seconds / small.Seconds:F1} times the time");
        using var scratch = new Scratch();
        foreach (int cells in (int[])[5000, 10_000])
        {
            string path = scratch.PathOf("Declared.mo");
            File.WriteAllLines(path, DeclaredOneByOne(cells));
            Outcome array = cells == 10_000 ? small : Measure($"n = {cells:N0}", verb => Rod(verb, cells));
            Outcome declared = Measure($"{2 * cells:N0} declarations", verb =>
                Command.Tool(verb, Workloads.Models, path, "--model", "Declared")
            );
            Console.WriteLine(
                $"{2 * cells:N0} declared components take {declared.Seconds / array.Seconds:F1} times as long as their arrays"
            );
        }
    }

    private static Command Rod(string verb, int cells) => Workloads.Tool(verb, "Rod").And("--set", $"n={cells}");

    private static Outcome Measure(string label, Func<string, Command> tool)
    {
        Outcome best = tool("check").Best(3);
        int lines = tool("explain").And("--code").Run().Output.Count('\n');
        Console.WriteLine($"{label, -25}{best.Seconds, 9:F2}{best.Mebibytes, 8:F0}{lines, 13}");
        return best;
    }

    private static IEnumerable<string> DeclaredOneByOne(int cells)
    {
        IEnumerable<int> numbers = Enumerable.Range(1, cells);
        return
        [
            $"model Declared import Benchmarks.Thermal; parameter Integer n = {cells}; Thermal.Heater heater;",
            .. numbers.Select(number =>
                $"Thermal.Cell cell{number}(C = 1/n, emission = 1e-9/n); Thermal.Conductor link{number}(G = 0.1*n);"
            ),
            $"output Real y1 = cell{cells / 10}.T, y2 = cell{cells}.T;",
            "equation connect(heater.port, link1.a);",
            .. numbers.Select(number => $"connect(link{number}.b, cell{number}.port);"),
            .. numbers.Skip(1).Select(number => $"connect(cell{number - 1}.port, link{number}.a);"),
            "end Declared;",
        ];
    }
}
