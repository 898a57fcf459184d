using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Which variables an equation may be matched to. A variable that only steers a branch or a rounding is none of them.
/// </summary>
internal sealed class Solvability(SymbolCatalog symbols)
{
    private readonly LinearTerms linear = new(symbols.Pool, expr => expr.IsConstant);
    private readonly List<int> first = [];
    private Predicate<int>? isState;

    /// <summary>During the run. They are either all continuous or all discrete.</summary>
    public int[] Running(Equation equation) =>
        equation.Target is { } target
            ? [target.Index]
            : Of(equation, static symbol => symbol.IsVariable, static symbol => symbol.Kind == SymbolKind.Continuous);

    /// <summary>The same once the states are chosen, and so are known.</summary>
    public int[] ApartFromStates(Equation equation) =>
        Without(Running(equation), isState ??= index => symbols[index].IsState);

    /// <summary>
    /// Whether an equation with these variables of its own may also be solved through other domains' rows.
    /// </summary>
    public bool MayCrossRosters(Equation equation, int[] own) =>
        equation is { Target: null, DefinesView: false }
        && !IsDiscreteValued(equation)
        && Array.TrueForAll(own, index => symbols[index].Kind == SymbolKind.Continuous);

    /// <summary>
    /// Its own variables and the continuous ones across the border of a roster, as if that had one row.
    /// </summary>
    public int[] AcrossRosters(Equation equation, int[] own)
    {
        Domain domain = equation.Origin.Domain;
        bool Crosses(int index) =>
            symbols[index] is { Kind: SymbolKind.Continuous, IsView: false } symbol
            && symbol.Roster != domain.Roster
            && symbol.Domain.SharesAxesWith(domain);
        return MayCrossRosters(equation, own)
            ? [.. own, .. symbols.Finder.Smooth(equation.Left, equation.Right).FindAll(Crosses)]
            : own;
    }

    public int[] Initial(Equation equation) =>
        equation.Target is { Kind: SymbolKind.Condition } target
            ? [target.Index]
            : Of(equation, IsInitialUnknown, static symbol => symbol.IsReal && IsInitialUnknown(symbol));

    public static bool IsInitialUnknown(Symbol symbol) =>
        symbol.IsVariable || symbol.IsFree || symbol.Kind == SymbolKind.Pre;

    /// <summary>
    /// An equation determines a variable at each point of its own domain. A view has an equation of its own.
    /// </summary>
    public static bool IsOwn(Symbol symbol, Equation equation) =>
        equation.DefinesView ? symbol.Node == equation.Left : symbol.Domain == equation.Origin.Domain && !symbol.IsView;

    private int[] Without(int[] variables, Predicate<int> isLeftOut)
    {
        first.Clear();
        first.AddRange(variables);
        return first.RemoveAll(isLeftOut) == 0 ? variables : first.ToArray();
    }

    private int[] Of(Equation equation, Func<Symbol, bool> isUnknown, Func<Symbol, bool> comesFirst)
    {
        // The last current balance of a network without a ground comes to i = i, which determines nothing.
        if (equation.Left == equation.Right)
        {
            return [];
        }

        if (equation.DefinesView)
        {
            return [equation.Left.Index];
        }

        List<int> smooth = symbols.Finder.Smooth(equation.Left, equation.Right);
        if (symbols.Domains.Any)
        {
            KeepOwn(smooth, equation);
        }

        first.Clear();
        foreach (int index in smooth)
        {
            if (comesFirst(symbols[index]))
            {
                first.Add(index);
            }
        }

        return first.Count > 0 && !IsDiscreteValued(equation) ? first.ToArray() : Discrete(equation, smooth, isUnknown);
    }

    private void KeepOwn(List<int> variables, Equation equation) =>
        variables.RemoveAll(index => !IsOwn(symbols[index], equation));

    private int[] Discrete(Equation equation, List<int> variables, Func<Symbol, bool> isUnknown)
    {
        first.Clear();
        foreach (int index in variables)
        {
            Symbol symbol = symbols[index];
            if (isUnknown(symbol) && CanIsolateDiscrete(equation, symbol) && IsOwn(symbol, equation))
            {
                first.Add(index);
            }
        }

        AddIfNegated(equation.Left, equation, isUnknown);
        AddIfNegated(equation.Right, equation, isUnknown);
        return [.. first];
    }

    private void AddIfNegated(Expr side, Equation equation, Func<Symbol, bool> isUnknown)
    {
        if (
            side.Op == Op.Not
            && symbols.AsSymbol(side[0]) is { Kind: not SymbolKind.Condition } symbol
            && isUnknown(symbol)
            && IsOwn(symbol, equation)
            && !first.Contains(symbol.Index)
        )
        {
            first.Add(symbol.Index);
        }
    }

    private bool IsDiscreteValued(Equation equation)
    {
        Symbol? left = symbols.AsSymbol(equation.Left);
        Symbol? right = symbols.AsSymbol(equation.Right);
        return left is not { IsReal: true }
            && right is not { IsReal: true }
            && (
                (left is not null && IsInitialUnknown(left))
                || (right is { Type: not ScalarType.Integer } && IsInitialUnknown(right))
            );
    }

    private bool CanIsolateDiscrete(Equation equation, Symbol symbol)
    {
        if (symbol.Kind is SymbolKind.Continuous or SymbolKind.Condition)
        {
            return false;
        }

        if (
            equation.Left == symbol.Node
            || equation.Right == symbol.Node
            || (symbol.IsReal && !IsDiscreteValued(equation))
        )
        {
            return true;
        }

        linear.Split(equation.Residual);
        return symbol.Type == ScalarType.Integer && linear.Terms.Any(term => term.Atom == symbol.Node);
    }
}
