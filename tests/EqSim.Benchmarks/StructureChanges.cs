using System.Globalization;
using EqSim.Compiler;
using EqSim.Hosting;
using EqSim.Language;
using EqSim.Runtime;

namespace EqSim.Benchmarks;

/// <summary>
/// Times one creation or removal beside one evaluation of the derivatives. Its bookkeeping is all that the run does
/// outside the solver's steps: the event, the edit, the jump and the restart. The changes are steps of one stateful
/// run, which is why this uses a stopwatch and not BenchmarkDotNet.
/// </summary>
internal static class StructureChanges
{
    private static readonly string File = Path.Combine(AppContext.BaseDirectory, "Crowd.mo");
    private static readonly string[] Kinds = ["Free", "OnNode", "InChain", "Constrained"];

    public static void Run(string[] words)
    {
        Console.WriteLine("kind         members  a change with its step  its bookkeeping  one evaluation  ratio");
        int[] counts = [.. words.Except(Kinds).Select(size => int.Parse(size, CultureInfo.InvariantCulture))];
        foreach (string kind in words.Intersect(Kinds).Any() ? words.Intersect(Kinds) : Kinds)
        {
            foreach (int size in counts.Length > 0 ? counts : [100, 1000, 10_000])
            {
                TimeChanges(kind, size);
            }
        }

        if (words.Length == 0)
        {
            Console.WriteLine($"10,000 members on a node as an array, from scratch: {1e3 * FromScratch(10_000):F0} ms");
            WatchMemory();
        }
    }

    // As with the evaluation, the best of many short rounds counts. Each has as many creations as removals.
    private static void TimeChanges(string kind, int size)
    {
        const int Rounds = 50;
        var timer = new TimedIntegrator();
        using Simulation run = Start(kind, size, timer);
        int changes = 2 * (1 + (1_000_000 / (size + 100)));

        // The first members have all been replaced by then, so the rows are as much out of order as they get.
        run.AdvanceTo((2 * size) + 30_000.5);
        double whole = double.PositiveInfinity;
        double bookkeeping = double.PositiveInfinity;
        for (int round = 0; round < Rounds; round++)
        {
            double stepsBefore = timer.SecondsInSteps;
            double seconds = Clock.Seconds(() => run.AdvanceTo(run.Time + changes));
            whole = Math.Min(whole, seconds / changes);
            bookkeeping = Math.Min(bookkeeping, (seconds - (timer.SecondsInSteps - stepsBefore)) / changes);
        }

        double evaluation = timer.SecondsPerEvaluation();
        Console.WriteLine(
            $"{kind, -11}  {size, 7}  {1e6 * whole, 19:F1} µs  {1e6 * bookkeeping, 12:F1} µs  {1e6 * evaluation, 11:F2} µs  {bookkeeping / evaluation, 5:F1}"
        );
    }

    private static void WatchMemory()
    {
        using Simulation lasting = Start("OnNode", 1000, new TimedIntegrator());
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

    private static Simulation Start(string kind, int size, TimedIntegrator timer) =>
        new(
            new ModelLoader(new ModelSources([File], []), Executor.Compiled)
                .Load("Crowd." + kind, [Setting.TryParse($"n={size}")!])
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
                        $"model Fixed extends Crowd.OnNode(n = 0); Insulated fixed[{size}]; equation for member in fixed loop connect(member.port, hub.port); end for; end Fixed;",
                        "Fixed.mo"
                    ),
                "Fixed",
                new FlattenOptions()
            ).Planned.OrThrow()
        );
}
