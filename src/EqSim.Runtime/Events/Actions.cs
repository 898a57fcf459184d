using System.Runtime.InteropServices;
using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>Carries out the assertions, reinits and terminations that are due.</summary>
internal sealed class Actions(ModelPlan plan, ValueStore store, FailureReports reports) : IStateful
{
    private readonly HashSet<int> warnedSources = [];

    /// <summary>The message of the terminate() that ends the run, once there is one.</summary>
    public string? Termination { get; set; }

    /// <summary>Tells whether a state was set.</summary>
    /// <param name="firstRow">Those of a roster are done for this row and all after it.</param>
    public bool Perform(ActionPlan[] actions, int firstRow = 0)
    {
        bool hasReinit = false;
        foreach (ActionPlan action in actions)
        {
            hasReinit |=
                action.Roster == 0
                    ? store.Values[action.Fires] != 0 && Perform(action, 0)
                    : Perform(action, firstRow, int.MaxValue);
        }

        return hasReinit;
    }

    /// <summary>The same for those that are marked.</summary>
    public bool Perform(ActionPlan[] actions, Marks marked)
    {
        bool hasReinit = false;
        while (marked.TryTake(out int action, out int row))
        {
            hasReinit |=
                row == Marks.AllRows
                    ? Perform(actions[action], 0, int.MaxValue)
                    : Perform(actions[action], row, row + 1);
        }

        return hasReinit;
    }

    public void Transfer(StateArchive archive)
    {
        Termination = archive.Text(Termination);
        archive.Items(warnedSources);
    }

    private bool Perform(ActionPlan action, int from, int to)
    {
        bool hasReinit = false;
        bool isShared = store.RosterOf(action.Fires) == 0;
        ReadOnlySpan<double> fires = store.ValuesOf(action.Fires);
        to = isShared && fires[0] == 0 ? 0 : Math.Min(to, action.Roster == 0 ? 1 : store.RosterAt(action.Roster).Count);
        for (int row = from; row < to; row++)
        {
            int skipped = isShared ? 0 : MemoryMarshal.Cast<double, long>(fires[row..to]).IndexOfAnyExcept(0);
            if (skipped < 0)
            {
                break;
            }

            row += skipped;
            hasReinit |= (isShared || fires[row] != 0) && Perform(action, row);
        }

        return hasReinit;
    }

    private bool Perform(ActionPlan action, int row)
    {
        double value = store.At(action.Value, row);
        if (action.Kind == ActionKind.Reinit)
        {
            store.Set(action.State, value, row);
            return true;
        }

        if (action.Roster > 0)
        {
            store.RosterAt(action.Roster).Show(row);
        }

        Announce(action, value);
        return false;
    }

    private void Announce(ActionPlan action, double value)
    {
        switch (action.Kind)
        {
            case ActionKind.Assert:
                throw new EqSimException(Assertion(action, value));
            case ActionKind.Warning when warnedSources.Add(action.Source):
                reports.Warn(Assertion(action, value));
                break;
            case ActionKind.Terminate:
                Termination ??= store.Strings[value];
                break;
            case ActionKind.UndefinedJump:
                throw new EqSimException(
                    reports.At(
                        RuntimeCodes.UndefinedJump,
                        action.Source,
                        $"{reports.NameOf(action.State)} would have to jump, and the model does not define by how much",
                        "join shafts or masses whose positions differ through a dynamic EqSim.Rotational.Lock or EqSim.Translational.Lock, and balance what is conserved, such as a charge, in an equation of its own"
                    )
                );
            case ActionKind.SurplusCondition:
                throw new EqSimException(
                    reports.At(
                        RuntimeCodes.ContradictoryStart,
                        action.Source,
                        $"the initial condition {plan.Sources[action.Source].Text} contradicts the other equations, by {Text.Of(value)}",
                        "there are more initial conditions than states: remove this one, or set fixed = false"
                    )
                );
        }
    }

    private Diagnostic Assertion(ActionPlan action, double message) =>
        reports.At(RuntimeCodes.AssertionFailed, action.Source, "an assertion failed: " + store.Strings[message]) with
        {
            Notes =
            [
                new DiagnosticNote(
                    reports.OfShown(plan.Sources[action.Source].Text + LoopedOver(action), action.Roster)
                ),
            ],
        };

    private string LoopedOver(ActionPlan action) =>
        action.Roster == 0
        || store.RosterAt(action.Roster).Plan.Pairs is not null
        || plan.Sources[action.Source].Text.Contains(FlatRoster.AnyRow, StringComparison.Ordinal)
            ? ""
            : $", for {reports.Identify(store.RosterAt(action.Roster).Plan.Name)}{FlatRoster.AnyRow}";
}
