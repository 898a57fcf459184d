using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Takes out of a torn loop's sums what earlier steps have added to both sides of a difference. After b := a + rise,
/// the drop b - a is the rise itself, whose digits the level of a would cost: a flow through an open valve hangs on the
/// last bits of two absolute pressures.
/// </summary>
internal sealed class CommonLevels(EquationSystem system)
{
    // Round a long mesh, the sum of its drops costs more than its digits are worth.
    private const int MostTerms = 16;
    private const int MostSubstitutions = 64;

    // Two parameters whose difference is less than this share of them are one level, as at the two ends of a pipe.
    private const double LargestShareLeft = 0.01;

    private readonly ExprPool pool = system.Pool;
    private readonly LinearTerms linear = new(system.Pool, expr => expr.IsConstant);

    // The steps so far that only add up variables, each with its place in their order.
    private readonly Dictionary<Expr, (int Place, LinearTerm[] Terms, Expr Offset)> sums = [];

    /// <summary>Takes the steps in their order.</summary>
    public Assignment Cancelled(Assignment step)
    {
        Expr value = Cancelled(step.Value);
        linear.Split(value);
        if (linear.Terms.All(term => term.Atom.Op == Op.Variable && Math.Abs(term.Factor.Value) == 1))
        {
            sums[step.Target.Node] = (sums.Count, [.. linear.Terms], linear.Offset);
        }

        return step.With(value);
    }

    public Equation Cancelled(Equation residual) =>
        Cancelled(residual.Residual) is var value && value == residual.Residual
            ? residual
            : residual.With(value, pool.Zero);

    // The latest step is put in first, so that two paths are followed back only to where they part.
    private Expr Cancelled(Expr sum)
    {
        linear.Split(sum);
        List<LinearTerm> terms = [.. linear.Terms];
        Expr offset = linear.Offset;
        for (int count = 0; count < MostSubstitutions && terms.Count is > 1 and <= MostTerms; count++)
        {
            LinearTerm latest = terms.MaxBy(term => sums.TryGetValue(term.Atom, out var step) ? step.Place : -1);
            if (!sums.TryGetValue(latest.Atom, out var known))
            {
                break;
            }

            terms.Remove(latest);
            Expr added = latest.Factor * known.Offset;
            bool hasCancelled = NearlyCancel(offset, added);
            offset += added;
            foreach (LinearTerm term in known.Terms)
            {
                hasCancelled |= AddCancels(terms, term with { Factor = latest.Factor * term.Factor });
            }

            sum = hasCancelled ? pool.Sum([offset, .. terms.Select(ValueOf)]) : sum;
        }

        return sum;
    }

    private static Expr ValueOf(LinearTerm term) => term.Factor * term.Atom;

    private bool NearlyCancel(Expr first, Expr second) =>
        system.Symbols.IsBound(first)
        && system.Symbols.IsBound(second)
        && Math.Abs(system.Parameters.AtFirstPoint(first + second))
            < LargestShareLeft * Math.Abs(system.Parameters.AtFirstPoint(second));

    private bool AddCancels(List<LinearTerm> terms, LinearTerm added)
    {
        int like = terms.FindIndex(term => term.Atom == added.Atom);
        if (like >= 0)
        {
            terms[like] = added with { Factor = terms[like].Factor + added.Factor };
            return terms.RemoveAll(term => term.Atom == added.Atom && term.Factor.IsZero) > 0;
        }

        int opposite = terms.FindIndex(term => NearlyCancel(ValueOf(term), ValueOf(added)));
        if (opposite >= 0)
        {
            terms[opposite] = new LinearTerm(pool.One, ValueOf(terms[opposite]) + ValueOf(added));
            return true;
        }

        terms.Add(added);
        return false;
    }
}
