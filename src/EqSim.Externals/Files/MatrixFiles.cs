using System.Globalization;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Execution.Values;

namespace EqSim.Externals;

/// <summary>Reads a named matrix from a MAT-file, a CSV file, or the text format of the table blocks.</summary>
internal static class MatrixFiles
{
    private static readonly char[] Separators = [' ', '\t', ',', ';'];

    public static Tensor Read(
        ExternalArguments call,
        string path,
        string name,
        string delimiter = ",",
        int headerLines = 0
    )
    {
        byte[] bytes = FileLibrary.Access(call, "read", path, () => File.ReadAllBytes(path));
        try
        {
            return (
                path.EndsWith(".mat", StringComparison.OrdinalIgnoreCase) ? MatFile.Read(bytes, name)
                : path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase)
                    ? ReadCsv(Lines(bytes), delimiter, headerLines)
                : ReadText(Lines(bytes), name)
            )
                ?? throw call.Error(
                    $"The file {path} holds no matrix named {name}.",
                    "Check the table's name; upper and lower case differ."
                );
        }
        catch (InvalidDataException error)
        {
            throw call.Error(
                $"Cannot read {name} from {path}: {error.Message}",
                path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase)
                    ? FormattableString.Invariant(
                        $"It was read with delimiter = \"{delimiter}\" and nHeaderLines = {headerLines}. Decimals take a point."
                    )
                    : null
            );
        }
        catch (NotSupportedException error)
        {
            throw Place.Error(
                call.Place,
                FunctionCodes.UnsupportedExternalOption,
                $"Cannot read {name} from {path}: {error.Message}",
                "Save it as a real, full matrix with -v7 or -v4."
            );
        }
    }

    private static string[] Lines(byte[] bytes) => TextDecoder.Decode(bytes).Split('\n');

    private static InvalidDataException Malformed(FormattableString message) =>
        new(FormattableString.Invariant(message));

    private static double Number(string text, int line) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : throw Malformed($"on line {line + 1}, '{text.Trim()}' is not a number.");

    private static Tensor ReadCsv(string[] lines, string delimiter, int headerLines)
    {
        List<double> numbers = [];
        int columns = 0;
        StringSplitOptions splitting = string.IsNullOrWhiteSpace(delimiter)
            ? StringSplitOptions.RemoveEmptyEntries
            : StringSplitOptions.None;
        for (int line = Math.Max(0, headerLines); line < lines.Length; line++)
        {
            string text = lines[line].Trim();
            bool hasCells = text.Any(character => !char.IsWhiteSpace(character) && !delimiter.Contains(character));
            string[] cells = hasCells ? text.Split([delimiter], splitting) : [];
            int count = cells is [.., ""] ? cells.Length - 1 : cells.Length;
            numbers.AddRange(cells.Take(count).Select(cell => Number(cell.Trim().Trim('"'), line)));
            columns =
                columns == 0 ? count
                : count == 0 || count == columns ? columns
                : throw Malformed($"line {line + 1} has {count} columns, and those before it {columns}.");
        }

        return new Tensor([columns == 0 ? 0 : numbers.Count / columns, columns], [.. numbers]);
    }

    private static Tensor? ReadText(string[] lines, string name)
    {
        if (!lines[0].StartsWith("#1", StringComparison.Ordinal))
        {
            throw Malformed($"a table file must start with #1, unless its name ends in .csv or .mat.");
        }

        string[] Words(int line) =>
            lines[line]
                .Split('#')[0]
                .Replace('(', ' ')
                .Replace(')', ' ')
                .Split(Separators, StringSplitOptions.RemoveEmptyEntries);

        for (int header = 0; header < lines.Length; header++)
        {
            string[] declaration = Words(header);
            if (declaration is not ["double" or "float", var declared, ..] || declared != name)
            {
                continue;
            }

            if (
                declaration is not [_, _, var first, var second]
                || !int.TryParse(first, NumberStyles.None, CultureInfo.InvariantCulture, out int rows)
                || !int.TryParse(second, NumberStyles.None, CultureInfo.InvariantCulture, out int columns)
            )
            {
                throw Malformed($"line {header + 1} must read: double {name}(rows,columns)");
            }

            List<double> numbers = [];
            int wideLine = -1;
            for (int line = header + 1; line < lines.Length; line++)
            {
                string[] words = Words(line);
                if (words is ["double" or "float", ..])
                {
                    break;
                }

                numbers.AddRange(words.Select(word => Number(word, line)));
                wideLine = wideLine < 0 && words.Length > columns ? line : wideLine;
            }

            // A table may be declared shorter than it is written, to use its first rows only. One that is narrower is
            // being misread.
            if (wideLine >= 0 && numbers.Count > (long)rows * columns)
            {
                throw Malformed(
                    $"line {wideLine + 1} has more than the {columns} columns declared. A comma separates numbers, so decimals take a point."
                );
            }

            return numbers.Count >= (long)rows * columns
                ? new Tensor([rows, columns], [.. numbers.Take(rows * columns)])
                : throw Malformed(
                    $"line {header + 1} declares {rows} by {columns} numbers, but {numbers.Count} follow."
                );
        }

        return null;
    }
}
