using System.Diagnostics;

namespace EqSim.Tests;

/// <summary>What a process did.</summary>
internal sealed record Outcome(int Status, string Output, string Error);

/// <summary>A temporary folder in which a test keeps files and starts processes.</summary>
internal sealed class Workspace(string prefix = "eqsim test #") : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory(prefix).FullName;

    /// <summary>The folder that holds the solution.</summary>
    public static string Repository { get; } = FindRepository(AppContext.BaseDirectory);

    public string PathOf(string name) => Path.Combine(Folder, name);

    public string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    public string Read(string name) => File.ReadAllText(PathOf(name));

    public Process Start(string program, IEnumerable<string> words, params (string Name, string Value)[] variables)
    {
        var start = new ProcessStartInfo(program, words)
        {
            WorkingDirectory = Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in variables)
        {
            start.Environment[name] = value;
        }

        return Process.Start(start)!;
    }

    public static Outcome Finish(Process process)
    {
        using (process)
        {
            Task<string> error = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return new Outcome(process.ExitCode, output, error.Result);
        }
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    private static string FindRepository(string folder) =>
        File.Exists(Path.Combine(folder, "EqSim.sln")) ? folder : FindRepository(Path.GetDirectoryName(folder)!);
}
