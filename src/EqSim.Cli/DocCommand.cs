using System.Text;
using EqSim.CommandLine;
using EqSim.Equations;
using EqSim.Runtime.Output;
using EqSim.Tooling.Documentation;

namespace EqSim.Cli;

/// <summary>eqsim doc.</summary>
internal static class DocCommand
{
    private static readonly Option Package = new("--model", "PACKAGE", "a full name; default: all of the paths");
    private static readonly Option Folder = new("-o", "FOLDER", "where the pages go") { Alias = "--output" };

    public static Command Doc =>
        new("doc", "Writes an HTML reference of a library.", [Package, SourceOptions.Library, Folder], Run);

    private static int Run(Arguments arguments, Terminal terminal)
    {
        string folder = arguments.Text(Folder) is { Length: > 0 } given
            ? given
            : throw Arguments.Bad("eqsim doc needs a folder to write to", "add -o FOLDER");
        if (arguments.Paths.Count == 0 && !arguments.Has(Package))
        {
            throw Arguments.Bad(
                "no library is named",
                "name a .mo file or a package folder, or a library's package with --model"
            );
        }

        var reference = new LibraryReference(
            SourceOptions.Read(arguments, terminal).Library,
            arguments.Text(Package),
            terminal.Report
        );
        try
        {
            Directory.CreateDirectory(folder);
            foreach (var (file, text) in reference.Pages())
            {
                using var page = new OutputFile(Path.Combine(folder, file));
                page.Write(Encoding.UTF8.GetBytes(text));
                page.Commit();
            }
        }
        catch (Exception failure) when (Bug.IsOfFile(failure))
        {
            throw new EqSimException(ToolCodes.UnwritableFile, $"cannot write to {folder}: {failure.Message}");
        }

        terminal.Say($"wrote {Path.Combine(folder, "index.html")}");
        return 0;
    }
}
