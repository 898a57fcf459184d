using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Some variables that the run reads out of turn, and the steps that compute just those.</summary>
internal sealed class RunReads(SymbolCatalog symbols, SlotMap slots, ScheduleCompiler compiler)
{
    private readonly List<Block> copies = [];
    private readonly Dictionary<int, Expr> leaves = [];

    /// <summary>Adds a variable, and gives the slot that will hold its value.</summary>
    public int SlotOf(int variable)
    {
        Symbol symbol = symbols[variable];
        leaves[variable] = leaves.GetValueOrDefault(variable) ?? compiler.Leaf(symbol.Alias ?? symbol.Node, copies);
        return slots.Of(leaves[variable]);
    }

    /// <summary>Those of some sorted blocks that they need, and then what puts them into their slots.</summary>
    public List<Block> From(List<Block> blocks) =>
        [.. new Slicing().For([.. leaves.Values, .. copies.SelectMany(copy => copy.Expressions)], blocks), .. copies];
}
