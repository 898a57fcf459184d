namespace EqSim.Causality;

/// <summary>Deals with a cycle of dependence that leaves a row of a roster.</summary>
internal static class LoopsAcrossRows
{
    /// <summary>
    /// A loop through a shared node is torn at the unknowns outside the rosters, from which every row must follow.
    /// </summary>
    public static List<Block> Solve(
        EquationSystem system,
        Match[] members,
        Func<IReadOnlyList<Match>, List<Block>> sort
    )
    {
        Match[] shared = Array.FindAll(members, member => member.Unknown.Roster == 0);
        List<Block>? steps =
            shared.Length > 0 && Array.TrueForAll(members, member => member.Unknown.IsReal)
                ? sort([.. members.Except(shared)])
                : null;
        if (steps?.TrueForAll(step => step is Assignment) != true)
        {
            system.Obstacles.Unroll(
                members.Max(member => member.Unknown.Roster),
                $"its members must be solved together for {members[0].Unknown.Name}"
            );
            return [];
        }

        return
        [
            new Loop(
                [.. shared.Select(member => member.Unknown)],
                [.. steps.Cast<Assignment>()],
                [.. shared.Select(member => member.Equation)],
                isLinear: false
            ),
        ];
    }
}
