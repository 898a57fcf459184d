using System.Diagnostics;

namespace EqSim.Mutation;

/// <summary>Has seeds tried in another process, so that a crash or a hang is a finding like any other.</summary>
internal sealed class Supervisor(string root) : IDisposable
{
    private const int LinesKept = 20;

    // Processor time, so that a busy machine finds no hang.
    private static readonly TimeSpan LongestTrial = TimeSpan.FromSeconds(60);

    // Mutants write files.
    private readonly DirectoryInfo scratch = Directory.CreateTempSubdirectory("eqsim-mutants-");
    private Process worker;
    private Task<string> lastWords;

    /// <summary>The worker's side.</summary>
    public static void Serve(string root)
    {
        var mutator = new Mutator(new Corpus(root));
        while (int.TryParse(Console.ReadLine(), out int seed))
        {
            Console.WriteLine(Trial.Run(mutator.Mutate(seed), seed));
        }
    }

    public string Try(int seed)
    {
        worker ??= Start();
        TimeSpan deadline = worker.TotalProcessorTime + LongestTrial;
        worker.StandardInput.WriteLine(seed);
        Task<string> answer = worker.StandardOutput.ReadLineAsync();
        var waited = Stopwatch.StartNew();
        while (!answer.Wait(1000))
        {
            if (lastWords.IsCompleted || worker.TotalProcessorTime > deadline || waited.Elapsed > 20 * LongestTrial)
            {
                return Stop(lastWords.IsCompleted ? lastWords.Result : "it hangs");
            }
        }

        return answer.Result ?? Stop("the process died: " + lastWords.Result);
    }

    public void Dispose()
    {
        Stop("");
        scratch.Delete(recursive: true);
    }

    private Process Start()
    {
        Process started = Process.Start(
            new ProcessStartInfo(Environment.ProcessPath, ["worker", root])
            {
                WorkingDirectory = scratch.FullName,
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        );

        // An overflow of the stack prints millions of lines.
        lastWords = Task.Run(() =>
            string.Join(' ', Enumerable.Range(0, LinesKept).Select(_ => started.StandardError.ReadLine()))
        );
        return started;
    }

    private string Stop(string reason)
    {
        worker?.Kill();
        worker?.WaitForExit();
        worker = null;
        return $"{Trial.Fault} {reason}";
    }
}
