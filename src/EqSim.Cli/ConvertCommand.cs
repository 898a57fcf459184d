using DiffPlex.Renderer;
using EqSim.CommandLine;
using EqSim.Equations;
using EqSim.Hosting;
using EqSim.Language.Conversion;

namespace EqSim.Cli;

/// <summary>eqsim convert.</summary>
internal static class ConvertCommand
{
    private static readonly Option DryRun = new("--dry-run", null, "print the changes as a diff, and write nothing");
    private static readonly Option From = new(
        "--from",
        "LIB@VERSION",
        "the old version of a library, for files that do not say"
    )
    {
        IsRepeatable = true,
    };

    public static Command Convert =>
        new(
            "convert",
            "Rewrites models for the newest versions of their libraries.",
            [DryRun, From, SourceOptions.Library],
            Run
        )
        {
            Operands = ("PATH...", "A PATH is a .mo file or a package folder."),
        };

    private static int Run(Arguments arguments, Terminal terminal)
    {
        if (arguments.Paths.Count == 0)
        {
            throw Arguments.Bad("nothing is named to convert", "name a .mo file or a package folder");
        }

        if (arguments.Paths.FirstOrDefault(SourceOptions.IsZip) is { } zip)
        {
            throw Arguments.Bad($"the files in {zip} cannot be rewritten", "unpack it, and name its package folder");
        }

        ModelSources sources = SourceOptions.Read(arguments, terminal);
        var conversion = new FileConversion(sources.Paths, sources.LibraryPath, AssumedVersions(arguments));
        foreach (Diagnostic warning in conversion.Warnings)
        {
            terminal.Report(warning);
        }

        if (conversion.Files.Count == 0)
        {
            terminal.Say("Nothing to convert to the newest versions at hand.");
            return 0;
        }

        var replacement = new FileReplacement(conversion.Files);
        string files =
            conversion.Files.Count == 1 ? "1 file" : FormattableString.Invariant($"{conversion.Files.Count} files");
        string versions = conversion.Upgrades.Count == 0 ? "" : $" from {string.Join(", and ", conversion.Upgrades)}";
        if (arguments.Has(DryRun))
        {
            foreach (ConvertedFile file in conversion.Files)
            {
                terminal.Output.Write(Diff(file));
            }

            terminal.Output.Flush();
            terminal.Say($"Would convert {files}{versions}.");
            return 0;
        }

        replacement.Write();
        terminal.Say($"Converted {files}{versions}.");
        return 0;
    }

    // The renderer would take the end of the last line for one more line.
    private static string Diff(ConvertedFile file)
    {
        static string Lines(string text) => text.EndsWith('\n') ? text[..^1] : text;
        return UnidiffRenderer.GenerateUnidiff(
            Lines(file.Before),
            Lines(file.After),
            file.Path,
            file.Path,
            ignoreWhitespace: false
        );
    }

    private static Dictionary<string, string> AssumedVersions(Arguments arguments)
    {
        Dictionary<string, string> versions = [];
        foreach (string given in arguments.All(From))
        {
            if (
                given.Split('@', 2, StringSplitOptions.TrimEntries)
                is not [{ Length: > 0 } name, { Length: > 0 } version]
            )
            {
                throw Arguments.Bad(
                    $"--from takes a library and its version, not '{given}'",
                    "write, for instance, --from Modelica@3.2.3"
                );
            }

            if (!versions.TryAdd(name, version))
            {
                throw Arguments.Bad($"--from names {name} twice");
            }
        }

        return versions;
    }
}
