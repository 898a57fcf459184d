using EqSim.Equations;

namespace EqSim.Hosting.Caching;

/// <summary>Keeps a translation's warnings, so that a cached model repeats them.</summary>
internal static class StoredWarnings
{
    public static void Write(BinaryWriter writer, IReadOnlyList<Diagnostic> warnings)
    {
        writer.Write(warnings.Count);
        foreach (Diagnostic warning in warnings)
        {
            writer.Write(warning.Code);
            writer.Write(warning.Message);
            Write(writer, warning.Location);
            writer.Write(warning.Hint ?? "");
            writer.Write(warning.Instance);
            writer.Write(warning.Notes.Count);
            foreach (DiagnosticNote note in warning.Notes)
            {
                writer.Write(note.Message);
                Write(writer, note.Location);
            }
        }
    }

    public static IReadOnlyList<Diagnostic> Read(BinaryReader reader) =>
        [
            .. Enumerable
                .Range(0, reader.ReadInt32())
                .Select(_ => new Diagnostic(
                    reader.ReadInt32(),
                    reader.ReadString(),
                    ReadLocation(reader),
                    reader.ReadString() is { Length: > 0 } hint ? hint : null
                )
                {
                    Severity = Severity.Warning,
                    Instance = reader.ReadString(),
                    Notes =
                    [
                        .. Enumerable
                            .Range(0, reader.ReadInt32())
                            .Select(_ => new DiagnosticNote(reader.ReadString(), ReadLocation(reader))),
                    ],
                }),
        ];

    private static void Write(BinaryWriter writer, SourceLocation? location)
    {
        writer.Write(location is not null);
        if (location is not null)
        {
            writer.Write(location.Path);
            writer.Write(location.Line);
            writer.Write(location.Column);
            writer.Write(location.Length);
            writer.Write(location.LineText);
        }
    }

    private static SourceLocation? ReadLocation(BinaryReader reader) =>
        reader.ReadBoolean()
            ? new SourceLocation(
                reader.ReadString(),
                reader.ReadInt32(),
                reader.ReadInt32(),
                reader.ReadInt32(),
                reader.ReadString()
            )
            : null;
}
