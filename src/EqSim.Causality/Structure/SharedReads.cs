using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Gives variables of their own to the reads of rosters through which many values act on many others: a total that
/// every row reads, or one within another read. With those as further unknowns, a matrix over rows stays sparse.
/// </summary>
/// <param name="matters">Whether a read depends on the matrix's unknowns.</param>
internal sealed class SharedReads(SymbolCatalog symbols, Predicate<Expr> matters)
{
    private readonly Dictionary<Expr, Symbol> holders = [];

    /// <summary>The reads of rosters in some expressions, with those within them.</summary>
    public static List<Expr> In(IEnumerable<Expr> expressions)
    {
        List<Expr> reads = [];
        var search = new Rewriter(Contents.Call, (node, _) =>
        {
            reads.AddRange(DomainFunction.Of(node) is { Domain.Roster: > 0 } ? [node] : []);
            return null;
        });
        expressions.ToList().ForEach(expr => search.Rewrite(expr));
        return reads;
    }

    /// <summary>The same value, with zero for each pick of a member that does not exist.</summary>
    public static Expr WithSafePicks(Expr value) => new Rewriter(Contents.Call, (node, self) =>
        {
            if (node.Op != Op.Output || DomainFunction.Of(node[0]) is not { Access: DomainAccess.Pick })
            {
                return null;
            }

            Expr call = node[0];
            ExprPool pool = call.Pool;
            Expr position = self.Rewrite(call[2]);
            Expr exists =
                pool.Apply(Op.LessOrEqual, pool.One, position) & pool.Apply(Op.LessOrEqual, position, call[0]);
            return pool.If(exists, pool.Output(pool.Rebuild(call, [call[0], call[1], position]), 0), pool.Zero);
        }).Rewrite(value);

    /// <summary>Takes them out of an expression, and appends the assignments of those that are new.</summary>
    /// <param name="origin">Its domain is that of the statement.</param>
    public Expr TakeOut(Expr expr, Origin origin, List<Assignment> assignments) =>
        TakeOut(expr, origin, assignments, isWithinRead: false);

    private Expr TakeOut(Expr expr, Origin origin, List<Assignment> assignments, bool isWithinRead) =>
        new Rewriter(Contents.Call, (node, _) =>
        {
            if (node.Op != Op.Output || DomainFunction.Of(node[0]) is not { Domain.Roster: > 0, HasSlopes: true } read)
            {
                return null;
            }

            if (holders.TryGetValue(node, out Symbol? known))
            {
                return known.Node;
            }

            Expr[] arguments = [.. node[0].Arguments];
            arguments[1] = TakeOut(arguments[1], origin with { Domain = read.Domain }, assignments, isWithinRead: true);
            Expr value = node.Pool.Output(node.Pool.Rebuild(node[0], arguments), 0);
            Domain domain = symbols.Domains.Of(node);
            bool isShared = domain != origin.Domain || (isWithinRead && read.Access != DomainAccess.Pick);
            if (!isShared || !matters(node))
            {
                return value;
            }

            Symbol holder = symbols.Holding(node);
            holders[node] = holder;
            assignments.Add(new Assignment(holder, WithSafePicks(value), origin with { Domain = domain }));
            return holder.Node;
        }).Rewrite(expr);
}
