using EqSim.Equations;
using EqSim.Execution;
using EqSim.Functions;
using EqSim.Functions.Tree;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>Makes a call in the first way that works: by running it, by inlining it, or as a call node.</summary>
internal sealed class CallEvaluator(Translation translation)
{
    private const int RoundsPerStep = 8;

    private readonly ExprPool pool = translation.Pool;
    private readonly Dictionary<(TypedFunction, string Shapes, bool IsForConstant), ScalarFunction> shared = [];
    private readonly Dictionary<Callable, (TypedFunction Function, ValueShape[] Inputs)> origins = [];
    private readonly Dictionary<(string Name, SourceSpan Span), TypedFunction> helpers = [];
    private readonly Inliner inliner = new(translation);
    private readonly FunctionArguments functionArguments = new();
    private readonly Padding padding = new(translation.Pool);

    /// <summary>How many call nodes have been made that must not be dropped, merged or reordered.</summary>
    public int EffectCount { get; private set; }

    private TransportEvaluator Transport => field ??= new TransportEvaluator(translation);

    private FunctionContext Context => field ??= new FunctionContext(pool.Strings)
    {
        Warn = translation.Global.Diagnostics.Add,
        Cancellation = translation.Options.Cancellation,
    };

    /// <summary>The values of all outputs.</summary>
    public Value[] Evaluate(CallExpression call, Activation frame)
    {
        using Budget.Level level = translation.Budget.Descend(call.Span);
        var (function, arguments) = Bind(call, frame);
        return function.Name == ModelOperatorTyper.TransportName && translation.Typer.Functions.DefinitionOf(function) is null
            ? Transport.Evaluate(call, arguments, frame)
            : Evaluate(function, arguments, frame, call.Span);
    }

    /// <summary>A call that is made for its effects; null if it has already been made.</summary>
    public Expr? ForEffect(CallExpression call, Activation frame)
    {
        var (function, arguments) = Bind(call, frame);
        return TryRun(function, arguments, call.Span) is null
            ? Node(function, arguments, OutputShapes(function, arguments, frame, call.Span), call.Span)
            : null;
    }

    /// <summary>A call that is neither run nor inlined.</summary>
    public Value[] Opaque(TypedFunction function, Value[] arguments, IReadOnlyList<ValueShape> outputs, SourceSpan span,
        bool isForConstant = false)
    {
        Expr node = Node(function, arguments, outputs, span, isForConstant);
        int next = 0;
        return [.. outputs.Select((shape, i) => Shapes.Gather(shape, function.Outputs[i].Type.Element, _ => pool.Output(node, next++)))];
    }

    public Expr Node(TypedFunction function, Value[] arguments, IReadOnlyList<ValueShape> outputs, SourceSpan span,
        bool isForConstant = false)
    {
        (function, arguments) = Regular(function, arguments, span);
        ScalarFunction callable = Callable(function, InputShapes(function, arguments, span), outputs, isForConstant);
        List<Expr> scalars = Value.Record(arguments).Scalars();
        EffectCount += !callable.IsPure || translation.Typer.Functions.ManagesObject(function) ? 1 : 0;
        return pool.Call(callable, callable.IsNumbered ? [.. scalars, pool.Constant(EffectCount)] : scalars);
    }

    public ScalarFunction Callable(TypedFunction function, ValueShape[] inputs, IReadOnlyList<ValueShape> outputs,
        bool isForConstant = false)
    {
        (TypedFunction, string, bool) key = (function, string.Concat(inputs.Concat(outputs)), isForConstant);
        if (!shared.TryGetValue(key, out ScalarFunction? callable))
        {
            callable = isForConstant
                ? FunctionFactory.CreateForConstant(function, inputs, outputs)
                : FunctionFactory.Create(function, inputs, outputs);
            origins[callable] = (function, inputs);
            if (callable.MayBeRepeated && !translation.Typer.Functions.ManagesObject(function))
            {
                shared[key] = callable;
            }
        }

        return callable;
    }

    /// <summary>A scalar operation that expressions lack, as a call of a small function.</summary>
    public Expr Helper(string name, (Expr Value, DataType Type)[] arguments, Func<TypedExpression[], TypedExpression> makeValue)
    {
        if (!helpers.TryGetValue((name, default), out TypedFunction? function))
        {
            Local[] inputs = [.. arguments.Select((argument, i) => new Local($"argument{i + 1}", argument.Type))];
            helpers[(name, default)] = function =
                Build.Function(name, inputs, makeValue([.. inputs.Select(input => new LocalExpression(input, default))]));
        }

        Value[] values = [.. arguments.Select(argument => (Value)argument.Value)];
        return (TryRun(function, values, function.Span) ?? Opaque(function, values, [ValueShape.Scalar], function.Span))[0].Scalar;
    }

    /// <summary>
    /// The position itself, through a call that fails when it is out of range. Unlike an assertion, it is made only where it is reached.
    /// </summary>
    public Expr CheckedPosition(Expr position, int size, SourceSpan span)
    {
        const string Name = "checkedSubscript";
        if (!helpers.TryGetValue((Name, span), out TypedFunction? function))
        {
            Local given = new("position", DataType.Integer), count = new("count", DataType.Integer);
            TypedExpression lookup = Build.Index(Build.OneTo(new LocalExpression(count, span)), [new LocalExpression(given, span)], span);
            helpers[(Name, span)] = function = Build.Function(Name, [given, count], lookup);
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
            var fail = new AssertStatement(Build.Boolean(false, span), new LocalExpression(text, span), Build.Boolean(false, span), span);
            helpers[(Name, span)] = function = Build.Function(Name, [text], [new Local("result", DataType.Real)], [fail], span);
        }

        return Opaque(function, [pool.Text(message)], [ValueShape.Scalar], span)[0].Scalar;
    }

    /// <summary>The results of a call node whose arguments are constant; null if it may not run at translation.</summary>
    public List<Expr>? Run(Callable callable, IReadOnlyList<Expr> arguments, bool isRequired)
    {
        if (!origins.TryGetValue(callable, out var origin))
        {
            return null;
        }

        var (function, inputs) = origin;
        int next = 0;
        Value[] values = [.. inputs.Select((shape, i) => Shapes.Gather(shape, function.Inputs[i].Type.Element, _ => arguments[next++]))];
        return Run(function, values, isRequired && translation.Options.AllowsBuiltinExternals, function.Span) is { } results
            ? Value.Record(results).Scalars()
            : null;
    }

    private static ValueShape[] InputShapes(TypedFunction function, Value[] arguments, SourceSpan span) =>
        [.. arguments.Select((argument, i) => Shapes.Of(argument, function.Inputs[i].Type, span))];

    /// <summary>The same call in a form that a node can hold.</summary>
    private (TypedFunction Function, Value[] Arguments) Regular(TypedFunction function, Value[] arguments, SourceSpan span)
    {
        (function, arguments) = functionArguments.Remove(function, arguments, span);
        IReadOnlyList<Local> inputs = function.Inputs;
        bool[] isRagged = [.. arguments.Select((argument, i) => Padding.IsRagged(argument, inputs[i].Type))];
        if (!isRagged.Contains(true))
        {
            return (function, arguments);
        }

        Value[] padded = [.. arguments.Select((argument, i) => isRagged[i] ? padding.Pad(argument, inputs[i].Type, span) : argument)];
        return (translation.Typer.Functions.Padded.Taking(function, isRagged), padded);
    }

    private (TypedFunction Function, Value[] Arguments) Bind(CallExpression call, Activation frame)
    {
        FunctionValue function = translation.Scalariser.Evaluate(call.Function, frame).Function!;
        var given = new Queue<Value>(translation.Scalariser.All(call.Arguments, frame));
        return (function.Function, [.. function.Bound.Select(bound => bound.IsNone ? given.Dequeue() : bound)]);
    }

    private Value[] Evaluate(TypedFunction function, Value[] arguments, Activation frame, SourceSpan span)
    {
        if ((Resource(function, arguments) ?? TryRun(function, arguments, span)
            ?? inliner.InlineForEvents(function, arguments, frame, span)
            ?? inliner.TryInline(function, arguments, frame, span, isNeeded: false)) is { } results)
        {
            return results;
        }

        if (function.Body.Declarations.All(declaration =>
            !function.Outputs.Contains(declaration.Local) || declaration.Value is not null || !declaration.Dimensions.Contains(null)))
        {
            return Opaque(function, arguments, OutputShapes(function, arguments, frame, span), span, isForConstant: frame.Scope.IsStatic);
        }

        // The size of an output is left open, so only the body can tell it.
        return inliner.TryInline(function, arguments, frame, span, isNeeded: true)
            ?? (frame.MayEvaluate ? Run(function, [.. arguments.Select(Evaluated)], translation.Options.AllowsBuiltinExternals, span) : null)
            ?? throw new EqSimException(SemanticCodes.NotEvaluable,
                $"The size of the result of '{function.Name}' cannot be found at translation.", span,
                "Declare the sizes of its outputs in terms of its inputs.");

        Value Evaluated(Value argument) => argument.Map(scalar => translation.Parameters.TryEvaluate(scalar) ?? scalar);
    }

    /// <summary>The package ModelicaServices is each tool's to implement, and only the translator knows where the libraries are.</summary>
    private Value[]? Resource(TypedFunction function, Value[] arguments) =>
        function.Inputs is [{ Type: { Element.Scalar: ScalarType.String, Rank: 0 } }]
        && translation.Typer.Functions.DefinitionOf(function)?.Class.Lineage.Any(node =>
            node.FullName == "ModelicaServices.ExternalReferences.loadResource") == true
        && translation.Parameters.TryEvaluate(arguments[0].Scalar) is { } uri
            ? [pool.Text(ExternalTyper.ResolveUri(pool.Strings[uri.Value], translation.Global) ?? pool.Strings[uri.Value])]
            : null;

    private List<ValueShape> OutputShapes(TypedFunction function, Value[] arguments, Activation caller, SourceSpan span)
    {
        Activation frame = inliner.Enter(function, arguments, caller, span);
        return [.. function.Outputs.Select(output => output.Type.Element is RecordType || frame.Declarations![output].Dimensions.Contains(null)
            ? Shapes.Of(translation.Scalariser.Start(frame.Declarations![output], frame), output.Type, span)
            : new ValueShape([.. frame.Declarations[output].Dimensions.Select(size => translation.Scalariser.Size(size!, frame))]))];
    }

    /// <summary>A call that fails stays a call: it may lie in a branch that is never taken.</summary>
    private Value[]? TryRun(TypedFunction function, Value[] arguments, SourceSpan span)
    {
        try
        {
            return Run(function, arguments, allowsExternals: false, span);
        }
        catch (EqSimException failure) when (failure.Kind == FailureKind.RunFailed)
        {
            return null;
        }
    }

    private Value[]? Run(TypedFunction function, Value[] arguments, bool allowsExternals, SourceSpan span)
    {
        if (!Value.Record(arguments).Scalars().TrueForAll(scalar => scalar.Op is Op.Constant or Op.Text)
            || translation.Typer.Functions.ManagesObject(function))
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
            translation.Options.OnImpureCall?.Invoke();
        }

        ValueShape[] shapes = InputShapes(function, arguments, span);
        long roundsBefore = Context.RoundsAtTranslation;
        IReadOnlyList<SpreadValue> results = FunctionFactory.Evaluate(
            Context, function, [.. arguments.Select((argument, i) => new SpreadValue(shapes[i], [.. argument.Scalars().Select(scalar => scalar.Value)]))]);
        translation.Budget.Spend((Context.RoundsAtTranslation - roundsBefore) / RoundsPerStep, span);
        return results.Any(result => result.Scalars.Any(double.IsNaN))
            ? null
            : [.. results.Select((result, i) => Constants(result, function.Outputs[i].Type.Element))];
    }

    private Value Constants(SpreadValue result, ElementType type)
    {
        int next = 0;
        return Shapes.Gather(result.Shape, type, scalar =>
            scalar == PrimitiveType.String ? pool.Text(pool.Strings[result.Scalars[next++]]) : pool.Constant(result.Scalars[next++]));
    }
}
