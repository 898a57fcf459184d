namespace EqSim.Benchmarks;

/// <summary>Chain on one thread and on two, in turn, with the results compared byte by byte.</summary>
internal static class TwoThreads
{
    private const int Rounds = 25;

    public static void Run(string[] size)
    {
        using var scratch = new Scratch();
        Command chain = Workloads.Tool("simulate", "Chain").And(Workloads.RaceOptions("Chain")) with
        {
            Cache = scratch.PathOf("cache"),
        };
        chain = chain.And("--set", $"n={size.FirstOrDefault("100000")}", "--executor", "compiled");
        double Solving(string threads) =>
            chain.And("--threads", threads, "-o", scratch.PathOf($"{threads}.csv")).SecondsOfSolving();
        var control = new TwoCoreControl();
        (double One, double Two)[] rounds =
        [
            .. Enumerable.Range(0, Rounds).Select(_ => control.After((Solving("1"), Solving("2")))),
        ];
        double one = rounds.Min(round => round.One);
        double two = rounds.Min(round => round.Two);
        bool isSame = File.ReadAllText(scratch.PathOf("1.csv")) == File.ReadAllText(scratch.PathOf("2.csv"));
        Console.WriteLine(
            $"one thread {one:F3} s   two {two:F3} s   {one / two:F2} times as fast, with {(isSame ? "the same" : "DIFFERENT")} results"
        );
        Console.WriteLine(
            $"round by round, the median is {rounds.Select(round => round.One / round.Two).Order().ElementAt(Rounds / 2):F2}; {control}"
        );
    }
}
