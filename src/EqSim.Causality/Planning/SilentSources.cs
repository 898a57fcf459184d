using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Follows the functions of time from equation to equation, to tell when one is switched off, multiplied by zero or has
/// died away. Following a carrier through such a silence could take longer than all the rest of the run.
/// </summary>
internal sealed class SilentSources
{
    private const double FaintestFactor = 1e-40;

    private readonly ExprPool pool;
    private readonly Func<Expr, bool> varies;

    // The variables that follow from the time alone, each as a function of it.
    private readonly Dictionary<Expr, Expr> sources = [];
    private readonly Dictionary<Expr, Expr> variableOf = [];
    private readonly Rewriter inlining;
    private readonly Rewriter naming;
    private readonly ExprProperty readsStates;
    private readonly ExprProperty readsSet;
    private readonly ExprProperty mayRepeat;
    private readonly Guards guards;

    public SilentSources(SymbolCatalog symbols, Func<Expr, bool> varies)
    {
        pool = symbols.Pool;
        this.varies = varies;
        inlining = new Rewriter(Contents.Variable, (node, _) =>
            node.Op == Op.Variable ? sources.GetValueOrDefault(node, node) : null
        );
        naming = new Rewriter(Contents.Time, (node, _) => variableOf.GetValueOrDefault(node));
        readsStates = new ExprProperty(Contents.Variable, node => node.Op == Op.Variable && varies(node));
        readsSet = new ExprProperty(Contents.Variable, node => node.Op == Op.Variable && !symbols[node].Domain.IsPoint);
        mayRepeat = new ExprProperty(Contents.Variable | Contents.Time, node =>
            (node.Op is Op.Call or Op.History && node.Has(Contents.Time))
            || Sharpness.OfArgument(node.Op, 0, exponent: null) is ProbeKind.Wave or ProbeKind.Steps
        );
        guards = new Guards(symbols, node => node.Has(Contents.Time) || mayRepeat.HoldsIn(node), FactorCounts);
    }

    /// <summary>
    /// Takes the equations in their order. One that defines a source counts only through those that read it.
    /// </summary>
    public void Add(Assignment assignment)
    {
        Expr value = inlining.Rewrite(assignment.Value);
        bool isSource =
            value.Has(Contents.Time)
            && !value.Has(Contents.ImpureCall)
            && assignment.Domain.IsPoint
            && Gather.Of(value) is null
            && !readsStates.HoldsIn(value);
        if (isSource)
        {
            sources[assignment.Target.Node] = value;
            if (value.Arguments.Length > 0)
            {
                variableOf.TryAdd(value, assignment.Target.Node);
            }
        }

        if (!isSource || assignment.Target.Integral is not null)
        {
            Add(assignment.Value);
        }
    }

    /// <summary>Takes an expression that always counts.</summary>
    public void Add(Expr root) => guards.Add(inlining.Rewrite(root));

    public void Finish() => guards.Finish();

    /// <summary>When an operation counts for anything; null if that is not known.</summary>
    public Expr? GuardOf(Expr operation)
    {
        // A guard reads the sources' variables, or it would compute each of them again in each of its branches.
        Expr? guard = guards.Of(inlining.Rewrite(operation)) is { } inlined ? naming.Rewrite(inlined) : null;
        return guard is null || guard.Has(Contents.Call) || readsSet.HoldsIn(guard) ? null : guard;
    }

    // Two factors that vary must not silence each other, so only one that cannot repeat silences one that can.
    private Expr FactorCounts(Expr node, int position)
    {
        Expr? factor =
            node.Op == Op.Multiply ? node[1 - position]
            : node.Op == Op.Divide && position == 1 ? node[0]
            : null;
        bool maySilence =
            factor is not null
            && !factor.Has(Contents.Call)
            && (
                !varies(factor)
                || (factor.Has(Contents.Time) && !mayRepeat.HoldsIn(factor) && mayRepeat.HoldsIn(node[position]))
            );
        return maySilence ? pool.Apply(Op.Less, pool.Constant(FaintestFactor), pool.Apply(Op.Abs, factor!)) : pool.One;
    }
}
