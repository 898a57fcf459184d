using EqSim.CommandLine;
using EqSim.Hosting;
using EqSim.Language.Loading;

namespace EqSim.Cli;

/// <summary>The options that say where models are.</summary>
internal static class SourceOptions
{
    public static readonly Option Model = new("--model", "NAME", "may be left out where there is one candidate");
    public static readonly Option Library = new(
        "-L",
        "DIR",
        "a folder that holds libraries, searched before MODELICAPATH and those installed"
    )
    {
        IsRepeatable = true,
    };

    public static ModelSources Read(Arguments arguments) =>
        new(arguments.Paths, ReadUnpinned(arguments).With(PinFile.For(arguments.Paths)));

    /// <summary>Where libraries are looked for, but for what a project pins.</summary>
    public static LibraryPath ReadUnpinned(Arguments arguments) =>
        LibraryPath.OfUser() with
        {
            Named = arguments.All(Library),
        };
}
