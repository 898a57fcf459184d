using System.Diagnostics;
using System.Globalization;
using EqSim;
using EqSim.Benchmarks;
using EqSim.Hosting;
using EqSim.Runtime.CommandLine;

// Times one creation or removal beside one evaluation of the derivatives and one translation. The changes are steps of
// one stateful run, which is why this uses a stopwatch and not BenchmarkDotNet.
CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
Console.WriteLine("members  first formulation  one change  one evaluation  ratio");
foreach (int size in args.Length > 0 ? args.Select(int.Parse) : [100, 1000, 10_000])
{
    var sources = new ModelSources([Path.Combine(AppContext.BaseDirectory, "Crowd.mo")], []);
    ModelProgram program = new ModelLoader(sources, Executor.Compiled).Load("Crowd", [Setting.TryParse($"n={size}")!]).Program;
    var timer = new TimedIntegrator();
    using var run = new Simulation(program, new SimulationOptions { StopTime = 1e6, Integrator = () => timer });
    run.AdvanceTo(0.5);
    double formulation = Seconds(() => run.AdvanceTo(1.5));
    int changes = Math.Max(20, 400_000 / size);
    run.AdvanceTo(run.Time + changes);
    double change = Seconds(() => run.AdvanceTo(run.Time + changes)) / changes, evaluation = timer.SecondsPerEvaluation();
    Console.WriteLine($"{size,7}  {1e3 * formulation,14:F0} ms  {1e6 * change,7:F0} µs  {1e6 * evaluation,11:F2} µs  {change / evaluation,5:F0}");
}

static double Seconds(Action work)
{
    long start = Stopwatch.GetTimestamp();
    work();
    return Stopwatch.GetElapsedTime(start).TotalSeconds;
}
