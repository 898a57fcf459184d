using System.Globalization;
using System.Text;
using EqSim.Equations;

namespace EqSim.Runtime.Output;

/// <summary>
/// Streams a result as CSV, quoted by RFC 4180, with numbers that read back exactly, and an empty cell for NaN. Call
/// <see cref="Flush"/> at the end.
/// </summary>
public sealed class CsvWriter(Action<ReadOnlySpan<byte>> write) : IResultWriter
{
    // With a comma or the end of the line on either side.
    private const int LongestCell = Numerals.Room + 2;

    private readonly byte[] buffer = GC.AllocateUninitializedArray<byte>(1 << 16);
    private readonly Numerals numerals = new();
    private IReadOnlyList<PlanVariable> columns = [];
    private int length;

    public long RowCount { get; private set; }

    public double LastTime { get; private set; }

    /// <summary>
    /// Text as a cell that stays text. What a spreadsheet would take for a formula gets an apostrophe in front. A
    /// semicolon or a tab is quoted too, since a spreadsheet may split there, and what follows could be one.
    /// </summary>
    public static string Cell(string text)
    {
        bool isFormula =
            text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..]
            && !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _);
        text = isFormula ? "'" + text : text;
        return text.Any(",\"\n\r;\t".Contains) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }

    /// <exception cref="EqSimException">A change of structure adds columns after the first row.</exception>
    public void Begin(IReadOnlyList<PlanVariable> columns)
    {
        FixedColumns.Require(RowCount > 0, this.columns.Count, columns);
        this.columns = [.. columns];
    }

    public void Add(double time, ReadOnlySpan<double> values)
    {
        // The header waits for the first row, so a run that cannot start writes nothing.
        if (RowCount++ == 0)
        {
            write(
                Encoding.UTF8.GetBytes(
                    string.Join(',', columns.Select(column => Cell(column.Name)).Prepend("time")) + "\n"
                )
            );
        }

        LastTime = time;
        Append(time);
        foreach (double value in values)
        {
            buffer[length++] = (byte)',';
            Append(value);
        }

        buffer[length++] = (byte)'\n';
    }

    public void Flush()
    {
        write(buffer.AsSpan(0, length));
        length = 0;
    }

    private void Append(double value)
    {
        if (length > buffer.Length - LongestCell)
        {
            Flush();
        }

        if (double.IsNaN(value))
        {
            return;
        }

        length += numerals.Write(value, buffer.AsSpan(length));
    }
}
