namespace EqSim.Symbolic;

/// <summary>
/// The hash-consing index of a pool. A node is listed under its newest argument, which has just been touched and has
/// few users, so that most look-ups cost no miss of the cache. Constants, and the later users of a much-used node, go
/// into an array with open addressing.
/// </summary>
internal sealed class NodeIndex(ExprPool pool)
{
    private const int MostListedUsers = 6;
    private const int PageBits = 10;
    private const int PageMask = (1 << PageBits) - 1;

    private Expr[][] pages = new Expr[4][];

    // Filled in a page at a time, so that a node needs no field for it.
    private int[][] depths = new int[4][];

    // Numbers in place of references, or every collection would scan the array. A number is the id plus one.
    private (int Hash, int Number)[] buckets = new (int, int)[1024];
    private int used;

    public int Count { get; private set; }

    public Expr this[int id] => pages[id >> PageBits][id & PageMask];

    public Expr? Find(Op op, double value, ReadOnlySpan<Expr> arguments)
    {
        Expr? newest = Newest(arguments);
        return Listed(newest, op, value, arguments)
            ?? (HasRoom(newest) ? null : At(Locate(Hash(op, value, arguments), op, value, arguments)));
    }

    public Expr Intern(Op op, double value, ReadOnlySpan<Expr> arguments)
    {
        Expr? newest = Newest(arguments);
        if (Listed(newest, op, value, arguments) is { } listed)
        {
            return listed;
        }

        if (!HasRoom(newest))
        {
            return InternHashed(op, value, arguments);
        }

        Expr node = Create(op, value, arguments);
        node.PreviousUser = newest!.LastUser;
        newest.LastUser = node.Id;
        newest.ListedUsers++;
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

        Expr[] page = (Count & PageMask) == 0 ? AddPage() : pages[Count >> PageBits];
        int id = Count++;
        var node = new Expr(pool, id, op, value, copy, contents);
        page[id & PageMask] = node;
        return node;
    }

    private Expr[] AddPage()
    {
        int number = Count >> PageBits;
        if (number > 0)
        {
            pool.OnGrowth?.Invoke(Count, MeasureDepths(number - 1));
        }

        if (number == pages.Length)
        {
            Array.Resize(ref pages, 2 * number);
            Array.Resize(ref depths, 2 * number);
        }

        var page = new Expr[PageMask + 1];
        pages[number] = page;
        return page;
    }

    private int MeasureDepths(int page)
    {
        int[] measured = new int[PageMask + 1];
        depths[page] = measured;
        int greatest = 0;
        for (int i = 0; i < measured.Length; i++)
        {
            foreach (Expr argument in pages[page][i].Arguments)
            {
                measured[i] = Math.Max(measured[i], depths[argument.Id >> PageBits][argument.Id & PageMask] + 1);
            }

            greatest = Math.Max(greatest, measured[i]);
        }

        return greatest;
    }

    private static bool HasRoom(Expr? newest) => newest is { ListedUsers: < MostListedUsers };

    private static Expr? Newest(ReadOnlySpan<Expr> arguments)
    {
        Expr? newest = null;
        foreach (Expr argument in arguments)
        {
            newest = newest is null || argument.Id > newest.Id ? argument : newest;
        }

        return newest;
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

    private Contents OwnContents(Op op, double value, ReadOnlySpan<Expr> arguments) =>
        op switch
        {
            Op.Variable => Contents.Variable,
            Op.Time or Op.History => Contents.Time,
            Op.Der => Contents.Der,
            Op.Call => Contents.Call
                | Contents.PartialOperation
                | (pool.FunctionAt((int)value).IsPure ? 0 : Contents.ImpureCall),
            Op.Initial or Op.Terminal or Op.Pre or Op.Event or Op.Sample or Op.Delay or Op.Homotopy =>
                Contents.HybridOperator,
            Op.Sqrt or Op.Log or Op.Log10 or Op.Asin or Op.Acos => Contents.PartialOperation,
            Op.Divide when !arguments[1].IsConstant || arguments[1].IsZero => Contents.PartialOperation,
            Op.Power when !(arguments[1].IsConstant && arguments[1].Value >= 0 && arguments[1].Value % 1 == 0) =>
                Contents.PartialOperation,
            _ => Contents.None,
        };

    private Expr? Listed(Expr? newest, Op op, double value, ReadOnlySpan<Expr> arguments)
    {
        for (int id = newest?.LastUser ?? 0; id != 0; )
        {
            Expr user = this[id];
            if (Matches(user, op, value, arguments))
            {
                return user;
            }

            id = user.PreviousUser;
        }

        return null;
    }

    private Expr InternHashed(Op op, double value, ReadOnlySpan<Expr> arguments)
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

    private Expr? At(int bucket) => buckets[bucket].Number == 0 ? null : this[buckets[bucket].Number - 1];

    private int Locate(int hash, Op op, double value, ReadOnlySpan<Expr> arguments)
    {
        int mask = buckets.Length - 1;
        int bucket = hash & mask;
        while (
            buckets[bucket].Number != 0 && (buckets[bucket].Hash != hash || !Matches(At(bucket)!, op, value, arguments))
        )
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
