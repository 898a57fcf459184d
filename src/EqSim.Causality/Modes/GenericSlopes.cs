using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Linearises expressions in some unknowns, at a point that is special in no way. The factors hold nothing that varies
/// between two changes.
/// </summary>
internal sealed class GenericSlopes(SymbolCatalog symbols, SystemModes modes, HashSet<Expr> unknowns)
{
    private readonly ExprPool pool = symbols.Pool;
    private readonly Dictionary<Expr, Expr> done = [];

    public Expr Of(Expr node)
    {
        if (node.Op == Op.Variable || !node.Has(Contents.Variable) || node.Op.IsStepwise())
        {
            return unknowns.Contains(node) ? node : pool.Zero;
        }

        if (!done.TryGetValue(node, out Expr? linear))
        {
            linear = Linearise(node);
            done[node] = linear;
        }

        return linear;
    }

    private Expr Linearise(Expr node) =>
        node.Op switch
        {
            Op.Negate => -Of(node[0]),
            Op.Add or Op.Subtract => pool.Apply(node.Op, Of(node[0]), Of(node[1])),
            Op.Multiply => (Factor(node[0]) * Of(node[1])) + (Factor(node[1]) * Of(node[0])),
            Op.Divide => (Of(node[0]) / Factor(node[1])) + (Any(node, 1) * Of(node[1])),
            Op.If when modes.Is(node[0]) || IsGiven(node[0]) => pool.If(node[0], Of(node[1]), Of(node[2])),
            Op.Output when node[0].Function is DomainFunction or Gather => OfOtherDomain(node[0]),
            Op.Output => Sum(node, node[0].Arguments),
            _ => Sum(node, node.Op == Op.If ? [node[1], node[2]] : node.Arguments),
        };

    // By parameters, and by the sizes of rosters and the positions in them.
    private bool IsGiven(Expr condition) =>
        !condition.Has(Contents.Time | Contents.ImpureCall)
        && symbols
            .Finder.All(condition)
            .TrueForAll(index =>
                symbols[index] is { Kind: SymbolKind.Parameter } or { Kind: SymbolKind.Input, Type: ScalarType.Integer }
            );

    private Expr OfOtherDomain(Expr call) =>
        call.Function.Differentiate(call.Arguments, Array.ConvertAll(call.Arguments, Of), DerivativeKind.Time)?[0]
        ?? pool.Zero;

    private Expr Sum(Expr node, Expr[] arguments) =>
        pool.Sum([.. arguments.Select((argument, position) => Any(node, position) * Of(argument))]);

    private Expr Factor(Expr value) => symbols.IsBound(value) ? value : Any(value, -1);

    private Expr Any(Expr node, int position) =>
        pool.Constant(ParameterValues.Arbitrary(unchecked((31 * node.Id) + position)));
}
