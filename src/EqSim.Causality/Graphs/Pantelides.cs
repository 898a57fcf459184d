namespace EqSim.Causality;

/// <summary>Pantelides, "The consistent initialization of differential-algebraic systems" (1988).</summary>
internal static class Pantelides
{
    /// <summary>
    /// Differentiates equations until each can be matched to a highest derivative. It ends only if the system is
    /// regular when every variable counts as one with its derivatives, so check that first.
    /// </summary>
    /// <param name="matching">With every variable that has a derivative retired.</param>
    /// <param name="deriveVariable">Makes a variable's derivative and gives its number.</param>
    /// <param name="deriveEquation">
    /// Makes an equation's derivative, which takes the next number, and gives its variables; or null to give up.
    /// </param>
    public static void Reduce(Matching matching, Func<int, int> deriveVariable, Func<int, int[]?> deriveEquation)
    {
        if (matching.Complete())
        {
            return;
        }

        var derivativeOf = new Dictionary<int, int>();
        foreach (int unmatched in matching.UnmatchedEquations().ToList())
        {
            for (int equation = unmatched; !matching.Augment(equation); equation = derivativeOf[equation])
            {
                int[] derivedVariables = [.. matching.ReachedVariables.Select(deriveVariable)];
                foreach (int reached in matching.ReachedEquations)
                {
                    if (deriveEquation(reached) is not { } variables)
                    {
                        return;
                    }

                    derivativeOf[reached] = matching.AddEquation(variables);
                }

                for (int i = 0; i < derivedVariables.Length; i++)
                {
                    int variable = matching.ReachedVariables[i];
                    matching.Assign(derivativeOf[matching.EquationOf(variable)], derivedVariables[i]);
                    matching.Retire(variable);
                }

                matching.ReachedEquations.ForEach(matching.RetireEquation);
            }
        }
    }
}
