using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Clocks;
using EqSim.Language.Syntax;

namespace EqSim.Language.Typing;

internal sealed record ClockExpression(
    ClockOperation Operation,
    IReadOnlyList<TypedExpression> Arguments,
    DataType Type,
    SourceSpan Span
) : ModelOperation(ModelOperator.Clocked, Arguments, Type, Span);

/// <summary>A transition; or, without a target, the mark of an initial state.</summary>
/// <param name="Settings">Of a transition: its condition, immediate, reset, synchronize and priority.</param>
internal sealed record TransitionStatement(
    ComponentReference From,
    ComponentReference? To,
    IReadOnlyList<TypedExpression> Settings,
    SourceSpan Span
) : TypedStatement(Span);

/// <summary>The operators of clocks and state machines (chapters 16 and 17).</summary>
internal static class ClockTyper
{
    private static readonly DataType Clock = new(PrimitiveType.Clock);

    public static bool Knows(string name) =>
        name
            is "Clock"
                or "previous"
                or "hold"
                or "subSample"
                or "superSample"
                or "shiftSample"
                or "backSample"
                or "noClock"
                or "interval"
                or "firstTick"
                or "activeState"
                or "ticksInState"
                or "timeInState";

    public static bool IsTransition(string name) => name is "transition" or "initialState";

    /// <summary>Tells the sample of section 16.5.1 from that of section 3.7.5.</summary>
    public static bool IsClockedSample(CallArguments arguments) =>
        arguments.Positional.Count + arguments.Named.Count == 1
        || arguments
            .Positional.Concat(arguments.Named.Select(named => named.Value))
            .Any(argument => argument.Type.Element == PrimitiveType.Clock);

    public static TypedExpression Type(string name, CallArguments arguments)
    {
        SourceSpan span = arguments.Span;
        TypedExpression?[] slots;
        switch (name)
        {
            case "Clock":
                return Constructor(arguments);
            case "sample":
                slots = arguments.Fill(name, 1, "u", arguments.Named is [("c", _)] ? "c" : "clock");
                return OnValue(
                    ClockOperation.Sample,
                    NoClock(slots[0]!, name),
                    slots[1] is { } clock ? [TypeRules.Coerce(clock, Clock, "The clock")] : []
                );
            case "previous" or "hold":
                TypedExpression held = NoClock(arguments.Exactly(name, "u")[0], name);
                return VariabilityRules.Of(held) <= Variability.Parameter
                    ? held
                    : OnValue(
                        name == "hold" ? ClockOperation.Hold : ClockOperation.Previous,
                        Component(held, $"The argument of '{name}'")
                    );
            case "subSample" or "superSample":
                slots = arguments.Fill(name, 1, "u", "factor");
                return OnValue(
                    name == "subSample" ? ClockOperation.SubSample : ClockOperation.SuperSample,
                    slots[0]!,
                    Setting(slots[1], 0, "The factor")
                );
            case "shiftSample" or "backSample":
                bool isBack = name == "backSample";
                slots = arguments.Fill(name, 2, "u", isBack ? "backCounter" : "shiftCounter", "resolution");
                return OnValue(
                    isBack ? ClockOperation.BackSample : ClockOperation.ShiftSample,
                    isBack && slots[0]!.Type != Clock
                        ? Component(slots[0]!, "The first argument of 'backSample'")
                        : slots[0]!,
                    Setting(slots[1], 0, "The counter"),
                    Setting(slots[2], 1, "The resolution")
                );
            case "noClock":
                return OnValue(ClockOperation.NoClock, NoClock(arguments.Exactly(name, "u")[0], name));
            case "interval":
                return new ClockExpression(
                    ClockOperation.Interval,
                    [.. arguments.Fill(name, 0, "u").OfType<TypedExpression>()],
                    DataType.Real,
                    span
                );
            case "firstTick":
                return new ClockExpression(
                    ClockOperation.FirstTick,
                    [.. arguments.Fill(name, 0, "u").OfType<TypedExpression>()],
                    DataType.Boolean,
                    span
                );
            case "activeState":
                return new ClockExpression(
                    ClockOperation.ActiveState,
                    [State(arguments.Exactly(name, "state")[0])],
                    DataType.Boolean,
                    span
                );
            case "ticksInState":
                return new ClockExpression(
                    ClockOperation.TicksInState,
                    arguments.Exactly(name),
                    DataType.Integer,
                    span
                );
            default:
                return new ClockExpression(ClockOperation.TimeInState, arguments.Exactly(name), DataType.Real, span);
        }

        ClockExpression OnValue(ClockOperation operation, TypedExpression value, params TypedExpression[] others) =>
            (value.Type.Element.Scalar is not null || value.Type.Element is RecordType)
            && (value.Type.Element != PrimitiveType.Clock || value.Type.Rank == 0)
                ? new ClockExpression(operation, [value, .. others], value.Type, span)
                : throw TypeRules.Mismatch(value, "a variable or one clock", $"The first argument of '{name}'");

        TypedExpression Setting(TypedExpression? given, int fallback, string what) =>
            Parameter(given, Build.Integer(fallback, span), what);
    }

    public static TransitionStatement Transition(string name, CallArguments arguments, TypingScope scope)
    {
        SourceSpan span = arguments.Span;
        if (!scope.InPlainEquations)
        {
            throw new EqSimException(
                SemanticCodes.Misplaced,
                $"'{name}' cannot stand in a when-clause, an algorithm or an initial section.",
                span,
                "Move it to a plain equation section."
            );
        }

        if (name == "initialState")
        {
            return new TransitionStatement(State(arguments.Exactly(name, "state")[0]), null, [], span);
        }

        TypedExpression?[] slots = arguments.Fill(
            name,
            3,
            "from",
            "to",
            "condition",
            "immediate",
            "reset",
            "synchronize",
            "priority"
        );
        return new TransitionStatement(
            State(slots[0]!),
            State(slots[1]!),
            [
                TypeRules.Coerce(slots[2]!, DataType.Boolean, "The condition"),
                Parameter(slots[3], Build.Boolean(true, span), "'immediate'"),
                Parameter(slots[4], Build.Boolean(true, span), "'reset'"),
                Parameter(slots[5], Build.Boolean(false, span), "'synchronize'"),
                Parameter(slots[6], Build.Integer(1, span), "The priority"),
            ],
            span
        );
    }

    /// <summary>
    /// Section 16.6. Its body holds general equations, so the rules of other when-clauses do not apply.
    /// </summary>
    public static WhenStatement When(
        WhenSyntax syntax,
        TypedExpression clock,
        TypingScope scope,
        ClauseTyper clauses
    ) =>
        syntax.Branches.Count == 1 && !scope.InAlgorithm
            ? new WhenStatement(
                [
                    new WhenBranch(
                        TypeRules.Coerce(clock, Clock, "The clock"),
                        clauses.Type(syntax.Branches[0].Body, scope with { InClockedWhen = true })
                    ),
                ],
                syntax.Span
            )
            : throw new EqSimException(
                SemanticCodes.Misplaced,
                "A clocked when-clause cannot have an elsewhen, or stand in an algorithm.",
                syntax.Span,
                "Write one when-equation for each clock. An algorithm takes the clock of its variables."
            );

    /// <summary>Section 16.3.</summary>
    private static ClockExpression Constructor(CallArguments arguments)
    {
        const string Name = "Clock";
        SourceSpan span = arguments.Span;
        TypedExpression?[] slots;
        switch (
            arguments.Positional.Count > 0
                ? arguments.Positional[0].Type.Element.Scalar
                : arguments.Named.Select(named => KindOf(named.Name)).FirstOrDefault()
        )
        {
            case null when arguments.Positional.Count + arguments.Named.Count == 0:
                return Make(ClockOperation.InferredClock);
            case ScalarType.Integer:
                slots = arguments.Fill(Name, 1, "intervalCounter", "resolution");
                return Make(
                    ClockOperation.RationalClock,
                    Interval(slots[0]!, DataType.Integer),
                    Parameter(slots[1], Build.Integer(1, span), "The resolution")
                );
            case ScalarType.Boolean:
                slots = arguments.Fill(Name, 1, "condition", "startInterval");
                return Make(
                    ClockOperation.EventClock,
                    TypeRules.Coerce(slots[0]!, DataType.Boolean, "The condition"),
                    Parameter(slots[1], new NumberLiteral(0, DataType.Real, span), "The first interval")
                );
            case ScalarType.Clock:
                slots = arguments.Fill(Name, 2, "c", "solverMethod");
                return Make(
                    ClockOperation.SolverClock,
                    TypeRules.Coerce(slots[0]!, Clock, "The clock"),
                    Parameter(slots[1], new StringLiteral("", span), "The method")
                );
            default:
                return Make(ClockOperation.RealClock, Interval(arguments.Exactly(Name, "interval")[0], DataType.Real));
        }

        ClockExpression Make(ClockOperation operation, params TypedExpression[] values) =>
            new(operation, values, Clock, span);

        static ScalarType? KindOf(string input) =>
            input switch
            {
                "intervalCounter" or "resolution" => ScalarType.Integer,
                "condition" or "startInterval" => ScalarType.Boolean,
                "c" or "solverMethod" => ScalarType.Clock,
                _ => ScalarType.Real,
            };

        static TypedExpression Interval(TypedExpression value, DataType type) =>
            TypeRules.Coerce(
                VariabilityRules.Of(value) <= Variability.Parameter
                    ? value
                    : Component(value, "An interval that varies"),
                type,
                "The interval"
            );
    }

    private static TypedExpression Parameter(TypedExpression? given, TypedExpression fallback, string what) =>
        given is null
            ? fallback
            : VariabilityRules.RequireParameter(TypeRules.Coerce(given, fallback.Type, what), what);

    private static TypedExpression NoClock(TypedExpression value, string name) =>
        value.Type.Element != PrimitiveType.Clock
            ? value
            : throw TypeRules.Mismatch(value, "a value", $"The first argument of '{name}'");

    /// <summary>Section 16.2.3: only a variable has a start value, to stand in before the first tick.</summary>
    private static ComponentReference Component(TypedExpression value, string what) =>
        value is ComponentReference reference
        && TreeWalker.Children(reference).All(subscript => VariabilityRules.Of(subscript) <= Variability.Parameter)
            ? reference
            : throw new EqSimException(
                SemanticCodes.InvalidCall,
                $"{what} must be a variable, with subscripts that do not vary.",
                value.Span,
                "Declare a variable for the expression."
            );

    private static ComponentReference State(TypedExpression value) =>
        value is ComponentReference { Type: { Rank: 0, Element: Classes.OpaqueType } } reference
            ? reference
            : throw TypeRules.Mismatch(value, "one block", "A state");
}
