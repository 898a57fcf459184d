using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>The symbols of one translation, and the questions about expressions that depend on their kinds.</summary>
internal sealed class SymbolCatalog
{
    private readonly List<Symbol> symbols;
    private readonly Dictionary<Symbol, Symbol> rates = [];
    private readonly ExprProperty varies;
    private readonly ExprProperty isContinuous;
    private readonly ExprProperty hasFreeParameter;

    public SymbolCatalog(ExprPool pool, IReadOnlyList<FlatRoster> rosters, int capacity = 0)
    {
        Pool = pool;
        symbols = new List<Symbol>(capacity);
        Domains = new ExpressionDomains(rosters, index => this[index].Domain);
        varies = new ExprProperty(Contents.Variable, node =>
            node.Op == Op.Variable && this[node].Kind != SymbolKind.Parameter
        );
        isContinuous = new ExprProperty(Contents.Variable, node =>
            node.Op == Op.Variable && this[node] is { Kind: SymbolKind.Continuous } or { StepsWithoutEvents: true }
        );
        hasFreeParameter = new ExprProperty(Contents.Variable, node => node.Op == Op.Variable && this[node].IsFree);
    }

    public ExprPool Pool { get; }

    public ExpressionDomains Domains { get; }

    public VariableFinder Finder { get; } = new();

    public IReadOnlyList<Symbol> All => symbols;

    public int Count => symbols.Count;

    public Symbol this[int index] => symbols[index];

    public Symbol this[Expr variable] => symbols[variable.Index];

    private Expr NextNode => Pool.Variable(symbols.Count);

    public Symbol Add(
        SymbolKind kind,
        ScalarType type = ScalarType.Real,
        string? name = null,
        FlatVariable? declaration = null,
        Domain? domain = null
    ) =>
        Add(
            new Symbol(NextNode, kind, type, name)
            {
                Declaration = declaration,
                Domain = declaration?.Domain ?? domain ?? Domain.Point,
            }
        );

    /// <summary>A symbol to hold an expression: with a value wherever that has one.</summary>
    public Symbol Holding(Expr value, SymbolKind kind = SymbolKind.Temporary) => Add(kind, domain: Domains.Of(value));

    /// <summary>
    /// A symbol for something that goes with a variable, such as its impulse. That of a view is a view.
    /// </summary>
    public Symbol Companion(Symbol variable, string role) =>
        Add(
            SymbolKind.Temporary,
            name: $"{role}({variable.Name})",
            declaration: variable.IsView ? variable.Root.Declaration : null,
            domain: variable.Domain
        );

    public Symbol DerivativeOf(Symbol symbol) =>
        symbol.Derivative ??= Add(
            new Symbol(NextNode, SymbolKind.Continuous, ScalarType.Real, null)
            {
                Integral = symbol,
                Domain = symbol.Domain,
            }
        );

    /// <summary>
    /// The derivative of one of the model's own inputs; null for any other symbol. It is zero in a run, but a
    /// linearisation must see what it drives.
    /// </summary>
    public Symbol? RateOf(Symbol input)
    {
        bool isOwnInput =
            input is { Roster: 0, Declaration: { Direction: PortDirection.Input, Variability: Variability.Continuous } }
            || (input.Kind == SymbolKind.Input && rates.ContainsValue(input));
        if (!isOwnInput)
        {
            return null;
        }

        if (!rates.TryGetValue(input, out Symbol? rate))
        {
            rate = Add(SymbolKind.Input, name: $"der({input.Name})");
            rates[input] = rate;
        }

        return rate;
    }

    public Symbol PreOf(Symbol symbol) =>
        symbol.Pre ??= Add(
            new Symbol(NextNode, SymbolKind.Pre, symbol.Type, null)
            {
                PreOf = symbol,
                Domain = symbol.Domain,
                Start = symbol.Start,
                Nominal = symbol.Nominal,
            }
        );

    /// <summary>The symbol that an expression is, if it is just one.</summary>
    public Symbol? AsSymbol(Expr expr) => expr.Op == Op.Variable ? this[expr] : null;

    /// <summary>Whether it is a parameter expression.</summary>
    public bool IsInvariant(Expr expr) =>
        !expr.Has(Contents.Time | Contents.Der | Contents.HybridOperator | Contents.ImpureCall)
        && !varies.HoldsIn(expr);

    /// <summary>Whether it is a parameter expression that is known before initialisation.</summary>
    public bool IsBound(Expr expr) => IsInvariant(expr) && !hasFreeParameter.HoldsIn(expr);

    /// <summary>Whether it can change between events. Events must have been lowered to conditions.</summary>
    public bool IsContinuous(Expr expr) => expr.Has(Contents.Time | Contents.Der) || isContinuous.HoldsIn(expr);

    public string Print(Expr expr, int limit = 200, bool isBoolean = false) =>
        IndexedText.WithoutCutHole(ExprPrinter.Print(expr, index => this[index].Name, isBoolean, limit));

    public string Print(Equation equation, int limit = 200) =>
        $"{Print(equation.Left, limit)} = {Print(equation.Right, limit, AsSymbol(equation.Left)?.Type == ScalarType.Boolean)}";

    private Symbol Add(Symbol symbol)
    {
        symbols.Add(symbol);
        return symbol;
    }
}
