using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Estimates by how much the steps of a torn loop magnify an error in its unknowns. Along a ladder network that grows
/// by a factor at each rung, until the far end has no correct digit. Along a chain of bodies, whose matrices only turn,
/// it does not.
/// </summary>
internal sealed class Amplification
{
    private readonly EquationSystem system;
    private readonly ExprMap<double> assigned = new();
    private readonly Evaluator sample;

    public Amplification(EquationSystem system)
    {
        this.system = system;
        sample = new Evaluator(leaf =>
            assigned.TryGet(leaf, out double value) ? value : system.Parameters.AtGenericPoint(leaf)
        );
    }

    /// <summary>
    /// Takes in what is solved before a loop, so that its coefficients fit each other as they do in a run.
    /// </summary>
    public void Follow(IEnumerable<Block> blocks)
    {
        foreach (
            Assignment assignment in blocks.SelectMany(block =>
                block is Loop loop ? loop.Steps
                : block is Assignment single ? [single]
                : []
            )
        )
        {
            double value = sample.Evaluate(assignment.Value);
            if (double.IsFinite(value))
            {
                assigned[assignment.Target.Node] = value;
            }
        }
    }

    /// <summary>A coefficient at a point that is special in no way.</summary>
    /// <param name="mayGrow">
    /// Whether one that varies is to count as 1 at least, as a conductance that is small just there must.
    /// </param>
    public double ValueOf(Expr? coefficient, bool mayGrow)
    {
        if (coefficient is not null && system.Symbols.IsBound(coefficient))
        {
            double known = system.Parameters.AtFirstPoint(coefficient);
            if (double.IsFinite(known))
            {
                return known;
            }
        }

        double value = coefficient is null ? double.NaN : sample.Evaluate(coefficient);
        if (!double.IsFinite(value))
        {
            return 1;
        }

        if (mayGrow && Math.Abs(value) < 1)
        {
            return value < 0 ? -1 : 1;
        }

        return value;
    }

    /// <param name="rows">For each equation, its unknowns and their coefficients.</param>
    public static double Of(TornSystem torn, (int Variable, double Coefficient)[][] rows)
    {
        double[] errors = [.. rows.Select((_, variable) => ParameterValues.Arbitrary(variable))];
        foreach (var (equation, solved) in torn.Steps)
        {
            double pivot = Array.Find(rows[equation], entry => entry.Variable == solved).Coefficient;
            errors[solved] -=
                pivot == 0
                    ? 0
                    : rows[equation]
                        .Sum(entry => entry.Variable == solved ? 0 : entry.Coefficient * errors[entry.Variable])
                        / pivot;
        }

        return errors.Max(error => double.IsNaN(error) ? double.PositiveInfinity : Math.Abs(error));
    }
}
