namespace EqSim.Equations;

/// <summary>The decoded text of one file.</summary>
public sealed class SourceFile(string path, string text)
{
    private int[]? lineStarts;

    public string Path { get; } = path;

    public string Text { get; } = text;

    public SourceLocation Locate(int offset, int length)
    {
        int[] starts = lineStarts ??= FindLineStarts();
        offset = Math.Min(offset, Text.Length);
        int line = Array.BinarySearch(starts, offset);
        line = line < 0 ? ~line - 1 : line;
        int end = line + 1 < starts.Length ? starts[line + 1] : Text.Length;
        string lineText = Text.Substring(starts[line], end - starts[line]).TrimEnd('\r', '\n');
        int column = offset - starts[line];
        return new SourceLocation(
            Path,
            line + 1,
            column + 1,
            Math.Max(0, Math.Min(length, lineText.Length - column)),
            lineText
        );
    }

    private int[] FindLineStarts()
    {
        List<int> starts = [0];
        for (int i = 0; i < Text.Length; i++)
        {
            if (Text[i] == '\n' || (Text[i] == '\r' && (i + 1 == Text.Length || Text[i + 1] != '\n')))
            {
                starts.Add(i + 1);
            }
        }

        return [.. starts];
    }
}

/// <summary>A stretch of a source file, in UTF-16 units. The default value is no place.</summary>
public readonly record struct SourceSpan(SourceFile? File, int Start, int Length)
{
    public string Text => File?.Text.Substring(Start, Length) ?? "";

    public SourceLocation? Locate() => File?.Locate(Start, Length);
}

/// <summary>
/// A place that can be shown without its file. Lines and columns count from 1; the length stays within the line.
/// </summary>
public sealed record SourceLocation(string Path, int Line, int Column, int Length, string LineText)
{
    public override string ToString() => FormattableString.Invariant($"{Path}({Line},{Column})");
}
