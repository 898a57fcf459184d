using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Tells whether the parameters' default values make a coefficient zero at some point of a set. All points are solved
/// in the same way, so for them all it must then count as zero.
/// </summary>
internal sealed class PartialZeros
{
    private readonly SymbolCatalog symbols;
    private readonly ParameterBounds bounds;
    private readonly Dictionary<Expr, Expr> definitions = [];
    private readonly Dictionary<Expr, bool> known = [];

    public PartialZeros(SymbolCatalog symbols, ParameterBounds bounds)
    {
        this.symbols = symbols;
        this.bounds = bounds;
    }

    /// <summary>Notes an equation <c>variable = value</c>, through which a zero passes on.</summary>
    public void Define(Expr variable, Expr value) => definitions.TryAdd(variable, value);

    /// <summary>It may say so of one that never is, where its terms are zero at different points.</summary>
    public bool MayVanish(Expr node)
    {
        if (!known.TryGetValue(node, out bool vanishes))
        {
            known[node] = false;
            vanishes = Compute(node);
            known[node] = vanishes;
        }

        return vanishes;
    }

    private bool Compute(Expr node) =>
        node.Op switch
        {
            _ when symbols.IsBound(node) => bounds.HasZero(node),
            Op.Variable => definitions.TryGetValue(node, out Expr? value) && MayVanish(value),
            Op.Negate or Op.Abs or Op.Sqrt or Op.Divide or Op.Power => MayVanish(node[0]),
            Op.Multiply => MayVanish(node[0]) || MayVanish(node[1]),
            Op.Add or Op.Subtract => MayVanish(node[0]) && MayVanish(node[1]),
            Op.If when symbols.IsBound(node[0]) => (MayVanish(node[1]) && bounds.HasZero(!node[0]))
                || (MayVanish(node[2]) && bounds.HasZero(node[0])),
            Op.If => MayVanish(node[1]) && MayVanish(node[2]),
            Op.Output when Gather.Of(node) is not null => Array.Exists(node[0].Arguments, MayVanish),
            _ => false,
        };
}
