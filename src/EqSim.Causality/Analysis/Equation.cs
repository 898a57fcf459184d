using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>A scalar equation for each point of its origin's domain, during causalisation.</summary>
/// <param name="source">Says where it was written. All its rewritten forms share that, which keeps them small.</param>
/// <param name="target">The only variable that it may determine during the run, if there is one.</param>
internal sealed class Equation(Expr left, Expr right, FlatEquation source, Symbol? target)
{
    public Equation(Expr left, Expr right, Origin origin, Symbol? target = null)
        : this(left, right, new FlatEquation(left, right, origin), target) { }

    public Expr Left { get; } = left;

    public Expr Right { get; } = right;

    public Origin Origin => source.Origin;

    public Symbol? Target { get; } = target;

    /// <summary>The equation of which this is the time derivative.</summary>
    public Equation? Integral { get; init; }

    /// <summary>
    /// Set if it only stands for these, which are more than their unknowns and are to hold as nearly as they can.
    /// </summary>
    public Equation[]? Fitted { get; init; }

    /// <summary>The if-equation whose branches it merges, if any.</summary>
    public SourceSpan? MergedFrom => source.MergedFrom;

    /// <summary>The equation as it was loaded, which rewriting and differentiating do not change.</summary>
    public Equation Written
    {
        get => field ?? Integral?.Written ?? this;
        private init;
    }

    /// <summary>Whether it gives a view, or the derivative of one. It determines that and nothing else.</summary>
    public bool DefinesView => ReadsOtherRows || Gather.Of(Right) is not null;

    /// <summary>Whether it gives one of the <see cref="RowViews"/>, or the derivative of one.</summary>
    public bool ReadsOtherRows { get; init; }

    public Expr Residual => Left - Right;

    public int[] Variables(VariableFinder finder) => [.. finder.All(Left, Right)];

    public Equation Map(Func<Expr, Expr> rewrite) => With(rewrite(Left), rewrite(Right));

    public Equation Map(Rewriter rewriter) => With(rewriter.Rewrite(Left), rewriter.Rewrite(Right));

    /// <summary>What stands for it and its partner in the other branch of a mode.</summary>
    public Equation Merged(Expr newLeft, Expr newRight, Equation? integral) =>
        new(newLeft, newRight, source, target: null) { Integral = integral };

    public Equation With(Expr newLeft, Expr newRight) =>
        newLeft == Left && newRight == Right
            ? this
            : new Equation(newLeft, newRight, source, Target)
            {
                Integral = Integral,
                Written = Written,
                ReadsOtherRows = ReadsOtherRows,
            };
}

/// <summary>An equation and the unknown that it is matched to.</summary>
internal readonly record struct Match(Equation Equation, Symbol Unknown);
