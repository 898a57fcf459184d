namespace EqSim.Symbolic;

/// <summary>The hash-consing table of a pool: open addressing, so that a look-up allocates nothing.</summary>
internal sealed class NodeTable(ExprPool pool)
{
    private Expr?[] buckets = new Expr?[1024];
    private int[] hashes = new int[1024];
    private int used;

    public int Count { get; private set; }

    public Expr? Find(Op op, double value, ReadOnlySpan<Expr> arguments) =>
        buckets[Locate(Hash(op, value, arguments), op, value, arguments)];

    public Expr Intern(Op op, double value, ReadOnlySpan<Expr> arguments)
    {
        int hash = Hash(op, value, arguments);
        int bucket = Locate(hash, op, value, arguments);
        if (buckets[bucket] is { } existing)
        {
            return existing;
        }

        Expr node = Create(op, value, arguments);
        buckets[bucket] = node;
        hashes[bucket] = hash;
        if (2 * ++used > buckets.Length)
        {
            Grow();
        }

        return node;
    }

    /// <summary>For a node whose uniqueness the caller sees to.</summary>
    public Expr Create(Op op, double value, ReadOnlySpan<Expr> arguments)
    {
        Contents contents = OwnContents(op, value, arguments);
        var copy = arguments.Length == 0 ? [] : new Expr[arguments.Length];
        for (int i = 0; i < copy.Length; i++)
        {
            copy[i] = arguments[i];
            contents |= arguments[i].Contents;
        }

        return new Expr(pool, Count++, op, value, copy, contents);
    }

    private static int Hash(Op op, double value, ReadOnlySpan<Expr> arguments)
    {
        const ulong GoldenRatio = 0x9E3779B97F4A7C15;
        ulong bits = (ulong)BitConverter.DoubleToInt64Bits(value);
        ulong hash = ((bits ^ (bits >> 32)) + (ulong)op) * GoldenRatio;
        foreach (Expr argument in arguments)
        {
            hash = ((hash ^ (hash >> 29)) + (ulong)argument.Id) * GoldenRatio;
        }

        return (int)(hash >> 32);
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

    private int Locate(int hash, Op op, double value, ReadOnlySpan<Expr> arguments)
    {
        int mask = buckets.Length - 1;
        int bucket = hash & mask;
        while (buckets[bucket] is { } node && (hashes[bucket] != hash || !Matches(node, op, value, arguments)))
        {
            bucket = (bucket + 1) & mask;
        }

        return bucket;
    }

    private void Grow()
    {
        var (oldBuckets, oldHashes) = (buckets, hashes);
        buckets = new Expr?[2 * oldBuckets.Length];
        hashes = new int[buckets.Length];
        int mask = buckets.Length - 1;
        for (int old = 0; old < oldBuckets.Length; old++)
        {
            if (oldBuckets[old] is { } node)
            {
                int bucket = oldHashes[old] & mask;
                while (buckets[bucket] is not null)
                {
                    bucket = (bucket + 1) & mask;
                }

                buckets[bucket] = node;
                hashes[bucket] = oldHashes[old];
            }
        }
    }
}
