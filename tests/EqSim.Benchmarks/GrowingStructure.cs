namespace EqSim.Benchmarks;

/// <summary>
/// Times the models of Growth.mo whose structure changes, against one with as many events whose structure does not.
/// </summary>
internal static class GrowingStructure
{
    private const int Runs = 3;
    private const string Yardstick = "FixedFuses";

    public static void Run(string[] words)
    {
        string size = words.ElementAtOrDefault(1) ?? "3000";
        using var scratch = new Scratch();

        // A result with every variable of every member would take gigabytes, and writing it most of the time.
        Outcome Time(string model) =>
            Command
                .Tool("simulate", Path.Combine(AppContext.BaseDirectory, "Growth.mo"), "-L", words[0])
                .And("--model", "Growth." + model, "--set", "n=" + size)
                .And("--select", "y", "-o", scratch.PathOf("result.csv"))
                .Best(Runs);
        Outcome yardstick = Time(Yardstick);
        Console.WriteLine("model       seconds   MiB  ratio");
        foreach (string model in new[] { Yardstick, "Fuses", "Train", "Bank", "Depot" })
        {
            Outcome outcome = model == Yardstick ? yardstick : Time(model);
            Console.WriteLine(
                $"{model, -10}  {outcome.Seconds, 7:F2}  {outcome.Mebibytes, 4:F0}  {outcome.Seconds / yardstick.Seconds, 5:F1}"
            );
        }
    }
}
