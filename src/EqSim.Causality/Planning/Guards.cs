using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// For the parts of some expressions, the conditions under which they count: a part in a branch that is not taken does
/// not.
/// </summary>
/// <param name="isWanted">Whether a node may be asked about, or lead to one that is.</param>
/// <param name="argumentCounts">A further condition for an argument of a node to count, by its position.</param>
internal sealed class Guards(
    SymbolCatalog symbols,
    Func<Expr, bool> isWanted,
    Func<Expr, int, Expr>? argumentCounts = null
)
{
    // A part that is used in more ways is taken to count always, so that a guard does not grow with the model.
    private const int MostUses = 8;

    private readonly ExprPool pool = symbols.Pool;
    private readonly Dictionary<Expr, (Expr Guard, int Uses)> guards = [];

    /// <summary>Each before its arguments. Known after <see cref="Finish"/>.</summary>
    public List<Expr> Nodes { get; private set; } = [];

    public bool IsEmpty => guards.Count == 0;

    public static Expr Either(Expr first, Expr second) =>
        first.IsZero || second.Is(1) ? second
        : first == second ? first
        : first.Pool.If(first, first.Pool.One, second);

    /// <summary>Takes an expression that always counts.</summary>
    /// <param name="found">Is told each wanted node when it is first met.</param>
    public void Add(Expr root, Action<Expr>? found = null)
    {
        if (isWanted(root))
        {
            Collect(root, found);
            guards[root] = (pool.One, 0);
        }
    }

    public void Finish()
    {
        // A node's id exceeds those of its arguments, so each guard is whole before it is passed on.
        Nodes = [.. guards.Keys.OrderByDescending(node => node.Id)];
        foreach (Expr node in Nodes)
        {
            for (int position = 0; position < node.Arguments.Length; position++)
            {
                if (guards.TryGetValue(node[position], out var known) && !known.Guard.Is(1))
                {
                    guards[node[position]] = (
                        known.Uses < MostUses
                            ? Either(known.Guard, For(node[position], GuardOf(node, position)))
                            : pool.One,
                        known.Uses + 1
                    );
                }
            }
        }
    }

    /// <summary>
    /// A guard as it can apply to a part: not at all, if it differs between points at which the part does not.
    /// </summary>
    public Expr For(Expr part, Expr guard) =>
        symbols.Domains.Of(guard) is { HasAxes: true } domain && !domain.Encloses(symbols.Domains.Of(part))
            ? pool.One
            : guard;

    /// <summary>Null for a node that was not met.</summary>
    public Expr? Of(Expr node) => guards.TryGetValue(node, out var known) ? known.Guard : null;

    private void Collect(Expr node, Action<Expr>? found)
    {
        if (isWanted(node) && guards.TryAdd(node, (pool.Zero, 0)))
        {
            found?.Invoke(node);
            Array.ForEach(node.Arguments, argument => Collect(argument, found));
        }
    }

    // Nested choices, not a conjunction, so that a call in a condition is made only where it was before.
    private Expr GuardOf(Expr node, int position)
    {
        if (node.Op == Op.Call && node.Function is DomainFunction or Gather)
        {
            return pool.One;
        }

        bool isConditional = node.Op is Op.If or Op.And or Op.Or && position > 0 && !node[0].Has(Contents.ImpureCall);
        if (!isConditional)
        {
            return pool.If(guards[node].Guard, argumentCounts?.Invoke(node, position) ?? pool.One, pool.Zero);
        }

        bool needsTrue = node.Op == Op.And || (node.Op == Op.If && position == 1);
        Expr condition = needsTrue ? node[0] : !node[0];
        return pool.If(guards[node].Guard, condition, pool.Zero);
    }
}
