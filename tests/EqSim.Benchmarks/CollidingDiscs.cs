using System.Globalization;
using EqSim.Hosting;
using EqSim.Runtime;

namespace EqSim.Benchmarks;

/// <summary>
/// Times the steps of the example DiscsInBox, each with its walk and the impact that ends it. The density is the same
/// at every size.
/// </summary>
internal static class CollidingDiscs
{
    private const int Rounds = 7;

    // Times the number of discs: about 100 impacts.
    private const double RoundLength = 100;

    // The discs start on a lattice, and few meet before this time.
    private const double WarmUp = 0.36;

    public static void Run(string[] arguments)
    {
        int[] sizes =
            arguments.Length > 0
                ? Array.ConvertAll(arguments, size => int.Parse(size, CultureInfo.InvariantCulture))
                : [1000, 10_000];
        Simulation[] runs = Array.ConvertAll(sizes, Start);

        // The sizes take turns, so that all meet the same load of the machine.
        double[][] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => runs.Zip(sizes, SecondsPerStep).ToArray())];
        double[] medians = [.. sizes.Select((_, i) => rounds.Select(round => round[i]).Order().ElementAt(Rounds / 2))];
        Console.WriteLine("  discs     one step  against the first");
        foreach (var (size, seconds) in sizes.Zip(medians))
        {
            Console.WriteLine($"{size, 7}  {1e6 * seconds, 8:F0} µs  {seconds / medians[0], 17:F1}");
        }

        Array.ForEach(runs, run => run.Dispose());
    }

    private static Simulation Start(int size)
    {
        var run = new Simulation(
            new ModelLoader(new ModelSources([], []), Executor.Compiled)
                .Load("EqSim.Examples.DiscsInBox", [Setting.TryParse($"n={size}")!])
                .Program,
            new SimulationOptions()
        );
        run.AdvanceTo(WarmUp);
        return run;
    }

    private static double SecondsPerStep(Simulation run, int size)
    {
        long before = run.Statistics.Steps;
        double seconds = Clock.ProcessorSeconds(() => run.AdvanceTo(run.Time + (RoundLength / size)));
        return seconds / (run.Statistics.Steps - before);
    }
}
