namespace EqSim.Causality.Tests;

/// <summary>An equation is written as the variables in it, and x' is the derivative of x.</summary>
public class PantelidesTests
{
    [Fact]
    public void AnOrdinaryDifferentialEquationIsLeftAlone() => Assert.Equal([0, 0], Differentiations("x' v", "v' x"));

    [Fact]
    public void AnAlgebraicLoopIsLeftAlone() => Assert.Equal([0, 0, 0], Differentiations("x' a", "a b x", "a b"));

    [Fact]
    public void TheVoltagesOfParallelCapacitorsAreDifferentiatedOnce() =>
        Assert.Equal([0, 0, 0, 1], Differentiations("u' i", "v' j", "i j", "u v"));

    [Fact]
    public void ThePendulumsConstraintIsDifferentiatedTwice() =>
        Assert.Equal([1, 1, 0, 0, 2], Differentiations("x' u", "y' v", "u' tension x", "v' tension y", "x y"));

    [Fact]
    public void APrescribedOutputIsDifferentiatedOnceForEachIntegratorBeforeIt() =>
        Assert.Equal([2, 1, 0, 3], Differentiations("x' v", "v' a", "a' jerk", "x"));

    [Fact]
    public void AConstraintTakesTheAlgebraicEquationsOnItsWayAlong() =>
        Assert.Equal([0, 1, 1, 0], Differentiations("x' force", "y x", "y", "power force y"));

    [Fact]
    public void EachOfTwoConstraintsReachesOnlyItsOwnPart() =>
        Assert.Equal([0, 1, 1, 0, 2, 0], Differentiations("p' q", "p", "x' v", "v' force", "x", "z' z"));

    /// <summary>
    /// How often each equation is differentiated. It also checks that all end up with a highest derivative of their
    /// own.
    /// </summary>
    private static int[] Differentiations(params string[] written)
    {
        List<string[]> equations = [.. written.Select(equation => equation.Split(' '))];
        List<string> names = [.. equations.SelectMany(variables => variables).Distinct()];
        List<int> originals = [.. Enumerable.Range(0, written.Length)];
        int NumberOf(string name)
        {
            if (!names.Contains(name))
            {
                names.Add(name);
            }

            return names.IndexOf(name);
        }

        var matching = new Matching(names.Count, equations.Select(variables => Array.ConvertAll(variables, NumberOf)));
        names.FindAll(name => names.Contains(name + "'")).ForEach(name => matching.Retire(NumberOf(name)));
        Pantelides.Reduce(
            matching,
            variable => NumberOf(names[variable] + "'"),
            equation =>
            {
                originals.Add(originals[equation]);
                equations.Add(Array.ConvertAll(equations[equation], name => name + "'"));
                return Array.ConvertAll(equations[^1], NumberOf);
            }
        );

        string[] solved =
        [
            .. written.Select((_, original) => names[matching.VariableOf(originals.LastIndexOf(original))]),
        ];
        Assert.Equal(names.Where(name => !names.Contains(name + "'")).Order(), solved.Order());
        return [.. written.Select((_, original) => originals.Count(other => other == original) - 1)];
    }
}
