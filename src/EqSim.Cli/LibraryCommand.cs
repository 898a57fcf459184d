using EqSim.CommandLine;
using EqSim.Equations;
using EqSim.Language.Loading;
using EqSim.Libraries;

namespace EqSim.Cli;

/// <summary>eqsim library.</summary>
internal static class LibraryCommand
{
    private const double LongestTimeout = 1e6;

    private static readonly Option Project = new(
        "--project",
        "FOLDER",
        "whose pins are meant; default: the working folder"
    );
    private static readonly Option PathInSource = new(
        "--path",
        "PATH",
        "where the library lies in a repository or zip"
    );
    private static readonly Option NoUses = new("--no-uses", null, "do not bring the libraries that it uses");
    private static readonly Option Timeout = new("--timeout", "SECONDS", "that a server may send nothing; default: 60");

    public static Command Library =>
        new("library", "Installs, pins, lists and removes libraries.", [Project, PathInSource, NoUses, Timeout], Run)
        {
            Operands = (
                "ACTION [LIBRARY...]",
                """
                A LIBRARY is NAME, NAME@VERSION, GIT-URL, GIT-URL#REVISION or FILE.zip.

                Actions:
                  add LIBRARY...        installs it, with what it uses
                  list                  shows what is installed and pinned
                  remove NAME[@VERSION] deletes it
                  pin [LIBRARY...]      installs it and pins it for the project; default: what its models use
                  unpin NAME...         drops the pin
                  restore               installs what the project pins
                """
            ),
        };

    private static int Run(Arguments arguments, Terminal terminal)
    {
        string[] words = [.. arguments.Paths.Skip(1)];
        Action<Errand> action = (arguments.Paths is [var first, ..] ? first : "", words.Length) switch
        {
            ("add", > 0) => errand => Add(arguments, words, errand),
            ("list", 0) => _ => List(arguments, terminal),
            ("remove", > 0) => errand =>
                new LibraryRemover(LibraryPath.OfUser(), Pins(arguments), errand).Remove(words),
            ("pin", _) => errand => Pin(arguments, words, errand),
            ("unpin", > 0) => errand => Unpin(arguments, words, errand),
            ("restore", 0) => errand => Restore(arguments, errand),
            ("add" or "remove" or "unpin", _) => throw Arguments.Bad(
                $"eqsim library {arguments.Paths[0]} needs a library",
                arguments.Paths[0] == "add"
                    ? "for example: eqsim library add Modelica"
                    : "eqsim library list shows them"
            ),
            ("list" or "restore", _) => throw Arguments.Bad($"eqsim library {arguments.Paths[0]} takes no library"),
            _ => throw Arguments.Bad(
                "eqsim library needs one of add, list, remove, pin, unpin and restore",
                "for example: eqsim library add Modelica"
            ),
        };
        double? seconds = arguments.Number(Timeout);
        if (seconds <= 0)
        {
            throw Arguments.Bad("--timeout must be positive");
        }

        if (arguments.Has(PathInSource) && (words.Length != 1 || arguments.Paths[0] is not ("add" or "pin")))
        {
            throw Arguments.Bad("--path goes with one repository or zip to add or pin");
        }

        return TerminalErrand.Run(terminal, errand =>
        {
            action(
                seconds is { } given
                    ? errand with
                    {
                        Patience = TimeSpan.FromSeconds(Math.Min(given, LongestTimeout)),
                    }
                    : errand
            );
            return 0;
        });
    }

    private static void Add(Arguments arguments, string[] words, Errand errand)
    {
        string? pinFile = PinFile.Above(ProjectFolder(arguments));
        using Installer installer = Open(arguments, errand);
        installer.Add(words);
        if (pinFile is not null)
        {
            errand.Say($"The project uses only what {pinFile} pins. 'eqsim library pin' changes that");
        }
    }

    private static void List(Arguments arguments, Terminal terminal)
    {
        List<string> lines = [.. LibraryListing.Lines(LibraryPath.OfUser(), Pins(arguments))];
        lines.ForEach(terminal.Output.WriteLine);
        if (lines.Count == 0)
        {
            terminal.Say("No library is installed. For the standard library, run: eqsim library add Modelica");
        }
    }

    private static void Pin(Arguments arguments, string[] words, Errand errand)
    {
        string folder = ProjectFolder(arguments);
        string pinFile = PinFile.Above(folder) ?? Path.Combine(folder, PinFile.FileName);
        List<Offer> files = words.Length > 0 ? [] : PinnedProject.FilesIn(Path.GetDirectoryName(pinFile)!);
        if (words.Length == 0 && files.TrueForAll(file => file.Uses.Count == 0))
        {
            throw Arguments.Bad(
                $"no class in {Path.GetDirectoryName(pinFile)} names a library in a uses annotation",
                "name the libraries, as in: eqsim library pin Modelica"
            );
        }

        using Installer installer = Open(arguments, errand);
        installer.Pin(pinFile, words, files);
    }

    private static void Unpin(Arguments arguments, string[] names, Errand errand)
    {
        string pinFile = RequirePinFile(arguments);

        // The store's lock also keeps two commands from changing a pin file at once.
        using var store = new LibraryStore(LibraryPath.OfUser().Store, errand);
        new PinnedProject(pinFile).Unpin(names, errand);
    }

    private static void Restore(Arguments arguments, Errand errand)
    {
        string pinFile = RequirePinFile(arguments);
        using Installer installer = Open(arguments, errand);
        installer.Pin(pinFile, [], []);
    }

    private static Installer Open(Arguments arguments, Errand errand) =>
        new(LibraryPath.OfUser(), PackageIndex.SourceOfUser, errand)
        {
            BringsUses = !arguments.Has(NoUses),
            PathInSource = arguments.Text(PathInSource),
        };

    private static string ProjectFolder(Arguments arguments) =>
        (arguments.Text(Project) ?? ".") is var folder && Directory.Exists(folder)
            ? Path.GetFullPath(folder)
            : throw Arguments.Bad($"{folder} is not a folder", "--project names the folder of your models");

    private static PinFile? Pins(Arguments arguments) =>
        PinFile.Above(ProjectFolder(arguments)) is { } path ? PinFile.Read(path) : null;

    private static string RequirePinFile(Arguments arguments) =>
        PinFile.Above(ProjectFolder(arguments))
        ?? throw new EqSimException(
            ToolCodes.UnreadableFile,
            $"there is no {PinFile.FileName} in {ProjectFolder(arguments)} or above it",
            hint: "'eqsim library pin' makes one"
        );
}
