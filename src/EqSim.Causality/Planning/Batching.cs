using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Statements of one shape that do not depend on each other, each with its leaves.</summary>
internal sealed class Batch(List<(Block Statement, Expr[] Leaves)> rows) : Block
{
    public List<(Block Statement, Expr[] Leaves)> Rows { get; } = rows;

    public override IEnumerable<Symbol> Outputs => Rows.SelectMany(row => row.Statement.Outputs);

    public override IEnumerable<Expr> Expressions => Rows.SelectMany(row => row.Statement.Expressions);
}

/// <summary>
/// Reorders statements by their depth in the dependency graph, so that those of one shape come together.
/// </summary>
internal sealed class Batching(SymbolCatalog symbols)
{
    // Fewer rows than this are faster as straight-line code, where they share registers and subexpressions.
    private const int FewestRows = 64;
    private const int FewestRowsInLargeSchedule = 16;
    private const int LargeSchedule = 20_000;

    private readonly Shapes shapes = new();
    private readonly ExprMap<int> levels = new();

    /// <param name="scheduleSize">How many statements there are in the whole schedule.</param>
    public List<Block> Run(List<Block> blocks, int scheduleSize)
    {
        int fewest = scheduleSize >= LargeSchedule ? FewestRowsInLargeSchedule : FewestRows;
        if (blocks.Count < fewest)
        {
            return blocks;
        }

        levels.Clear();
        var groups = new Dictionary<(int Level, int Shape), List<(Block, Expr[])>>();
        int levelOfEffects = 0;
        foreach (Block block in blocks)
        {
            bool hasEffect = block.HasEffect;
            var (shape, leaves) =
                block is Loop or MixedLoop || hasEffect
                    ? (-1, [.. block.Reads(symbols.Finder).Select(symbols.Pool.Variable)])
                    : (shapes.Of(block), shapes.Leaves.ToArray());
            int level = hasEffect ? levelOfEffects : 0;
            foreach (Expr leaf in leaves)
            {
                level = Math.Max(level, levels.GetOrDefault(leaf));
            }

            block.SetOutputs(levels, level + 1);
            levelOfEffects = hasEffect ? level : levelOfEffects;

            if (!groups.TryGetValue((level, shape), out var rows))
            {
                rows = [];
                groups[(level, shape)] = rows;
            }

            rows.Add((block, leaves));
        }

        bool IsBatch(KeyValuePair<(int Level, int Shape), List<(Block, Expr[])>> group) =>
            group.Key.Shape >= 0 && group.Value.Count >= fewest;
        return !groups.Any(IsBatch)
            ? blocks
            :
            [
                .. groups
                    .OrderBy(group => group.Key.Level)
                    .ThenBy(group => group.Key.Shape < 0 || IsBatch(group))
                    .ThenBy(group => group.Key.Shape)
                    .SelectMany(group =>
                        IsBatch(group) ? [new Batch(group.Value)] : group.Value.Select(row => row.Item1)
                    ),
            ];
    }
}
