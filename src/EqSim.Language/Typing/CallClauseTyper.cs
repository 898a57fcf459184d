using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Syntax;
using EqSim.Symbolic;

namespace EqSim.Language.Typing;

/// <summary>Types a call that stands as a clause: of a function, or of an operator such as assert or reinit.</summary>
internal sealed class CallClauseTyper(Typer typer)
{
    public static bool Knows(string name) =>
        name is "assert" or "terminate" or "reinit" || IsGraphOperator(name) || ClockTyper.IsTransition(name);

    public static bool IsGraphOperator(string name) =>
        name is "Connections.branch" or "Connections.root" or "Connections.potentialRoot" or "Connections.uniqueRoot";

    public IEnumerable<TypedStatement> Type(CallSyntax call, TypingScope scope)
    {
        string? name = CallTyper.BuiltinName(call, scope);
        if (name is null || !Knows(name))
        {
            return Effects(typer.Calls.Type(call, scope));
        }

        if (IsGraphOperator(name))
        {
            return [Graph(name, call, scope)];
        }

        CallArguments arguments = typer.Calls.ArgumentsOf(call, scope);
        return name switch
        {
            "assert" => [Assert(arguments)],
            _ when scope.InFunction => throw ClauseTyper.Misplaced(
                $"'{name}' cannot be used in a function.",
                call.Span,
                "Use it in the model."
            ),
            _ when ClockTyper.IsTransition(name) => [ClockTyper.Transition(name, arguments, scope)],
            "terminate" =>
            [
                new TerminateStatement(
                    TypeRules.Coerce(arguments.Exactly(name, "message")[0], DataType.String, "The message"),
                    call.Span
                ),
            ],
            _ => [Reinit(arguments, scope)],
        };
    }

    /// <summary>
    /// A vectorised call is made for each element. Built-in functions and record constructors have no effects.
    /// </summary>
    private static List<TypedStatement> Effects(TypedExpression value) =>
        value switch
        {
            CallExpression call => [new CallStatement([], call, call.Span)],
            ReductionExpression each when Effects(each.Body) is { Count: > 0 } body =>
            [
                new ForStatement(each.Iterator, each.Range, body, each.Span),
            ],
            _ => [],
        };

    private static AssertStatement Assert(CallArguments arguments)
    {
        SourceSpan span = arguments.Span;
        TypedExpression?[] slots = arguments.Fill("assert", 2, "condition", "message", "level");
        var levelType = new DataType(GlobalScope.AssertionLevel);
        TypedExpression isWarning = slots[2] is null
            ? Build.Boolean(false, span)
            : Build.Operation(
                Op.Equal,
                PrimitiveType.Boolean,
                span,
                TypeRules.Coerce(slots[2]!, levelType, "The level"),
                new NumberLiteral(1, levelType, span)
            );
        return new AssertStatement(
            TypeRules.Coerce(slots[0]!, DataType.Boolean, "The condition"),
            TypeRules.Coerce(slots[1]!, DataType.String, "The message"),
            isWarning,
            span
        );
    }

    private static ReinitStatement Reinit(CallArguments arguments, TypingScope scope)
    {
        TypedExpression[] slots = arguments.Exactly("reinit", "x", "expr");
        if (
            slots[0] is not ComponentReference { Last.Variability: Variability.Continuous } state
            || state.Type.Element != PrimitiveType.Real
        )
        {
            throw new EqSimException(
                SemanticCodes.InvalidTarget,
                "The first argument of 'reinit' must be a continuous Real variable.",
                slots[0].Span,
                "Name a state."
            );
        }

        return scope.InWhen
            ? new ReinitStatement(state, TypeRules.Coerce(slots[1], state.Type, "The new value"), arguments.Span)
            : throw ClauseTyper.Misplaced(
                "'reinit' can stand only in a when-clause.",
                arguments.Span,
                "Say when it should happen."
            );
    }

    private GraphStatement Graph(string name, CallSyntax call, TypingScope scope)
    {
        ClauseTyper.CheckConnectionPlace(scope, call.Span);
        GraphOperator kind =
            name == "Connections.branch" ? GraphOperator.Branch
            : name == "Connections.root" ? GraphOperator.Root
            : name == "Connections.uniqueRoot" ? GraphOperator.UniqueRoot
            : GraphOperator.PotentialRoot;
        List<ExpressionSyntax> arguments =
        [
            .. call.Arguments,
            .. call.NamedArguments.Select(argument => argument.Value),
        ];
        if (
            arguments.Count < (kind == GraphOperator.Branch ? 2 : 1)
            || arguments.Count > (kind == GraphOperator.Root ? 1 : 2)
        )
        {
            throw new EqSimException(
                SemanticCodes.InvalidCall,
                $"'{name}' is given the wrong number of arguments.",
                call.Span,
                "A branch has two ends, and a root one."
            );
        }

        TypedExpression? second =
            arguments.Count < 2 ? null
            : kind == GraphOperator.Branch ? typer.References.Connector(arguments[1], scope)
            : kind == GraphOperator.UniqueRoot
                ? typer.Expressions.Type(arguments[1], scope, DataType.String, "The message")
            : VariabilityRules.RequireParameter(
                typer.Expressions.Type(arguments[1], scope, DataType.Real, "The priority"),
                "The priority"
            );
        return new GraphStatement(kind, typer.References.Connector(arguments[0], scope), second, call.Span);
    }
}
