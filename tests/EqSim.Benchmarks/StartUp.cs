namespace EqSim.Benchmarks;

/// <summary>From text to result, as whole processes.</summary>
internal static class StartUp
{
    private const int Runs = 5;

    public static void Run(string[] libraryFolders)
    {
        using var scratch = new Scratch();
        Command tool = Workloads
            .Tool("simulate", "Rectifier")
            .And("--stop-time", "0.1", "-o", scratch.PathOf("result.csv"));
        Command compiler = Workloads.Compiler.And("-c", Workloads.Twins, "-o", scratch.PathOf("peer.o"));
        (double Ours, double Gcc)[] rounds =
        [
            .. Enumerable.Range(0, Runs).Select(_ => (tool.Run().Seconds, compiler.Run().Seconds)),
        ];
        double ours = rounds.Min(round => round.Ours);
        double gcc = rounds.Min(round => round.Gcc);
        Console.WriteLine(
            $"Rectifier to 0.1 s, nothing cached  {ours:F2} s   gcc -O3 -c peer.c {gcc:F2} s   ratio {ours / gcc:F2}"
        );
        foreach (string folder in libraryFolders)
        {
            Command filter = Command.Tool(
                "simulate",
                "-L",
                folder,
                "--model",
                "Modelica.Electrical.Analog.Examples.CauerLowPassAnalog",
                "-o",
                scratch.PathOf("result.csv")
            );
            double fresh = filter.Best(Runs).Seconds;
            double again = (filter with { Cache = scratch.PathOf("cache") }).Best(Runs).Seconds;
            Console.WriteLine(
                $"CauerLowPassAnalog, nothing cached  {fresh:F2} s   run again with the cache {again:F2} s   ratio {again / fresh:F2}"
            );
        }
    }
}
