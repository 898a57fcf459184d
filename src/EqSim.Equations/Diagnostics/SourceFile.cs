namespace EqSim.Equations;

/// <summary>The decoded text of one file.</summary>
public sealed class SourceFile(string path, string text)
{
    private readonly SourceFile? earlier;
    private readonly TextChange[] changes = [];
    private int[]? lineStarts;

    private SourceFile(SourceFile earlier, TextChange[] changes)
        : this(earlier.Path, TextChange.Apply(earlier.Text, changes))
    {
        this.earlier = earlier;
        this.changes = changes;
    }

    public string Path { get; } = path;

    public string Text { get; } = text;

    /// <summary>The file as it is stored, before all <see cref="With"/>.</summary>
    public SourceFile Written => earlier?.Written ?? this;

    /// <summary>A changed text, whose places are still reported as places of the stored file.</summary>
    /// <param name="apart">They must not overlap.</param>
    public SourceFile With(IEnumerable<TextChange> apart)
    {
        TextChange[] ordered = [.. apart.Distinct().OrderBy(change => change.Start).ThenBy(change => change.End)];
        return ordered.Skip(1).Where((next, index) => next.Start < ordered[index].End).FirstOrDefault() is { } overlap
            ? throw new InvalidOperationException($"Two changes overlap at {Locate(overlap.Start, 0)}.")
            : new SourceFile(this, ordered);
    }

    /// <summary>The text of <see cref="Written"/>, with changes that were made for this one.</summary>
    public string ApplyToWritten(IEnumerable<TextChange> edits) =>
        TextChange.Apply(
            Written.Text,
            edits.Select(edit =>
                edit with
                {
                    Start = WrittenOffset(edit.Start, isEnd: edit.Start == edit.End),
                    End = WrittenOffset(edit.End, isEnd: true),
                }
            )
        );

    /// <summary>
    /// The offset in <see cref="Written"/>. One within a changed stretch gives the start or the end of what that
    /// replaced.
    /// </summary>
    /// <param name="isEnd">Whether something ends at the offset, rather than starts.</param>
    public int WrittenOffset(int offset, bool isEnd = false)
    {
        int growth = 0;
        foreach (TextChange change in changes)
        {
            int start = change.Start + growth;
            int end = start + change.Text.Length;
            if (isEnd ? offset <= start : offset < start)
            {
                break;
            }

            if (isEnd ? offset <= end : offset < end)
            {
                return earlier!.WrittenOffset(isEnd ? change.End : change.Start, isEnd);
            }

            growth = end - change.End;
        }

        return earlier?.WrittenOffset(offset - growth, isEnd) ?? offset;
    }

    public SourceLocation Locate(int offset, int length)
    {
        if (earlier is not null)
        {
            int start = WrittenOffset(offset);
            return Written.Locate(start, WrittenOffset(offset + length, isEnd: true) - start);
        }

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

    /// <summary>Where it starts in the file as that is stored.</summary>
    public int WrittenStart => File?.WrittenOffset(Start) ?? Start;

    public SourceLocation? Locate() => File?.Locate(Start, Length);
}

/// <summary>
/// A place that can be shown without its file. Lines and columns count from 1; the length stays within the line.
/// </summary>
public sealed record SourceLocation(string Path, int Line, int Column, int Length, string LineText)
{
    public override string ToString() => FormattableString.Invariant($"{Path}({Line},{Column})");
}
