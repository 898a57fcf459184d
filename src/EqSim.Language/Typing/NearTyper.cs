using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Syntax;

namespace EqSim.Language.Typing;

/// <summary>The range <c>near(points, centre, distance)</c>: the members whose points are that close.</summary>
/// <param name="Population">The points, up to the step that is the population.</param>
/// <param name="Point">That of the member which the iterator stands for.</param>
/// <param name="Positions">The range over all members.</param>
internal sealed record NearRange(
    ComponentReference Population,
    TypedExpression Positions,
    ComponentReference Point,
    TypedExpression Centre,
    TypedExpression Distance,
    SourceSpan Span
) : ModelOperation(ModelOperator.Near, [Positions, Point, Centre, Distance], Positions.Type, Span);

/// <summary>Types <c>near</c>, and checks what stands in a loop over it.</summary>
internal sealed class NearTyper(Typer typer, TypingScope scope)
{
    public const string Name = "near";

    public static EqSimException NoRange(SourceSpan span) =>
        Unsupported(
            "'near' can only be the range of a for-equation, or of sum, product, min or max.",
            span,
            "Write, for instance, 'sum(1 for other in near(discs.s, disc.s, reach))'."
        );

    /// <summary>Which members are near changes during the run, so a loop over them can only act.</summary>
    public static void CheckBody(IReadOnlyList<TypedStatement> body)
    {
        foreach (TypedStatement statement in TreeWalker.Descendants(body))
        {
            string? what = statement switch
            {
                EquationStatement or CallStatement { Targets.Count: > 0 } => "An equation",
                ConnectStatement or GraphStatement => "A connection",
                IfStatement { Condition: ModelOperation { Operator: ModelOperator.Switch } } => "'dynamic if'",
                WhenStatement trigger when trigger.Branches.Any(branch => IsInitialOrClock(branch.Condition)) =>
                    "'when initial()' or a clock",
                _ => null,
            };
            if (what is not null)
            {
                throw Unsupported(
                    $"{what} cannot stand in a loop over 'near'.",
                    statement.Span,
                    "Such a loop can assert, reinit, create, remove and send. For a value, use a sum over 'near'."
                );
            }
        }
    }

    /// <returns>The iterator, its range, and the member that its name means.</returns>
    public (Local Iterator, NearRange Range, ComponentReference Member) Type(string iteratorName, CallSyntax call)
    {
        if (scope.InFunction || scope.InInitialSection || scope.InClockedWhen)
        {
            throw Unsupported(
                "'near' cannot be used in a function, an initial section or a clocked when-clause.",
                call.Span,
                "Give the result a variable of its own, in an equation section."
            );
        }

        TypedExpression[] arguments = typer
            .Calls.ArgumentsOf(call, scope)
            .Exactly(Name, "points", "centre", "distance");
        ComponentReference points = Points(arguments[0]);
        var iterator = new Local(iteratorName, DataType.Integer);
        ReferenceStep[] steps = [.. points.Steps];
        int open = Array.FindIndex(steps, step => step.Rank > 0);
        ComponentReference population = ComponentReference.To([.. steps.Take(open + 1)], points.Span);
        steps[open] = steps[open] with { Subscripts = [new LocalExpression(iterator, points.Span)] };
        var range = new NearRange(
            population,
            Build.OneTo(Build.Size(population, 1)),
            ComponentReference.To(steps, points.Span),
            BuiltinTyper.Require(arguments[1], PrimitiveType.Real, Name, points.Type.Rank - 1),
            BuiltinTyper.Require(arguments[2], PrimitiveType.Real, Name, 0),
            call.Span
        );
        return (iterator, range, ComponentReference.To([.. steps.Take(open + 1)], points.Span));
    }

    private static ComponentReference Points(TypedExpression argument) =>
        argument is ComponentReference { Type: { IsNumeric: true, Rank: 1 or 2 } } points
        && points.Steps.First(step => step.Rank > 0)
            is { Component: { IsPopulation: true, IsInbox: false }, Subscripts: [] or [null] }
            ? points
            : throw new EqSimException(
                SemanticCodes.TypeMismatch,
                "The first argument of 'near' must name a number or a vector in all members of a population.",
                argument.Span,
                "For 'dynamic Disc discs[:]' with a position 's', write 'discs.s'."
            );

    private static bool IsInitialOrClock(TypedExpression condition) =>
        condition.Type.Element == PrimitiveType.Clock
        || TreeWalker.Descendants(condition).Any(part => part is ModelOperation { Operator: ModelOperator.Initial });

    private static EqSimException Unsupported(string message, SourceSpan span, string hint) =>
        new(SemanticCodes.UnsupportedExtension, message, span, hint);
}
