using System.Diagnostics;
using System.Globalization;
using EqSim.CommandLine;
using EqSim.Equations;
using EqSim.Hosting;
using EqSim.Language.Loading;

namespace EqSim.Cli;

/// <summary>eqsim studio, which starts the server as a process of its own.</summary>
internal static class StudioCommand
{
    private static readonly Option NoBrowser = new("--no-browser", null, "only print the address");
    private static readonly Option Port = new("--port", "N", "0 takes any that is free; default: 7420 if it is free");

    public static Command Studio =>
        new(
            "studio",
            "Draws, runs, plots and animates models in a browser.",
            [SourceOptions.Library, NoBrowser, Port],
            Run
        )
        {
            Operands = ("[FOLDER]", "It edits the models in FOLDER, by default the working folder."),
        };

    private static int Run(Arguments arguments, Terminal terminal)
    {
        string folder = arguments.Paths switch
        {
            [] => ".",
            [var only] when Directory.Exists(only) => only,
            [var only] => throw new EqSimException(
                ToolCodes.UnreadableFile,
                $"{only} is not a folder",
                hint: "name the folder that holds your models"
            ),
            _ => throw Arguments.Bad("eqsim studio takes one folder", "name the folders of libraries with -L"),
        };
        long? port = arguments.WholeNumber(Port, least: 0);
        if (port > ushort.MaxValue)
        {
            throw Arguments.Bad("--port must be at most 65535");
        }

        // The server reads the pins anew when they change. What is wrong with them now is better said here.
        LibraryPath libraries = SourceOptions.ReadUnpinned(arguments, terminal);
        _ = libraries.With(PinFile.Above(folder) is { } pins ? PinFile.Read(pins) : null);
        string[] words =
        [
            Path.Combine(AppContext.BaseDirectory, "EqSim.Studio.dll"),
            "serve",
            port?.ToString(CultureInfo.InvariantCulture) ?? "",
            (!arguments.Has(NoBrowser)).ToString(),
            folder,
            .. libraries.ToWords(),
        ];
        using var interruption = new Interruption();
        using Process server = Process.Start(
            new ProcessStartInfo(DotnetHost.Find(), words) { RedirectStandardInput = true }
        )!;
        using CancellationTokenRegistration stopping = interruption.Token.Register(server.StandardInput.Close);
        server.WaitForExit();
        return server.ExitCode;
    }
}
