using System.Globalization;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Execution.Values;

namespace EqSim.Externals;

/// <summary>A matrix, with all that decides it.</summary>
internal sealed record ReadMatrix(string Request, byte[] Bytes, Tensor Matrix);

/// <summary>Reads a named matrix from a MAT-file, a CSV file, or the text format of the table blocks.</summary>
internal static class MatrixFiles
{
    /// <summary>The result may be shared, so it must not be written to.</summary>
    public static Tensor Read(
        ExternalArguments call,
        string path,
        string name,
        string delimiter = ",",
        int headerLines = 0
    )
    {
        byte[] bytes = FileLibrary.Access(call, "read", path, () => File.ReadAllBytes(path));
        string request = FormattableString.Invariant($"{headerLines} {delimiter}\n{name}\n{path}");
        WeakReference<ReadMatrix?> latest = call.Memory.LatestMatrix;
        if (
            latest.TryGetTarget(out ReadMatrix? known)
            && known.Request == request
            && known.Bytes.AsSpan().SequenceEqual(bytes)
        )
        {
            return known.Matrix;
        }

        Tensor matrix = Parse(call, bytes, path, name, delimiter, headerLines);
        latest.SetTarget(new ReadMatrix(request, bytes, matrix));
        return matrix;
    }

    private static Tensor Parse(
        ExternalArguments call,
        byte[] bytes,
        string path,
        string name,
        string delimiter,
        int headerLines
    )
    {
        try
        {
            return (
                path.EndsWith(".mat", StringComparison.OrdinalIgnoreCase) ? MatFile.Read(bytes, name)
                : path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase)
                    ? ReadCsv(Lines(bytes), delimiter, headerLines)
                : TextMatrix.Read(TextDecoder.Decode(bytes), name)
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

    public static InvalidDataException Malformed(FormattableString message) =>
        new(FormattableString.Invariant(message));

    public static double Number(ReadOnlySpan<char> text, int line) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : throw Malformed($"on line {line + 1}, '{text.Trim().ToString()}' is not a number.");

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
            numbers.AddRange(cells.Take(count).Select(cell => Number(cell.Trim().Trim('"').AsSpan(), line)));
            columns =
                columns == 0 ? count
                : count == 0 || count == columns ? columns
                : throw Malformed($"line {line + 1} has {count} columns, and those before it {columns}.");
        }

        return new Tensor([columns == 0 ? 0 : numbers.Count / columns, columns], [.. numbers]);
    }
}
