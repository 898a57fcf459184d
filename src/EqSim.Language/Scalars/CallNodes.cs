using EqSim.Equations;
using EqSim.Execution;
using EqSim.Functions;
using EqSim.Functions.Tree;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>Makes the nodes that call compiled functions, and runs functions whose arguments are constant.</summary>
internal sealed class CallNodes(
    ExprPool pool,
    Budget budget,
    FunctionTyper functions,
    FlattenOptions options,
    DiagnosticBag diagnostics
)
{
    private const int RoundsPerStep = 8;

    private readonly Dictionary<(TypedFunction, string Shapes, bool IsForConstant), ScalarFunction> shared = [];
    private readonly Dictionary<Callable, (TypedFunction Function, ValueShape[] Inputs)> origins = [];
    private readonly Dictionary<(string Name, SourceSpan Span), TypedFunction> helpers = [];
    private readonly FunctionArguments functionArguments = new();
    private readonly Padding padding = new(pool);

    /// <summary>How many call nodes have been made that must not be dropped, merged or reordered.</summary>
    public int EffectCount { get; private set; }

    private FunctionContext Context =>
        field ??= new FunctionContext(pool.Strings)
        {
            Warn = diagnostics.Add,
            Cancellation = options.Cancellation,
            Files = options.Files,
            MayCompile = true,
        };

    /// <summary>A call that is neither run nor inlined.</summary>
    public SymbolicValue[] Opaque(
        TypedFunction function,
        SymbolicValue[] arguments,
        IReadOnlyList<ValueShape> outputs,
        SourceSpan span,
        bool isForConstant = false
    )
    {
        Expr node = Node(function, arguments, outputs, span, isForConstant);
        int next = 0;
        return
        [
            .. outputs.Select(
                (shape, i) =>
                    ValueShapes.Gather(shape, function.Outputs[i].Type.Element, _ => pool.Output(node, next++))
            ),
        ];
    }

    public Expr Node(
        TypedFunction function,
        SymbolicValue[] arguments,
        IReadOnlyList<ValueShape> outputs,
        SourceSpan span,
        bool isForConstant = false
    )
    {
        (function, arguments) = Regular(function, arguments, span);
        ScalarFunction callable = Callable(function, InputShapes(function, arguments, span), outputs, isForConstant);
        List<Expr> scalars = SymbolicValue.Record(arguments).Scalars();
        EffectCount += !callable.IsPure || functions.ManagesObject(function) ? 1 : 0;
        return pool.Call(callable, callable.IsNumbered ? [.. scalars, pool.Constant(EffectCount)] : scalars);
    }

    public ScalarFunction Callable(
        TypedFunction function,
        ValueShape[] inputs,
        IReadOnlyList<ValueShape> outputs,
        bool isForConstant = false
    )
    {
        (TypedFunction, string, bool) key = (function, string.Concat(inputs.Concat(outputs)), isForConstant);
        if (!shared.TryGetValue(key, out ScalarFunction? callable))
        {
            callable = isForConstant
                ? FunctionFactory.CreateForConstant(function, inputs, outputs)
                : FunctionFactory.Create(function, inputs, outputs);
            origins[callable] = (function, inputs);
            if (callable.MayBeRepeated && !functions.ManagesObject(function))
            {
                shared[key] = callable;
            }
        }

        return callable;
    }

    /// <summary>A scalar operation that expressions lack, as a call of a small function.</summary>
    public Expr Helper(
        string name,
        (Expr Value, DataType Type)[] arguments,
        Func<TypedExpression[], TypedExpression> makeValue
    )
    {
        if (!helpers.TryGetValue((name, default), out TypedFunction? function))
        {
            Local[] inputs = [.. arguments.Select((argument, i) => new Local($"argument{i + 1}", argument.Type))];
            function = Build.Function(
                name,
                inputs,
                makeValue([.. inputs.Select(input => new LocalExpression(input, default))])
            );
            helpers[(name, default)] = function;
        }

        SymbolicValue[] values = [.. arguments.Select(argument => (SymbolicValue)argument.Value)];
        return (
            TryRun(function, values, function.Span) ?? Opaque(function, values, [ValueShape.Scalar], function.Span)
        )[0].Scalar;
    }

    /// <summary>
    /// The position itself, through a call that fails when it is out of range. Unlike an assertion, it is made only
    /// where it is reached.
    /// </summary>
    public Expr CheckedPosition(Expr position, int size, SourceSpan span)
    {
        const string Name = "checkedSubscript";
        if (!helpers.TryGetValue((Name, span), out TypedFunction? function))
        {
            Local given = new("position", DataType.Integer);
            Local count = new("count", DataType.Integer);
            TypedExpression lookup = Build.Index(
                Build.OneTo(new LocalExpression(count, span)),
                [new LocalExpression(given, span)],
                span
            );
            function = Build.Function(Name, [given, count], lookup);
            helpers[(Name, span)] = function;
        }

        return Opaque(function, [position, pool.Constant(size)], [ValueShape.Scalar], span)[0].Scalar;
    }

    /// <summary>A value whose evaluation stops the run with a message.</summary>
    public Expr Failure(string message, SourceSpan span)
    {
        const string Name = "failure";
        if (!helpers.TryGetValue((Name, span), out TypedFunction? function))
        {
            var text = new Local("message", DataType.String);
            var fail = new AssertStatement(
                Build.Boolean(false, span),
                new LocalExpression(text, span),
                Build.Boolean(false, span),
                span
            );
            function = Build.Function(Name, [text], [new Local("result", DataType.Real)], [fail], span);
            helpers[(Name, span)] = function;
        }

        return Opaque(function, [pool.Text(message)], [ValueShape.Scalar], span)[0].Scalar;
    }

    /// <summary>
    /// The results of a call node whose arguments are constant; null if it may not run at translation.
    /// </summary>
    public List<Expr>? Run(Callable callable, IReadOnlyList<Expr> arguments, bool isRequired)
    {
        if (!origins.TryGetValue(callable, out var origin))
        {
            return null;
        }

        var (function, inputs) = origin;
        int next = 0;
        SymbolicValue[] values =
        [
            .. inputs.Select(
                (shape, i) => ValueShapes.Gather(shape, function.Inputs[i].Type.Element, _ => arguments[next++])
            ),
        ];
        return Run(function, values, isRequired, function.Span) is { } results
            ? SymbolicValue.Record(results).Scalars()
            : null;
    }

    /// <summary>A call that fails stays a call: it may lie in a branch that is never taken.</summary>
    public SymbolicValue[]? TryRun(TypedFunction function, SymbolicValue[] arguments, SourceSpan span)
    {
        try
        {
            return Run(function, arguments, isRequired: false, span);
        }
        catch (EqSimException failure) when (failure.Kind == FailureKind.RunFailed)
        {
            return null;
        }
    }

    /// <summary>Null unless the arguments are constant and the function may run at translation.</summary>
    /// <param name="isRequired">
    /// Whether the structure depends on the results, so that built-in externals may run if the options allow.
    /// </param>
    public SymbolicValue[]? Run(TypedFunction function, SymbolicValue[] arguments, bool isRequired, SourceSpan span)
    {
        bool allowsExternals = isRequired && options.AllowsBuiltinExternals;
        if (!Array.TrueForAll(arguments, IsConstant) || functions.ManagesObject(function))
        {
            return null;
        }

        (function, arguments) = Regular(function, arguments, span);
        if (!FunctionFactory.CanEvaluate(function, allowsExternals))
        {
            return null;
        }

        if (allowsExternals && !FunctionFactory.CanEvaluate(function, false))
        {
            options.OnImpureCall?.Invoke();
        }

        ValueShape[] shapes = InputShapes(function, arguments, span);
        long roundsBefore = Context.RoundsAtTranslation;
        IReadOnlyList<SpreadValue> results = FunctionFactory.Evaluate(
            Context,
            function,
            [
                .. arguments.Select(
                    (argument, i) => new SpreadValue(shapes[i], [.. argument.Scalars().Select(scalar => scalar.Value)])
                ),
            ]
        );
        budget.Spend((Context.RoundsAtTranslation - roundsBefore) / RoundsPerStep, span);
        return results.Any(result => result.Scalars.Any(double.IsNaN))
            ? null
            : [.. results.Select((result, i) => Constants(result, function.Outputs[i].Type.Element))];
    }

    // The first element mostly tells, which spares spelling out the others.
    private static bool IsConstant(SymbolicValue value) =>
        (value.Array is not { Maker: { } wholeArrays } array || IsConstant(wholeArrays.FirstOf(array)))
        && value.Scalars().TrueForAll(scalar => scalar.Op is Op.Constant or Op.Text);

    private static ValueShape[] InputShapes(TypedFunction function, SymbolicValue[] arguments, SourceSpan span) =>
        [.. arguments.Select((argument, i) => ValueShapes.Of(argument, function.Inputs[i].Type, span))];

    /// <summary>The same call in a form that a node can hold.</summary>
    private (TypedFunction Function, SymbolicValue[] Arguments) Regular(
        TypedFunction function,
        SymbolicValue[] arguments,
        SourceSpan span
    )
    {
        (function, arguments) = functionArguments.Remove(function, arguments, span);
        IReadOnlyList<Local> inputs = function.Inputs;
        bool[] isRagged = [.. arguments.Select((argument, i) => Padding.IsRagged(argument, inputs[i].Type))];
        if (!isRagged.Contains(true))
        {
            return (function, arguments);
        }

        SymbolicValue[] padded =
        [
            .. arguments.Select((argument, i) => isRagged[i] ? padding.Pad(argument, inputs[i].Type, span) : argument),
        ];
        return (functions.Padded.Taking(function, isRagged), padded);
    }

    private SymbolicValue Constants(SpreadValue result, ElementType type)
    {
        int next = 0;
        return ValueShapes.Gather(result.Shape, type, scalar =>
            scalar == PrimitiveType.String
                ? pool.Text(pool.Strings[result.Scalars[next++]])
                : pool.Constant(result.Scalars[next++])
        );
    }
}
