using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>One statement, over a domain with one axis, for some scalar statements.</summary>
/// <param name="rows">Those, in the order of the points.</param>
/// <param name="members">For each symbol of the statement that is listed, the leaf that it is in each row.</param>
internal sealed class ListedSet(Block statement, Block[] rows, Dictionary<Expr, Expr[]> members) : Block
{
    public Block Statement { get; } = statement;

    public Block[] Rows { get; } = rows;

    public override IEnumerable<Symbol> Outputs => Statement.Outputs;

    public override IEnumerable<Expr> Expressions => Statement.Expressions;

    public Expr LeafIn(int row, Expr leaf) => members.GetValueOrDefault(leaf)?[row] ?? leaf;
}

/// <summary>
/// Needs scalar statements in order. Orders them by their depth in the graph of dependences, and makes a set of many
/// that have one shape and one depth. Its operands are listed, so components that were declared one by one share their
/// code as the elements of an array do.
/// </summary>
internal sealed class LikeStatements(SymbolCatalog symbols, SlotMap slots)
{
    // Fewer rows than this are faster as straight-line code, where they share registers and subexpressions.
    private const int FewestRows = 64;
    private const int FewestRowsInLargeSchedule = 16;
    private const int LargeSchedule = 20_000;
    private const int NoShape = -1;

    private readonly Shapes shapes = new();
    private readonly ExprMap<int> levels = new();

    public List<Block> Gather(List<Block> blocks)
    {
        int fewest = blocks.Count >= LargeSchedule ? FewestRowsInLargeSchedule : FewestRows;
        if (blocks.Count < fewest)
        {
            return blocks;
        }

        List<Group> groups = Groups(blocks);
        bool IsSet(Group group) => group.Shape != NoShape && group.Rows.Count >= fewest;
        return !groups.Exists(IsSet)
            ? blocks
            :
            [
                .. groups
                    .OrderBy(group => group.Level)
                    .ThenBy(group => group.Shape == NoShape || IsSet(group))
                    .ThenBy(group => group.Shape)
                    .SelectMany(group => IsSet(group) ? [SetOf(group.Rows)] : group.Rows.Select(row => row.Statement)),
            ];
    }

    // An operand that stands for a roster's column must be that very symbol.
    private static bool HasShape(Block block) =>
        !block.HasEffect
        && (block is Assignment || (block is GuardedCall call && DomainFunction.Of(call.Results[0][0]) is null));

    private List<Group> Groups(List<Block> blocks)
    {
        levels.Clear();
        var groups = new Dictionary<(int Level, int Shape), Group>();
        int levelOfEffects = 0;
        foreach (Block block in blocks)
        {
            int shape = HasShape(block) ? shapes.Of(block) : NoShape;
            Expr[] leaves =
                shape == NoShape ? [.. block.Reads(symbols.Finder).Select(symbols.Pool.Variable)] : [.. shapes.Leaves];
            int level = block.HasEffect ? levelOfEffects : 0;
            foreach (Expr leaf in leaves)
            {
                level = Math.Max(level, levels.GetOrDefault(leaf));
            }

            block.SetOutputs(levels, level + 1);
            levelOfEffects = block.HasEffect ? level : levelOfEffects;
            if (!groups.TryGetValue((level, shape), out Group? group))
            {
                group = new Group(level, shape, []);
                groups[(level, shape)] = group;
            }

            group.Rows.Add(new Row(block, leaves));
        }

        return [.. groups.Values];
    }

    private ListedSet SetOf(List<Row> unordered)
    {
        Row[] rows = [.. unordered.OrderBy(row => slots.Of(row.Leaves[0]))];
        Domain domain = Domain.Point.WithAxes(new IndexBox(new IndexRange(1, rows.Length)), []);
        Expr[] first = rows[0].Leaves;
        var listed = new Dictionary<Expr, Expr>();
        var members = new Dictionary<Expr, Expr[]>();

        // In the order of their ids, by which the pool orders operands.
        foreach (int position in Enumerable.Range(0, first.Length).OrderBy(position => first[position].Id))
        {
            if (Array.Exists(rows, row => row.Leaves[position] != first[position]))
            {
                Expr[] column = Array.ConvertAll(rows, row => row.Leaves[position]);
                Symbol symbol = symbols.Add(SymbolKind.Temporary, domain: domain);
                slots.Define(symbol, new ListedPlace(domain, Array.ConvertAll(column, SlotOf)));
                listed[first[position]] = symbol.Node;
                members[symbol.Node] = column;
            }
        }

        var rewriter = new Rewriter(Contents.None, (node, _) => listed.GetValueOrDefault(node));
        return new ListedSet(
            Rewritten(rows[0].Statement, rewriter.Rewrite),
            Array.ConvertAll(rows, row => row.Statement),
            members
        );
    }

    // Constants get slots side by side, so that they do not break the runs.
    private int SlotOf(Expr leaf) => leaf.Op is Op.Constant or Op.Text ? slots.Fresh(leaf.Value) : slots.Of(leaf);

    private Block Rewritten(Block statement, Func<Expr, Expr> rewrite)
    {
        Symbol Target(Symbol target) => symbols[rewrite(target.Node)];
        if (statement is Assignment assignment)
        {
            return new Assignment(Target(assignment.Target), rewrite(assignment.Value), assignment.Origin);
        }

        var call = (GuardedCall)statement;
        return new GuardedCall(
            rewrite(call.Guard),
            [.. call.Results.Select(rewrite)],
            Array.ConvertAll(call.Targets, Target),
            call.Origin
        )
        {
            Kept = Array.ConvertAll(call.Kept, array => array with { Head = rewrite(array.Head) }),
        };
    }

    /// <param name="Leaves">As <see cref="Shapes.Leaves"/> has them.</param>
    private readonly record struct Row(Block Statement, Expr[] Leaves);

    private sealed record Group(int Level, int Shape, List<Row> Rows);
}
