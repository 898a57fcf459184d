namespace EqSim.Symbolic;

/// <summary>The hash-consing table of a pool: open addressing, so that a look-up allocates nothing.</summary>
internal sealed class NodeTable(ExprPool pool)
{
    private readonly List<Expr> nodes = [];

    // Numbers in place of references, or every collection would scan the table. A number is the id plus one.
    private (int Hash, int Number)[] buckets = new (int, int)[1024];
    private int used;

    public int Count => nodes.Count;

    public Expr this[int id] => nodes[id];

    public Expr? Find(Op op, double value, ReadOnlySpan<Expr> arguments) => At(Locate(Hash(op, value, arguments), op, value, arguments));

    public Expr Intern(Op op, double value, ReadOnlySpan<Expr> arguments)
    {
        int hash = Hash(op, value, arguments);
        int bucket = Locate(hash, op, value, arguments);
        if (At(bucket) is { } existing)
        {
            return existing;
        }

        Expr node = Create(op, value, arguments);
        buckets[bucket] = (hash, node.Id + 1);
        if (++used > buckets.Length / 3 * 2)
        {
            Grow();
        }

        return node;
    }

    /// <summary>For a node whose uniqueness the caller sees to.</summary>
    public Expr Create(Op op, double value, ReadOnlySpan<Expr> arguments)
    {
        Contents contents = OwnContents(op, value, arguments) | (op == Op.Power ? Contents.Power : Contents.None);
        var copy = arguments.Length == 0 ? [] : new Expr[arguments.Length];
        for (int i = 0; i < copy.Length; i++)
        {
            copy[i] = arguments[i];
            contents |= arguments[i].Contents;
        }

        var node = new Expr(pool, Count, op, value, copy, contents);
        nodes.Add(node);
        return node;
    }

    private static int Hash(Op op, double value, ReadOnlySpan<Expr> arguments)
    {
        const ulong GoldenRatio = 0x9E3779B97F4A7C15;
        ulong bits = (ulong)BitConverter.DoubleToInt64Bits(value);
        ulong hash = ((bits ^ (bits >> 32)) + (ulong)op) * GoldenRatio;
        if (arguments is [var left, var right])
        {
            // Both orders of the operands are looked for, and one place costs one miss of the cache.
            hash = Mix(Mix(hash, Math.Min(left.Id, right.Id)), Math.Max(left.Id, right.Id));
        }
        else
        {
            foreach (Expr argument in arguments)
            {
                hash = Mix(hash, argument.Id);
            }
        }

        return (int)(hash >> 32);

        static ulong Mix(ulong hash, int id) => ((hash ^ (hash >> 29)) + (ulong)id) * GoldenRatio;
    }

    private static bool Matches(Expr node, Op op, double value, ReadOnlySpan<Expr> arguments)
    {
        if (node.Op != op || !node.Value.Equals(value) || node.Arguments.Length != arguments.Length)
        {
            return false;
        }

        for (int i = 0; i < arguments.Length; i++)
        {
            if (node[i] != arguments[i])
            {
                return false;
            }
        }

        return true;
    }

    private Contents OwnContents(Op op, double value, ReadOnlySpan<Expr> arguments) => op switch
    {
        Op.Variable => Contents.Variable,
        Op.Time or Op.History => Contents.Time,
        Op.Der => Contents.Der,
        Op.Call => Contents.Call | Contents.PartialOperation | (pool.FunctionAt((int)value).IsPure ? 0 : Contents.ImpureCall),
        Op.Initial or Op.Terminal or Op.Pre or Op.Event or Op.Sample or Op.Delay or Op.Homotopy => Contents.HybridOperator,
        Op.Sqrt or Op.Log or Op.Log10 or Op.Asin or Op.Acos => Contents.PartialOperation,
        Op.Divide when !arguments[1].IsConstant || arguments[1].IsZero => Contents.PartialOperation,
        Op.Power when !(arguments[1].IsConstant && arguments[1].Value >= 0 && arguments[1].Value % 1 == 0) => Contents.PartialOperation,
        _ => Contents.None,
    };

    private Expr? At(int bucket) => buckets[bucket].Number == 0 ? null : nodes[buckets[bucket].Number - 1];

    private int Locate(int hash, Op op, double value, ReadOnlySpan<Expr> arguments)
    {
        int mask = buckets.Length - 1;
        int bucket = hash & mask;
        while (buckets[bucket].Number != 0 && (buckets[bucket].Hash != hash || !Matches(At(bucket)!, op, value, arguments)))
        {
            bucket = (bucket + 1) & mask;
        }

        return bucket;
    }

    private void Grow()
    {
        var old = buckets;
        buckets = new (int, int)[2 * old.Length];
        int mask = buckets.Length - 1;
        foreach (var entry in old)
        {
            if (entry.Number != 0)
            {
                int bucket = entry.Hash & mask;
                while (buckets[bucket].Number != 0)
                {
                    bucket = (bucket + 1) & mask;
                }

                buckets[bucket] = entry;
            }
        }
    }
}
