using EqSim.Equations;
using EqSim.Language.Parsing;

namespace EqSim.Language.Loading;

/// <summary>The error for a library that is nowhere to be found.</summary>
internal static class MissingLibrary
{
    public static bool IsStandard(string name) => name is "Modelica" or "Complex";

    public static Diagnostic Explain(
        string name,
        string? version,
        SourceSpan span,
        LibraryPath path,
        SourceReader reader
    )
    {
        string origin = IsStandard(name)
            ? " It is part of the Modelica Standard Library, which EqSim does not include."
            : "";
        string byHand = $"the folder that holds {name}/ or {name}.mo with -L, or in MODELICAPATH.";
        IEnumerable<string> notes = path
            .Named.Concat(path.OfModelicaPath)
            .Select(folder =>
                !reader.Store.IsFolder(folder) ? $"The library folder {folder} does not exist."
                : reader.IsPackageFolder(folder) ? $"{folder} is itself a package: name the folder above it."
                : $"It is not in {folder}."
            )
            .Concat(path.PinFilePath is { } pins ? [$"It is not among the libraries that {pins} pins."] : []);
        bool isHiddenByPins =
            path is { PinFilePath: not null, OpenModelica: { } theirs }
            && LibraryCandidate.In(reader, theirs, name).Any();
        return new Diagnostic(
            SyntaxCodes.MissingLibrary,
            $"The library {$"{name} {version}".TrimEnd()} was not found.{origin}",
            span.Locate(),
            LibraryCommandText.Get(name, version, path.PinFilePath) is not { } command ? $"Name {byHand}"
                : isHiddenByPins
                    ? $"To use OpenModelica's copy without a pin, put {path.OpenModelica} in MODELICAPATH. If the package index has it, run '{command}'. Or pin its repository or a zip of it."
                : $"Run '{command}'. Or name {byHand}"
        )
        {
            Notes = [.. notes.Select(note => new DiagnosticNote(note))],
        };
    }
}
