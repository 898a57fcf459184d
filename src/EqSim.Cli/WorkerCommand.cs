using EqSim.CommandLine;
using EqSim.Equations;
using EqSim.Hosting;
using EqSim.Hosting.Caching;

namespace EqSim.Cli;

/// <summary>The commands that the tool starts itself, as processes that work on the same sources.</summary>
internal static class WorkerCommand
{
    /// <param name="serve">Is given the means to make loaders, each with sources of its own.</param>
    public static Command Named(string name, Func<Func<ModelCache?, IFileWatch?, ModelLoader>, Terminal, int> serve) =>
        new(name, null, [SourceOptions.Library, RunOptions.ExecutorName], (arguments, terminal) =>
            serve(
                (cache, files) =>
                    new ModelLoader(SourceOptions.Read(arguments), RunOptions.ReadExecutor(arguments), cache)
                    {
                        Files = files,
                    },
                terminal
            )
        );

    /// <summary>The program and the words that start one.</summary>
    public static string[] Line(Command worker, Arguments arguments) =>
        [
            .. ThisProgram(),
            worker.Name,
            RunOptions.ExecutorName.Name,
            RunOptions.ReadExecutor(arguments).ToString().ToLowerInvariant(),
            .. arguments.All(SourceOptions.Library).Select(folder => $"{SourceOptions.Library.Name}={folder}"),
            "--",
            .. arguments.Paths,
        ];

    private static string[] ThisProgram() =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [Environment.ProcessPath!, typeof(Tool).Assembly.Location]
            : [Environment.ProcessPath!];
}
