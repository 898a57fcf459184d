using System.Runtime.InteropServices;
using System.Text;
using EqSim.Equations;

namespace EqSim.Runtime.Output;

/// <summary>
/// Writes a result as a MAT file of version 4, in the transposed trajectory layout 1.1 that Dymola and OpenModelica
/// write. The size of a matrix comes before its values, so the rows wait in a temporary file.
/// </summary>
/// <param name="isFixed">
/// Whether the model's structure is. Parameters then go to data_1, and aliases share their numbers.
/// </param>
public sealed class MatWriter(Action<ReadOnlySpan<byte>> write, bool isFixed) : IResultWriter, IDisposable
{
    // The digits say: little-endian, then the type of the elements, then whether they are text.
    private const int Doubles = 0;
    private const int Integers = 20;
    private const int Characters = 51;

    private readonly FileStream spool = SpoolingSink.TemporaryFile();
    private IReadOnlyList<PlanVariable> columns = [];
    private int[] stored = [];
    private double[] first = [];
    private double firstTime;

    public long RowCount { get; private set; }

    public double LastTime { get; private set; }

    /// <summary>Further values that hold for the whole run.</summary>
    public IReadOnlyList<(PlanVariable Variable, double Value)> Parameters { get; set; } = [];

    public static bool Fits(string? path) => path?.EndsWith(".mat", StringComparison.OrdinalIgnoreCase) == true;

    /// <inheritdoc cref="CsvWriter.Begin"/>
    public void Begin(IReadOnlyList<PlanVariable> columns)
    {
        FixedColumns.Require(RowCount > 0, this.columns.Count, columns);
        this.columns = [.. columns];
        stored = [.. Enumerable.Range(0, columns.Count).Where(column => !IsConstant(column)).DistinctBy(SourceOf)];
    }

    public void Add(double time, ReadOnlySpan<double> values)
    {
        if (RowCount == 0)
        {
            firstTime = time;
            first = values.ToArray();
        }

        RowCount++;
        LastTime = time;
        spool.Write(MemoryMarshal.AsBytes([time]));
        foreach (int column in stored)
        {
            spool.Write(MemoryMarshal.AsBytes(values.Slice(column, 1)));
        }
    }

    public void Flush()
    {
        var rows = stored.Index().ToDictionary(pair => SourceOf(pair.Item), pair => pair.Index + 2);
        List<double> constants = [];
        int[] Constant(double value)
        {
            constants.Add(value);
            return [1, constants.Count + 1, 0, 0];
        }

        // For each name: its matrix, its row there from 1, linear interpolation, and whether it is defined beyond the
        // run.
        int[] places =
        [
            0,
            1,
            0,
            -1,
            .. Enumerable
                .Range(0, columns.Count)
                .SelectMany(column =>
                    IsConstant(column) ? Constant(first[column]) : [2, rows[SourceOf(column)], 0, -1]
                ),
            .. Parameters.SelectMany(parameter => Constant(parameter.Value)),
        ];
        PlanVariable[] variables = [.. columns, .. Parameters.Select(parameter => parameter.Variable)];
        string[] kind = ["Atrajectory", "1.1", "", "binTrans"];
        Matrix(
            "Aclass",
            Characters,
            kind.Length,
            kind[0].Length,
            [.. kind[0].SelectMany((_, column) => kind.Select(line => (byte)line.PadRight(kind[0].Length)[column]))]
        );
        Texts("name", ["time", .. variables.Select(variable => variable.Name)]);
        Texts(
            "description",
            [
                "Time [s]",
                .. variables.Select(variable => Chart.LabelOf(variable.Traits.Description, variable.Traits.Unit)),
            ]
        );
        Matrix("dataInfo", Integers, 4, variables.Length + 1, MemoryMarshal.AsBytes(places.AsSpan()));
        Matrix(
            "data_1",
            Doubles,
            constants.Count + 1,
            2,
            MemoryMarshal.AsBytes<double>([firstTime, .. constants, LastTime, .. constants])
        );
        Matrix("data_2", Doubles, stored.Length + 1, checked((int)RowCount), []);
        byte[] buffer = new byte[1 << 16];
        spool.Position = 0;
        for (int count = spool.Read(buffer); count > 0; count = spool.Read(buffer))
        {
            write(buffer.AsSpan(0, count));
        }
    }

    public void Dispose() => spool.Dispose();

    private bool IsConstant(int column) => isFixed && columns[column].Traits.Variability <= Variability.Parameter;

    private (int, bool) SourceOf(int column) =>
        isFixed ? (columns[column].Slot, columns[column].IsNegated) : (column, false);

    // One text in each column, filled up with spaces.
    private void Texts(string name, string[] texts)
    {
        int width = texts.Max(Encoding.UTF8.GetByteCount);
        byte[] bytes = new byte[width * texts.Length];
        Array.Fill(bytes, (byte)' ');
        foreach (var (column, text) in texts.Index())
        {
            Encoding.UTF8.GetBytes(text, bytes.AsSpan(column * width));
        }

        Matrix(name, Characters, width, texts.Length, bytes);
    }

    private void Matrix(string name, int type, int rows, int columnCount, ReadOnlySpan<byte> elements)
    {
        write(MemoryMarshal.AsBytes<int>([type, rows, columnCount, 0, name.Length + 1]));
        write(Encoding.ASCII.GetBytes(name + '\0'));
        write(elements);
    }
}
