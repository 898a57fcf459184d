using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Language.Instances;
using EqSim.Symbolic;

namespace EqSim.Language.Sets;

/// <summary>
/// Finds the clauses whose reductions are cheaper among scalars, and asks to spell out their arrays. A set evaluates
/// every term at every point, and depends on all that they read, whereas scalars drop the terms that vanish.
/// <para>
/// It needs the finished model, since a term may vanish by a parameter that becomes structural later. It looks at a
/// sample of the terms, which is enough because the answer changes only the cost.
/// </para>
/// </summary>
internal sealed class SparseReductions(
    ExprPool pool,
    FlatModel model,
    SetDependencies dependencies,
    ParameterEvaluator parameters,
    SetPolicy policy
)
{
    private const int SamplesOfAClause = 256;

    // With more left, as in a triangular matrix, scalars save little in the run and cost much in translation.
    private const double LargestShareLeft = 0.25;

    // A few sums over a long array cost less than spelling it out, whatever their terms are.
    private const int FewestTermsPerElement = 16;

    private readonly Random random = new(0);

    public void Check()
    {
        IEnumerable<(Origin Origin, Expr Value)> sides = model
            .Equations.Concat(model.InitialEquations)
            .SelectMany(equation => new[] { (equation.Origin, equation.Left), (equation.Origin, equation.Right) });
        IEnumerable<(Origin Origin, Expr Value)> ofActions = model.Actions.SelectMany(action =>
            action.Expressions().Select(value => (action.Origin, value))
        );

        // The rounds of an unrolled loop count together.
        foreach (var expressions in sides.Concat(ofActions).Where(IsOfSet).GroupBy(one => one.Origin.Span))
        {
            var clause = new ClauseContents();
            foreach (var (origin, value) in expressions)
            {
                Collect(value, origin.Domain, clause);
            }

            List<Domain> arrays = [.. clause.Arrays.Select(array => model.Variables[array].Domain)];
            double elements =
                arrays.Sum(array => (double)array.Box.Count) + expressions.Max(one => one.Origin.Domain.Box.Count);
            if (IsSparse(clause.Reductions, elements))
            {
                policy.AskToSpellOut(
                    [.. arrays.SelectMany(array => array.Iterators)],
                    $"most terms of a sum or another reduction at {expressions.Key.Locate()} vanish"
                );
            }
        }
    }

    private static bool IsOfSet((Origin Origin, Expr Value) one) =>
        one.Origin.Domain.Roster == 0 && (one.Origin.Domain.HasAxes || one.Value.Has(Contents.Call));

    private static List<Expr> TermsOf(Expr sum)
    {
        List<Expr> terms = [];
        HashSet<Expr> seen = [];
        var pending = new Stack<Expr>([sum]);
        while (pending.Count > 0)
        {
            Expr node = pending.Pop();
            if (node.Op is not (Op.Add or Op.Subtract))
            {
                terms.Add(node);
            }
            else if (seen.Add(node))
            {
                Array.ForEach(node.Arguments, pending.Push);
            }
        }

        return terms;
    }

    private void Collect(Expr node, Domain domain, ClauseContents clause)
    {
        if (!node.Has(Contents.Variable) || !dependencies.ReadsUnknowns(node) || !clause.Seen.Add((node, domain)))
        {
            return;
        }

        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (node.Op == Op.Variable)
        {
            int array = model.Variables[node.Index].Element?.Array ?? node.Index;
            if (model.Variables[array].Domain.HasAxes)
            {
                clause.Arrays.Add(array);
            }
        }
        else if (DomainFunction.Of(node) is { Domain: { Roster: 0 } summed })
        {
            Domain inner = domain.WithAxes(summed.Box, summed.Iterators);
            clause.Reductions.Add(new RepeatedTerms([node[1]], inner));
            Collect(node[1], inner, clause);
        }
        else if (node.Op is Op.Add or Op.Subtract && domain.HasAxes)
        {
            List<Expr> terms = TermsOf(node);
            if (terms.Count >= FewestTermsPerElement)
            {
                clause.Reductions.Add(new RepeatedTerms(terms, domain));
            }

            terms.ForEach(term => Collect(term, domain, clause));
        }
        else
        {
            Array.ForEach(node.Arguments, argument => Collect(argument, domain, clause));
        }
    }

    private bool IsSparse(List<RepeatedTerms> reductions, double elements)
    {
        double all = reductions.Sum(reduction => reduction.Count);
        if (all < FewestTermsPerElement * elements)
        {
            return false;
        }

        int samples = 1 + (SamplesOfAClause / reductions.Count);
        return reductions.Sum(reduction => reduction.Count * ShareLeft(reduction, samples)) <= LargestShareLeft * all;
    }

    private double ShareLeft(RepeatedTerms reduction, int samples) =>
        Enumerable.Range(0, samples).Count(_ => IsSomeTermLeft(reduction)) / (double)samples;

    private bool IsSomeTermLeft(RepeatedTerms reduction)
    {
        Dictionary<int, Expr> point = [];
        for (int axis = 0; axis < reduction.Domain.Box.Rank; axis++)
        {
            IndexRange range = reduction.Domain.Box[axis];
            double coordinate = range.First + ((double)range.Step * random.Next(range.Count));
            point[reduction.Domain.Iterators[axis]] = pool.Constant(coordinate);
        }

        Expr term = reduction.Terms[random.Next(reduction.Terms.Count)];
        return new KnownValues(model, parameters, point, []).Of(term) is null;
    }

    /// <summary>The term of a total, or those of a sum that is spelt out, at every point of a domain.</summary>
    private sealed record RepeatedTerms(List<Expr> Terms, Domain Domain)
    {
        public double Count => Domain.Box.Ranges.Aggregate((double)Terms.Count, (count, range) => count * range.Count);
    }

    private sealed class ClauseContents
    {
        public List<RepeatedTerms> Reductions { get; } = [];

        /// <summary>The arrays of unknowns that it reads, and that are kept whole.</summary>
        public SortedSet<int> Arrays { get; } = [];

        public HashSet<(Expr Node, Domain Domain)> Seen { get; } = [];
    }
}
