namespace EqSim.Benchmarks;

/// <summary>
/// How translation grows with an array, as sets and as scalars, and what it costs to declare the same components one by
/// one. Times are those of whole processes of <c>eqsim check</c>.
/// </summary>
internal static class TranslationGrowth
{
    private const int Runs = 3;
    private const double MostSeconds = 10;
    private const int DeclaredCells = 10_000;

    public static void Run(string[] words)
    {
        Command Pipe(string verb) => Command.Tool(verb, Workloads.Growth, "-L", words[0], "--model", "Growth.Pipe");
        Command servers = Command.Tool("check", Workloads.Beside("Queues.mo"), "--model", "Queues.MM1");
        Console.WriteLine($"{"", -34}{"sets", 18}{"ratio", 7}{"scalars", 18}{"ratio", 7}");
        Grow("Pipe", Pipe("check"), "n", [1000, 30_000, 1_000_000]);
        Grow("Rod", Workloads.Tool("check", "Rod"), "n", [1000, 30_000, 1_000_000]);
        Grow("Plate", Workloads.Tool("check", "Plate"), "n", [32, 170, 1000]);
        Grow("Chain", Workloads.Tool("check", "Chain"), "n", [500, 15_000, 500_000]);
        Grow("Servers", servers, "idle", [100, 3000, 100_000]);
        SimulateAMillion(Pipe("simulate"));
        CompareDeclared();
    }

    // The last size is beyond the reach of scalars.
    private static void Grow(string name, Command check, string parameter, int[] sizes)
    {
        Command At(int size) => check.And("--set", $"{parameter}={size}");
        Outcome[] sets =
        [
            .. sizes
                .Select(size => At(size).BestWithin(Runs, MostSeconds))
                .TakeWhile(outcome => outcome is not null)
                .OfType<Outcome>(),
        ];
        Outcome[] scalars = [At(sizes[0]).AsScalars().Best(Runs), At(sizes[1]).AsScalars().Run()];
        static string Figures(Outcome[] outcomes, int row) =>
            row < outcomes.Length
                ? $"{outcomes[row].Seconds, 7:F2} s{outcomes[row].Mebibytes, 5:F0} MiB{outcomes[row].Seconds / outcomes[0].Seconds, 7:F2}"
                : "";
        for (int row = 0; row < sizes.Length; row++)
        {
            Console.WriteLine(
                $"{$"{name}, {parameter} = {sizes[row]:N0}", -34}{Figures(sets, row)}{Figures(scalars, row)}"
            );
        }
    }

    private static void SimulateAMillion(Command simulate)
    {
        using var scratch = new Scratch();
        Outcome outcome = simulate.And("--set", "n=1000000", "-o", scratch.PathOf("result.csv")).Run();
        Console.WriteLine(
            $"simulating Pipe with n = 1,000,000 takes {outcome.Seconds:F1} s and {outcome.Mebibytes:F0} MiB"
        );
    }

    private static void CompareDeclared()
    {
        using var scratch = new Scratch();
        string path = scratch.PathOf("Declared.mo");
        File.WriteAllLines(path, DeclaredOneByOne(DeclaredCells));
        Console.WriteLine("Rod                        seconds     MiB  lines of C#");
        Measure($"n = {DeclaredCells:N0}", verb => Workloads.Tool(verb, "Rod").And("--set", $"n={DeclaredCells}"));
        Measure($"{2 * DeclaredCells:N0} declarations", verb =>
            Command.Tool(verb, Workloads.Models, path, "--model", "Declared")
        );
    }

    private static void Measure(string label, Func<string, Command> tool)
    {
        Outcome best = tool("check").Best(Runs);
        int lines = tool("explain").And("--code").Run().Output.Count('\n');
        Console.WriteLine($"{label, -25}{best.Seconds, 9:F2}{best.Mebibytes, 8:F0}{lines, 13}");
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
