using System.Runtime.InteropServices;
using EqSim.Equations;
using EqSim.Snapshots;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>
/// The past of every delayed expression. A delay outside the rosters has the channel of its own number, from 1.
/// Each member gets channels with later numbers as it is born, and holds those in columns.
/// </summary>
internal sealed class DelayLines(DelayPlan[] plans, ValueStore store, FailureReports reports) : IStateful
{
    // Null where the number is free, or is that of a roster's delay. A new row holds 0, which is no channel either.
    private readonly List<DelayChannel?> byNumber =
    [
        null,
        .. plans.Select((plan, i) => plan.Line < 0 ? new DelayChannel(i + 1, plan, store) : null),
    ];
    private readonly List<int> freeNumbers = [];
    private readonly bool hasRows = Array.Exists(plans, plan => plan.Line >= 0);

    [Transient]
    private readonly List<DelayChannel> listed = [];

    // The count of edits for which that list holds.
    [Transient]
    private long? listedAt;

    public bool Any => plans.Length > 0;

    /// <summary>Delay after delay, and each row after row.</summary>
    public ReadOnlySpan<DelayChannel> Channels
    {
        get
        {
            FollowEdits();
            return CollectionsMarshal.AsSpan(listed);
        }
    }

    /// <summary>If set, what each channel gives in place of its past, by its number.</summary>
    public double[]? Held { get; private set; }

    /// <param name="key">A <see cref="HistoryKey"/>.</param>
    public double Read(double key, double delay)
    {
        var (number, reading, order, jumpsPassed) = HistoryKey.Of(key);
        if (byNumber[number] is not { } channel)
        {
            // A member that is being born counts no jumps yet.
            return 0;
        }

        DelayLine line = channel.Line;
        double time = store.Time - delay;
        return reading switch
        {
            HistoryReading.Detail => line.DetailAt(time),
            HistoryReading.Corners => line.Corners.ProgressAt(time, GreatestDelayOf(channel)),
            HistoryReading.Progress => line.Jumps.ProgressAt(time, GreatestDelayOf(channel)),
            _ when Held is { } held => order == 0 ? held[number] : 0,
            _ when order > 0 || !line.IsEmpty => line.At(time, order, jumpsPassed),
            _ => throw new EqSimException(
                reports.At(
                    RuntimeCodes.DelayWithoutPast,
                    channel.Plan.Source,
                    "a delay in a branch that has just become active is not supported",
                    "move the delay out of the dynamic if"
                )
            ),
        };
    }

    /// <summary>The channel of one of the plan's delays in a row. One that has none yet gets an empty one.</summary>
    public DelayChannel ChannelOf(int delay, int row)
    {
        DelayPlan plan = plans[delay];
        if (plan.Line < 0)
        {
            return byNumber[delay + 1]!;
        }

        ref double number = ref store.At(plan.Line, row);
        number = number > 0 ? number : Open(plan).Number;
        DelayChannel channel = byNumber[(int)number]!;
        channel.Row = row;
        return channel;
    }

    /// <summary>Gives the new rows of a roster a past in which their inputs have always been as they are now.</summary>
    public void Begin(Roster roster)
    {
        for (int delay = 0; hasRows && delay < plans.Length; delay++)
        {
            bool isOwn = plans[delay].Line >= 0 && store.RosterOf(plans[delay].Line) == roster.Number;
            for (int row = roster.FirstNew; isOwn && row < roster.Count; row++)
            {
                DelayChannel channel = ChannelOf(delay, row);
                channel.Line = new DelayLine();
                channel.Line.Mark(store.Time, channel.Input);
            }
        }
    }

    /// <summary>Has each channel give what it does now for good. Needs <see cref="Phase.DelayInputs"/>.</summary>
    public void Hold()
    {
        Held = new double[byNumber.Count];
        foreach (DelayChannel channel in Channels)
        {
            double time = store.Time - channel.DelayTime;
            int? jumpsPassed = channel.Plan.IsDelayFixed ? null : channel.Line.Jumps.CountUpTo(time);
            Held[channel.Number] = channel.Line.At(time, 0, jumpsPassed);
        }
    }

    public double NextJump()
    {
        double next = double.PositiveInfinity;
        foreach (DelayChannel channel in Channels)
        {
            next = Math.Min(next, channel.NextJump);
        }

        return next;
    }

    public void ReleaseJumps(double until)
    {
        foreach (DelayChannel channel in Channels)
        {
            while (channel.NextJump <= until)
            {
                channel.Line.ReleaseJump();
            }
        }
    }

    /// <summary>After the rosters.</summary>
    public void Transfer(StateArchive archive)
    {
        int number = 0;
        archive.Items(byNumber, channel =>
        {
            int own = number++;
            return archive.Part(channel, () => new DelayChannel(own, plans[0], store));
        });
        archive.Items(freeNumbers);
        listedAt = null;
    }

    private double GreatestDelayOf(DelayChannel channel)
    {
        FollowEdits();
        return channel.GreatestDelay;
    }

    private void FollowEdits()
    {
        if (listedAt is null || (hasRows && listedAt != store.Edits))
        {
            List();
        }
    }

    private DelayChannel Open(DelayPlan plan)
    {
        if (freeNumbers.Count == 0)
        {
            freeNumbers.Add(byNumber.Count < HistoryKey.Lines ? byNumber.Count : throw TooMany(plan));
            byNumber.Add(null);
        }

        var channel = new DelayChannel(freeNumbers[^1], plan, store);
        freeNumbers.RemoveAt(freeNumbers.Count - 1);
        byNumber[channel.Number] = channel;
        listedAt = null;
        return channel;
    }

    private EqSimException TooMany(DelayPlan plan) =>
        new(
            reports.At(LimitCodes.RunOutOfMemory, plan.Source, $"the members have more than {HistoryKey.Lines} delays")
        );

    // Also frees the channels of the members that have gone.
    private void List()
    {
        const int Gone = -1;
        listed.Clear();
        for (int number = plans.Length + 1; number < byNumber.Count; number++)
        {
            byNumber[number]?.Row = Gone;
        }

        for (int delay = 0; delay < plans.Length; delay++)
        {
            int rows = plans[delay].Line < 0 ? 1 : store.ValuesOf(plans[delay].Line).Length;
            for (int row = 0; row < rows; row++)
            {
                if (plans[delay].Line < 0 || store.At(plans[delay].Line, row) > 0)
                {
                    listed.Add(ChannelOf(delay, row));
                }
            }
        }

        for (int number = plans.Length + 1; number < byNumber.Count; number++)
        {
            if (byNumber[number] is { Row: Gone })
            {
                byNumber[number] = null;
                freeNumbers.Add(number);
            }
        }

        listedAt = store.Edits;
    }
}
