using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Removes each equation x = ±y or x = parameter expression, and x with it, until none is left. Discrete variables
/// stay, because equal values do not make their pre values equal at the start.
/// </summary>
internal sealed class AliasElimination
{
    private const int MostVariablesCompared = 8;

    private readonly EquationSystem system;
    private readonly SymbolCatalog symbols;
    private readonly LinearTerms linear;
    private readonly Rewriter substitution;
    private readonly List<Symbol> chain = [];
    private readonly List<int> occurrences = [];

    // That of the equation at hand, which can only eliminate one of its own.
    private Domain domain = Domain.Point;

    private AliasElimination(EquationSystem system)
    {
        this.system = system;
        symbols = system.Symbols;
        linear = new LinearTerms(system.Pool, symbols.IsInvariant);
        substitution = new Rewriter(Contents.Variable, (node, _) => node.Op == Op.Variable ? Resolve(node) : null);
    }

    public static void Run(EquationSystem system) => new AliasElimination(system).Run();

    private static (StateSelect, bool, bool, bool, int) Standing(Symbol symbol) =>
        (
            symbol.StateSelect,
            symbol.IsDifferentiated,
            symbol.Declaration is { IsProtected: false, IsGenerated: false },
            symbol.Declaration?.Role == ConnectorRole.None,
            -symbol.Index
        );

    private static void Merge(Symbol eliminated, Symbol kept, bool isNegated)
    {
        eliminated.Alias = isNegated ? -kept.Node : kept.Node;
        MergeStarts(eliminated, kept, isNegated && eliminated.Start is not null ? -eliminated.Start : eliminated.Start);
        kept.StateSelect = eliminated.StateSelect > kept.StateSelect ? eliminated.StateSelect : kept.StateSelect;
        kept.Nominal ??= eliminated.Nominal;
        kept.IsDifferentiated |= eliminated.IsDifferentiated;
    }

    private static void MergeStarts(Symbol eliminated, Symbol kept, Expr? start)
    {
        if (!eliminated.HasOwnStart && !kept.HasOwnStart)
        {
            kept.Start = start is null || kept.Start is null ? start ?? kept.Start : FartherFromZero(start, kept.Start);
        }
        else if (
            (eliminated.StartRank.Order, eliminated.StartOwner).CompareTo((kept.StartRank.Order, kept.StartOwner)) < 0
        )
        {
            kept.Start = start;
            kept.StartRank = eliminated.StartRank;
            kept.StartOwner = eliminated.StartOwner;
        }
    }

    // Each is the value nearest to zero within its own bounds, so this one is within both.
    private static Expr FartherFromZero(Expr one, Expr other)
    {
        ExprPool pool = one.Pool;
        return pool.If(pool.Apply(Op.Less, pool.Apply(Op.Abs, one), pool.Apply(Op.Abs, other)), other, one);
    }

    private void Run()
    {
        system.Rewrite(new Rewriter(Contents.Der, MarkDifferentiated).Rewrite);
        foreach (
            Equation view in system.Equations.Where(equation =>
                equation.Target is { IsView: true, IsDifferentiated: true }
            )
        )
        {
            MarkDifferentiated(view.Right);
        }

        foreach (ReinitAction reinit in system.Actions.OfType<ReinitAction>())
        {
            symbols[reinit.State].StateSelect = StateSelect.Always;
        }

        // An equation is looked at again only if a substitution has changed it.
        List<Equation> equations = system.Equations;
        bool[] isExamined = new bool[equations.Count];
        Func<Expr, Expr> substitute = substitution.Rewrite;
        while (RemoveAliases(equations, isExamined))
        {
            substitution.Forget();
            for (int i = 0; i < equations.Count; i++)
            {
                Equation substituted = equations[i].Map(substitute);
                isExamined[i] = substituted == equations[i];
                equations[i] = substituted;
            }
        }

        system.Rewrite(substitute);
        foreach (Symbol symbol in symbols.All)
        {
            symbol.Alias = symbol.Alias is null ? null : Resolve(symbol.Node);
            symbol.Start = symbol.Start is null ? null : substitution.Rewrite(symbol.Start);
        }
    }

    private bool RemoveAliases(List<Equation> equations, bool[] isExamined)
    {
        int position = 0;
        return equations.RemoveAll(equation => !isExamined[position++] && TryEliminate(equation)) > 0;
    }

    private Expr? MarkDifferentiated(Expr node, Rewriter rewriter)
    {
        if (node.Op == Op.Der)
        {
            MarkDifferentiated(node[0]);
        }

        return null;
    }

    private void MarkDifferentiated(Expr value)
    {
        foreach (int index in symbols.Finder.Smooth(value))
        {
            symbols[index].IsDifferentiated = symbols[index].Kind == SymbolKind.Continuous;
        }
    }

    private bool TryEliminate(Equation equation)
    {
        if (equation.Target is not null)
        {
            return equation.Target is { IsView: true, Kind: SymbolKind.Continuous } view
                && TryEliminateView(view, equation.Right);
        }

        domain = equation.Origin.Domain;
        if (equation.Left.Op == Op.Variable && equation.Right.Op == Op.Variable)
        {
            return TryEquate(equation.Left, equation.Right);
        }

        if (equation.Left.Has(Contents.Der | Contents.Time) || equation.Right.Has(Contents.Der | Contents.Time))
        {
            return false;
        }

        if (HasTooManyVariables(equation))
        {
            return false;
        }

        linear.Split(equation.Residual);
        return linear.Terms switch
        {
            [{ Factor.IsConstant: true, Atom.Op: Op.Variable } only] => TryEquate(
                only.Atom,
                -linear.Offset / only.Factor
            ),
            [
                { Factor.IsConstant: true, Atom.Op: Op.Variable } first,
                { Factor.IsConstant: true, Atom.Op: Op.Variable } second,
            ] => linear.Offset.IsZero
                && Math.Abs(first.Factor.Value) == Math.Abs(second.Factor.Value)
                && TryEquate(first.Atom, first.Factor == second.Factor ? -second.Atom : second.Atom),
            _ => false,
        };
    }

    // What a view reads may have become one scalar, or parameters.
    private bool TryEliminateView(Symbol view, Expr value)
    {
        Expr[] parts = value[0].Arguments;
        bool isScalar =
            symbols.Domains.Of(parts[0]).IsPoint && (symbols.IsInvariant(parts[0]) || Eliminable(parts[0]) is not null);
        if (isScalar && Array.TrueForAll(parts, part => part == parts[0]))
        {
            view.Alias = parts[0];
        }
        else if (symbols.IsBound(value))
        {
            FlatVariable declaration = view.Declaration! with { Variability = Variability.Parameter };
            Symbol parameter = symbols.Add(SymbolKind.Parameter, view.Type, view.Name, declaration);
            parameter.Binding = value;
            system.BoundParameters.Add(parameter);
            view.Alias = parameter.Node;
        }

        return view.Alias is not null;
    }

    // Three that occur once each cannot cancel. Seeing that makes no nodes, and gathering the terms does.
    private bool HasTooManyVariables(Equation equation)
    {
        occurrences.Clear();
        return OccurOnce(equation.Left) && OccurOnce(equation.Right) && occurrences.Count > 2;
    }

    private bool OccurOnce(Expr node)
    {
        if (node.Op == Op.Variable && symbols[node].Kind != SymbolKind.Parameter)
        {
            bool isNew = occurrences.Count < MostVariablesCompared && !occurrences.Contains(node.Index);
            occurrences.Add(node.Index);
            return isNew;
        }

        return node.Op is Op.Add or Op.Subtract or Op.Multiply or Op.Negate && !symbols.IsInvariant(node)
            ? OccurOnce(node[0]) && (node.Op == Op.Negate || OccurOnce(node[1]))
            : symbols.IsInvariant(node);
    }

    private bool TryEquate(Expr left, Expr right)
    {
        left = Resolve(left);
        right = Resolve(right);
        if (Eliminable(left)?.Domain != domain)
        {
            (left, right) = (right, left);
        }

        if (Eliminable(left) is not { } first || first.Domain != domain)
        {
            return false;
        }

        right = left.Op == Op.Negate ? -right : right;
        if (domain.Roster > 0 && (symbols.IsInvariant(right) || Eliminable(right) is { Roster: 0 }))
        {
            // A member's storage would have to jump to what it is tied to, which index reduction is left to find.
            first.Alias = first.IsDifferentiated || first.StateSelect == StateSelect.Always ? null : right;
            return first.Alias is not null;
        }

        if (MustStay(first) && (Eliminable(right) is not { } other || MustStay(other)))
        {
            return false;
        }

        if (symbols.IsInvariant(right))
        {
            first.Alias = right;
            return true;
        }

        if (Eliminable(right) is not { } second || second == first)
        {
            return false;
        }

        if (second.Domain != domain)
        {
            return TryEquateWithOuter(first, second, right.Op == Op.Negate);
        }

        bool keepsFirst = MustStay(first) || (!MustStay(second) && Standing(first).CompareTo(Standing(second)) > 0);
        Merge(keepsFirst ? second : first, keepsFirst ? first : second, right.Op == Op.Negate);
        return true;
    }

    // All the points of a set become one variable, which can take their attributes only if those are the same.
    private bool TryEquateWithOuter(Symbol inner, Symbol outer, bool isNegated)
    {
        IEnumerable<Expr> attributes = new[]
        {
            inner.Start,
            inner.Nominal,
            inner.Declaration?.Min,
            inner.Declaration?.Max,
        }.OfType<Expr>();
        bool areAlike = attributes.All(attribute => symbols.Domains.Of(attribute).Encloses(outer.Domain));
        if (areAlike)
        {
            Merge(inner, outer, isNegated);
        }

        return areAlike;
    }

    // After a change of structure each storage brings a value of its own, which may have to jump.
    private bool MustStay(Symbol symbol) => system.Arrival.IsChange && symbol is { IsDifferentiated: true, Roster: 0 };

    private Symbol? Eliminable(Expr expr) =>
        symbols.AsSymbol(expr.Op == Op.Negate ? expr[0] : expr) is { Kind: SymbolKind.Continuous } symbol
        && (!symbol.IsView || symbol.Alias is not null)
            ? symbol
            : null;

    // Union-find with signs and path compression.
    private Expr Resolve(Expr expr)
    {
        chain.Clear();
        for (Symbol? link = Eliminable(expr); link?.Alias is not null; link = Eliminable(link.Alias))
        {
            chain.Add(link);
        }

        for (int i = chain.Count - 2; i >= 0; i--)
        {
            chain[i].Alias = Follow(chain[i].Alias!);
        }

        return Follow(expr);
    }

    private Expr Follow(Expr expr)
    {
        if (Eliminable(expr)?.Alias is not { } alias)
        {
            return expr;
        }

        return expr.Op == Op.Negate ? -alias : alias;
    }
}
