using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Inlines the functions that were kept whole for their derivative annotations (section 18.3), which may show that an argument is unused.</summary>
internal static class LateInlining
{
    /// <param name="running">The equations of the run, with their derivatives.</param>
    public static void Run(EquationSystem system, List<Equation> running)
    {
        var expansions = new Dictionary<Expr, IReadOnlyList<Expr>?>();
        var inliner = new Rewriter(Contents.Call, (node, self) =>
        {
            if (node.Op != Op.Output)
            {
                return null;
            }

            if (!expansions.TryGetValue(node[0], out IReadOnlyList<Expr>? outputs))
            {
                expansions[node[0]] = outputs = node[0].Function.Expand(node[0].Arguments);
            }

            return outputs is null ? null : self.Rewrite(outputs[node.Index]);
        });

        var inlined = new Dictionary<Equation, Equation>();
        Equation Inline(Equation equation) =>
            !equation.Left.Has(Contents.Call) && !equation.Right.Has(Contents.Call) ? equation
            : inlined.GetValueOrDefault(equation) ?? (inlined[equation] = equation.Map(inliner.Rewrite));
        EquationSystem.MapAll(running, Inline);
        EquationSystem.MapAll(system.Equations, Inline);
    }
}
