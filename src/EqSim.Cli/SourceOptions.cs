using EqSim.CommandLine;
using EqSim.Hosting;
using EqSim.Language.Loading;
using EqSim.Libraries;

namespace EqSim.Cli;

/// <summary>The options that say where models are.</summary>
internal static class SourceOptions
{
    public static readonly Option Model = new("--model", "NAME", "may be left out where there is one candidate");
    public static readonly Option Library = new(
        "-L",
        "DIR",
        "a folder or zip that holds libraries, searched before all others"
    )
    {
        IsRepeatable = true,
    };

    public static ModelSources Read(Arguments arguments, Terminal terminal)
    {
        LibraryPath libraries = ReadUnpinned(arguments, terminal).With(PinFile.For(arguments.Paths));
        return new ModelSources(
            Unpacked(arguments.Paths, libraries.Store, terminal, areLibraryFolders: false),
            libraries
        );
    }

    /// <summary>Where libraries are looked for, but for what a project pins.</summary>
    public static LibraryPath ReadUnpinned(Arguments arguments, Terminal terminal)
    {
        var path = LibraryPath.OfUser();
        return path with
        {
            Named = Unpacked(arguments.All(Library), path.Store, terminal, areLibraryFolders: true),
            OfModelicaPath = Unpacked(path.OfModelicaPath, path.Store, terminal, areLibraryFolders: true),
        };
    }

    public static bool IsZip(string path) => LibraryPath.IsArchive(path) && File.Exists(path);

    private static IReadOnlyList<string> Unpacked(
        IReadOnlyList<string> paths,
        string? store,
        Terminal terminal,
        bool areLibraryFolders
    ) => paths.Any(IsZip) ? Unpack(paths, store, terminal, areLibraryFolders) : paths;

    // A method of its own, so that the code for zips is loaded only if there is one.
    private static List<string> Unpack(
        IReadOnlyList<string> paths,
        string? store,
        Terminal terminal,
        bool areLibraryFolders
    ) => TerminalErrand.Run(terminal, errand =>
        {
            var archives = new UnpackedArchives(store, errand);
            Func<string, IEnumerable<string>> unpack = areLibraryFolders ? archives.FoldersOf : archives.PathsOf;
            return paths.SelectMany(path => IsZip(path) ? unpack(path) : [path]).ToList();
        });
}
