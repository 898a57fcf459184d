using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Makes one statement, over stand-ins, of each large family: assignments of one shape that do not depend on each
/// other. All that follows then rewrites and differentiates that one, where it would have made new expressions for
/// every member.
/// </summary>
internal sealed class Families
{
    // Smaller ones cost little to rewrite one by one, and are batched afterwards.
    private const int FewestRows = 200;

    private readonly SymbolCatalog symbols;
    private readonly SlotMap slots;
    private readonly StandIns standIns;
    private readonly Cost cost;
    private readonly Shapes shapes;
    private readonly ExprMap<int> levels = new();
    private readonly ExprMap<bool> isUsedAgain = new();
    private int levelOfEffects;

    public Families(SymbolCatalog symbols, SlotMap slots, StandIns standIns, Cost cost)
    {
        this.symbols = symbols;
        this.slots = slots;
        this.standIns = standIns;
        this.cost = cost;
        shapes = new Shapes(Distinction, IsShared);
    }

    /// <summary>The same computation in another order, or the list itself if it has no families to gather.</summary>
    public List<Block> Gather(List<Block> blocks)
    {
        if (blocks.Count < FewestRows || symbols.Domains.Any || blocks.Exists(standIns.IsFamily))
        {
            return blocks;
        }

        levels.Clear();
        isUsedAgain.Clear();
        levelOfEffects = 0;
        foreach (Assignment assignment in blocks.OfType<Assignment>())
        {
            CountCostlyUses(assignment.Value);
        }

        var groups = new Dictionary<(int Level, int Shape), Candidate>();
        foreach (Block block in blocks)
        {
            var key = Classify(block);
            if (!groups.TryGetValue(key, out Candidate? group))
            {
                group = new Candidate();
                groups[key] = group;
            }

            group.Blocks.Add(block);
            for (int i = 0; key.Shape >= 0 && i < shapes.Leaves.Count; i++)
            {
                group.Leaves.Add(standIns.NumberOf(shapes.Leaves[i]));
            }
        }

        bool IsFamily(KeyValuePair<(int Level, int Shape), Candidate> group) =>
            group.Key.Shape >= 0 && group.Value.Blocks.Count >= FewestRows;
        return !groups.Any(IsFamily)
            ? blocks
            :
            [
                .. groups
                    .OrderBy(group => group.Key.Level)
                    .ThenBy(IsFamily)
                    .SelectMany(group => IsFamily(group) ? Merge(group.Value) : group.Value.Blocks),
            ];
    }

    // Calls and very long expressions must be cut into several statements, and get no shape.
    private (int Level, int Shape) Classify(Block block)
    {
        int level = 0;
        int shape = -1;
        if (
            block is Assignment assignment
            && !assignment.Value.Has(Contents.Call)
            && cost.Of(assignment.Value) < SubexpressionSharing.DearestWhole
        )
        {
            shape = shapes.Of(assignment);
            for (int i = 1; i < shapes.Leaves.Count; i++)
            {
                level = Math.Max(level, LevelOf(shapes.Leaves[i]));
            }
        }
        else
        {
            level = block.Reads(symbols.Finder).Select(index => LevelOf(symbols[index].Node)).Append(0).Max();
            if (block.HasEffect)
            {
                level = Math.Max(level, levelOfEffects);
                levelOfEffects = level;
            }
        }

        block.SetOutputs(levels, level + 1);
        return (level, shape);
    }

    private int LevelOf(Expr node)
    {
        if (!levels.TryGet(node, out int level) && node.Arguments.Length > 0)
        {
            level = node.Arguments.Max(LevelOf);
            levels[node] = level;
        }

        return level;
    }

    private void CountCostlyUses(Expr node)
    {
        if (cost.Of(node) < SubexpressionSharing.CheapestShared)
        {
            return;
        }

        if (!isUsedAgain.TryAdd(node, false))
        {
            isUsedAgain[node] = true;
            return;
        }

        foreach (Expr argument in node.Arguments)
        {
            CountCostlyUses(argument);
        }
    }

    // A family must have such a node in common. Where it differs from row to row, the statements stay apart and share
    // it as others do.
    private bool IsShared(Expr node) => isUsedAgain.GetOrDefault(node) && !symbols.IsInvariant(node);

    // What later passes look at, beyond the shape.
    private int Distinction(Expr node) =>
        node.Op switch
        {
            Op.Power when node[1].IsConstant => 1 + node[1].Id,
            Op.Variable => symbols[node] switch
            {
                { IsFree: true } => 1,
                { Kind: SymbolKind.Parameter } => 2,
                { Integral: not null } => 3,
                _ => 0,
            },
            _ => 0,
        };

    private List<Block> Merge(Candidate group)
    {
        Assignment[] rows = [.. group.Blocks.Cast<Assignment>()];
        int[] order = [.. Enumerable.Range(0, rows.Length)];
        Array.Sort(Array.ConvertAll(rows, row => slots.Of(row.Target)), order);
        Assignment first = rows[order[0]];
        shapes.Of(first);
        List<Block> statements = [];
        var replacements = new Dictionary<Expr, Expr>();
        for (int position = 0, width = shapes.Leaves.Count; position < width; position++)
        {
            Expr leaf = shapes.Leaves[position];
            int[] members = Array.ConvertAll(order, row => group.Leaves[(row * width) + position]);
            if (leaf.Arguments.Length > 0)
            {
                var common = new Assignment(symbols.Holding(leaf), leaf, first.Origin);
                statements.Add(common);
                replacements[leaf] = common.Target.Node;
            }
            else if (position == 0 || Array.Exists(members, member => member != members[0]))
            {
                replacements[leaf] = standIns.For(members).Node;
            }
        }

        var rewriter = new Rewriter(Contents.None, (node, _) => replacements.GetValueOrDefault(node));
        var family = new Assignment(
            symbols[replacements[first.Target.Node]],
            rewriter.Rewrite(first.Value),
            first.Origin
        );
        standIns.SetRows(family, Array.ConvertAll(order, row => rows[row]));
        return [.. statements, family];
    }

    private sealed class Candidate
    {
        public List<Block> Blocks { get; } = [];

        /// <summary>Those of each block in turn, as <see cref="StandIns.NumberOf"/> gives them.</summary>
        public List<int> Leaves { get; } = [];
    }
}
