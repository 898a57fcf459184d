using EqSim.CommandLine;
using EqSim.Hosting;
using EqSim.Language;

namespace EqSim.Cli;

/// <summary>The options that say where models are.</summary>
internal static class SourceOptions
{
    public static readonly Option Model = new("--model", "NAME", "may be left out where there is one candidate");
    public static readonly Option Library = new(
        "-L",
        "DIR",
        "a folder that holds libraries, searched before MODELICAPATH"
    )
    {
        IsRepeatable = true,
    };

    public static ModelSources Read(Arguments arguments) =>
        new(arguments.Paths, [.. arguments.All(Library), .. ModelLibrary.FoldersOfModelicaPath()]);
}
