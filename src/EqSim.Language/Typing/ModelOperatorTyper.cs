using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Syntax;
using EqSim.Symbolic;

namespace EqSim.Language.Typing;

/// <summary>The operators with function syntax (sections 3.7.4 and 3.7.5).</summary>
internal sealed class ModelOperatorTyper(Typer typer)
{
    public const string TransportName = "spatialDistribution";

    private static readonly HashSet<string> Names =
    [
        "der",
        "pre",
        "edge",
        "change",
        "initial",
        "terminal",
        "noEvent",
        "smooth",
        "pure",
        "sample",
        "delay",
        "homotopy",
        "cardinality",
        "inStream",
        "actualStream",
        "Connections.isRoot",
        "Connections.rooted",
        "Connections.uniqueRootIndices",
        "rooted",
        "getInstanceName",
        "received",
        "randomKey",
        NearTyper.Name,
    ];

    public static bool Knows(string name) => Names.Contains(name) || ClockTyper.Knows(name) || name is TransportName;

    public TypedExpression Type(string name, CallSyntax call, TypingScope scope)
    {
        SourceSpan span = call.Span;
        Refuse(name, call, scope);
        if (name == NearTyper.Name)
        {
            throw NearTyper.NoRange(span);
        }

        if (name == "received")
        {
            return new Messages.MessageTyper(typer, scope).Received(call);
        }

        if (name is "cardinality" or "Connections.isRoot" or "Connections.rooted" or "rooted")
        {
            return OnConnector(name, call, scope);
        }

        if (name == "Connections.uniqueRootIndices")
        {
            throw new EqSimException(
                SemanticCodes.UnsupportedConstruct,
                $"'{name}' is not part of Modelica, and is not supported.",
                span,
                "For parallel branches, use Modelica.StateGraph or a state machine."
            );
        }

        CallArguments arguments = typer.Calls.ArgumentsOf(call, scope);
        if (ClockTyper.Knows(name) || (name == "sample" && ClockTyper.IsClockedSample(arguments)))
        {
            return ClockTyper.Type(name, arguments);
        }

        return OnValues(name, arguments, scope, span);
    }

    // The operators whose arguments are ordinary values, not connectors or clocks.
    private static TypedExpression OnValues(string name, CallArguments arguments, TypingScope scope, SourceSpan span)
    {
        switch (name)
        {
            case "pure":
                return Only();
            case "smooth":
                TypedExpression[] smoothed = arguments.Exactly(name, "p", "expr");
                BuiltinTyper.Require(smoothed[0], PrimitiveType.Integer, name, 0);
                return smoothed[1];
            case "noEvent" when scope.InFunction && scope.Class.Root.Flag("GenerateEvents") == true:
                return new BuiltinExpression(Builtin.NoEvent, [Only()], Only().Type, span);
            case "noEvent":
                return scope.InFunction
                    ? Only()
                    : new ModelOperation(ModelOperator.NoEvent, [Only()], Only().Type, span);
            case "initial" or "terminal":
                return new ModelOperation(
                    name == "initial" ? ModelOperator.Initial : ModelOperator.Terminal,
                    arguments.Exactly(name),
                    DataType.Boolean,
                    span
                );
            // Section 3.7.4.3 leaves the value open where there is no instance.
            case "getInstanceName" when scope.InFunction:
                arguments.Exactly(name);
                return new StringLiteral(scope.Class.Root.FullName, span);
            case "getInstanceName":
                return new ModelOperation(ModelOperator.InstanceName, arguments.Exactly(name), DataType.String, span);
            case "randomKey":
                return new ModelOperation(ModelOperator.RandomKey, arguments.Exactly(name), DataType.Real, span);
            case "der":
                return Only().Type.Element == PrimitiveType.Real || Only().Type.Element is RecordType
                    ? new ModelOperation(ModelOperator.Der, [Only()], Only().Type, span)
                    : throw TypeRules.Mismatch(Only(), "Real", "The argument of 'der'");
            case "pre":
                return Pre(Only());
            case "edge":
                TypedExpression flag = BuiltinTyper.Require(Only(), PrimitiveType.Boolean, name);
                return Build.Operation(
                    Op.And,
                    PrimitiveType.Boolean,
                    span,
                    flag,
                    Build.Operation(Op.Not, PrimitiveType.Boolean, span, Pre(flag))
                );
            case "change":
                return Only().Type.Element.Scalar is null
                    ? throw TypeRules.Mismatch(Only(), "a simple variable", "The argument of 'change'")
                    : Build.Operation(Op.NotEqual, PrimitiveType.Boolean, span, Only(), Pre(Only()));
            case "sample":
                return Sample(arguments, span);
            case "delay":
                return Delay(arguments, span);
            case TransportName:
                return Transport(arguments, scope);
            case "homotopy":
                return BuiltinTyper.Vectorised(
                    name,
                    arguments.Exactly(name, "actual", "simplified"),
                    pair =>
                        scope.InFunction
                            ? pair[0]
                            : new ModelOperation(ModelOperator.Homotopy, pair, DataType.Real, span),
                    span
                );
            default:
                return Only() is ComponentReference { Last.FlowKind: Prefixes.Stream } stream
                    ? new ModelOperation(
                        name == "inStream" ? ModelOperator.InStream : ModelOperator.ActualStream,
                        [stream],
                        stream.Type,
                        span
                    )
                    : throw TypeRules.Mismatch(Only(), "a stream variable", $"The argument of '{name}'");
        }

        TypedExpression Only() => arguments.Exactly(name, "x")[0];

        TypedExpression Pre(TypedExpression variable) =>
            variable is ComponentReference
                ? new ModelOperation(ModelOperator.Pre, [variable], variable.Type, span)
                : throw new EqSimException(
                    SemanticCodes.InvalidCall,
                    $"The argument of '{name}' must be a variable.",
                    variable.Span,
                    "Declare a variable for the expression."
                );
    }

    private static ModelOperation Sample(CallArguments arguments, SourceSpan span)
    {
        const string Name = "sample";
        static TypedExpression Checked(TypedExpression argument) =>
            VariabilityRules.RequireParameter(
                BuiltinTyper.Require(argument, PrimitiveType.Real, Name, 0),
                "An argument of 'sample'"
            );
        TypedExpression[] given = arguments.Exactly(Name, "start", "interval");
        return new ModelOperation(ModelOperator.Sample, [.. given.Select(Checked)], DataType.Boolean, span);
    }

    private static TypedExpression Delay(CallArguments arguments, SourceSpan span)
    {
        const string Name = "delay";
        TypedExpression?[] slots = arguments.Fill(Name, 2, "expr", "delayTime", "delayMax");
        TypedExpression greatest = VariabilityRules.RequireParameter(
            slots[2] ?? slots[1]!,
            slots[2] is null ? "A delay time without a greatest delay" : "The greatest delay"
        );
        return BuiltinTyper.Vectorised(
            Name,
            [slots[0]!, slots[1]!, greatest],
            scalars => new ModelOperation(ModelOperator.Delay, scalars, DataType.Real, span),
            span
        );
    }

    /// <summary>
    /// Section 3.7.4.2. It has two results, so it is typed as the call of a function, which has no body.
    /// </summary>
    private static CallExpression Transport(CallArguments arguments, TypingScope scope)
    {
        SourceSpan span = arguments.Span;
        if (!scope.InPlainEquations)
        {
            throw new EqSimException(
                SemanticCodes.UnsupportedOperator,
                $"'{TransportName}' is supported only in a plain equation.",
                span,
                "Give its results equations of their own."
            );
        }

        string[] names = ["in0", "in1", "x", "positiveVelocity", "initialPoints", "initialValues"];
        TypedExpression?[] slots = arguments.Fill(TransportName, 4, names);
        DataType carried = DataType.Real.WithRank(slots[0]!.Type.Rank);
        TypedExpression Profile(TypedExpression? given, int atEnd) =>
            given is null
                ? new ArrayExpression(
                    [Build.Integer(0, span), Build.Integer(atEnd, span)],
                    DataType.Real.WithRank(1),
                    span
                )
                : VariabilityRules.RequireParameter(
                    TypeRules.Coerce(
                        given,
                        DataType.Real.WithRank(given.Type.Rank > 1 ? carried.Rank + 1 : 1),
                        "The initial profile"
                    ),
                    "The initial profile"
                );
        TypedExpression[] values =
        [
            TypeRules.Coerce(slots[0]!, carried, "'in0'"),
            TypeRules.Coerce(slots[1]!, carried, "'in1'"),
            TypeRules.Coerce(slots[2]!, DataType.Real, "'x'"),
            TypeRules.Coerce(slots[3]!, DataType.Boolean, "'positiveVelocity'"),
            Profile(slots[4], 1),
            Profile(slots[5], 0),
        ];
        return Build.Call(
            Build.Function(
                TransportName,
                [.. values.Select((value, i) => new Local(names[i], value.Type))],
                [new("out0", carried), new("out1", carried)],
                [],
                span
            ),
            values,
            span
        );
    }

    private static void Refuse(string name, CallSyntax call, TypingScope scope)
    {
        if (!Knows(name))
        {
            throw new EqSimException(
                SemanticCodes.Misplaced,
                $"'{name}' has no value.",
                call.Span,
                "Write it as an equation of its own."
            );
        }

        if (scope.InFunction && name is not ("noEvent" or "smooth" or "pure" or "homotopy" or "getInstanceName"))
        {
            throw new EqSimException(
                SemanticCodes.Misplaced,
                $"'{name}' cannot be used in a function.",
                call.Span,
                "Use it in the model, and pass the result in."
            );
        }
    }

    private ModelOperation OnConnector(string name, CallSyntax call, TypingScope scope)
    {
        ComponentReference? reference = call is { Arguments: [var only], NamedArguments: [] }
            ? typer.References.Connector(only, scope)
            : null;
        if (reference is null || (name == "cardinality" && (reference.Type.Rank > 0 || !reference.Last.IsConnector)))
        {
            throw new EqSimException(
                SemanticCodes.InvalidCall,
                $"'{name}' takes one scalar {(name == "cardinality" ? "connector" : "part of a connector")}.",
                call.Span,
                "Check the argument."
            );
        }

        return name == "cardinality"
            ? new ModelOperation(ModelOperator.Cardinality, [reference], DataType.Integer, call.Span)
            : new ModelOperation(
                name == "Connections.isRoot" ? ModelOperator.IsRoot : ModelOperator.Rooted,
                [reference],
                DataType.Boolean,
                call.Span
            );
    }
}
