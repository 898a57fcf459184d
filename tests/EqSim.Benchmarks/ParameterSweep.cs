using System.Globalization;
using EqSim.Hosting;

namespace EqSim.Benchmarks;

/// <summary>
/// Times a sweep of a small model, with its state folder and its summary: with nothing to integrate, on one and two
/// cores, and against SciPy.
/// </summary>
internal static class ParameterSweep
{
    private const int Runs = 10_000;
    private const int Rounds = 60;

    // Every 101st of the same cases.
    private const int RunsOfSciPy = 100;

    public static void Run(string[] arguments)
    {
        using var scratch = new Scratch();
        LoadedModel model = new ModelLoader(
            new ModelSources([Path.Combine(AppContext.BaseDirectory, "Oscillator.mo")], []),
            Executor.Compiled
        ).Load("Oscillator");
        SweepResult result = null!;
        double Each(int workers, double? stopTime) =>
            Clock.Seconds(() =>
            {
                var options = new SweepOptions
                {
                    Simulation = new() { StopTime = stopTime, Select = ["x"] },
                    Workers = workers,
                    StateFolder = scratch.PathOf("state"),
                    Restarts = true,
                };
                result = model.Sweep(SweepCases.Linear("k", 1, 5, Runs), options);
                using FileStream summary = File.Create(scratch.PathOf("summary.csv"));
                result.WriteCsv(summary.Write);
            }) / Runs;
        var control = new TwoCoreControl();
        (double Empty, double One, double Two)[] rounds =
        [
            .. Enumerable.Range(0, Rounds).Select(_ => control.After((Each(1, 0), Each(1, null), Each(2, null)))),
        ];
        double empty = rounds.Min(round => round.Empty);
        double one = rounds.Min(round => round.One);
        double two = rounds.Min(round => round.Two);
        Console.WriteLine($"overhead: a run of no length {1e6 * empty, 8:F1} µs");
        Console.WriteLine($"one worker                   {1e6 * one, 8:F1} µs");
        Console.WriteLine($"two workers                  {1e6 * two, 8:F1} µs  {one / two:F2} times the rate of one");
        Console.WriteLine(
            $"round by round, the median is {rounds.Select(round => round.One / round.Two).Order().ElementAt(Rounds / 2):F2}; {control}"
        );
        foreach (string method in (string[])["RK45", "DOP853", "LSODA"])
        {
            var python = new Command(
                arguments.FirstOrDefault() ?? "/usr/bin/python3",
                Path.Combine(AppContext.BaseDirectory, "oscillator.py"),
                method,
                $"{RunsOfSciPy}"
            );
            double[] printed = Array.ConvertAll(python.Run().Output.Split(' '), word =>
                double.Parse(word, CultureInfo.InvariantCulture)
            );
            double difference = result["x"]
                .Where((_, run) => run % ((Runs - 1) / (RunsOfSciPy - 1)) == 0)
                .Zip(printed[1..], (ours, theirs) => Math.Abs(ours - theirs))
                .Max();
            Console.WriteLine(
                $"solve_ivp, {method, -18}{1e6 * printed[0], 8:F1} µs  {printed[0] / one:F0} times as long as one worker; x differs by up to {difference:0.0e0}"
            );
        }
    }
}
