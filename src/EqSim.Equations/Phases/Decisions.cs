namespace EqSim.Equations;

/// <summary>
/// The decisions taken so far, in order. It only grows. A decision lapses when one that restarts an earlier phase
/// follows it, since it was about a result that is then made anew.
/// </summary>
public sealed class Decisions
{
    private readonly Decision[] taken;

    private Decisions(Decision[] taken, Restart restart)
    {
        this.taken = taken;
        Restart = restart;
    }

    public static Decisions None { get; } = new([], Restart.Loading);

    /// <summary>The first phase whose result the latest decisions outdate.</summary>
    public Restart Restart { get; }

    /// <summary>Those that hold for every configuration of the model.</summary>
    public Decisions Lasting =>
        new([.. InForce<Decision>().Where(decision => decision.Restart == Restart.Flattening)], Restart.Flattening);

    public Decisions With(IReadOnlyList<Decision> more) =>
        more.Count == 0 ? this : new([.. taken, .. more], more.Min(decision => decision.Restart));

    /// <summary>Those of one kind that have not lapsed, oldest first.</summary>
    public List<T> InForce<T>()
        where T : Decision
    {
        List<T> found = [];
        Restart earliest = Restart.Sorting;
        for (int i = taken.Length - 1; i >= 0; i--)
        {
            earliest = taken[i].Restart < earliest ? taken[i].Restart : earliest;
            if (taken[i] is T decision && decision.Restart == earliest)
            {
                found.Add(decision);
            }
        }

        found.Reverse();
        return found;
    }

    public bool IsSameAs(Decisions other) => taken.SequenceEqual(other.taken);
}
