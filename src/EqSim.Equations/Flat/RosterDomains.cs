using EqSim.Symbolic;

namespace EqSim.Equations;

/// <summary>Tells for which roster's rows an expression has a value each.</summary>
/// <param name="rosterOf">Of a variable, by its number.</param>
public sealed class RosterDomains(IReadOnlyList<FlatRoster> rosters, Func<int, int> rosterOf)
{
    /// <summary>The expression joins rows of different rosters.</summary>
    public const int Mixed = -1;

    private readonly ExprMap<int> known = new();
    private readonly Dictionary<int, int> bySize = Enumerable
        .Range(0, rosters.Count)
        .ToDictionary(index => rosters[index].Size, index => index + 1);

    public bool Any => rosters.Count > 0;

    /// <summary>The roster whose size an expression is, or 0.</summary>
    public int Measured(Expr size) => size.Op == Op.Variable ? bySize.GetValueOrDefault(size.Index) : 0;

    /// <summary>0 if it has one value for the whole model.</summary>
    public int Of(Expr node)
    {
        if (rosters.Count == 0 || !node.Has(Contents.Variable))
        {
            return 0;
        }

        if (node.Op == Op.Variable)
        {
            return rosterOf(node.Index);
        }

        if (!known.TryGet(node, out int roster))
        {
            RosterFunction? function = RosterFunction.Of(node);
            for (int i = 0; i < node.Arguments.Length; i++)
            {
                int own = Of(node[i]);
                roster = Join(
                    roster,
                    function?.IsOfRows(i) != true || own == 0 ? own
                        : own == Measured(node[0]) ? 0
                        : Mixed
                );
            }

            known[node] = roster;
        }

        return roster;
    }

    private static int Join(int first, int second) =>
        first == 0 || first == second ? second
        : second == 0 ? first
        : Mixed;
}
