using EqSim.CommandLine;
using EqSim.Equations;
using EqSim.Hosting;
using EqSim.Hosting.Caching;
using EqSim.Language.Loading;

namespace EqSim.Cli;

/// <summary>The commands that the tool starts itself, as processes that work on the same sources.</summary>
internal static class WorkerCommand
{
    private static readonly Option PathWord = new("--libraries", "WORD", "a part of the library path")
    {
        IsRepeatable = true,
    };

    /// <param name="serve">Is given the means to make loaders, each with sources of its own.</param>
    public static Command Named(string name, Func<Func<ModelCache?, IFileWatch?, ModelLoader>, Terminal, int> serve) =>
        new(name, null, [PathWord, RunOptions.ExecutorName], (arguments, terminal) =>
            serve(
                (cache, files) =>
                    new ModelLoader(
                        new ModelSources(arguments.Paths, LibraryPath.FromWords(arguments.All(PathWord))),
                        RunOptions.ReadExecutor(arguments),
                        cache
                    )
                    {
                        Files = files,
                    },
                terminal
            )
        );

    /// <summary>The program and the words that start one.</summary>
    public static string[] Line(Command worker, Arguments arguments, ModelSources sources) =>
        [
            .. ThisProgram(),
            worker.Name,
            RunOptions.ExecutorName.Name,
            RunOptions.ReadExecutor(arguments).ToString().ToLowerInvariant(),
            .. sources.LibraryPath.ToWords().Select(word => $"{PathWord.Name}={word}"),
            "--",
            .. sources.Paths,
        ];

    private static string[] ThisProgram() =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [Environment.ProcessPath!, typeof(Tool).Assembly.Location]
            : [Environment.ProcessPath!];
}
