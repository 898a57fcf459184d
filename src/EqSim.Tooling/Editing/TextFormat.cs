using System.Text;
using System.Text.RegularExpressions;
using EqSim.Equations;

namespace EqSim.Tooling.Editing;

/// <summary>
/// Writes a text as the earlier version of its file was written: with its encoding, its byte order mark, and the end
/// that each line had.
/// </summary>
public static class TextFormat
{
    private static readonly Encoding[] Encodings =
    [
        Encoding.UTF8,
        Encoding.Unicode,
        Encoding.BigEndianUnicode,
        CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
    ];

    /// <param name="text">With lines that end in \n.</param>
    /// <param name="lineSources">The earlier line that each line comes from, if that is known.</param>
    /// <exception cref="EqSimException">The encoding lacks one of its characters.</exception>
    public static byte[] Encode(string text, byte[] earlier, IReadOnlyList<int>? lineSources = null)
    {
        string meant = TextDecoder.Decode(earlier);
        Encoding encoding = Array.Find(Encodings, candidate =>
            TextDecoder.Normalise(candidate.GetString(earlier)) == meant
        ) ?? Encoding.UTF8;
        string before = encoding.GetString(earlier);
        string after =
            (before.StartsWith('\uFEFF') ? "\uFEFF" : "") + WithLineEnds(text, before.TrimStart('\uFEFF'), lineSources);
        byte[] bytes = encoding.GetBytes(after);
        string kept = encoding.GetString(bytes);
        return kept == after
            ? bytes
            : throw new EqSimException(
                EditCodes.Unencodable,
                $"this file is in {encoding.WebName}, which lacks the character {Rune.GetRuneAt(after, after.AsSpan().CommonPrefixLength(kept))}",
                hint: "write it another way, or save under a new name, which is UTF-8"
            );
    }

    private static string WithLineEnds(string text, string earlier, IReadOnlyList<int>? lineSources)
    {
        List<(string Text, string End)> old =
        [
            .. Regex
                .Matches(earlier, @"\G([^\r\n]*)(\r\n|\r|\n)")
                .Select(line => (line.Groups[1].Value, line.Groups[2].Value)),
        ];
        string usual = old.CountBy(line => line.End)
            .OrderByDescending(count => count.Value)
            .Select(count => count.Key)
            .FirstOrDefault("\n");
        string[] pieces = text.Split('\n');
        string[] lines = pieces[..^1];

        // Lines that are the same at the file's end go by their place. The others go by their text, in order, or else
        // take the end of the line that they replace.
        int tail = Enumerable
            .Range(1, Math.Min(old.Count, lines.Length))
            .TakeWhile(back => old[^back].Text == lines[^back])
            .Count();
        var ends = old.SkipLast(tail)
            .GroupBy(line => line.Text, line => line.End)
            .ToDictionary(same => same.Key, same => new Queue<string>(same));
        string EndOf(int row) =>
            lineSources is not null ? old.ElementAtOrDefault(lineSources[row]).End ?? usual
            : row >= lines.Length - tail ? old[row + old.Count - lines.Length].End
            : ends.GetValueOrDefault(lines[row])?.TryDequeue(out string? end) == true ? end!
            : old.Count == lines.Length ? old[row].End
            : usual;
        return string.Concat(lines.Select((line, row) => line + EndOf(row))) + pieces[^1];
    }
}
