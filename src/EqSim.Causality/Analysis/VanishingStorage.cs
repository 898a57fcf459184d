using EqSim.Equations;
using EqSim.Execution;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Finds the coefficients of derivatives that a function returns, and that its parameter arguments make zero for every
/// value of the others, such as the capacitances of a transistor. What they would store is then no state.
/// </summary>
internal sealed class VanishingStorage(EquationSystem system)
{
    private readonly SymbolCatalog symbols = system.Symbols;
    private readonly Dictionary<Expr, bool[]?> vanishing = [];

    /// <summary>
    /// Replaces them by zero, and tells whether there were any. Parameters among the arguments are frozen first.
    /// </summary>
    public bool Remove()
    {
        List<Equation> definitions = system.Equations.FindAll(equation =>
            equation.Left.Op == Op.Output || equation.Right.Op == Op.Output
        );
        bool hasCalls = system.Equations.Exists(equation =>
            equation.Left.Has(Contents.Call) || equation.Right.Has(Contents.Call)
        );
        HashSet<Expr> coefficients = Coefficients(hasCalls ? system.Equations : []);
        coefficients.UnionWith([
            .. definitions.Where(equation => coefficients.Contains(equation.Left)).Select(equation => equation.Right),
        ]);
        coefficients.UnionWith([
            .. definitions.Where(equation => coefficients.Contains(equation.Right)).Select(equation => equation.Left),
        ]);
        coefficients.RemoveWhere(coefficient =>
            coefficient.Op != Op.Output || symbols.IsInvariant(coefficient) || !Vanishes(coefficient)
        );
        Domain[] inSets = [.. coefficients.Select(symbols.Domains.Of).Where(domain => domain.HasAxes)];
        if (inSets.Length > 0)
        {
            system.Obstacles.SpellOut(inSets, "its parameters switch off some of its storage");
            return false;
        }

        if (
            coefficients.Count == 0
            || system.Parameters.Freeze(coefficients.SelectMany(output => output[0].Arguments).Where(IsGiven))
        )
        {
            return false;
        }

        system.Rewrite(
            new Rewriter(Contents.Call, (node, _) => coefficients.Contains(node) ? system.Pool.Zero : null).Rewrite
        );
        return true;
    }

    /// <summary>The factors of the products that hold a derivative.</summary>
    public static HashSet<Expr> Coefficients(List<Equation> equations)
    {
        HashSet<Expr> found = [];
        var search = new ExprProperty(Contents.Der, node =>
        {
            if (node.Op == Op.Multiply)
            {
                AddFactors(node, found);
            }

            return false;
        });
        foreach (Equation equation in equations)
        {
            search.HoldsIn(equation.Left);
            search.HoldsIn(equation.Right);
        }

        return found;
    }

    private static void AddFactors(Expr node, HashSet<Expr> factors)
    {
        if (factors.Add(node) && node.Op == Op.Multiply)
        {
            AddFactors(node[0], factors);
            AddFactors(node[1], factors);
        }
    }

    // The handle of a string means nothing outside its pool.
    private bool IsGiven(Expr argument) =>
        argument.Op != Op.Text
        && symbols.IsBound(argument)
        && double.IsFinite(system.Parameters.Of(argument))
        && symbols.Finder.All(argument).TrueForAll(index => symbols[index].Type != ScalarType.String);

    private bool Vanishes(Expr output)
    {
        Expr call = output[0];
        if (!vanishing.TryGetValue(call, out bool[]? outputs))
        {
            double[] arguments = Array.ConvertAll(call.Arguments, argument => IsGiven(argument)
                    ? system.Parameters.Of(argument)
                : symbols.IsBound(argument) && system.Parameters.VanishesInSet(argument) ? 0
                : double.NaN);
            outputs = (call.Function as ScalarFunction)?.VanishingOutputs(arguments);
            vanishing[call] = outputs;
        }

        return outputs is not null && outputs[output.Index];
    }
}
