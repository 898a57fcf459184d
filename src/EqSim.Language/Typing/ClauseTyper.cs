using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Syntax;

namespace EqSim.Language.Typing;

/// <summary>Types equations and statements, and checks that each may stand where it does (chapters 8 and 11).</summary>
internal sealed class ClauseTyper(Typer typer)
{
    private readonly CallClauseTyper calls = new(typer);

    /// <summary>Whether a clause itself is one that builds the connection graph.</summary>
    public static bool IsConnection(ClauseSyntax clause) =>
        clause is ConnectSyntax
        || (clause is CallClauseSyntax call && CallClauseTyper.IsGraphOperator(call.Call.Function.ToString()));

    /// <summary>The local or the component that a target is part of.</summary>
    public static TypedExpression RootOf(TypedExpression target) =>
        target switch
        {
            IndexExpression index => RootOf(index.Operand),
            FieldExpression field => RootOf(field.Operand),
            _ => target,
        };

    public List<TypedStatement> Type(IEnumerable<ClauseSyntax> clauses, TypingScope scope) =>
        [.. clauses.SelectMany(clause => Type(clause, scope))];

    public static EqSimException Misplaced(string message, SourceSpan span, string hint) =>
        new(SemanticCodes.Misplaced, message, span, hint);

    public static void CheckConnectionPlace(TypingScope scope, SourceSpan span)
    {
        if (!scope.InPlainEquations)
        {
            throw Misplaced(
                "A connection cannot stand in a when-clause, an algorithm or an initial section.",
                span,
                "Move it to a plain equation section. The extension 'dynamic if' makes and breaks connections during the run."
            );
        }
    }

    private IEnumerable<TypedStatement> Type(ClauseSyntax clause, TypingScope scope) =>
        clause switch
        {
            EqualitySyntax { Left: TupleSyntax targets } equality =>
            [
                MultipleResults(targets, equality.Right, scope, clause.Span),
            ],
            AssignmentSyntax { Target: TupleSyntax targets } assignment =>
            [
                MultipleResults(targets, assignment.Value, scope, clause.Span),
            ],
            EqualitySyntax equality => [Equality(equality, scope)],
            AssignmentSyntax assignment => [Assignment(assignment, scope)],
            ConnectSyntax connect => [Connect(connect, scope)],
            CallClauseSyntax call => calls.Type(call.Call, scope),
            IfSyntax { IsDynamic: true } when scope.InWhen || scope.InAlgorithm || scope.InInitialSection =>
                throw Misplaced(
                    "'dynamic if' cannot stand in a when-clause, an algorithm or an initial section.",
                    clause.Span,
                    "Use a plain if here."
                ),
            IfSyntax choice => If(choice, 0, scope),
            ForSyntax loop => For(loop, 0, scope with { InLoop = true }),
            WhenSyntax trigger => [When(trigger, scope)],
            WhileSyntax loop =>
            [
                new WhileStatement(
                    Condition(loop.Condition, scope),
                    Type(loop.Body, scope with { InLoop = true }),
                    clause.Span
                ),
            ],
            BreakSyntax => scope.InLoop
                ? [new BreakStatement(clause.Span)]
                : throw Misplaced("'break' can stand only in a loop.", clause.Span, "Remove it."),
            ReturnSyntax => scope.InFunction
                ? [new ReturnStatement(clause.Span)]
                : throw Misplaced("'return' can stand only in a function.", clause.Span, "Use an if-statement."),
            CreateSyntax create => [new PopulationTyper(typer, scope).Create(create)],
            RemoveSyntax remove => [new PopulationTyper(typer, scope).Remove(remove)],
            _ => [new Messages.MessageTyper(typer, scope).Send((SendSyntax)clause)],
        };

    private TypedExpression Condition(ExpressionSyntax syntax, TypingScope scope) =>
        typer.Expressions.Type(syntax, scope, DataType.Boolean, "The condition");

    private EquationStatement Equality(EqualitySyntax syntax, TypingScope scope)
    {
        TypedExpression left = typer.Expressions.Type(syntax.Left, scope);
        TypedExpression right = typer.Expressions.Type(syntax.Right, scope);
        if (scope.InWhen && left is not ComponentReference)
        {
            throw Misplaced(
                "In a when-clause, the left side of an equation must be a variable.",
                left.Span,
                "Solve the equation for the variable that it sets."
            );
        }

        if (
            scope.InWhen
            && left
                is ComponentReference
                {
                    Steps: [{ Component.Class.Kind: ClassKind.Model or ClassKind.Block } holder, ..],
                    Type.Element.Scalar: ScalarType.Real
                }
        )
        {
            throw Misplaced(
                $"A when-equation cannot set a Real inside '{holder.Component.Name}'.",
                left.Span,
                "Move the when-equation into that component, or set a variable here and bind or connect it."
            );
        }

        bool setsInteger = left is ComponentReference && left.Type.Element == PrimitiveType.Integer;
        if (
            scope.InWhen
            || (
                setsInteger
                && right.Type.Element == PrimitiveType.Real
                && VariabilityRules.Of(right) <= Variability.Parameter
            )
        )
        {
            return new EquationStatement(left, TypeRules.Coerce(right, left.Type, "The right side"), syntax.Span);
        }

        IReadOnlyList<TypedExpression> sides = TypeRules.Unify([left, right], "The two sides of the equation").Values;
        return new EquationStatement(sides[0], sides[1], syntax.Span);
    }

    private AssignStatement Assignment(AssignmentSyntax syntax, TypingScope scope)
    {
        TypedExpression target = Target(syntax.Target, scope);
        return new AssignStatement(
            target,
            typer.Expressions.Type(syntax.Value, scope, target.Type, "The value assigned"),
            syntax.Span
        );
    }

    private TypedExpression Target(ExpressionSyntax syntax, TypingScope scope)
    {
        TypedExpression target = typer.Expressions.Type(syntax, scope);
        bool isAssignable = RootOf(target) switch
        {
            LocalExpression local => scope.Iterator(local.Local.Name) != local.Local,
            ComponentReference reference => reference.Last.Variability
                >= (scope.InInitialSection ? Variability.Parameter : Variability.Discrete),
            _ => false,
        };
        return isAssignable
            ? target
            : throw new EqSimException(
                SemanticCodes.InvalidTarget,
                $"'{syntax.Span.Text}' cannot be assigned.",
                syntax.Span,
                "Only variables can; not constants, parameters, iterators or expressions."
            );
    }

    private CallStatement MultipleResults(TupleSyntax tuple, ExpressionSyntax value, TypingScope scope, SourceSpan span)
    {
        if (
            value is not CallSyntax syntax
            || typer.Calls.Type(syntax, scope)
                is not CallExpression { Function.Type.Element: FunctionType function } call
        )
        {
            throw Misplaced(
                "A list in parentheses needs a function call on the other side.",
                value.Span,
                "Write one equation for each element."
            );
        }

        if (tuple.Elements.Count > function.Outputs.Count)
        {
            throw new EqSimException(
                SemanticCodes.InvalidCall,
                $"'{syntax.Function}' has {function.Outputs.Count} output(s), but {tuple.Elements.Count} are asked for.",
                tuple.Span,
                "Shorten the list."
            );
        }

        return new CallStatement(
            [.. tuple.Elements.Select((element, i) => element is null ? null : Receiver(element, function.Outputs[i]))],
            call,
            span
        );

        TypedExpression Receiver(ExpressionSyntax element, Field output)
        {
            TypedExpression target =
                scope.InAlgorithm || scope.InWhen ? Target(element, scope) : typer.Expressions.Type(element, scope);
            if (!TypeRules.IsAssignable(output.Type, target.Type))
            {
                throw TypeRules.Mismatch(target, output.Type.ToString(), $"What receives '{output.Name}'");
            }

            return ReferenceEquals(TypeRules.InFieldOrder(target, output.Type.Element), target)
                ? target
                : throw new EqSimException(
                    SemanticCodes.UnsupportedConstruct,
                    "Receiving a record whose fields are in another order is not supported yet.",
                    target.Span,
                    "Declare the receiver with the output's class."
                );
        }
    }

    private ConnectStatement Connect(ConnectSyntax syntax, TypingScope scope)
    {
        CheckConnectionPlace(scope, syntax.Span);
        return new ConnectStatement(End(syntax.Left), End(syntax.Right), syntax.Span);

        ComponentReference End(ReferenceSyntax name)
        {
            ComponentReference reference = typer.References.Connector(name, scope);
            IReadOnlyList<ReferenceStep> steps = reference.Steps;
            bool isConnector = reference.Last.IsConnector || reference.Last.IsPort;
            if (!isConnector || (steps.Count > 2 && !steps[1].Component.IsInConnector))
            {
                throw new EqSimException(
                    SemanticCodes.InvalidConnection,
                    isConnector
                        ? $"'{name}' lies too deep to be connected from here."
                        : $"'{name}' is not a connector.",
                    name.Span,
                    "Connect a connector of this class, or of one of its own components."
                );
            }

            foreach (TypedExpression subscript in TreeWalker.Children(reference))
            {
                VariabilityRules.RequireParameter(subscript, "A subscript in a connection", perConfiguration: true);
            }

            return reference;
        }
    }

    private List<TypedStatement> If(IfSyntax syntax, int branch, TypingScope scope)
    {
        if (branch == syntax.Branches.Count)
        {
            return Type(syntax.Else, scope);
        }

        TypedExpression condition = Condition(syntax.Branches[branch].Condition, scope);
        condition = syntax.IsDynamic
            ? new ModelOperation(ModelOperator.Switch, [condition], condition.Type, condition.Span)
            : condition;
        return
        [
            new IfStatement(
                condition,
                Type(syntax.Branches[branch].Body, scope),
                If(syntax, branch + 1, scope),
                syntax.Span
            ),
        ];
    }

    private List<TypedStatement> For(ForSyntax syntax, int level, TypingScope scope)
    {
        if (level == syntax.Iterators.Count)
        {
            return Type(syntax.Body, scope);
        }

        var (iterator, range) = typer.Iterators.Type(
            syntax.Iterators[level],
            SyntaxWalker.Expressions(syntax.Body, syntax.Iterators[level].Name),
            scope
        );
        range = scope.InAlgorithm
            ? range
            : VariabilityRules.RequireParameter(range, "The range of a for-equation", perConfiguration: true);
        List<TypedStatement> body = For(syntax, level + 1, scope.With(iterator));
        if (range is NearRange)
        {
            NearTyper.CheckBody(scope.InAlgorithm ? throw NearTyper.NoRange(range.Span) : body);
        }

        IEnumerable<Local> measured = syntax.Iterators[level].Range is null
            ? TreeWalker.Descendants(range).OfType<LocalExpression>().Select(array => array.Local)
            : [];
        if (
            TreeWalker
                .Targets(body)
                .OfType<LocalExpression>()
                .FirstOrDefault(target => measured.Contains(target.Local)) is
            { } resized
        )
        {
            throw new EqSimException(
                SemanticCodes.InvalidTarget,
                $"'{resized.Local.Name}' gives this loop its range, so it cannot be assigned as a whole.",
                resized.Span,
                "Write the range out."
            );
        }

        return [new ForStatement(iterator, range, body, syntax.Span)];
    }

    private WhenStatement When(WhenSyntax syntax, TypingScope scope)
    {
        if (scope.InWhen || scope.InClockedWhen || scope.InFunction || scope.InInitialSection)
        {
            throw Misplaced(
                "A when-clause cannot stand in another, in a function or in an initial section.",
                syntax.Span,
                "Use an if-clause here."
            );
        }

        if (
            typer.Expressions.Type(syntax.Branches[0].Condition, scope) is
            { Type.Element.Scalar: ScalarType.Clock } clock
        )
        {
            return ClockTyper.When(syntax, clock, scope, this);
        }

        return new WhenStatement(
            [
                .. syntax.Branches.Select(branch => new WhenBranch(
                    Trigger(branch.Condition),
                    Type(branch.Body, scope with { InWhen = true })
                )),
            ],
            syntax.Span
        );

        TypedExpression Trigger(ExpressionSyntax condition)
        {
            TypedExpression typed = typer.Expressions.Type(condition, scope);
            return TypeRules.Coerce(typed, DataType.Boolean.WithRank(Math.Min(1, typed.Type.Rank)), "The condition");
        }
    }
}
