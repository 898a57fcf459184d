using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Inlines the functions that were kept whole for their derivative annotations (section 18.3), which may show that an
/// argument is unused.
/// </summary>
internal sealed class LateInlining
{
    private readonly Dictionary<Expr, IReadOnlyList<Expr>?> expansions = [];
    private readonly Dictionary<Equation, Equation> inlined = [];
    private readonly Rewriter inliner;

    public LateInlining() =>
        inliner = new Rewriter(Contents.Call, (node, self) =>
            node.Op == Op.Output && Expand(node[0]) is { } outputs ? self.Rewrite(outputs[node.Index]) : null
        );

    public Equation Inline(Equation equation) =>
        !equation.Left.Has(Contents.Call) && !equation.Right.Has(Contents.Call)
            ? equation
            : inlined.GetValueOrDefault(equation) ?? (inlined[equation] = equation.Map(inliner.Rewrite));

    private IReadOnlyList<Expr>? Expand(Expr call) =>
        expansions.TryGetValue(call, out IReadOnlyList<Expr>? outputs)
            ? outputs
            : expansions[call] = call.Function.Expand(call.Arguments);
}
