using EqSim.Hosting;
using EqSim.Runtime;

namespace EqSim.Benchmarks;

/// <summary>
/// Shows that the cost of a quantised-state solver follows a model's activity, and that of the others its size.
/// </summary>
internal static class QuantisedRod
{
    private const int Repeats = 5;

    public static void Run(string[] sizes)
    {
        Console.WriteLine(" states  solver    steps  operations a step  best time    error");
        foreach (string size in sizes.Length > 0 ? sizes : ["1000", "10000", "100000"])
        {
            var sources = new ModelSources([Path.Combine(AppContext.BaseDirectory, "HeatedRod.mo")], []);
            ModelProgram program = new ModelLoader(sources, Executor.Compiled)
                .Load("HeatedRod", [Setting.TryParse($"n={size}")!])
                .Program;
            double reference = Solve(program, "auto", 1e-9).Value;
            foreach (string solver in new[] { "qss1", "qss2", "qss3", "liqss2", "auto" })
            {
                var (seconds, value, work) = Enumerable
                    .Range(0, Repeats)
                    .Select(_ => Solve(program, solver, 1e-4))
                    .MinBy(run => run.Seconds);
                Console.WriteLine(
                    $"{size, 7}  {solver, -6}  {work.Steps, 7}  {(double)work.PartialOperations / work.Steps, 17:F1}  {1e3 * seconds, 6:F1} ms  {Math.Abs(value - reference), 7:0.0e0}"
                );
            }
        }
    }

    private static (double Seconds, double Value, SimulationStatistics Work) Solve(
        ModelProgram program,
        string solver,
        double tolerance
    )
    {
        Simulation run = null!;
        double seconds = Clock.Seconds(() =>
            (
                run = new Simulation(
                    program,
                    new SimulationOptions
                    {
                        Solver = solver,
                        Tolerance = tolerance,
                        StopTime = 1000,
                        Interval = 1000,
                    }
                )
            ).Run()
        );
        using (run)
        {
            return (seconds, run["T[30]"], run.Statistics);
        }
    }
}
