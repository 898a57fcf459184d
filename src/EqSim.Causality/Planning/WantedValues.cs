using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Collects expressions whose values the run is to find in slots, and gives what computes them.</summary>
/// <param name="helpers">Statements that the expressions may read. Only those that they do are given.</param>
/// <param name="hoists">Whether the invariants are known by then, so that those need no statement.</param>
internal sealed class WantedValues(ScheduleCompiler compiler, SlotMap slots, List<Block> helpers, bool hoists)
{
    private readonly Dictionary<Expr, Expr> leaves = [];
    private readonly List<Block> statements = [];

    public int SlotOf(Expr value)
    {
        if (!leaves.TryGetValue(value, out Expr? leaf))
        {
            leaf = compiler.Leaf(hoists ? compiler.Hoisting.Rewrite(value) : value, statements);
            leaves[value] = leaf;
        }

        return slots.Of(leaf);
    }

    public List<Block> Blocks() => new Slicing().For(leaves.Values, [.. helpers, .. statements]);
}
