using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// Decides which rows the result gets: one at each point of the output grid, and two at an event that changes a column.
/// </summary>
internal sealed class Recorder
{
    // A loop that is solved again at an event moves by about this much, which is no jump.
    private const double SmallestJump = 1e-10;

    // Events this close, as a fraction of the run, show as one: only the hysteresis lies between them.
    private const double SameInstant = 1e-10;

    // Far from time zero, the hysteresis is narrower than the rounding of the time.
    private const double RoundingsOfInstant = 10;

    private readonly RunSettings settings;
    private readonly IResultSink? sink;
    private readonly Columns columns;
    private readonly RangeWatch ranges;
    private readonly Action<Diagnostic> warn;
    private readonly double intervals;
    private ModelVariables model;
    private double[] row = [];
    private double[] rowBefore = [];
    private double[] heldRow = [];
    private bool isInEvent;
    private double heldTime = double.NaN;
    private long next;
    private double lastWritten = double.NaN;

    public Recorder(ModelVariables model, RunSettings settings, SimulationOptions options, IResultSink? sink)
    {
        this.model = model;
        this.settings = settings;
        this.sink = sink;
        columns = new Columns(options.Select, isLimited: true);
        warn = options.Warn;
        ranges = new RangeWatch(settings.Tolerance, options.Warn);
        intervals = settings.Length / settings.Interval;
        intervals = Math.Abs(intervals - Math.Round(intervals)) < 1e-9 * intervals ? Math.Round(intervals) : intervals;
        NextTime = sink is null ? double.PositiveInfinity : settings.StartTime;
        if (model.Plan.Structure is null)
        {
            Attach(model);
        }
    }

    /// <summary>Patterns that no configuration has had a variable for.</summary>
    public IEnumerable<string> Unmatched => IsRecording ? columns.Unmatched : [];

    public bool IsRecording => sink is not null;

    /// <summary>Set if statistics of the columns are taken.</summary>
    public Survey? Survey { get; private set; }

    /// <summary>The next point of the grid.</summary>
    public double NextTime { get; private set; }

    // A point of the grid that an event misses by a rounding error gets the event's row.
    private bool IsDue
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => NextTime <= model.Time + TimeEvents.Slack(model.Time);
    }

    /// <summary>
    /// Reads from this configuration from now on. Its new variables become columns, which were empty so far.
    /// </summary>
    public void Attach(ModelVariables current)
    {
        model = current;
        if (sink is not null && columns.Bind(current))
        {
            Widen();
        }
    }

    /// <summary>For a run that is recorded and has not begun.</summary>
    public Survey BeginSurvey()
    {
        Survey = new Survey(
            settings,
            () =>
            {
                model.Update();
                Read(ref row);
                return row;
            },
            () => model.TryUpdate() && columns.TryRead(model, row) ? row : null
        );
        Survey.Widen(columns.All, model.Plan.Structure is not null);
        return Survey;
    }

    /// <summary>Writes the present values, which must be up to date, unless this time has its row.</summary>
    public void Write()
    {
        ranges.Check(model);
        if (IsRecording && lastWritten != model.Time)
        {
            Read(ref row);
            if (double.IsNaN(lastWritten))
            {
                Survey?.Note(row);
            }

            Add(row);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteValuesBeforeEvent()
    {
        if (sink is not null)
        {
            Read(ref rowBefore);
            isInEvent = true;
        }
    }

    /// <summary>Keeps the last good values of a run that fails at an event.</summary>
    public void WriteValuesBeforeEvent()
    {
        if (IsRecording && isInEvent && lastWritten != model.Time)
        {
            Add(rowBefore);
        }
    }

    public void WriteEvent()
    {
        if (!isInEvent)
        {
            return;
        }

        ranges.CheckAtEvent(model);
        Read(ref row);
        Survey?.Note(row);
        isInEvent = false;
        bool jumps = false;
        for (int i = 0; i < row.Length && !jumps; i++)
        {
            jumps =
                Math.Abs(row[i] - rowBefore[i]) > SmallestJump * Math.Abs(row[i])
                || double.IsNaN(row[i]) != double.IsNaN(rowBefore[i]);
        }

        bool continuesEvent =
            model.Time - heldTime
            <= Math.Max(SameInstant * settings.Length, RoundingsOfInstant * TimeEvents.Slack(model.Time));
        if (!continuesEvent && lastWritten != model.Time && (jumps || IsDue))
        {
            Add(rowBefore);
        }

        if (jumps)
        {
            if (!continuesEvent)
            {
                heldTime = model.Time;
            }

            row.CopyTo(heldRow, 0);
        }
    }

    /// <summary>
    /// Writes the row after the last event, which waits in case another follows within the same instant.
    /// </summary>
    public void Flush()
    {
        if (!double.IsNaN(heldTime))
        {
            double time = heldTime;
            heldTime = double.NaN;
            sink!.Add(time, heldRow);
        }
    }

    /// <summary>The rows so far stay with the sink that has them.</summary>
    /// <param name="current">
    /// The configuration that the run has come to, if that can change and the run has begun.
    /// </param>
    public void Transfer(StateArchive archive, ModelVariables? current)
    {
        if (Survey is not null)
        {
            archive.Refuse("the statistics of its variables");
        }

        if (current is not null)
        {
            columns.Transfer(archive);
            if (archive.IsRestoring)
            {
                Attach(current);
            }
        }

        archive.Value(ref isInEvent);
        archive.Value(ref heldTime);
        archive.Value(ref next);
        archive.Value(ref lastWritten);
        NextTime = archive.Value(NextTime);
        archive.Values(row);
        archive.Values(rowBefore);
        archive.Values(heldRow);
        ranges.Transfer(archive);
    }

    private void Widen()
    {
        double[] Widened(double[] values)
        {
            double[] wider = GC.AllocateUninitializedArray<double>(columns.All.Count);
            values.CopyTo(wider, 0);
            wider.AsSpan(values.Length).Fill(double.NaN);
            return wider;
        }

        // A sink that refuses the columns still gets the last rows, in the width that it knows.
        sink!.Begin(columns.All);
        Survey?.Widen(columns.All, model.Plan.Structure is not null);
        row = Widened(row);
        rowBefore = Widened(rowBefore);
        heldRow = Widened(heldRow);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Read(ref double[] target)
    {
        if (columns.HasMembers && columns.AddNewMembers(model))
        {
            Widen();
        }

        columns.Read(model, target);
    }

    private void WarnOfLimit() =>
        warn(
            new Diagnostic(
                RuntimeCodes.ResultLimited,
                FormattableString.Invariant(
                    $"the result would have {columns.LeftOut + columns.All.Count} columns, so the elements of arrays are left out"
                ),
                Hint: "select those that you need, such as x[*], or * for all"
            )
            {
                Severity = Severity.Warning,
            }
        );

    private void Add(double[] values)
    {
        if (columns.LeftOut > 0 && double.IsNaN(lastWritten))
        {
            WarnOfLimit();
        }

        Flush();
        lastWritten = model.Time;
        sink!.Add(lastWritten, values);
        while (IsDue)
        {
            // Dividing last gives 0.3 where adding up intervals would give 0.30000000000000004.
            NextTime =
                ++next < intervals ? settings.StartTime + (settings.Length * next / intervals)
                : NextTime < settings.StopTime ? settings.StopTime
                : double.PositiveInfinity;
        }
    }
}
