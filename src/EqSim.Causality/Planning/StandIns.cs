using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// The symbols of families' statements. Each stands for one leaf in every row, and has a slot in every row instead of
/// one of its own.
/// </summary>
internal sealed class StandIns(SymbolCatalog symbols, SlotMap slots)
{
    private readonly Dictionary<int[], Symbol> byMembers = new(SequenceComparer.Instance);
    private readonly Dictionary<int, StandIn> entries = [];
    private readonly List<Expr> otherLeaves = [];
    private readonly ExprMap<int> otherNumbers = new();
    private readonly ExprMap<int> rowCounts = new();

    /// <summary>The index of a variable, or a negative number for anything else.</summary>
    public int NumberOf(Expr leaf)
    {
        if (leaf.Op == Op.Variable)
        {
            return leaf.Index;
        }

        if (otherNumbers.TryAdd(leaf, NumberOfOther(otherLeaves.Count)))
        {
            otherLeaves.Add(leaf);
        }

        return otherNumbers[leaf];
    }

    /// <summary>
    /// The one stand-in for these numbered leaves, which are all constants or all variables of a kind.
    /// </summary>
    public Symbol For(int[] members)
    {
        if (!byMembers.TryGetValue(members, out Symbol? standIn))
        {
            standIn = IsVariable(members[0]) ? symbols.AddLike(symbols[members[0]]) : symbols.Add(SymbolKind.Parameter);
            byMembers[members] = standIn;
            entries[standIn.Index] = new StandIn(members.Length, members);
        }

        return standIn;
    }

    public bool Contains(Expr leaf) => leaf.Op == Op.Variable && entries.ContainsKey(leaf.Index);

    public bool IsFamily(Block block) =>
        entries.Count > 0 && block is Assignment assignment && Contains(assignment.Target.Node);

    /// <summary>How many statements a block amounts to.</summary>
    public int SizeOf(Block block) => IsFamily(block) ? entries[((Assignment)block).Target.Index].Count : 1;

    /// <summary>Null unless the symbol stands for numbered leaves.</summary>
    public int[]? MembersOf(int symbol) => entries.GetValueOrDefault(symbol)?.Members;

    /// <summary>
    /// The statements that a family's was made of, or is derived from; null for an intermediate value.
    /// </summary>
    public Assignment[]? RowsOf(Assignment family) => entries[family.Target.Index].Rows;

    public void SetRows(Assignment family, Assignment[] rows) => entries[family.Target.Index].Rows = rows;

    /// <summary>Makes stand-ins of the temporaries that these blocks compute from stand-ins.</summary>
    public void Adopt(IEnumerable<Block> blocks)
    {
        foreach (Assignment assignment in entries.Count == 0 ? [] : blocks.OfType<Assignment>())
        {
            if (!IsFamily(assignment) && RowCountOf(assignment.Value) is > 0 and var count)
            {
                entries[assignment.Target.Index] = new StandIn(count, null);
            }
        }
    }

    /// <summary>Slots that are made here lie side by side.</summary>
    public int[] SlotsOf(Expr standIn)
    {
        StandIn known = entries[standIn.Index];
        known.Slots ??= known.Members is { } members
            ? Array.ConvertAll(members, SlotOf)
            : [.. Enumerable.Range(0, known.Count).Select(_ => slots.Fresh(0))];
        return known.Slots;
    }

    // Members are plain numbers, since arrays of them are compared and hashed. Only these three know the encoding.
    private static bool IsVariable(int member) => member >= 0;

    private static int NumberOfOther(int position) => ~position;

    private Expr OtherLeaf(int member) => otherLeaves[~member];

    private int SlotOf(int member) =>
        IsVariable(member) ? slots.OfVariable(member) : slots.Fresh(OtherLeaf(member).Value);

    // Zero if it has one value for all rows.
    private int RowCountOf(Expr node)
    {
        if (node.Op == Op.Variable || !node.Has(Contents.Variable))
        {
            return Contains(node) ? entries[node.Index].Count : 0;
        }

        if (!rowCounts.TryGet(node, out int count))
        {
            for (int i = 0; count == 0 && i < node.Arguments.Length; i++)
            {
                count = RowCountOf(node[i]);
            }

            rowCounts[node] = count;
        }

        return count;
    }

    private sealed class StandIn(int count, int[]? members)
    {
        public int Count { get; } = count;

        public int[]? Members { get; } = members;

        public int[]? Slots { get; set; }

        public Assignment[]? Rows { get; set; }
    }
}
