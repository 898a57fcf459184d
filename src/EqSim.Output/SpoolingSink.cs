using System.Runtime.InteropServices;
using EqSim.Equations;

namespace EqSim.Runtime.Output;

/// <summary>
/// Holds the rows of a run in a temporary file until all its columns are known, as they are not while variables still
/// come and go.
/// </summary>
internal sealed class SpoolingSink : IResultSink, IDisposable
{
    private readonly FileStream spool = TemporaryFile();
    private IReadOnlyList<PlanVariable> columns = [];

    public static FileStream TemporaryFile() =>
        new(
            Path.GetTempFileName(),
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.None,
            1 << 16,
            FileOptions.DeleteOnClose
        );

    public void Begin(IReadOnlyList<PlanVariable> columns) => this.columns = columns;

    public void Add(double time, ReadOnlySpan<double> values)
    {
        spool.Write(MemoryMarshal.AsBytes([time, (double)values.Length]));
        spool.Write(MemoryMarshal.AsBytes(values));
    }

    /// <summary>
    /// A run that has failed before its first row may not know its columns, so the sink is then left alone.
    /// </summary>
    public void ReplayTo(IResultSink sink)
    {
        if (spool.Position == 0)
        {
            return;
        }

        double[] head = new double[2];
        double[] row = new double[columns.Count];
        Array.Fill(row, double.NaN);
        sink.Begin(columns);
        for (long end = spool.Position, _ = spool.Seek(0, SeekOrigin.Begin); spool.Position < end; )
        {
            spool.ReadExactly(MemoryMarshal.AsBytes(head.AsSpan()));
            spool.ReadExactly(MemoryMarshal.AsBytes(row.AsSpan(0, (int)head[1])));
            sink.Add(head[0], row);
        }
    }

    public void Dispose() => spool.Dispose();
}
