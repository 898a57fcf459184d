using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;
using EqSim.CommandLine;

namespace EqSim.Cli.Tests;

/// <summary>
/// A process that runs one command of the tool after another, with the tool's runtime settings and a heap of 2 GiB.
/// A new process would spend a second in the JIT, and three more if it compiles a model.
/// </summary>
internal sealed class ResidentTool
{
    // Ends what a command has written to a stream. The status follows, on a line.
    private const char Mark = '\u0001';
    private const string HeapLimit = "DOTNET_GCHeapHardLimit";

    private static readonly ConcurrentStack<ResidentTool> Idle = [];

    private readonly Process process = Process.Start(
        new ProcessStartInfo(
            "dotnet",
            [
                "exec",
                "--runtimeconfig",
                Path.ChangeExtension(typeof(Tool).Assembly.Location, "runtimeconfig.json"),
                typeof(ResidentTool).Assembly.Location,
            ]
        )
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { [HeapLimit] = "0x80000000", ["MODELICAPATH"] = "" },
        }
    );

    public static Outcome Run(string folder, Dictionary<string, string> variables, string[] words)
    {
        ResidentTool tool = Idle.TryPop(out ResidentTool idle) ? idle : new ResidentTool();
        tool.process.StandardInput.WriteLine(JsonSerializer.Serialize(new Request(folder, variables, words)));
        var error = Task.Factory.StartNew(() => ReadPart(tool.process.StandardError), TaskCreationOptions.LongRunning);
        (string output, int? status) = ReadPart(tool.process.StandardOutput);
        Assert.True(status is not null, $"the tool has crashed: {error.Result.Text}");
        Idle.Push(tool);
        return new Outcome(status.Value, output, error.Result.Text);
    }

    /// <summary>The resident's side. It ends with its input, and so with the tests.</summary>
    private static void Main()
    {
        LargePages.Request();

        // The limit is not meant for the programs that the tool starts.
        Environment.SetEnvironmentVariable(HeapLimit, null);
        while (Console.ReadLine() is { } line)
        {
            Request request = JsonSerializer.Deserialize<Request>(line);
            Environment.CurrentDirectory = request.Folder;
            Dictionary<string, string> before = Exchange(request.Variables);
            int status = Tool.Run(request.Words, Terminal.OfProcess());
            Exchange(before);
            Console.Out.WriteLine($"{Mark}{status}");
            Console.Error.WriteLine($"{Mark}{status}");
        }
    }

    private static Dictionary<string, string> Exchange(Dictionary<string, string> variables)
    {
        var before = variables.Keys.ToDictionary(name => name, Environment.GetEnvironmentVariable);
        foreach (var (name, value) in variables)
        {
            Environment.SetEnvironmentVariable(name, value);
        }

        return before;
    }

    private static (string Text, int? Status) ReadPart(StreamReader stream)
    {
        var text = new StringBuilder();
        for (int next; (next = stream.Read()) >= 0; text.Append((char)next))
        {
            if (next == Mark)
            {
                return (text.ToString(), int.Parse(stream.ReadLine(), CultureInfo.InvariantCulture));
            }
        }

        return (text.ToString(), null);
    }

    private sealed record Request(string Folder, Dictionary<string, string> Variables, string[] Words);
}
