using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Instances;
using EqSim.Language.Sets;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>Makes a call in the first way that works: by running it, by inlining it, or as a call node.</summary>
internal sealed class CallEvaluator(
    ExprPool pool,
    Budget budget,
    GlobalScope global,
    FunctionTyper functions,
    IEvaluator evaluator,
    ParameterEvaluator parameters,
    FunctionFrames frames,
    CallNodes callNodes,
    Inliner inliner,
    EventInliner eventInliner,
    TransportEvaluator transport,
    SetPolicy policy
) : ICallEvaluator
{
    public SymbolicValue[] Evaluate(CallExpression call, Activation frame)
    {
        using Budget.Level level = budget.Descend(call.Span);
        var (function, arguments) = Bind(call, frame);
        return function.Name == ModelOperatorTyper.TransportName && functions.DefinitionOf(function) is null
            ? transport.Evaluate(call, arguments, frame)
            : Evaluate(function, arguments, frame, call.Span);
    }

    public Expr? ForEffect(CallExpression call, Activation frame)
    {
        var (function, arguments) = Bind(call, frame);
        return callNodes.TryRun(function, arguments, call.Span) is null
            ? callNodes.Node(function, arguments, OutputShapes(function, arguments, frame, call.Span), call.Span)
            : null;
    }

    private (TypedFunction Function, SymbolicValue[] Arguments) Bind(CallExpression call, Activation frame)
    {
        FunctionValue function = evaluator.Evaluate(call.Function, frame).Function!;
        var given = new Queue<SymbolicValue>(evaluator.All(call.Arguments, frame));

        return (function.Function, [.. function.Bound.Select(bound => bound.IsNone ? given.Dequeue() : bound)]);
    }

    private SymbolicValue[] Evaluate(
        TypedFunction function,
        SymbolicValue[] arguments,
        Activation frame,
        SourceSpan span
    )
    {
        if (
            (
                Resource(function, arguments)
                ?? callNodes.TryRun(function, arguments, span)
                ?? eventInliner.TryInline(function, arguments, frame, span)
                ?? inliner.TryInline(function, arguments, frame, span, isNeeded: false)
            ) is
            { } results
        )
        {
            return results;
        }

        if (
            policy.HasSets
            && Array.Exists(arguments, argument => argument.Layout is { } layout && policy.IsLong(layout.Box.Count))
        )
        {
            policy.Note(
                $"the call at {span.Locate()}",
                "a function that is not inlined takes its arguments element by element"
            );
        }

        if (
            function.Body.Declarations.All(declaration =>
                !function.Outputs.Contains(declaration.Local)
                || declaration.Value is not null
                || !declaration.Dimensions.Contains(null)
            )
        )
        {
            return callNodes.Opaque(
                function,
                arguments,
                OutputShapes(function, arguments, frame, span),
                span,
                isForConstant: frame.Scope.IsStatic
            );
        }

        // The size of an output is left open, so only the body can tell it.
        return inliner.TryInline(function, arguments, frame, span, isNeeded: true)
            ?? (
                frame.MayEvaluate
                    ? callNodes.Run(function, [.. arguments.Select(Evaluated)], isRequired: true, span)
                    : null
            )
            ?? throw new NotEvaluableException(
                $"The size of the result of '{function.Name}' cannot be found at translation.",
                span,
                "Declare the sizes of its outputs in terms of its inputs."
            );

        SymbolicValue Evaluated(SymbolicValue argument) =>
            argument.Map(scalar => parameters.TryEvaluate(scalar) ?? scalar);
    }

    /// <summary>
    /// The package ModelicaServices is each tool's to implement, and only the translator knows where the libraries are.
    /// </summary>
    private SymbolicValue[]? Resource(TypedFunction function, SymbolicValue[] arguments) =>
        function.Inputs is [{ Type: { Element.Scalar: ScalarType.String, Rank: 0 } }]
        && functions
            .DefinitionOf(function)
            ?.Class.Lineage.Any(node => node.FullName == "ModelicaServices.ExternalReferences.loadResource") == true
        && parameters.TryEvaluate(arguments[0].Scalar) is { } uri
            ? [pool.Text(ExternalTyper.ResolveUri(pool.Strings[uri.Value], global) ?? pool.Strings[uri.Value])]
            : null;

    private List<ValueShape> OutputShapes(
        TypedFunction function,
        SymbolicValue[] arguments,
        Activation caller,
        SourceSpan span
    )
    {
        Activation frame = frames.Enter(function, arguments, caller, span);
        return
        [
            .. function.Outputs.Select(output =>
                output.Type.Element is RecordType || frame.Declarations![output].Dimensions.Contains(null)
                    ? ValueShapes.Of(frames.Start(frame.Declarations![output], frame), output.Type, span)
                    : new ValueShape([
                        .. frame.Declarations[output].Dimensions.Select(size => parameters.Size(size!, frame)),
                    ])
            ),
        ];
    }
}
