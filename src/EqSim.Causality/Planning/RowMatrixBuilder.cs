using EqSim.Equations;
using EqSim.Symbolic;
using Slopes = System.Collections.Generic.Dictionary<EqSim.Causality.RowDependence, EqSim.Symbolic.Expr>;

namespace EqSim.Causality;

/// <summary>The way in which a value depends on an unknown of a matrix over rows.</summary>
/// <param name="Position">That of the member whose unknown it is; null for a scalar, and for the row at hand.</param>
/// <param name="Summed">
/// Set if the value is a sum over these rows. The slope and the position are then those in each of them.
/// </param>
/// <param name="Link">Of a sum by a link.</param>
internal readonly record struct RowDependence(
    int Unknown,
    Expr? Position = null,
    Domain? Summed = null,
    Expr? Link = null
);

/// <summary>
/// Carries derivatives forward through the statements of scalars and of rows, and through the picks and totals between
/// them. Needs statements without <see cref="SharedReads"/>, in their order. Leaves the entries of a sparse matrix.
/// </summary>
internal sealed class RowMatrixBuilder
{
    // For a function without a known derivative: the share of its argument by which it is moved, and the least size.
    private const double RelativeIncrement = 1e-7;
    private const double LeastArgument = 1e-2;

    private readonly EquationSystem system;
    private readonly SymbolCatalog symbols;
    private readonly ExprPool pool;
    private readonly PartialDerivatives gradient;
    private readonly Dictionary<int, Slopes> slopesOf = [];

    // While an expression is differentiated, a variable stands in for each read of a roster.
    private readonly Dictionary<Expr, Expr> readOf = [];
    private readonly Rewriter withoutReads;
    private readonly Rewriter withReads;
    private readonly Dictionary<Expr, Expr> columns = [];

    public RowMatrixBuilder(EquationSystem system)
    {
        this.system = system;
        symbols = system.Symbols;
        pool = system.Pool;
        gradient = new PartialDerivatives(pool, symbols.IsBound, DerivativeKind.Partial);
        withoutReads = new Rewriter(Contents.Call, (node, _) =>
            node.Op == Op.Output && DomainFunction.Of(node[0]) is { Domain.Roster: > 0 } ? StandInFor(node) : null
        );
        withReads = new Rewriter(Contents.Variable, (node, _) => readOf.GetValueOrDefault(node));
    }

    public List<Symbol> Unknowns { get; } = [];

    /// <summary>For each unknown, the slopes of its equation.</summary>
    public List<Slopes> Equations { get; } = [];

    /// <summary>What computes the variables that the slopes read, besides the model's own.</summary>
    public List<Block> Statements { get; } = [];

    /// <summary>False if a derivative is a difference quotient, or has been left out.</summary>
    public bool IsExact { get; private set; } = true;

    /// <summary>Whether an entry can change between events.</summary>
    public bool Varies { get; private set; }

    /// <summary>Whether it knows the derivative of a call that reads a roster.</summary>
    public static bool CanFollow(Expr call, EquationSystem system)
    {
        DomainFunction read = DomainFunction.Of(call)!;
        int host = read.Access == DomainAccess.TotalBy ? system.Symbols.Domains.Of(call[3]).Roster : 0;
        return read.HasSlopes
            && (host == 0 || system.Symbols.AsSymbol(call[3])?.Index == system.Rosters[host - 1].Position);
    }

    /// <summary>Gives its number. Its equation is still empty.</summary>
    public int AddUnknown(Symbol unknown)
    {
        slopesOf[unknown.Index] = new Slopes { [new RowDependence(Unknowns.Count)] = pool.One };
        Unknowns.Add(unknown);
        Equations.Add([]);
        return Unknowns.Count - 1;
    }

    /// <summary>Slopes that are sums over rows may only be read by statements of the same domain.</summary>
    public void Define(Symbol variable, Slopes slopes)
    {
        if (slopes.Count > 0)
        {
            slopesOf[variable.Index] = slopes;
        }
    }

    public bool DependsOnUnknowns(params ReadOnlySpan<Expr> expressions) =>
        symbols.Finder.Smooth(expressions).Exists(slopesOf.ContainsKey);

    public Slopes SlopesOf(Expr expr)
    {
        Expr plain = withoutReads.Rewrite(expr);
        Slopes slopes = [];
        foreach (var (variable, partial) in gradient.Of(plain, slopesOf.ContainsKey))
        {
            Symbol read = symbols[variable];
            Expr factor = withReads.Rewrite(partial ?? DifferenceQuotient(plain, read.Node));
            Varies |= symbols.IsContinuous(factor);
            foreach (var (dependence, slope) in slopesOf[variable])
            {
                Expr scale = dependence.Link is { } link ? Picked(factor, read.Domain, link) : factor;

                // A read that its statement guards may call a function that fails.
                bool needsGuard = readOf.ContainsKey(read.Node) && !scale.IsConstant && slope.Has(Contents.Call);
                Expr product = scale * slope;
                Add(slopes, dependence, needsGuard ? Unless(pool.Apply(Op.Equal, scale, pool.Zero), product) : product);
            }
        }

        return slopes;
    }

    /// <summary>Gives the plan, whose links are yet to be scheduled.</summary>
    /// <param name="slotOf">Sees to it that an expression is computed, and gives its slot.</param>
    /// <param name="linkSlotOf">The same for a link.</param>
    public RowMatrixPlan Build(SlotMap slots, Func<Expr, int> slotOf, Func<Expr, int> linkSlotOf)
    {
        int LinkOf(Expr? link) => link is null ? -1 : linkSlotOf(link);
        IEnumerable<RowEntryPlan> entries = Equations.SelectMany(
            (slopes, equation) =>
                slopes.Select(slope => new RowEntryPlan(
                    equation,
                    slope.Key.Unknown,
                    slotOf(slope.Value),
                    slope.Key.Summed?.Roster ?? Unknowns[equation].Roster,
                    LinkOf(slope.Key.Link),
                    LinkOf(slope.Key.Position)
                ))
        );
        return new RowMatrixPlan(slots.Of(Unknowns), [.. entries], []);
    }

    private static void Add(Slopes slopes, RowDependence dependence, Expr slope)
    {
        if (!slope.IsZero)
        {
            slopes[dependence] = slopes.TryGetValue(dependence, out Expr? earlier) ? earlier + slope : slope;
        }
    }

    private Expr Unless(Expr condition, Expr value) => pool.If(condition, pool.Zero, value);

    private Expr StandInFor(Expr output)
    {
        Symbol standIn = symbols.Holding(output);
        readOf[standIn.Node] = output;
        if (CanFollow(output[0], system))
        {
            Define(standIn, SlopesOfRead(output));
        }
        else
        {
            IsExact &= !DependsOnUnknowns(output);
        }

        return standIn.Node;
    }

    private Slopes SlopesOfRead(Expr output)
    {
        Expr call = output[0];
        DomainFunction read = DomainFunction.Of(call)!;
        Slopes slopes = [];
        Slopes ofTerm = SlopesOf(call[1]);
        Expr share = read.IsLinear || ofTerm.Count == 0 ? pool.One : ShareInExtreme(output);
        foreach (var (dependence, ofRow) in ofTerm)
        {
            Expr slope = share * ofRow;
            bool isScalar = Unknowns[dependence.Unknown].Roster == 0;
            if (read.Access == DomainAccess.Pick)
            {
                Expr position = SharedReads.WithSafePicks(call[2]);
                Expr? further = dependence.Position is { } next ? Picked(next, read.Domain, position) : position;
                Add(
                    slopes,
                    dependence with
                    {
                        Position = isScalar ? null : further,
                    },
                    Picked(slope, read.Domain, position)
                );
            }
            else if (isScalar && read.Access == DomainAccess.Total && symbols.Domains.Of(slope).Roster == 0)
            {
                Add(slopes, dependence, call[0] * slope);
            }
            else if (isScalar && read.Access == DomainAccess.Total)
            {
                Add(slopes, dependence, DomainFunction.Total(Op.Add, read.Domain, call[0], slope));
            }
            else if (isScalar)
            {
                Add(
                    slopes,
                    dependence,
                    pool.Output(pool.Rebuild(call, [call[0], slope, .. call.Arguments.Skip(2)]), 0)
                );
            }
            else if (read.Access == DomainAccess.Total)
            {
                Add(slopes, dependence with { Summed = read.Domain }, slope);
            }
            else if (symbols.Domains.Of(call[3]).Roster == 0)
            {
                Expr isLinked = pool.Apply(Op.Equal, call[2], call[3]);
                Add(slopes, dependence with { Summed = read.Domain }, Unless(!isLinked, slope));
            }
            else
            {
                Add(slopes, dependence with { Summed = read.Domain, Link = call[2] }, slope);
            }
        }

        return slopes;
    }

    // The least or the greatest of all rows follows the mean of those that have it.
    private Expr ShareInExtreme(Expr output)
    {
        Expr call = output[0];
        Domain rows = DomainFunction.Of(call)!.Domain;
        Expr isExtreme = pool.If(pool.Apply(Op.Equal, call[1], Held(output)), pool.One, pool.Zero);
        Varies |= symbols.IsContinuous(output);
        return isExtreme / Held(DomainFunction.Total(Op.Add, rows, call[0], isExtreme));
    }

    private Expr Held(Expr value)
    {
        Symbol holder = symbols.Holding(value);
        Statements.Add(new Assignment(holder, value, default));
        return holder.Node;
    }

    // Zero where there is no such member.
    private Expr Picked(Expr value, Domain rows, Expr position)
    {
        if (symbols.Domains.Of(value) != rows)
        {
            return value;
        }

        if (!columns.TryGetValue(value, out Expr? column))
        {
            column = value.Op == Op.Variable ? value : Held(value);
            columns[value] = column;
        }

        Expr size = symbols[system.Rosters[rows.Roster - 1].Size].Node;
        return SharedReads.WithSafePicks(DomainFunction.Pick(rows, size, column, position, leaf => leaf == column));
    }

    private Expr DifferenceQuotient(Expr expr, Expr variable)
    {
        IsExact = false;
        Expr size = pool.Apply(Op.Max, pool.Apply(Op.Abs, variable), pool.Constant(LeastArgument));
        Expr increment = pool.Constant(RelativeIncrement) * size;
        var move = new Rewriter(Contents.Variable, (node, _) => node == variable ? variable + increment : null);
        return (move.Rewrite(expr) - expr) / increment;
    }
}
