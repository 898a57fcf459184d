namespace EqSim.Equations;

/// <summary>
/// The points for which an equation holds, or a variable has a value each. A domain adds to the one that encloses it:
/// axes, whose ranges translation knows, or the rows of a roster, which come and go during a run. Domains compare by
/// identity: what shares one is solved together, point by point.
/// </summary>
public sealed class Domain
{
    private Domain(Domain? outer, IndexBox box, IReadOnlyList<int> iterators, int roster)
    {
        Outer = outer;
        Box = box;
        Iterators = iterators;
        Roster = roster;
    }

    /// <summary>That of a plain equation. It encloses all others.</summary>
    public static Domain Point { get; } = new(null, IndexBox.Scalar, [], 0);

    /// <summary>Null for <see cref="Point"/>.</summary>
    public Domain? Outer { get; }

    /// <summary>The ranges of all its axes, with those of <see cref="Outer"/> first.</summary>
    public IndexBox Box { get; }

    /// <summary>For each axis, the number of the variable that holds the coordinate.</summary>
    public IReadOnlyList<int> Iterators { get; }

    /// <summary>The <see cref="FlatRoster"/> whose rows it has at each point of its box, or 0.</summary>
    public int Roster { get; }

    /// <summary>Counts the rosters around its rows, their own too: 2 for a population in a member.</summary>
    public int Depth { get; private init; }

    public bool IsPoint => Outer is null;

    public bool HasAxes => Box.Rank > 0;

    /// <summary>
    /// Itself, or for the rows of a roster the domain at each of whose points there is such a roster.
    /// </summary>
    public Domain WithoutRows => Roster > 0 ? Outer! : this;

    /// <summary>The one that the other encloses. If neither does, the first.</summary>
    public static Domain Innermost(Domain first, Domain second) => first.Encloses(second) ? second : first;

    /// <summary>The same count for what a name of the flat model is in.</summary>
    public static int DepthOf(string name) =>
        (name.Length - name.Replace(FlatRoster.AnyRow, "").Length) / FlatRoster.AnyRow.Length;

    public Domain WithAxes(IndexBox ranges, IReadOnlyList<int> iterators) =>
        new(this, Box.Times(ranges), [.. Iterators, .. iterators], Roster) { Depth = Depth };

    public Domain WithRows(int roster, int depth = 1) => new(this, Box, Iterators, roster) { Depth = depth };

    /// <summary>A part of its box, with the same iterators.</summary>
    public Domain Within(IndexBox part) =>
        part.Equals(Box) ? this : new(this, part, Iterators, Roster) { Depth = Depth };

    /// <summary>Whether its variables can be read in the other, which may be the same, with no subscripts.</summary>
    public bool Encloses(Domain other) => other == this || (other.Outer is { } outer && Encloses(outer));

    /// <summary>Whether they differ in the rows of a roster at most.</summary>
    public bool SharesAxesWith(Domain other) => Iterators.SequenceEqual(other.Iterators);

    public override string ToString() => Roster > 0 ? $"{Box} roster {Roster}" : Box.ToString();
}
