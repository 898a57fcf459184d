using EqSim.Equations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace EqSim.Generator;

/// <summary>A diagnostic as a build shows it: on one line, and equal to another that says the same.</summary>
internal sealed record BuildMessage(string Id, DiagnosticSeverity Severity, string Text, SourceLocation? Place)
{
    /// <param name="fallback">Where to point if the diagnostic has no place of its own.</param>
    public static BuildMessage Of(Equations.Diagnostic diagnostic, SourceLocation? fallback)
    {
        IEnumerable<string> parts =
        [
            diagnostic.Message,
            .. diagnostic.Notes.Select(note =>
                note.Location is null ? note.Message : $"{note.Message} at {Path.GetFileName(note.Location.ToString())}"
            ),
            .. diagnostic.Hint is null
                ? Array.Empty<string>()
                :
                [
                    "Hint: "
                        + diagnostic.Hint.Replace("with -L, or in MODELICAPATH", "in the property EqSimLibraryPath"),
                ],
        ];
        DiagnosticSeverity severity =
            diagnostic.Severity == Equations.Severity.Error ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning;
        return new BuildMessage(
            diagnostic.Id,
            severity,
            string.Join(" | ", parts).Replace('\n', ' '),
            diagnostic.Location ?? fallback
        );
    }

    public Microsoft.CodeAnalysis.Diagnostic ToRoslyn()
    {
        Location location = Place is null
            ? Location.None
            : Location.Create(
                Place.Path,
                default,
                new LinePositionSpan(
                    new LinePosition(Place.Line - 1, Place.Column - 1),
                    new LinePosition(Place.Line - 1, Place.Column - 1 + Place.Length)
                )
            );
        return Microsoft.CodeAnalysis.Diagnostic.Create(
            new DiagnosticDescriptor(Id, "Modelica", "{0}", "EqSim", Severity, isEnabledByDefault: true),
            location,
            Text
        );
    }
}
