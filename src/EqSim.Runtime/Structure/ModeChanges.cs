using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// The modes whose conditions have changed in a round. They wait for its end, and then change in place.
/// </summary>
internal sealed class ModeChanges(ModelPlan plan, ValueStore store) : IStateful
{
    private const int Condition = 0;
    private const int Mode = 1;
    private const int IsReported = 2;

    // A round that follows at once notes them again.
    [Transient]
    private readonly List<(ChangePlan Change, int Row)> pending = [];

    public bool IsPending => pending.Count > 0;

    /// <summary>The place of the last one noted.</summary>
    public int Source { get; private set; } = -1;

    public IEnumerable<SourceSpan> Places => pending.Select(one => (SourceSpan)one.Change.Site!).Distinct();

    public List<string> Causes =>
        [.. pending.Where(one => store.At(one.Change.Values[IsReported], one.Row) != 0).Select(Describe).Distinct()];

    /// <summary>Gives the modes of all members the values of their conditions.</summary>
    public static void SettleRows(StructurePlan structure, ValueStore store)
    {
        foreach (
            ChangePlan change in structure.Changes.Where(change => change is { Kind: ChangeKind.Mode, Roster: > 0 })
        )
        {
            store.ValuesOf(change.Values[Condition]).CopyTo(store.ValuesOf(change.Values[Mode]));
        }
    }

    /// <summary>Those outside the rosters, as if they were switches.</summary>
    public static IEnumerable<SwitchPlan> AsSwitches(StructurePlan structure, ValueStore store) =>
        structure
            .Changes.Where(change => change is { Kind: ChangeKind.Mode, Roster: 0 })
            .Select(change => new SwitchPlan(
                "",
                change.Values[Condition],
                store.Values[change.Values[Mode]] != 0,
                change.Source
            ));

    public void Note(ChangePlan change, int row)
    {
        pending.Add((change, row));
        Source = change.Source;
    }

    public void Apply() => Set(value => value);

    /// <summary>No member may have come or gone since.</summary>
    public void Undo() => Set(value => 1 - value);

    public void Forget() => pending.Clear();

    public void Transfer(StateArchive archive) => Source = archive.Value(Source);

    private void Set(Func<double, double> ofCondition)
    {
        foreach (var (change, row) in pending)
        {
            store.Set(change.Values[Mode], ofCondition(store.At(change.Values[Condition], row)), row);
        }
    }

    private string Describe((ChangePlan Change, int Row) pending)
    {
        var (change, row) = pending;
        string text = plan.Sources[change.Source].Text;
        text = change.Roster == 0 ? text : store.RosterAt(change.Roster).NameInRow(text, row);
        return $"{text} became {(store.At(change.Values[Condition], row) != 0 ? "true" : "false")}";
    }
}
