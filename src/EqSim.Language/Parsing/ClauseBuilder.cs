using Antlr4.Runtime;
using Antlr4.Runtime.Tree;
using EqSim.Equations;
using EqSim.Language.Syntax;
using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Language.Parsing;

/// <summary>Turns the parse trees of equations and statements into syntax trees.</summary>
internal sealed class ClauseBuilder(
    SourceFile file,
    ExpressionBuilder expressions,
    Func<ClassModificationContext?, ModificationSyntax?> modification
)
{
    /// <summary>An equationList or a statementList.</summary>
    public List<ClauseSyntax> Clauses(ParserRuleContext? list)
    {
        List<ClauseSyntax> clauses = [];
        for (int index = 0; index < list?.ChildCount; index += 2)
        {
            clauses.Add(Item(list.children[index]));
        }

        return clauses;
    }

    /// <summary>An equation or a statement.</summary>
    public ClauseSyntax Item(IParseTree rule) => (rule as Built<ClauseSyntax>)?.Syntax ?? Clause(rule.GetChild(0));

    public ConnectSyntax Connect(ConnectEquationContext rule) =>
        new(
            expressions.Reference(rule.componentReference(0)),
            expressions.Reference(rule.componentReference(1)),
            rule.SpanIn(file)
        );

    private ClauseSyntax Clause(IParseTree tree)
    {
        if (tree is ITerminalNode { Symbol: var keyword })
        {
            return keyword.Type == Break
                ? new BreakSyntax(keyword.SpanIn(file))
                : new ReturnSyntax(keyword.SpanIn(file));
        }

        SourceSpan span = ((ParserRuleContext)tree).SpanIn(file);
        return tree switch
        {
            SimpleEquationContext rule => SimpleEquation(rule, span),
            ConnectEquationContext rule => Connect(rule),
            IfEquationContext rule => new IfSyntax(Branches(rule.equationBranch()), Clauses(rule.equationList()), span)
            {
                IsDynamic = rule.Start.Type == Dynamic,
            },
            WhenEquationContext rule => new WhenSyntax(Branches(rule.equationBranch()), span),
            ForEquationContext rule => new ForSyntax(
                expressions.Iterators(rule.forIndices()),
                Clauses(rule.equationList()),
                span
            ),
            SimpleStatementContext rule when rule.expression() is { } value => new AssignmentSyntax(
                expressions.Reference(rule.componentReference()),
                expressions.Expression(value),
                span
            ),
            SimpleStatementContext rule => CallClause(
                expressions.Call(expressions.Reference(rule.componentReference()), rule.callArguments()),
                span
            ),
            TupleAssignmentContext rule => new AssignmentSyntax(
                expressions.Tuple(rule.outputList()),
                expressions.Call(expressions.Reference(rule.componentReference()), rule.callArguments()),
                span
            ),
            IfStatementContext rule => new IfSyntax(
                Branches(rule.statementBranch()),
                Clauses(rule.statementList()),
                span
            ),
            WhenStatementContext rule => new WhenSyntax(Branches(rule.statementBranch()), span),
            ForStatementContext rule => new ForSyntax(
                expressions.Iterators(rule.forIndices()),
                Clauses(rule.statementList()),
                span
            ),
            WhileStatementContext rule => new WhileSyntax(
                expressions.Expression(rule.expression()),
                Clauses(rule.statementList()),
                span
            ),
            CreateClauseContext rule => new CreateSyntax(
                expressions.Reference(rule.componentReference()),
                modification(rule.classModification()),
                span
            ),
            RemoveClauseContext rule => new RemoveSyntax(expressions.Reference(rule.componentReference()), span),
            SendClauseContext rule => new SendSyntax(
                expressions.Reference(rule.componentReference()),
                expressions.Expression(rule.expression(0)),
                expressions.Optional(rule.expression(1)),
                span
            ),
            _ => throw new InvalidOperationException(
                $"The grammar has a clause that is not built: {tree.GetType().Name}."
            ),
        };
    }

    private ClauseSyntax SimpleEquation(SimpleEquationContext rule, SourceSpan span)
    {
        ExpressionSyntax left = expressions.Operation(rule.simpleExpression());
        return rule.expression() is { } right
            ? new EqualitySyntax(left, expressions.Expression(right), span)
            : CallClause(left, span);
    }

    private static CallClauseSyntax CallClause(ExpressionSyntax expression, SourceSpan span) =>
        expression switch
        {
            CallSyntax call
                when call.Span == span && call.Function.Parts[0].Name is not ("der" or "initial" or "pure") =>
                new CallClauseSyntax(call, span),
            BinarySyntax { Sign: BinarySign.Equal } => throw new EqSimException(
                SyntaxCodes.WrongEqualsSign,
                "An equation is written with =, not ==.",
                span,
                "== only compares."
            ),
            _ => throw new EqSimException(
                SyntaxCodes.UnexpectedToken,
                "An expression cannot stand alone.",
                span,
                "An equation needs two sides, joined by =."
            ),
        };

    private BranchSyntax[] Branches(ParserRuleContext[] rules)
    {
        using ExpressionBuilder.Levels levels = expressions.Enter(rules.Length, rules[0]);
        return Array.ConvertAll(rules, rule => new BranchSyntax(
            expressions.Expression((ExpressionContext)rule.children[0]),
            Clauses((ParserRuleContext)rule.children[2])
        ));
    }
}
