using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Deals with the relations that read nothing but iterators, such as <c>i == 1</c>. They divide a set into cases, in
/// each of which they are constants. One that makes no such pattern, such as <c>i == j</c>, is left for the run.
/// </summary>
internal sealed class IndexConditions
{
    // Each further relation is tried on every case so far.
    private const int MostCases = 500;

    private readonly ArrayReads reads;
    private readonly ExprProperty readsOthers;
    private readonly ExprProperty readsUnknowns;
    private readonly VariableFinder finder = new();

    public IndexConditions(ArrayReads reads)
    {
        this.reads = reads;
        readsOthers = new ExprProperty(
            Contents.Variable | Contents.Time | Contents.Call | Contents.HybridOperator,
            node =>
                node.Op is Op.Time or Op.Call or Op.Initial or Op.Terminal or Op.Sample or Op.Delay or Op.Homotopy
                || (node.Op == Op.Variable && !reads.IsIterator(node))
        );
        readsUnknowns = new ExprProperty(Contents.Variable, node =>
            node.Op == Op.Variable && reads.DeclarationOf(node).Variability > Variability.Parameter
        );
    }

    /// <summary>
    /// The parts of a space on each of which those of the expressions are constant, where they can be.
    /// </summary>
    public List<IndexBox> CasesOf(IEnumerable<Expr> expressions, IndexSpace space)
    {
        List<Expr> relations = [];
        HashSet<Expr> seen = [];
        foreach (Expr expression in space.Box.Count == 1 ? [] : expressions)
        {
            Collect(expression, hidden: [], seen, relations);
        }

        List<IndexBox> cases = [space.Box];
        foreach (Expr relation in relations.TakeWhile(_ => cases.Count <= MostCases))
        {
            cases =
            [
                .. cases.SelectMany(box =>
                    space.Expressions.Resolve(box, [relation])?.Select(part => part.Box) ?? [box]
                ),
            ];
        }

        return cases;
    }

    /// <summary>Puts in the value of each that is constant in a space. Those within a total are left.</summary>
    public Rewriter DecidedIn(IndexSpace space) => new(Contents.Variable, (node, _) => DomainFunction.Of(node)
                is not null
                ? node
            : !IsCondition(node) ? null
            : space.Box.Count == 1 ? node.Pool.Constant(space.Expressions.ValueAt(node, space.Box.First))
            : space.Expressions.Resolve(space.Box, [node]) is [var only] ? node.Pool.Constant(only.Values[0].Offset)
            : node);

    /// <summary>
    /// Whether one chooses between unknowns, so that the elements of a set differ in their structure.
    /// </summary>
    public bool SteersUnknowns(Expr expression) => SteersUnknowns(expression, seen: []);

    // Nothing within a total is solved for.
    private bool SteersUnknowns(Expr node, HashSet<Expr> seen) =>
        readsUnknowns.HoldsIn(node)
        && DomainFunction.Of(node) is null
        && seen.Add(node)
        && (
            (node.Op == Op.If && IsOfIterators(node[0]))
            || Array.Exists(node.Arguments, argument => SteersUnknowns(argument, seen))
        );

    private bool IsOfIterators(Expr node) => node.Has(Contents.Variable) && !readsOthers.HoldsIn(node);

    private bool IsCondition(Expr node) => node.Op.IsRelation() && IsOfIterators(node);

    /// <param name="hidden">The iterators of the totals around the node.</param>
    private void Collect(Expr node, int[] hidden, HashSet<Expr> seen, List<Expr> relations)
    {
        if (!node.Has(Contents.Variable) || ListedElement.Is(node) || !seen.Add(node))
        {
            return;
        }

        if (IsCondition(node))
        {
            relations.AddRange(finder.All(node).Exists(hidden.Contains) ? [] : [node]);
            return;
        }

        int[] within = DomainFunction.Of(node) is { } total
            ? [.. hidden, .. IndexSpace.AddedBy(total.Domain).Iterators]
            : hidden;
        foreach (Expr argument in node.Arguments)
        {
            Collect(argument, within, seen, relations);
        }
    }
}
