using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Reorders statements so that those for one roster come together, and a schedule passes over its rows few times.
/// </summary>
internal sealed class Staging(SymbolCatalog symbols)
{
    private readonly ExprMap<(int Stage, int Roster)> producers = new();

    /// <summary>Each group is for one roster, or for none, and needs only those before it.</summary>
    public IEnumerable<(int Roster, List<Block> Blocks)> Run(List<Block> blocks)
    {
        if (blocks.TrueForAll(block => block.Roster == 0))
        {
            return [(0, blocks)];
        }

        producers.Clear();
        var groups = new SortedDictionary<(int Stage, int Roster), List<Block>>();
        (int Stage, int Roster)? lastEffect = null;
        foreach (Block block in blocks)
        {
            int After((int Stage, int Roster) earlier) => earlier.Stage + (earlier.Roster == block.Roster ? 0 : 1);
            int stage = block.HasEffect && lastEffect is { } effect ? After(effect) : 0;
            foreach (int variable in block.Reads(symbols.Finder))
            {
                stage = producers.TryGet(symbols[variable].Node, out var producer)
                    ? Math.Max(stage, After(producer))
                    : stage;
            }

            // Rosters take the odd stages, so that the statements between them stay together.
            stage += stage % 2 == (block.Roster == 0 ? 0 : 1) ? 0 : 1;
            lastEffect = block.HasEffect ? (stage, block.Roster) : lastEffect;
            foreach (Symbol output in block.Outputs)
            {
                producers[output.Node] = (stage, block.Roster);
            }

            if (!groups.TryGetValue((stage, block.Roster), out List<Block>? group))
            {
                group = [];
                groups[(stage, block.Roster)] = group;
            }

            group.Add(block);
        }

        return groups.Select(group => (group.Key.Roster, group.Value));
    }
}
