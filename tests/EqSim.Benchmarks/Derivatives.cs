using System.Globalization;
using EqSim.Hosting;
using EqSim.Runtime;

namespace EqSim.Benchmarks;

/// <summary>
/// One evaluation of a large model's derivatives, as a solver calls it, against its twin's function alone.
/// </summary>
internal static class Derivatives
{
    private const int Rounds = 20;
    private const string PipeCells = "10000";

    public static void Run(string[] words)
    {
        using var scratch = new Scratch();
        var twins = new Lazy<string>(() => CompileTwins(scratch));
        var pipes = new Lazy<string>(() => CompilePipes(scratch));
        Console.WriteLine("model             EqSim          C  ratio");
        foreach (string name in words.Length > 1 ? words[1..] : ["Rod", "Plate", "Chain", "Pipe", "BypassedPipe"])
        {
            if (name is "Pipe" or "BypassedPipe")
            {
                var sources = new ModelSources([Workloads.Growth, Workloads.Beside("BypassedPipe.mo")], [words[0]]);
                Compare(name, Load(sources, name, [new("n", PipeCells)]), new Command(pipes.Value, name, PipeCells));
            }
            else
            {
                var sources = new ModelSources([Workloads.Models], []);
                Compare(name, Load(sources, $"Benchmarks.{name}", []), new Command(twins.Value, name));
            }
        }
    }

    private static ModelProgram Load(ModelSources sources, string model, Setting[] sizes) =>
        new ModelLoader(sources, Executor.Compiled).Load(model, sizes).Program;

    private static void Compare(string name, ModelProgram program, Command twin)
    {
        var integrator = new TimedIntegrator();
        using var run = new Simulation(program, new SimulationOptions { Integrator = () => integrator });
        run.AdvanceTo(0.5);
        double ours = double.MaxValue;
        double theirs = double.MaxValue;
        for (int round = 0; round < Rounds; round++)
        {
            ours = Math.Min(ours, integrator.SecondsPerEvaluation());
            theirs = Math.Min(theirs, double.Parse(twin.Run().Output, CultureInfo.InvariantCulture));
        }

        Console.WriteLine($"{name, -14}{1e6 * ours, 6:F2} µs{1e6 * theirs, 8:F2} µs{ours / theirs, 7:F2}");
    }

    private static string CompileTwins(Scratch scratch)
    {
        string timer = scratch.PathOf("twins");
        Workloads
            .Compiler.And("-march=native", "-Dmain=twins_main", "-include", Workloads.Twins)
            .And(Workloads.Beside("time_twin.c"), "-o", timer)
            .And("-lsundials_cvode", "-lsundials_arkode", "-lsundials_nvecserial", "-lsundials_sunlinsolklu", "-lm")
            .Run();
        return timer;
    }

    private static string CompilePipes(Scratch scratch)
    {
        string timer = scratch.PathOf("pipes");
        Workloads.Compiler.And("-march=native", Workloads.Beside("time_pipe.c"), "-o", timer, "-lm").Run();
        return timer;
    }
}
