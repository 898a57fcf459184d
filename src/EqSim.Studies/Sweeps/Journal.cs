using System.Buffers;
using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Text.Json;
using EqSim.Runtime.Output;

namespace EqSim.Studies.Sweeps;

/// <summary>
/// Appends finished runs to a new file, a line of JSON each. The first line tells the sweep, a line of columns holds
/// for the runs after it, and a data file comes before the runs that have read it. A process that is killed leaves at
/// worst half a line.
/// </summary>
internal sealed class JournalWriter : IDisposable
{
    private readonly ConcurrentQueue<SweepRun> waiting = new();
    private readonly ArrayBufferWriter<byte> lines = new();
    private readonly Stream file;
    private readonly DataFiles data;
    private readonly Utf8JsonWriter json;
    private IReadOnlyList<string> columns = [];
    private int filesWritten;

    public JournalWriter(string path, string identity, DataFiles data)
        : this(
            new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0),
            identity,
            data,
            Path.GetDirectoryName(path)
        ) { }

    /// <param name="folder">The full path of the one that holds the file.</param>
    public JournalWriter(Stream file, string identity, DataFiles data, string? folder = null)
    {
        this.file = file;
        this.data = data;
        json = new Utf8JsonWriter(lines);
        json.WriteStartObject();
        json.WriteString("identity", identity);
        json.WriteString("folder", folder);
        json.WriteString("statistics", "solution");
        EndLine();
        WriteLines();
    }

    public void Add(SweepRun run) => waiting.Enqueue(run);

    /// <summary>Hands what has been added to the operating system.</summary>
    /// <exception cref="Equations.EqSimException">
    /// A data file has changed. Nothing that may have come of that is written.
    /// </exception>
    public void Flush()
    {
        lock (lines)
        {
            // A run that ends from here on may have read a further file, and so waits for the next time.
            int count = waiting.Count;
            List<DataFile> files = data.After(filesWritten);
            data.RequireUnchanged();
            files.ForEach(Write);
            while (count-- > 0 && waiting.TryDequeue(out SweepRun? run))
            {
                Write(run);
            }

            WriteLines();
        }
    }

    public void Dispose()
    {
        json.Dispose();
        file.Dispose();
    }

    private void Write(DataFile read)
    {
        json.WriteStartObject();
        json.WriteString("file", read.Path);
        json.WriteString("digest", read.Digest);
        EndLine();
        filesWritten++;
    }

    private void Write(SweepRun run)
    {
        if (!run.HasFailed && !run.Columns.SequenceEqual(columns))
        {
            columns = run.Columns;
            json.WriteStartObject();
            json.WriteTexts("columns", columns);
            EndLine();
        }

        json.WriteStartObject();
        json.WriteNumber("run", run.Index);
        if (!run.HasFailed)
        {
            json.WriteStartArray("values");
            foreach (double value in run.Values)
            {
                json.WriteNumberOrNull(value);
            }

            json.WriteEndArray();
        }

        json.WriteString("message", run.Message);
        if (run.Traces.Length > 0)
        {
            json.WriteStartObject("traces");
            Array.ForEach(run.Traces, trace =>
                json.WriteBase64String(trace.Name, MemoryMarshal.AsBytes(trace.Values.AsSpan()))
            );
            json.WriteEndObject();
        }

        EndLine();
    }

    private void WriteLines()
    {
        file.Write(lines.WrittenSpan);
        lines.ResetWrittenCount();
    }

    private void EndLine()
    {
        json.WriteEndObject();
        json.Flush();
        json.Reset();
        lines.Write("\n"u8);
    }
}

/// <summary>
/// Reads such a file, while it may still grow. It stops for good at a line that is damaged, or that tells another
/// sweep; those runs are made again.
/// </summary>
/// <param name="data">Is told of the data files.</param>
/// <param name="folder">Where the file lies now.</param>
internal sealed class JournalReader(string identity, DataFiles data, string? folder = null)
{
    private string? firstFolder;
    private long position;
    private string[] columns = [];
    private bool isTrusted;
    private bool hasStatisticsOfRows;
    private bool hasStopped;

    /// <summary>The runs on the whole lines that have come since the last call.</summary>
    public List<SweepRun> ReadNew(string path)
    {
        List<SweepRun> runs = [];
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete)
        {
            Position = position,
        };
        var line = new ArrayBufferWriter<byte>();
        byte[] buffer = new byte[1 << 16];
        while (!hasStopped)
        {
            int count = file.Read(buffer);
            if (count == 0)
            {
                break;
            }

            Span<byte> rest = buffer.AsSpan(0, count);
            for (int end = rest.IndexOf((byte)'\n'); !hasStopped && end >= 0; end = rest.IndexOf((byte)'\n'))
            {
                line.Write(rest[..end]);
                position = position + line.WrittenCount + 1;
                hasStopped = !TryRead(line.WrittenMemory, runs);
                line.ResetWrittenCount();
                rest = rest[(end + 1)..];
            }

            line.Write(rest);
        }

        return runs;
    }

    /// <summary>Takes the next line, and tells whether it is sound.</summary>
    public bool TryRead(ReadOnlyMemory<byte> line, List<SweepRun> runs)
    {
        try
        {
            using var document = JsonDocument.Parse(line);
            JsonElement entry = document.RootElement;
            if (!isTrusted)
            {
                firstFolder = entry.TryGetProperty("folder", out JsonElement written) ? written.GetString() : null;
                hasStatisticsOfRows = !entry.TryGetProperty("statistics", out _);
                isTrusted = entry.GetProperty("identity").GetString() == identity;
                return isTrusted;
            }

            if (entry.TryGetProperty("columns", out JsonElement names))
            {
                columns = names.Texts();
                return true;
            }

            if (entry.TryGetProperty("file", out JsonElement path))
            {
                data.Add(new DataFile(Relocated(path.GetString() ?? ""), entry.GetProperty("digest").GetString()));
                return true;
            }

            double[]? values = entry.TryGetProperty("values", out JsonElement numbers)
                ? [.. numbers.EnumerateArray().Select(number => number.NumberOrNull() ?? double.NaN)]
                : null;
            var run = new SweepRun(
                entry.GetProperty("run").GetInt32(),
                values is null,
                values is null ? [] : columns,
                values ?? [],
                entry.GetProperty("message").GetString() ?? ""
            )
            {
                HasStatisticsOfRows = hasStatisticsOfRows && values is not null,
                Traces = !entry.TryGetProperty("traces", out JsonElement traces)
                    ? []
                    :
                    [
                        .. traces
                            .EnumerateObject()
                            .Select(trace =>
                                (
                                    trace.Name,
                                    MemoryMarshal.Cast<byte, float>(trace.Value.GetBytesFromBase64()).ToArray()
                                )
                            ),
                    ],
            };
            bool isWhole =
                run.Values.Count == run.Columns.Count
                && Array.TrueForAll(run.Traces, trace => trace.Values.Length == SweepBand.Points);
            runs.AddRange(isWhole ? [run] : []);
            return isWhole;
        }
        catch (Exception failure) when (JsonValues.IsMalformed(failure))
        {
            return false;
        }
    }

    // A state that has been moved or copied together with the model depends on the files in their new place.
    private string Relocated(string path)
    {
        if (folder is null || firstFolder is null || folder == firstFolder || !Path.IsPathFullyQualified(path))
        {
            return path;
        }

        string moved = Path.GetFullPath(Path.GetRelativePath(firstFolder, path), folder);
        return File.Exists(moved) ? moved : path;
    }
}
