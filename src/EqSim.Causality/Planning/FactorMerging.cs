using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Turns -(a x + b y) c into p x + q y, where a, b and c are invariant. That saves each row of a family a
/// multiplication, a change of sign and a column to read. It can move the last bit, so it is for derivatives only.
/// </summary>
internal sealed class FactorMerging(SymbolCatalog symbols, InvariantHoisting hoisting)
{
    public Expr Rewrite(Expr value) => TakesFactorForFree(value) ? Scaled(value, value.Pool.One) : value;

    private Expr Scaled(Expr node, Expr factor) =>
        node.Op switch
        {
            _ when symbols.IsInvariant(node) => hoisting.Leaf(factor * node),
            _ when !TakesFactorForFree(node) => hoisting.Leaf(factor) * node,
            Op.Negate => Scaled(node[0], -factor),
            Op.Multiply => symbols.IsInvariant(node[0])
                ? Scaled(node[1], factor * node[0])
                : Scaled(node[0], factor * node[1]),
            _ => node.Pool.Rebuild(node, [Scaled(node[0], factor), Scaled(node[1], factor)]),
        };

    private bool TakesFactorForFree(Expr node) =>
        symbols.IsInvariant(node)
        || node.Op switch
        {
            Op.Negate or Op.Add or Op.Subtract => Array.TrueForAll(node.Arguments, TakesFactorForFree),
            Op.Multiply => Array.Exists(node.Arguments, symbols.IsInvariant),
            _ => false,
        };
}
