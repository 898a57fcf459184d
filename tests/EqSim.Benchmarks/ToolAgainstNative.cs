namespace EqSim.Benchmarks;

/// <summary>
/// The time of solving under eqsim simulate, first with an empty cache and then with a full one, against that of the
/// native executable.
/// </summary>
internal static class ToolAgainstNative
{
    private const int Rounds = 15;

    public static void Run(string[] names)
    {
        Console.WriteLine("model       native   simulate  ratio     cached  ratio");
        using var scratch = new Scratch();
        foreach (string name in names.Length > 0 ? names : Workloads.All.Select(workload => workload.Name))
        {
            string[] options = [.. Workloads.RaceOptions(name), "--threads", "1", "-o", scratch.PathOf("result.csv")];
            Workloads.Tool("build", name).And("-o", scratch.PathOf(name)).Run();
            Command tool = Workloads.Tool("simulate", name).And(options);

            // They take turns, so that a slow spell of the machine does not fall on one alone.
            Command[] rivals =
            [
                new Command(scratch.PathOf(name), options),
                tool,
                tool with
                {
                    Cache = scratch.PathOf("cache"),
                },
            ];
            double[][] rounds =
            [
                .. Enumerable.Range(0, Rounds).Select(_ => Array.ConvertAll(rivals, rival => rival.SecondsOfSolving())),
            ];
            double native = rounds.Min(round => round[0]);
            double fresh = rounds.Min(round => round[1]);
            double cached = rounds.Min(round => round[2]);
            Console.WriteLine(
                $"{name, -10}{native, 6:F3} s{fresh, 9:F3} s{fresh / native, 7:F2}{cached, 9:F3} s{cached / native, 7:F2}"
            );
        }
    }
}
