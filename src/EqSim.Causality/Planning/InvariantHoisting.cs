using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Moves parameter expressions out of the equations, to be computed once.</summary>
internal sealed class InvariantHoisting
{
    private const Contents Leaves = Contents.Variable | Contents.Call;

    private readonly SymbolCatalog symbols;
    private readonly Rewriter always;
    private readonly Rewriter inBranch;
    private readonly ExprMap<Expr> temporaries = new();

    public InvariantHoisting(SymbolCatalog symbols)
    {
        this.symbols = symbols;
        always = new Rewriter(Leaves, Replace);
        inBranch = new Rewriter(Leaves, Replace);
    }

    public List<Block> Hoisted { get; } = [];

    public Expr Rewrite(Expr expr) => always.Rewrite(expr);

    /// <summary>A leaf that holds the value of a parameter expression.</summary>
    public Expr Leaf(Expr invariant)
    {
        if (invariant.Arguments.Length == 0)
        {
            return invariant;
        }

        if (!temporaries.TryGet(invariant, out Expr? leaf))
        {
            Symbol temporary = symbols.Holding(invariant, SymbolKind.Parameter);
            Hoisted.Add(new Assignment(temporary, invariant, default));
            leaf = temporary.Node;
            temporaries[invariant] = leaf;
        }

        return leaf;
    }

    // A call can fail, so one that a condition guards stays where it is. So does one on the right of "and", which joins
    // the guards of nested clauses.
    private Expr? Replace(Expr node, Rewriter rewriter)
    {
        if (
            node.Op is not (Op.Negate or Op.Call)
            && symbols.IsInvariant(node)
            && (rewriter == always || !node.Has(Contents.Call))
        )
        {
            return Leaf(node);
        }

        return node.Op switch
        {
            Op.If => node.Pool.If(rewriter.Rewrite(node[0]), inBranch.Rewrite(node[1]), inBranch.Rewrite(node[2])),
            Op.And or Op.Or => node.Pool.Apply(node.Op, rewriter.Rewrite(node[0]), inBranch.Rewrite(node[1])),
            _ => null,
        };
    }
}
