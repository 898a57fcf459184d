namespace EqSim.Benchmarks;

/// <summary>
/// What two threads that share nothing gain on this machine just now, which bounds what any work can gain.
/// </summary>
internal sealed class TwoCoreControl
{
    private const int Passes = 60_000;

    private readonly List<(double One, double Two)> rounds = [];

    /// <summary>Takes its turn, and hands on the round before it.</summary>
    public T After<T>(T round)
    {
        rounds.Add((Seconds(threads: 1), Seconds(threads: 2)));
        return round;
    }

    public override string ToString() =>
        $"plain arithmetic gains {rounds.Min(round => round.One) / rounds.Min(round => round.Two):F2} from the best times, "
        + $"and {rounds.Select(round => round.One / round.Two).Order().ElementAt(rounds.Count / 2):F2} in the median";

    private static double Seconds(int threads) =>
        Clock.Seconds(() =>
        {
            Thread[] started =
            [
                .. Enumerable.Range(0, threads).Select(_ => new Thread(() => Compute(Passes / threads))),
            ];
            Array.ForEach(started, thread => thread.Start());
            Array.ForEach(started, thread => thread.Join());
        });

    private static void Compute(int passes)
    {
        double[] values = new double[4096];
        for (int pass = 0; pass < passes; pass++)
        {
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = (0.5 * values[i]) + 1;
            }
        }
    }
}
