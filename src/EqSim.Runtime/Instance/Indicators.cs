using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>
/// The indicators of an instance, by number: the model's own, then for each one of a roster that of every row.
/// </summary>
internal sealed class Indicators(
    IndicatorPlan[] plans,
    ValueStore store,
    ScheduleRunner schedules,
    FailureReports reports
)
{
    private readonly IndicatorPlan[] own = Array.FindAll(plans, indicator => store.RosterOf(indicator.Margin) == 0);
    private readonly IndicatorPlan[] ofRows = Array.FindAll(plans, indicator => store.RosterOf(indicator.Margin) > 0);

    /// <summary>These keep their numbers when members come and go.</summary>
    public int OwnCount => own.Length;

    public bool HasRows => ofRows.Length > 0;

    /// <inheritdoc cref="ValueStore.Edits"/>
    public long Edits => store.Edits;

    public bool Any => plans.Length > 0;

    public int Count()
    {
        int count = own.Length;
        foreach (IndicatorPlan indicator in ofRows)
        {
            count += store.ValuesOf(indicator.Margin).Length;
        }

        return count;
    }

    /// <summary>Computes the margins from the time and the states. Gives null, or else what has failed.</summary>
    public Func<Diagnostic>? Update() => schedules.TryRun(Phase.Crossings) ? null : reports.Last;

    /// <summary>The value that an indicator's condition holds until its event.</summary>
    public double HeldBy(int number) => store.Values[Show(number).Value];

    /// <summary>Whether it only tells that a list of pairs is out of date.</summary>
    public bool WatchesPairs(int number)
    {
        foreach (PairList pairs in store.Pairs)
        {
            if (pairs.Plan.Watches.Contains(Show(number).Value))
            {
                return true;
            }
        }

        return false;
    }

    // A condition on pairs is written with their links, which the modeller has never seen.
    public string NameOf(int number)
    {
        IndicatorPlan indicator = Show(number);
        int roster = store.RosterOf(indicator.Margin);
        return roster > 0 && store.RosterAt(roster).Plan.Pairs is not null
            ? $"{reports.TextOf(indicator.Source)}, for one pair,"
            : reports.NameOf(indicator.Value);
    }

    /// <summary>An error that says what an indicator's condition does.</summary>
    public Diagnostic Blame(int number, int code, string what, string hint) =>
        reports.At(code, Show(number).Source, $"the condition {NameOf(number)} {what}", hint);

    public void Read(Span<double> margins)
    {
        double[] values = store.Values;
        for (int i = 0; i < own.Length; i++)
        {
            margins[i] = values[own[i].Margin];
        }

        int next = own.Length;
        foreach (IndicatorPlan indicator in ofRows)
        {
            Span<double> column = store.ValuesOf(indicator.Margin);
            column.CopyTo(margins[next..]);
            next += column.Length;
        }
    }

    // If it is a member's, its slots are given that member's values.
    private IndicatorPlan Show(int number)
    {
        for (int i = 0, row = number - own.Length; row >= 0; row -= store.ValuesOf(ofRows[i++].Margin).Length)
        {
            Roster roster = store.RosterAt(store.RosterOf(ofRows[i].Margin));
            if (row < roster.Count)
            {
                roster.Show(row);
                return ofRows[i];
            }
        }

        return own[number];
    }
}
