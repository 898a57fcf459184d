using System.Globalization;
using System.Text;
using EqSim.Equations;

namespace EqSim.Runtime.Output;

/// <summary>Streams a result as CSV, quoted by RFC 4180, with numbers that read back exactly, and an empty cell for NaN. Call <see cref="Flush"/> at the end.</summary>
public sealed class CsvWriter(Action<ReadOnlySpan<byte>> write) : IResultSink
{
    private const int LongestCell = 32;

    private readonly byte[] buffer = GC.AllocateUninitializedArray<byte>(1 << 16);
    private IReadOnlyList<PlanVariable> columns = [];
    private int length;

    public long RowCount { get; private set; }

    public double LastTime { get; private set; }

    public void Begin(IReadOnlyList<PlanVariable> columns) => this.columns = columns;

    public void Add(double time, ReadOnlySpan<double> values)
    {
        // The header waits for the first row, so a run that cannot start writes nothing.
        if (RowCount++ == 0)
        {
            write(Encoding.UTF8.GetBytes(string.Join(',', columns.Select(column => Quoted(column.Name)).Prepend("time")) + "\n"));
        }

        Append(LastTime = time);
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

    // No name can start a spreadsheet formula: it starts with a letter, an underscore or an apostrophe. A semicolon or
    // a tab is quoted too, since a spreadsheet may split there, and what follows could.
    private static string Quoted(string name) => name.Any(",\"\n\r;\t".Contains) ? $"\"{name.Replace("\"", "\"\"")}\"" : name;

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

        // Adding zero turns -0 into 0.
        (value + 0.0).TryFormat(buffer.AsSpan(length), out int written, default, CultureInfo.InvariantCulture);
        length += written;
    }
}
