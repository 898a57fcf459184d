using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// A relation is watched apart from its equation, so one that calls a function must take along the condition that
/// protects the call.
/// </summary>
internal sealed class EventGuards(SymbolCatalog symbols)
{
    private readonly ExprProperty holdsOne = new(Contents.Call, node => IsCallingEvent(node, symbols));

    public Expr Apply(Expr choice)
    {
        HashSet<Expr> inThen = CallingEvents(choice[1]);
        HashSet<Expr> inElse = CallingEvents(choice[2]);
        if (inThen.Count + inElse.Count == 0)
        {
            return choice;
        }

        HashSet<Expr> always = [.. inThen.Intersect(inElse), .. CallingEvents(choice[0])];
        return choice.Pool.If(
            choice[0],
            Guarded(choice[1], choice[0], [.. inThen.Except(always)]),
            Guarded(choice[2], !choice[0], [.. inElse.Except(always)])
        );
    }

    private static bool IsCallingEvent(Expr node, SymbolCatalog symbols) =>
        node.Op == Op.Event && Array.Exists(node[0].Arguments, side => CallsVarying(side, symbols));

    private HashSet<Expr> CallingEvents(Expr root)
    {
        HashSet<Expr> seen = [];
        HashSet<Expr> events = [];
        var pending = new Stack<Expr>([root]);
        while (pending.TryPop(out Expr? node))
        {
            if (holdsOne.HoldsIn(node) && seen.Add(node))
            {
                events.UnionWith(IsCallingEvent(node, symbols) ? [node] : []);
                // The rows that a link leads from know nothing of the reader's condition.
                Array.ForEach(
                    DomainFunction.Of(node) is { Access: DomainAccess.TotalBy } ? [] : node.Arguments,
                    pending.Push
                );
            }
        }

        return events;
    }

    private static bool CallsVarying(Expr side, SymbolCatalog symbols) =>
        side.Has(Contents.Call) && !symbols.IsInvariant(side);

    private Expr Guarded(Expr branch, Expr guard, HashSet<Expr> events)
    {
        ExprPool pool = branch.Pool;
        var done = new Dictionary<Expr, Expr>();
        Expr Visit(Expr node)
        {
            if (!holdsOne.HoldsIn(node))
            {
                return node;
            }

            if (!done.TryGetValue(node, out Expr? rebuilt))
            {
                rebuilt = events.Contains(node)
                    ? GuardedEvent(node[0])
                    : pool.Rebuild(node, Array.ConvertAll(node.Arguments, Visit));
                done[node] = rebuilt;
            }

            return rebuilt;
        }

        Expr GuardedEvent(Expr relation)
        {
            Expr[] sides = Array.ConvertAll(relation.Arguments, side =>
                side.Has(Contents.Call) ? pool.If(guard, Visit(side), pool.Zero) : side
            );
            return pool.Apply(Op.Event, pool.Rebuild(relation, sides));
        }

        return events.Count == 0 ? branch : Visit(branch);
    }
}
