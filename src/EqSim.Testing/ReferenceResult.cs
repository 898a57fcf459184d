using System.Globalization;
using EqSim.CommandLine;
using EqSim.Equations;
using nietras.SeparatedValues;

namespace EqSim.Testing;

/// <summary>Another tool's result, and the experiment that made it.</summary>
public sealed record ReferenceResult(
    IReadOnlyList<double> Time,
    IReadOnlyList<(string Name, IReadOnlyList<double> Values)> Signals,
    Experiment Experiment
)
{
    /// <summary>Reads a CSV file, and the creation.txt beside it if there is one.</summary>
    /// <exception cref="EqSimException">One of them is malformed.</exception>
    public static ReferenceResult Read(string path)
    {
        ReferenceResult result = Parse(InputFile.Read(path));
        string creation = Path.Join(Path.GetDirectoryName(path), "creation.txt");
        return File.Exists(creation) ? result with { Experiment = ParseCreation(InputFile.Read(creation)) } : result;
    }

    /// <summary>
    /// The header is the first line that starts with the column time. Where semicolons or tabs separate, a comma is a
    /// decimal mark. There may be no other column.
    /// </summary>
    internal static ReferenceResult Parse(SourceFile file)
    {
        string[] lines = file.Text.Split('\n');
        EqSimException Malformed(int line, string message) =>
            new(
                new Diagnostic(
                    ToolCodes.BadReference,
                    message,
                    new SourceLocation(file.Path, line + 1, 1, 1, lines[Math.Min(line, lines.Length - 1)])
                )
            );
        int header = Array.FindIndex(lines, IsHeader);
        header = header >= 0 ? header : Array.FindIndex(lines, IsTime);
        if (header < 0)
        {
            throw Malformed(
                0,
                "a reference needs a header with time and then the variables, separated by commas, semicolons or tabs"
            );
        }

        char separator = lines[header].FirstOrDefault(character => character is ',' or ';' or '\t', ',');
        using SepReader reader = ReaderOf(lines[header..], separator);
        List<(string Name, List<double> Values)> columns = [];
        foreach (SepReader.Row row in reader)
        {
            int line = header + row.LineNumberFrom - 1;
            int count = CountUpToLastFilled(row);

            if (count > 0 && row.RowIndex > 0 && count != columns.Count)
            {
                throw Malformed(
                    line,
                    FormattableString.Invariant(
                        $"this row has {count} values, and the header has {columns.Count} names"
                    )
                );
            }

            for (int i = 0; i < count; i++)
            {
                if (row.RowIndex == 0)
                {
                    columns.Add((row[i].ToString(), []));
                    continue;
                }

                ReadOnlySpan<char> cell = separator == ',' ? row[i].Span : row[i].ToString().Replace(',', '.');
                double value = Number(cell)
                    ?? throw Malformed(line, $"'{row[i].Span}' in the column {columns[i].Name} is not a finite number");
                columns[i].Values.Add(value);
            }

            if (columns[0].Values is [.., var before, var now] && now < before)
            {
                throw Malformed(line, "time goes backwards in this row");
            }
        }

        List<double> time = columns[0].Values;
        return time.Count > 0
            ? new ReferenceResult(
                time,
                [.. columns.Skip(1).Select(column => (column.Name, (IReadOnlyList<double>)column.Values))],
                new Experiment(time[0], time[^1], GridOf(time))
            )
            : throw Malformed(header, "the reference has no values to compare with");
    }

    private static bool IsHeader(string line) => line.Split(',', ';', '\t') is [var first, _, ..] && IsTime(first);

    private static bool IsTime(string cell) =>
        cell.Trim().Trim('"').Trim().Equals("time", StringComparison.OrdinalIgnoreCase);

    private static SepReader ReaderOf(string[] lines, char separator) =>
        Sep.New(separator)
            .Reader(options =>
                options with
                {
                    HasHeader = false,
                    Unescape = true,
                    Trim = SepTrim.All,
                    DisableColCountCheck = true,
                }
            )
            .FromText(string.Join('\n', lines));

    private static int CountUpToLastFilled(SepReader.Row row)
    {
        int count = row.ColCount;
        while (count > 0 && row[count - 1].Span.IsWhiteSpace())
        {
            count--;
        }

        return count;
    }

    internal static Experiment ParseCreation(SourceFile file)
    {
        string[] lines = file.Text.Split('\n');
        double? Find(string name)
        {
            int line = Array.FindIndex(lines, text => text.Split('=') is [var key, _, ..] && key.Trim() == name);
            return line < 0
                ? null
                : Number(lines[line].Split('=')[1].Split("//")[0])
                    ?? throw new EqSimException(
                        new Diagnostic(
                            ToolCodes.BadReference,
                            $"{name} is not a number",
                            new SourceLocation(file.Path, line + 1, 1, name.Length, lines[line])
                        )
                    );
        }

        return new Experiment(Find("StartTime"), Find("StopTime"), Find("Interval"), Find("Tolerance"));
    }

    // A coarse reference is exact only at its own rows, so the run gets the same ones if they lie on a grid.
    private static double? GridOf(List<double> time)
    {
        double length = time[^1] - time[0];
        double intervals = Math.Round(
            length / time.Zip(time.Skip(1), (first, second) => second - first).DefaultIfEmpty().Max()
        );
        int onGrid = time.Select(at => (at - time[0]) / length * intervals)
            .Where(index => Math.Abs(index - Math.Round(index)) < 1e-3)
            .DistinctBy(Math.Round)
            .Count();
        return onGrid == intervals + 1 ? length / intervals : null;
    }

    private static double? Number(ReadOnlySpan<char> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : null;
}
