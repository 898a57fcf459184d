using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Finds what a block reads in other rows than the one at hand.</summary>
internal static class RowReads
{
    /// <summary>
    /// The variables under its picks and its totals by a link. All their rows must be known before it runs.
    /// </summary>
    public static IReadOnlyList<int> Across(Block block, SymbolCatalog symbols)
    {
        if (!symbols.Domains.Any || !block.Expressions.Any(expr => expr.Has(Contents.Call)))
        {
            return [];
        }

        List<Expr> columns = [];
        HashSet<Expr> seen = [];
        var pending = new Stack<Expr>(block.Expressions);
        while (pending.TryPop(out Expr? node))
        {
            if (!node.Has(Contents.Call) || !seen.Add(node))
            {
                continue;
            }

            if (DomainFunction.Of(node) is { Access: DomainAccess.Pick or DomainAccess.TotalBy } function)
            {
                columns.AddRange(node.Arguments.Where((_, position) => function.IsOfRows(position)));
            }

            Array.ForEach(node.Arguments, pending.Push);
        }

        return columns.Count == 0 ? [] : symbols.Finder.All([.. columns]);
    }
}
