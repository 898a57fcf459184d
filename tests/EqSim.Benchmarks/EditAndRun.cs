namespace EqSim.Benchmarks;

/// <summary>The wait for a model's first row after its file has changed, with the cache on.</summary>
internal static class EditAndRun
{
    private const int Runs = 5;

    public static void Run(string[] words)
    {
        using var scratch = new Scratch();
        string copy = scratch.PathOf(Path.GetFileName(words[0]));
        string text = File.ReadAllText(words[0]);
        Command run = Command.Tool([
            "simulate",
            copy,
            "-o",
            "-",
            .. words.Skip(1).SelectMany(folder => new[] { "-L", folder }),
        ]) with
        {
            Cache = scratch.PathOf("cache"),
        };

        // The cache looks at the whole text, so a comment costs what any other edit does.
        double AfterEdit(int number)
        {
            File.WriteAllText(copy, $"{text}\n// {number}\n");
            return run.SecondsToLine(2);
        }

        double edited = Enumerable.Range(0, Runs).Min(AfterEdit);
        double unchanged = Enumerable.Range(0, Runs).Min(_ => run.SecondsToLine(2));
        Console.WriteLine(
            $"first row after an edit  {edited:F2} s   with no edit {unchanged:F2} s   ratio {edited / unchanged:F1}"
        );
    }
}
