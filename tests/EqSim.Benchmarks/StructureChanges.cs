using System.Globalization;
using EqSim.Compiler;
using EqSim.Hosting;
using EqSim.Language;
using EqSim.Runtime;

namespace EqSim.Benchmarks;

/// <summary>
/// Times one creation or removal beside one evaluation of the derivatives and one translation. The changes are steps of
/// one stateful run, which is why this uses a stopwatch and not BenchmarkDotNet.
/// </summary>
internal static class StructureChanges
{
    private static readonly string File = Path.Combine(AppContext.BaseDirectory, "Crowd.mo");

    public static void Run(string[] sizes)
    {
        Console.WriteLine("members  from scratch  a change with its step  one evaluation  ratio");
        foreach (
            int size in sizes.Length > 0
                ? sizes.Select(size => int.Parse(size, CultureInfo.InvariantCulture))
                : [100, 1000, 10_000]
        )
        {
            var timer = new TimedIntegrator();
            using Simulation run = Start(size, timer);
            int changes = 40_000_000 / (size + 100);
            run.AdvanceTo(changes + 0.5);
            double change = Clock.Seconds(() => run.AdvanceTo(run.Time + changes)) / changes;
            double evaluation = timer.SecondsPerEvaluation();
            Console.WriteLine(
                $"{size, 7}  {1e3 * FromScratch(size), 9:F0} ms  {1e6 * change, 19:F1} µs  {1e6 * evaluation, 11:F2} µs  {change / evaluation, 5:F0}"
            );
        }

        using Simulation lasting = Start(1000, new TimedIntegrator());
        long[] held =
        [
            .. Enumerable
                .Range(0, 5)
                .Select(quarter =>
                {
                    lasting.AdvanceTo(1000.5 + (500_000 * quarter));
                    return GC.GetTotalMemory(forceFullCollection: true);
                }),
        ];
        Console.WriteLine(
            "bytes held with 1,000 members, after each 250,000 creations and as many removals: "
                + string.Join(", ", held.Skip(1).Select(bytes => $"{bytes - held[0]:+0;-0}"))
        );
    }

    private static Simulation Start(int size, TimedIntegrator timer) =>
        new(
            new ModelLoader(new ModelSources([File], []), Executor.Compiled)
                .Load("Crowd", [Setting.TryParse($"n={size}")!])
                .Program,
            new SimulationOptions { StopTime = 1e7, Integrator = () => timer }
        );

    // The same members as a fixed array, without compiling.
    private static double FromScratch(int size) =>
        Clock.Seconds(() =>
            new ModelCompilation(
                ModelLibrary
                    .Load([File], [])
                    .With(
                        $"model Fixed extends Crowd(n = 0); Member fixed[{size}]; equation for member in fixed loop connect(member.port, hub.port); end for; end Fixed;",
                        "Fixed.mo"
                    ),
                "Fixed",
                new FlattenOptions()
            ).Planned.OrThrow()
        );
}
