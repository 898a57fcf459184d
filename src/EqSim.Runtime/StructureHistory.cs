namespace EqSim;

/// <summary>When a member or a dynamic component existed.</summary>
/// <param name="End">Null if it still does.</param>
public sealed record Lifetime(string Name, double Start, double? End);

/// <summary>
/// The changes of structure of a run, and the lifetimes that follow from them. It grows with the run, up to a limit.
/// </summary>
public sealed class StructureHistory
{
    private readonly Simulation simulation;
    private readonly int mostChanges;
    private readonly List<StructureChange> changes = [];
    private readonly List<Lifetime> lifetimes = [];
    private readonly Dictionary<string, int> living = new(StringComparer.Ordinal);
    private bool hasLooked;

    /// <summary>Follows a run that has not begun.</summary>
    public StructureHistory(Simulation simulation, int mostChanges = int.MaxValue)
    {
        this.simulation = simulation;
        this.mostChanges = mostChanges;
        simulation.LeavingConfiguration += NoteFirstParts;
        simulation.EnteredConfiguration += Note;
    }

    /// <summary>Each led to another configuration.</summary>
    public IReadOnlyList<StructureChange> Changes => changes;

    /// <summary>In the order in which they began.</summary>
    public IReadOnlyList<Lifetime> Lifetimes
    {
        get
        {
            NoteFirstParts(null);
            return lifetimes;
        }
    }

    /// <summary>Whether it has reached its limit, and follows the run no more.</summary>
    public bool IsFull => changes.Count >= mostChanges;

    private void NoteFirstParts(StructureChange? first)
    {
        if (!hasLooked && simulation.DynamicParts is { } parts)
        {
            hasLooked = true;
            Begin(parts, simulation.Settings.StartTime);
        }
    }

    private void Begin(IEnumerable<string> parts, double time) =>
        lifetimes.AddRange(
            parts.Where(name => living.TryAdd(name, lifetimes.Count)).Select(name => new Lifetime(name, time, null))
        );

    private void Note(StructureChange change)
    {
        changes.Add(change);
        Begin(change.Added, change.Time);
        foreach (string name in change.Removed)
        {
            if (living.Remove(name, out int index))
            {
                lifetimes[index] = lifetimes[index] with { End = change.Time };
            }
        }

        if (IsFull)
        {
            simulation.LeavingConfiguration -= NoteFirstParts;
            simulation.EnteredConfiguration -= Note;
        }
    }
}
