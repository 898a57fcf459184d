using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Substitutes intermediate variables into their users, so that a large model passes over its memory fewer times.
/// </summary>
internal static class Inlining
{
    private const int DearestUsedOnce = 100;
    private const int DearestUsedTwice = 8;

    /// <summary>The most that a value may cost to be computed at each of so many places where it is read.</summary>
    public static int DearestRead(int places) =>
        places switch
        {
            1 => DearestUsedOnce,
            2 => DearestUsedTwice,
            _ => -1,
        };

    public static List<Block> Run(List<Block> blocks, HashSet<Symbol> kept, SymbolCatalog symbols, Cost cost)
    {
        int[] uses = new int[symbols.Count];
        foreach (Block block in blocks)
        {
            foreach (int variable in block.Reads(symbols.Finder))
            {
                // Nothing is substituted into a loop or a view, nor into a set from outside it.
                bool takesValue =
                    block is Assignment reader
                    && Gather.Of(reader.Value) is null
                    && (!block.Domain.HasAxes || block.Domain == symbols[variable].Domain);
                uses[variable] += takesValue ? 1 : 3;
            }

            // Each column in a picked expression would be picked by itself.
            foreach (int variable in block.Roster > 0 ? RowReads.Across(block, symbols) : [])
            {
                uses[variable] += 3;
            }
        }

        var values = new Expr?[symbols.Count];
        var substitution = new Rewriter(Contents.Variable, (node, _) =>
            node.Op == Op.Variable ? values[node.Index] : null
        );
        var result = new List<Block>();
        foreach (Block block in blocks)
        {
            if (block is not Assignment assignment)
            {
                result.Add(block);
                continue;
            }

            Expr value = substitution.Rewrite(assignment.Value);
            int dearest = DearestRead(uses[assignment.Target.Index]);
            if (!kept.Contains(assignment.Target) && !value.Has(Contents.Call) && cost.Of(value) <= dearest)
            {
                values[assignment.Target.Index] = value;
            }
            else
            {
                result.Add(assignment.With(value));
            }
        }

        return result;
    }
}
