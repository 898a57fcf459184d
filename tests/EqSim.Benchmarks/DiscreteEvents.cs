using System.Globalization;
using EqSim.Hosting;
using EqSim.Runtime;

namespace EqSim.Benchmarks;

/// <summary>
/// Times a queue that is written in the language: against SimPy, and among many components that do nothing.
/// </summary>
internal static class DiscreteEvents
{
    private const int Customers = 1_000_000;

    private static readonly string File = Path.Combine(AppContext.BaseDirectory, "Queues.mo");

    /// <summary>
    /// Whole processes, the best of three. SimPy and the executable take turns, so that a slow spell of the machine
    /// does not fall on one alone.
    /// </summary>
    public static void AgainstSimPy(string[] arguments)
    {
        using var scratch = new Scratch();
        Command.Tool("build", File, "--model", "Queues.MM1", "-o", scratch.PathOf("mm1")).Run();
        Command Native(int customers) => new(scratch.PathOf("mm1"), Options(customers, scratch));
        var python = new Command(
            arguments.FirstOrDefault() ?? "/usr/bin/python3",
            Path.Combine(AppContext.BaseDirectory, "mm1.py"),
            $"{Customers}"
        );
        (Outcome SimPy, Outcome Native)[] rounds =
        [
            .. Enumerable.Range(0, 3).Select(_ => (python.Run(), Native(Customers).Run())),
        ];
        Outcome simpy = rounds.Select(round => round.SimPy).MinBy(outcome => outcome.Seconds);
        void Report(string name, Outcome outcome) =>
            Console.WriteLine(
                $"{name, -30}{outcome.Seconds, 6:F2} s{simpy.Seconds / outcome.Seconds, 7:F1}{outcome.Mebibytes, 6:F0} MiB"
            );
        Console.WriteLine($"{"", -30}    time  speed    memory");
        Report("SimPy", simpy);
        Report("native executable", rounds.Select(round => round.Native).MinBy(outcome => outcome.Seconds));
        Report(
            "eqsim simulate, nothing cached",
            Command.Tool(["simulate", File, "--model", "Queues.MM1", .. Options(Customers, scratch)]).Best(3)
        );
        Console.WriteLine(
            $"The executable takes {Native(10 * Customers).Run().Mebibytes:F0} MiB for ten times as many customers."
        );
    }

    public static void AmongIdle(string[] sizes)
    {
        Console.WriteLine("   idle  translation and start  one event  ratio");
        double first = 0;
        foreach (
            int size in sizes.Length > 0
                ? sizes.Select(size => int.Parse(size, CultureInfo.InvariantCulture))
                : [100, 100_000]
        )
        {
            Simulation run = null!;
            double preparation = Clock.Seconds(() => (run = new Simulation(Load(size))).AdvanceTo(100));
            run.AdvanceTo(2e5);
            long before = run.Statistics.Events;
            double each = Clock.Seconds(() => run.AdvanceTo(5e5)) / (run.Statistics.Events - before);
            first = first == 0 ? each : first;
            Console.WriteLine($"{size, 7}  {preparation, 19:F1} s  {1e6 * each, 6:F2} µs  {each / first, 5:F2}");
            run.Dispose();
        }
    }

    // SimPy keeps no trajectory either. The model ends with its mean time in the system.
    private static string[] Options(int customers, Scratch scratch) =>
        ["--set", $"sink.last={customers}", "--select", "sink.last", "-o", scratch.PathOf("result.csv")];

    private static ModelProgram Load(int idle) =>
        new ModelLoader(new ModelSources([File], []), Executor.Compiled)
            .Load("Queues.MM1", [Setting.TryParse($"idle={idle}")!])
            .Program;
}
