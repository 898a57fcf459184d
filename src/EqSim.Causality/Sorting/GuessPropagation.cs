using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>An equation, and those of its variables that are not known yet.</summary>
internal readonly record struct Relation(Equation Equation, int[] Open);

/// <summary>
/// Carries start values through equations. They are taken in order of confidence, and each round gives a guess to
/// whatever a linear equation then determines. Other equations serve last, for the variables that still have none.
/// </summary>
internal sealed class GuessPropagation
{
    private readonly EquationSystem system;
    private readonly SymbolCatalog symbols;
    private readonly Func<int, bool> isOpen;
    private readonly ILookup<int, Relation> relationsOf;
    private readonly List<Symbol> withStart;
    private readonly Isolator isolator = new();
    private readonly LinearTerms linear;
    private readonly Rewriter substitution;
    private readonly ExprProperty callsFunction = new(Contents.Call, node =>
        node.Op == Op.Call && !SetLowering.ReadsSet(node)
    );

    // For each variable with a guess, the relation that gives it; null where that is its start value.
    private readonly Dictionary<int, Relation?> sources = [];

    /// <param name="givers">The open variables whose start values, if they have any, may be passed on.</param>
    /// <param name="isForStates">
    /// Whether the guesses become initial values, which must not come from what is only meant for an iteration.
    /// </param>
    public GuessPropagation(
        EquationSystem system,
        List<Relation> relations,
        IEnumerable<Symbol> givers,
        Func<int, bool> isOpen,
        bool isForStates
    )
    {
        this.system = system;
        this.isOpen = isOpen;
        symbols = system.Symbols;
        linear = new LinearTerms(system.Pool, symbols.IsInvariant);
        substitution = new Rewriter(Contents.Variable, (node, _) =>
            node.Op == Op.Variable && isOpen(node.Index) ? GuessOf(symbols[node]) : null
        );
        relationsOf = relations
            .SelectMany(relation => relation.Open.Select(variable => (variable, relation)))
            .ToLookup(use => use.variable, use => use.relation);
        withStart = [.. givers.Where(symbol => RankOf(symbol) != StartRank.None)];
        foreach (var equals in withStart.GroupBy(symbol => RankOf(symbol).Order).OrderBy(group => group.Key))
        {
            Spread(
                [.. equals.Select(symbol => symbol.Index).Where(variable => sources.TryAdd(variable, null))],
                IsLinear
            );
        }

        Spread([.. sources.Keys], (relation, variable) => !isForStates || Defines(relation, variable));
    }

    /// <summary>The guesses of those unknowns whose slots do not hold the best one already.</summary>
    public List<Assignment> Of(IReadOnlyList<Symbol> unknowns)
    {
        List<int> used = Adjacency.Reach(unknowns.Select(unknown => unknown.Index), variable =>
            sources.GetValueOrDefault(variable)?.Open ?? []
        );
        List<Symbol> winners =
        [
            .. used.Where(variable => sources.GetValueOrDefault(variable) is null)
                .Select(variable => symbols[variable]),
        ];
        List<int> tied = Adjacency.Reach(used, variable =>
            relationsOf[variable].Where(relation => IsLinear(relation, variable)).SelectMany(relation => relation.Open)
        );
        system.Attributes.MarkOutranked(
            winners,
            tied.Select(variable => symbols[variable]).Where(symbol => symbol.HasOwnStart)
        );
        return
        [
            .. unknowns
                .Where(HasBetterGuess)
                .Select(unknown => new Assignment(unknown, Checked(unknown), SystemLoader.OriginOf(unknown))),
        ];
    }

    /// <summary>
    /// The first value of a condition in a mixed loop; null if the start values have given it, which they do unless it
    /// calls a function. After a change, the mode goes on.
    /// </summary>
    public Assignment? OfCondition(Assignment update)
    {
        bool Differs(Symbol symbol) => system.Arrival.IsChange || (isOpen(symbol.Index) && HasBetterGuess(symbol));
        return
            update.Target.Kind == SymbolKind.Condition
            && (
                symbols.Finder.All(update.Value).ToList().Exists(index => Differs(symbols[index]))
                || (callsFunction.HoldsIn(update.Value) && !update.Value.Has(Contents.ImpureCall))
            )
            ? update.With(substitution.Rewrite(update.Value))
            : null;
    }

    private StartRank RankOf(Symbol symbol) => system.Arrival.IsCarried(symbol) ? StartRank.Fixed : symbol.StartRank;

    private bool HasBetterGuess(Symbol symbol) =>
        sources.GetValueOrDefault(symbol.Index) is not null
        || (
            symbol.Start is { } start
            && !symbols.IsBound(start)
            && symbols.IsInvariant(start)
            && !system.Arrival.IsCarried(symbol)
        );

    private void Spread(List<int> guessed, Func<Relation, int, bool> mayUse)
    {
        for (int next = 0; next < guessed.Count; next++)
        {
            foreach (Relation relation in relationsOf[guessed[next]])
            {
                if (
                    Array.FindAll(relation.Open, variable => !sources.ContainsKey(variable)) is [int last]
                    && symbols[last] is { IsReal: true, IsView: false }
                    && symbols[last].Domain.SharesAxesWith(relation.Equation.Origin.Domain)
                    && mayUse(relation, last)
                    && Solve(relation, last) is not null
                )
                {
                    sources[last] = relation;
                    guessed.Add(last);
                }
            }
        }
    }

    private bool IsLinear(Relation relation, int variable)
    {
        linear.Split(relation.Equation.Residual);
        return linear.Terms.Any(term => term.Atom == symbols[variable].Node)
            && linear.Terms.All(term =>
                term.Atom.Op == Op.Variable || !symbols.Finder.All(term.Atom).Exists(index => isOpen(index))
            );
    }

    // The equation is written for the variable, as in V = h^3, or none of its variables needs a guess, as in p*V =
    // m*R*T.
    private bool Defines(Relation relation, int variable) =>
        relation.Equation.Left == symbols[variable].Node
        || Array.TrueForAll(relation.Open, other => Solve(relation, other) is not null);

    // Making a guess must have no effect.
    private Expr? Solve(Relation relation, int variable)
    {
        Equation equation = relation.Equation;
        return
            !equation.Residual.Has(Contents.ImpureCall)
            && isolator.Solve(equation.Left, equation.Right, symbols[variable].Node)
                is { Divisor.IsZero: false } isolation
            ? isolation.Value
            : null;
    }

    private Expr GuessOf(Symbol symbol) =>
        sources.GetValueOrDefault(symbol.Index) is { } relation
            ? substitution.Rewrite(Solve(relation, symbol.Index)!)
            : StartOf(symbol);

    private Expr StartOf(Symbol symbol) =>
        system.Arrival.IsCarried(symbol) ? system.Arrival.Before(symbol)
        : symbol.Start is { } start && symbols.IsInvariant(start) ? start
        : system.Pool.Zero;

    // What other variables suggest counts only if it is a number within the bounds.
    private Expr Checked(Symbol unknown)
    {
        ExprPool pool = system.Pool;
        Expr guess = GuessOf(unknown);
        Expr isSound = pool.Apply(Op.LessOrEqual, pool.Apply(Op.Abs, guess), pool.Constant(double.MaxValue));
        foreach (BoundedValue range in system.Attributes.RangesOf(unknown))
        {
            isSound &= pool.Apply(Op.LessOrEqual, range.Min, guess) & pool.Apply(Op.LessOrEqual, guess, range.Max);
        }

        return pool.If(isSound, guess, StartOf(unknown));
    }
}
