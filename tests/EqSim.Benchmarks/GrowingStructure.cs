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
        Outcome Time(string model, string[] selection) =>
            Command
                .Tool(
                    "simulate",
                    Path.Combine(AppContext.BaseDirectory, "Growth.mo"),
                    "-L",
                    words[0],
                    "--model",
                    "Growth." + model
                )
                .And("--set", "n=" + size, "-o", scratch.PathOf("result.csv"))
                .And(selection)
                .Best(Runs);
        Console.WriteLine("model       result of  seconds  MiB  ratio");
        foreach (string[] selection in new string[][] { ["--select", "y"], [] })
        {
            Outcome yardstick = Time(Yardstick, selection);
            foreach (string model in new[] { Yardstick, "Fuses", "Train", "Bank", "Depot" })
            {
                Outcome outcome = model == Yardstick ? yardstick : Time(model, selection);
                Console.WriteLine(
                    $"{model, -10}  {(selection.Length > 0 ? "y" : "all"), -9}  {outcome.Seconds, 7:F2}  {outcome.Mebibytes, 4:F0} {outcome.Seconds / yardstick.Seconds, 5:F1}"
                );
            }
        }
    }
}
