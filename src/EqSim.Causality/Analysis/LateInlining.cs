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

    public Equation Inline(Equation equation)
    {
        if (!equation.Left.Has(Contents.Call) && !equation.Right.Has(Contents.Call))
        {
            return equation;
        }

        if (!inlined.TryGetValue(equation, out Equation? result))
        {
            result = equation.Map(inliner.Rewrite);
            inlined[equation] = result;
        }

        return result;
    }

    private IReadOnlyList<Expr>? Expand(Expr call)
    {
        if (!expansions.TryGetValue(call, out IReadOnlyList<Expr>? outputs))
        {
            outputs = call.Function.Expand(call.Arguments);
            expansions[call] = outputs;
        }

        return outputs;
    }
}
