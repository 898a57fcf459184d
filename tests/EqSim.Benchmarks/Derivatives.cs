using System.Globalization;
using EqSim.Hosting;

namespace EqSim.Benchmarks;

/// <summary>
/// One evaluation of a large model's derivatives, as a solver calls it, against its twin's function alone.
/// </summary>
internal static class Derivatives
{
    private const int Rounds = 20;

    public static void Run(string[] names)
    {
        using var scratch = new Scratch();
        string timer = scratch.PathOf("timer");
        Workloads
            .Compiler.And(
                "-march=native",
                "-Dmain=twins_main",
                "-include",
                Workloads.Twins,
                Path.Combine(AppContext.BaseDirectory, "time_twin.c"),
                "-o",
                timer,
                "-lsundials_cvode",
                "-lsundials_arkode",
                "-lsundials_nvecserial",
                "-lsundials_sunlinsolklu",
                "-lm"
            )
            .Run();
        Console.WriteLine("model       EqSim          C  ratio");
        foreach (string name in names.Length > 0 ? names : ["Rod", "Plate", "Chain"])
        {
            ModelProgram program = new ModelLoader(new ModelSources([Workloads.Models], []), Executor.Compiled)
                .Load($"Benchmarks.{name}")
                .Program;
            var integrator = new TimedIntegrator();
            using var run = new Simulation(program, new SimulationOptions { Integrator = () => integrator });
            run.AdvanceTo(0.5);
            double ours = double.MaxValue;
            double theirs = double.MaxValue;
            for (int round = 0; round < Rounds; round++)
            {
                ours = Math.Min(ours, integrator.SecondsPerEvaluation());
                theirs = Math.Min(
                    theirs,
                    double.Parse(new Command(timer, name).Run().Output, CultureInfo.InvariantCulture)
                );
            }

            Console.WriteLine($"{name, -8}{1e6 * ours, 6:F2} µs{1e6 * theirs, 8:F2} µs{ours / theirs, 7:F2}");
        }
    }
}
