using System.Runtime.InteropServices;
using EqSim.Equations;
using EqSim.Runtime.Output;

namespace EqSim.Studio.Workers;

/// <summary>A recorded variable. Shown, a value is multiplied by the scale, and the offset is added.</summary>
/// <param name="Unit">The one in which it is shown.</param>
internal sealed record ResultColumn(
    string Name,
    string Description,
    ScalarType Type,
    string Unit,
    double Scale,
    double Offset
);

/// <summary>An event, or a change of structure.</summary>
internal sealed record Happening(
    double Time,
    string Kind,
    IReadOnlyList<string> Causes,
    IReadOnlyList<string> Added,
    IReadOnlyList<string> Removed
);

/// <summary>Gathers what a run gives, and sends it in frames.</summary>
internal sealed class ResultStream(Stream answers) : IResultSink
{
    /// <summary>The page holds the result, in eight bytes for each.</summary>
    private const long MostValues = 60_000_000;
    private const int MostInFrame = 1 << 17;
    private const int MostHappenings = 20_000;
    private const int MostPrinted = 2_000;

    private readonly List<double> values = [];
    private readonly List<Happening> happenings = [];
    private readonly List<string> printed = [];
    private IReadOnlyList<PlanVariable> columns = [];
    private int columnsSent;
    private long rows;
    private long happeningCount;
    private long printedCount;

    public void Begin(IReadOnlyList<PlanVariable> variables)
    {
        SendRows();
        columns = [.. variables];
    }

    public void Add(double time, ReadOnlySpan<double> row)
    {
        if (++rows * (row.Length + 1) > MostValues)
        {
            throw new EqSimException(
                StudioCodes.ResultTooLarge,
                FormattableString.Invariant(
                    $"the result has reached {MostValues:N0} values, which is all that the studio keeps"
                ),
                hint: "in the run's settings, record fewer variables or lengthen the interval; or use eqsim simulate"
            );
        }

        values.Add(time);
        values.AddRange(row);
        if (values.Count >= MostInFrame)
        {
            SendRows();
        }
    }

    public void Note(Happening happening)
    {
        if (++happeningCount <= MostHappenings)
        {
            happenings.Add(happening);
        }
    }

    public void Print(string line)
    {
        if (++printedCount <= MostPrinted + 1)
        {
            printed.Add(printedCount > MostPrinted ? "(The rest of the output is left out.)" : line);
        }
    }

    public void Report(object report) => answers.Write(Frames.Report(report));

    /// <summary>Sends all that has gathered, and how far the run is.</summary>
    public void Flush(double time)
    {
        SendRows();
        Report(
            new
            {
                Time = time,
                Happenings = happenings,
                HappeningCount = happeningCount,
                Printed = printed,
            }
        );
        happenings.Clear();
        printed.Clear();
    }

    private static ResultColumn Describe(PlanVariable variable)
    {
        (string unit, Converter<double, double> convert) = ChartRecorder.Display(variable.Traits);
        return new ResultColumn(
            variable.Name,
            variable.Traits.Description,
            variable.Traits.Type,
            unit,
            convert(1) - convert(0),
            convert(0)
        );
    }

    private void SendRows()
    {
        if (values.Count == 0)
        {
            return;
        }

        if (columnsSent < columns.Count)
        {
            Report(
                new
                {
                    Columns = columns.Skip(columnsSent).Select(Describe),
                    Suggested = columnsSent == 0 ? ChartRecorder.Interesting(columns) : null,
                }
            );
            columnsSent = columns.Count;
        }

        answers.Write(Frames.Of(FrameKind.Rows, MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(values))));
        values.Clear();
    }
}
