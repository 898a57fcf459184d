using EqSim.Equations;
using EqSim.Execution;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>The values that the parameters have by default. They guide choices, and show which terms vanish.</summary>
internal sealed class ParameterValues
{
    private readonly SymbolCatalog symbols;
    private readonly ISituation? situation;
    private readonly int declaredCount;
    private readonly Obstacles obstacles;
    private readonly Evaluator bound;
    private readonly Evaluator generic;
    private readonly Rewriter withoutZeros;
    private readonly FunctionContext context;
    private readonly VariableFinder finder = new();
    private readonly Dictionary<Expr, Expr> zeroVariables = [];

    // Null in a model without sets.
    private readonly ParameterBounds? bounds;
    private readonly PartialZeros? partialZeros;

    public ParameterValues(SymbolCatalog symbols, ISituation? situation, Obstacles obstacles, bool hasSets)
    {
        this.symbols = symbols;
        this.situation = situation;
        declaredCount = symbols.Count;
        this.obstacles = obstacles;
        context = new FunctionContext(symbols.Pool.Strings) { MayCompile = true };
        bound = new Evaluator(BoundValue, Call);
        generic = new Evaluator(GenericValue, Call);
        withoutZeros = new Rewriter(Contents.Variable, (node, _) => Decided(node));
        bounds = hasSets ? new ParameterBounds(symbols, bound.Evaluate, Call, obstacles.Suspect) : null;
        partialZeros = bounds is null ? null : new PartialZeros(symbols, bounds);
    }

    /// <summary>The binding of a parameter, if translation may count on it.</summary>
    public static Expr? DefaultOf(Symbol symbol) =>
        symbol is { Kind: SymbolKind.Parameter, IsFree: false, Declaration: not { IsGivenByRun: true } }
            ? symbol.Binding
            : null;

    /// <summary>
    /// A number from 0.5 to 1.5 that is the same in every translation, and in no simple ratio to any other.
    /// </summary>
    public static double Arbitrary(int seed) => 0.5 + (Math.Abs(Math.Sin(seed + 1.0)) * 43758.5453 % 1);

    /// <summary>Such a number for an expression, or zero if the parameters make it vanish.</summary>
    public double Arbitrary(Expr expr) =>
        expr.Op == Op.Negate ? -Arbitrary(expr[0])
        : Vanishes(expr) ? 0
        : Arbitrary(expr.Id);

    /// <summary>
    /// NaN unless the expression is known before initialisation, and is the same throughout its domain.
    /// </summary>
    public double Of(Expr expr) => IsInSet(expr) ? bounds!.Of(expr).Value : bound.Evaluate(expr);

    /// <summary>The same at the first point of its domain.</summary>
    public double AtFirstPoint(Expr expr) => IsInSet(expr) ? bounds!.AtFirstPoint(expr) : bound.Evaluate(expr);

    /// <summary>Bounds on its absolute value throughout its domain.</summary>
    public Interval SizesOf(Expr expr) =>
        Interval.Apply(Op.Abs, IsInSet(expr) ? bounds!.Of(expr) : Interval.Of(Of(expr)));

    /// <summary>Whether the parameters' values make it zero, if only at some point of a set.</summary>
    public bool Vanishes(Expr expr) => WithoutZeros(expr).IsZero || VanishesInSet(expr);

    public bool VanishesInSet(Expr expr) => IsInSet(expr) && partialZeros!.MayVanish(expr);

    /// <summary>The value at a point near the start values that is special in no way.</summary>
    public double AtGenericPoint(Expr expr) => generic.Evaluate(expr);

    /// <summary>The expression without the terms and branches that the parameters' values switch off.</summary>
    public Expr WithoutZeros(Expr expr) => withoutZeros.Rewrite(expr);

    /// <summary>
    /// Notes the variables that their equations make zero, such as a capacitance whose parameters are all zero.
    /// </summary>
    public void FindZeroVariables(IReadOnlyList<Equation> equations)
    {
        const int LongestChain = 4;
        for (int round = 0, known = -1; round < LongestChain && zeroVariables.Count > known; round++)
        {
            known = zeroVariables.Count;
            foreach (Equation equation in equations)
            {
                var (variable, value) =
                    equation.Left.Op == Op.Variable ? (equation.Left, equation.Right) : (equation.Right, equation.Left);
                if (symbols.AsSymbol(variable) is not { Kind: SymbolKind.Continuous, Integral: null })
                {
                    continue;
                }

                partialZeros?.Define(variable, value);
                if (WithoutZeros(value).IsZero)
                {
                    zeroVariables.TryAdd(variable, value);
                }
            }

            withoutZeros.Forget();
        }
    }

    /// <summary>
    /// Asks to freeze the parameters that switch anything off in these expressions, and tells whether there are any.
    /// </summary>
    public bool FreezeZeros(IEnumerable<Expr> expressions)
    {
        bool any = false;
        var seen = new HashSet<Expr>();
        var pending = new Stack<Expr>(expressions);
        while (pending.TryPop(out Expr? node))
        {
            if (!node.Has(Contents.Variable) || !seen.Add(node))
            {
                continue;
            }

            Expr? switchedBy =
                IsZero(node) ? node
                : node.Op == Op.If && IsKnown(node[0]) ? node[0]
                : null;
            any |= switchedBy is not null && Freeze([switchedBy]);
            Array.ForEach(
                switchedBy == node ? []
                    : zeroVariables.TryGetValue(node, out Expr? definition) ? [definition]
                    : node.Arguments,
                pending.Push
            );
        }

        return any;
    }

    /// <summary>
    /// Asks to freeze the parameters of these parameter expressions, and tells whether there are any.
    /// </summary>
    public bool Freeze(IEnumerable<Expr> expressions)
    {
        Symbol[] parameters = [.. finder.All([.. expressions]).Select(index => symbols[index]).SelectMany(Declared)];
        parameters = Array.FindAll(parameters, parameter =>
            parameter.Type != ScalarType.String && double.IsFinite(Of(parameter.Node))
        );
        if (bounds is not null)
        {
            IsolateElements(parameters);
        }

        Array.ForEach(parameters, parameter => obstacles.Freeze(parameter.Index, Of(parameter.Node)));
        return parameters.Length > 0;
    }

    // A view that alias elimination has made is not there when the next attempt begins, but what it reads is.
    private IEnumerable<Symbol> Declared(Symbol parameter) =>
        parameter.IsView && parameter.Index >= declaredCount
            ? new VariableFinder().All(parameter.Binding!).Select(index => symbols[index]).SelectMany(Declared)
            : [parameter];

    private void IsolateElements(Symbol[] frozen)
    {
        List<Symbol> views =
        [
            .. Adjacency
                .Reach(frozen.Select(parameter => parameter.Index), index =>
                    symbols[index].Binding is { } binding ? [.. finder.All(binding)] : []
                )
                .Select(index => symbols[index])
                .Where(symbol => symbol.IsView || symbol.Domain.HasAxes),
        ];
        if (situation is not null && views.Count > 0)
        {
            // The settings of a run are asked for by name.
            obstacles.SpellOut([], "the structure depends on the value of a parameter in an array");
        }

        obstacles.CutOut(views);
    }

    private bool IsInSet(Expr expr) => bounds is not null && symbols.Domains.Of(expr).HasAxes;

    private double BoundValue(Expr leaf) =>
        symbols.AsSymbol(leaf) is not { } parameter || DefaultOf(parameter) is not { } binding ? double.NaN
        : parameter.IsView ? bounds!.Of(binding).Value
        : situation?.SettingOf(parameter.Name) ?? Of(binding);

    private bool IsKnown(Expr node) => symbols.IsBound(node) && !double.IsNaN(Of(node));

    private bool IsZero(Expr node) => symbols.IsBound(node) && Of(node) == 0;

    private Expr? Decided(Expr node) =>
        IsZero(node) || zeroVariables.ContainsKey(node) ? node.Pool.Zero
        : node.Op == Op.If && IsKnown(node[0]) ? WithoutZeros(node[Of(node[0]) != 0 ? 1 : 2])
        : null;

    private double GenericValue(Expr leaf)
    {
        if (symbols.AsSymbol(leaf) is not { } symbol)
        {
            return Arbitrary(-2);
        }

        double value = AtFirstPoint(leaf);
        if (!double.IsNaN(value))
        {
            return value;
        }

        double start = symbol.Start is null ? 0 : AtFirstPoint(symbol.Start);
        start = double.IsNaN(start) ? 0 : start;
        return !symbol.IsReal ? start : start + (Arbitrary(symbol.Index) * (start == 0 ? 0.3 : 0.01 * start));
    }

    private double[]? Call(Callable callable, double[] inputs)
    {
        if (callable is not ScalarFunction { CanRunAtTranslation: true } function)
        {
            return null;
        }

        try
        {
            double[] outputs = new double[function.OutputCount];
            function.Invoke(context, inputs, outputs);
            return outputs;
        }
        catch (EqSimException)
        {
            // The value only guides a choice. If the run makes the same call, it reports the failure.
            return null;
        }
    }
}
