namespace EqSim.Equations;

/// <summary>
/// A sparse matrix whose unknowns are scalars and columns of rosters, so that only a run knows its size and its
/// pattern. Each unknown has an equation of the same number, with a value in the same rows.
/// </summary>
/// <param name="Unknowns">Their slots.</param>
/// <param name="Entries">Those that fall on one place are added up.</param>
/// <param name="Links">Computes the links of the entries.</param>
public sealed record RowMatrixPlan(int[] Unknowns, RowEntryPlan[] Entries, ScheduleStep[] Links);

/// <summary>A derivative of an equation by an unknown, once for each member of a roster.</summary>
/// <param name="Value">Its slot.</param>
/// <param name="Roster">0 if there is only one such derivative.</param>
/// <param name="EquationLink">
/// The slot that holds the position of the member whose equation it is. -1 for a scalar, and for the member at hand.
/// </param>
/// <param name="UnknownLink">
/// The same for the unknown. A position that no member has means that there is no entry.
/// </param>
public sealed record RowEntryPlan(int Equation, int Unknown, int Value, int Roster, int EquationLink, int UnknownLink)
{
    public bool IsLinked => EquationLink >= 0 || UnknownLink >= 0;
}
