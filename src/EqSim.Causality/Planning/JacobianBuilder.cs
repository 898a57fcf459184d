using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Applies the <see cref="TangentTransform"/> to sorted blocks, and leaves blocks that are compiled like any others.
/// One pass over <see cref="Tangent"/> gives the Jacobian times a seed vector, so a few passes give a sparse matrix
/// (Curtis, Powell and Reid, 1974), and the code stays linear in size. The tangent of a loop is a linear loop with the
/// same matrix, as the implicit function theorem says.
/// </summary>
internal sealed class JacobianBuilder
{
    private readonly SymbolCatalog symbols;
    private readonly StandIns standIns;
    private readonly int mostSeedsPerVariable;
    private readonly TangentTransform transform;
    private readonly int[]?[] columnsOf;
    private readonly Symbol?[] tangents;
    private readonly ExprMap<Expr> partials = new();
    private readonly List<int> union = [];

    // A column is marked at the variable of its number.
    private readonly ExprMap<bool> isInUnion = new();

    /// <param name="mostSeedsPerVariable">
    /// A variable that depends on more seeds is taken as fixed, which trades exactness for sparsity.
    /// </param>
    public JacobianBuilder(SymbolCatalog symbols, StandIns standIns, int mostSeedsPerVariable)
    {
        this.symbols = symbols;
        this.standIns = standIns;
        this.mostSeedsPerVariable = mostSeedsPerVariable;
        columnsOf = new int[symbols.Count][];
        tangents = new Symbol[symbols.Count];
        transform = new TangentTransform(
            symbols.Pool,
            variable => tangents[variable] is not null,
            symbols.IsBound,
            Hold
        );
    }

    /// <summary>What is computed once at a point.</summary>
    public List<Block> Partials { get; } = [];

    /// <summary>What is computed for each direction.</summary>
    public List<Block> Tangent { get; } = [];

    /// <summary>False if some derivative has no closed form.</summary>
    public bool IsKnown { get; private set; } = true;

    /// <summary>Gives the matrix's pattern, and the tangents of the seeds and of the results.</summary>
    /// <param name="seeds">
    /// The columns: variables that the blocks do not compute, and that are not <see cref="SymbolCatalog.IsBound"/>.
    /// </param>
    /// <param name="results">The rows.</param>
    public (MatrixPattern Pattern, Symbol[] Seeds, Expr[] Results) Build(
        List<Block> blocks,
        IReadOnlyList<Symbol> seeds,
        IReadOnlyList<Symbol> results
    )
    {
        IsKnown = seeds.All(seed => seed.Roster == 0);
        Symbol[] seedTangents = [.. seeds.Select((seed, column) => Activate(seed, [column]))];
        foreach (Block block in blocks)
        {
            if (!standIns.IsFamily(block))
            {
                Add(block);
            }
            else if (!TryAddFamily((Assignment)block))
            {
                Array.ForEach(standIns.RowsOf((Assignment)block)!, Add);
            }
        }

        var pattern = MatrixPattern.FromRows([.. results.Select(result => columnsOf[result.Index] ?? [])], seeds.Count);
        return (
            pattern,
            seedTangents,
            [.. results.Select(result => tangents[result.Index]?.Node ?? symbols.Pool.Zero)]
        );
    }

    private bool Counts(int[] reached) => reached.Length > 0 && reached.Length <= mostSeedsPerVariable;

    private void Add(Block block)
    {
        int[] reached = ColumnsOf(
            block is Assignment single
                ? symbols.Finder.Smooth(single.Value)
                : symbols.Finder.Smooth([.. block.Expressions])
        );
        if (!Counts(reached))
        {
            return;
        }

        if (block.Roster > 0 || (block is Loop && block.Outputs.Any(output => output.Roster > 0)))
        {
            AddUnknown(block, reached);
        }
        else if (block is Assignment assignment)
        {
            Tangent.Add(Derive(assignment, reached));
        }
        else
        {
            AddLoop(block, reached);
        }
    }

    // It fails if the rows differ in which of their variables have a tangent, and so in their derivative's shape.
    private bool TryAddFamily(Assignment family)
    {
        List<int> read = [.. symbols.Finder.Smooth(family.Value)];
        List<int> inRow = [.. read];
        int[]?[] members = [.. read.Select(standIns.MembersOf)];
        for (int i = 0; i < members.Length; i++)
        {
            int active = members[i]?.Count(member => member >= 0 && tangents[member] is not null) ?? 0;
            if (active == 0)
            {
                members[i] = null;
            }
            else if (active == members[i]!.Length)
            {
                tangents[read[i]] = standIns.For(Array.ConvertAll(members[i]!, member => tangents[member]!.Index));
            }
            else
            {
                return false;
            }
        }

        Assignment[] rows = standIns.RowsOf(family)!;
        int[][] reached = new int[rows.Length][];
        for (int row = 0; row < rows.Length; row++)
        {
            for (int i = 0; i < members.Length; i++)
            {
                inRow[i] = members[i]?[row] ?? read[i];
            }

            reached[row] = ColumnsOf(inRow);
        }

        if (!Array.TrueForAll(reached, Counts))
        {
            return !Array.Exists(reached, Counts);
        }

        Expr value = Derive(family.Value);
        var tangent = new Assignment(
            standIns.For([.. rows.Select((row, i) => Activate(row.Target, reached[i]).Index)]),
            value,
            family.Origin
        );
        standIns.SetRows(tangent, rows);
        Tangent.Add(tangent);
        return true;
    }

    private int[] ColumnsOf(List<int> variables)
    {
        union.Clear();
        isInUnion.Clear();
        int[] last = [];
        foreach (int variable in variables)
        {
            if (columnsOf[variable] is { } columns)
            {
                last = columns;
                foreach (int column in columns)
                {
                    if (isInUnion.TryAdd(symbols.Pool.Variable(column), true))
                    {
                        union.Add(column);
                    }
                }
            }
        }

        return union.Count == last.Length ? last : [.. union];
    }

    private Symbol Activate(Symbol symbol, int[] reached)
    {
        columnsOf[symbol.Index] = reached;
        Symbol tangent = symbols.Add(SymbolKind.Temporary);
        tangents[symbol.Index] = tangent;
        return tangent;
    }

    private void AddUnknown(Block block, int[] reached)
    {
        IsKnown = false;
        block.Outputs.ToList().ForEach(output => Activate(output, reached));
    }

    private void AddLoop(Block block, int[] reached)
    {
        if (block is not Loop loop)
        {
            AddUnknown(block, reached);
            return;
        }

        Symbol[] unknowns = Array.ConvertAll(loop.Unknowns, unknown => Activate(unknown, reached));
        List<Assignment> steps = loop.Steps.ConvertAll(step => Derive(step, reached));
        Equation[] residuals = Array.ConvertAll(loop.Residuals, equation => new Equation(
            Derive(equation.Residual),
            symbols.Pool.Zero,
            equation.Origin
        ));
        Tangent.Add(new Loop(unknowns, steps, residuals, isLinear: true) { Primal = loop });
    }

    private Assignment Derive(Assignment assignment, int[] reached)
    {
        Expr value = Derive(assignment.Value);
        return new Assignment(Activate(assignment.Target, reached), value, assignment.Origin);
    }

    private Expr Derive(Expr expr)
    {
        List<TangentTerm> terms = transform.Of(expr);
        IsKnown &= terms.TrueForAll(term => term.Partial is not null);
        return expr.Pool.Sum(
            terms.ConvertAll(term => (term.Partial ?? expr.Pool.Zero) * tangents[term.Variable]!.Node)
        );
    }

    // What is invariant is hoisted when the blocks are compiled.
    private Expr Hold(Expr partial)
    {
        if (symbols.IsInvariant(partial))
        {
            return partial;
        }

        if (!partials.TryGet(partial, out Expr? leaf))
        {
            Symbol temporary = symbols.Holding(partial);
            Partials.Add(new Assignment(temporary, partial, default));
            leaf = temporary.Node;
            partials[partial] = leaf;
        }

        return leaf;
    }
}
