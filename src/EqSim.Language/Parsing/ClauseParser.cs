using EqSim.Equations;
using EqSim.Language.Syntax;
using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Language.Parsing;

/// <summary>Reads equations and statements.</summary>
internal sealed class ClauseParser(TokenCursor tokens, ExpressionParser expressions, DeclarationParser declarations)
{
    // The list, the clause and its kind.
    private const int RulesOfClause = 3;

    /// <summary>As many as come next, each with its semicolon.</summary>
    public List<ClauseSyntax> Clauses(bool areStatements)
    {
        tokens.Enter(RulesOfClause);
        List<ClauseSyntax> clauses = [];
        while (!IsAtEndOfList())
        {
            clauses.Add(Clause(areStatements));
            declarations.SkipDescription();
            tokens.Expect(Semicolon);
        }

        tokens.Leave(RulesOfClause);
        return clauses;
    }

    // The words 'end' and 'initial' can also start an expression.
    private bool IsAtEndOfList() =>
        tokens.Type switch
        {
            End => tokens.NextType is If or For or When or While || TokenCursor.IsIdentifier(tokens.NextType),
            Initial => tokens.NextType != LeftParenthesis,
            Else or Elseif or Elsewhen or Public or Protected or Equation or Algorithm or External or Annotation =>
                true,
            _ => false,
        };

    private ClauseSyntax Clause(bool isStatement) =>
        tokens.Type switch
        {
            If => IfClause(isStatement),
            Dynamic when !isStatement && tokens.NextType == If => IfClause(isStatement),
            When => WhenClause(isStatement),
            For => ForClause(isStatement),
            Create or Remove or Send when TokenCursor.IsIdentifier(tokens.NextType) => Extension(),
            Connect when !isStatement => declarations.Connection(),
            _ when !isStatement => SimpleEquation(),
            While => WhileClause(),
            Break => new BreakSyntax(tokens.Take().In(tokens.File)),
            Return => new ReturnSyntax(tokens.Take().In(tokens.File)),
            LeftParenthesis => TupleAssignment(),
            _ => SimpleStatement(),
        };

    private IfSyntax IfClause(bool isStatement)
    {
        int start = tokens.Start;
        bool isDynamic = tokens.Accept(Dynamic);
        BranchSyntax[] branches = Branches(Elseif, isStatement);
        List<ClauseSyntax> otherwise = tokens.Accept(Else) ? Clauses(isStatement) : [];
        return new IfSyntax(branches, otherwise, Closed(If, start)) { IsDynamic = isDynamic };
    }

    private WhenSyntax WhenClause(bool isStatement)
    {
        int start = tokens.Start;
        return new WhenSyntax(Branches(Elsewhen, isStatement), Closed(When, start));
    }

    private ForSyntax ForClause(bool isStatement)
    {
        int start = tokens.Take().Start;
        IteratorSyntax[] iterators = expressions.Iterators();
        tokens.Expect(Loop);
        return new ForSyntax(iterators, Clauses(isStatement), Closed(For, start));
    }

    private WhileSyntax WhileClause()
    {
        int start = tokens.Take().Start;
        ExpressionSyntax condition = expressions.Expression();
        tokens.Expect(Loop);
        return new WhileSyntax(condition, Clauses(areStatements: true), Closed(While, start));
    }

    private BranchSyntax[] Branches(int separator, bool areStatements)
    {
        tokens.Take();
        int start = tokens.Start;
        int beside = tokens.BeginChain();
        List<BranchSyntax> branches = [];
        do
        {
            ExpressionSyntax condition = expressions.Expression();
            tokens.Expect(Then);
            branches.Add(new BranchSyntax(condition, Clauses(areStatements)));
            tokens.CheckLinks(branches.Count);
        } while (tokens.Accept(separator));
        tokens.EndChain(beside, branches.Count, start);
        return [.. branches];
    }

    private SourceSpan Closed(int keyword, int start)
    {
        tokens.Expect(End);
        tokens.Expect(keyword);
        return tokens.From(start);
    }

    private ClauseSyntax Extension()
    {
        Token keyword = tokens.Take();
        ReferenceSyntax target = expressions.Reference();
        if (keyword.Type == Create)
        {
            return new CreateSyntax(target, declarations.OptionalClassModification(), tokens.From(keyword.Start));
        }

        if (keyword.Type == Remove)
        {
            return new RemoveSyntax(target, tokens.From(keyword.Start));
        }

        tokens.Expect(LeftParenthesis);
        ExpressionSyntax value = expressions.Expression();
        tokens.Expect(RightParenthesis);
        ExpressionSyntax? delay = tokens.Accept(After) ? expressions.Expression() : null;
        return new SendSyntax(target, value, delay, tokens.From(keyword.Start));
    }

    private ClauseSyntax SimpleEquation()
    {
        int start = tokens.Start;
        ExpressionSyntax left = expressions.SimpleExpression();
        return tokens.Accept(EqualsSign)
            ? new EqualitySyntax(left, expressions.Expression(), tokens.From(start))
            : CallClause(left, tokens.From(start));
    }

    private ClauseSyntax SimpleStatement()
    {
        int start = tokens.Start;
        ReferenceSyntax reference = expressions.Reference();
        return tokens.Accept(Assign)
            ? new AssignmentSyntax(reference, expressions.Expression(), tokens.From(start))
            : CallClause(expressions.Call(reference), tokens.From(start));
    }

    private AssignmentSyntax TupleAssignment()
    {
        TupleSyntax targets = expressions.Tuple();
        tokens.Expect(Assign);
        return new AssignmentSyntax(
            targets,
            expressions.Call(expressions.Reference()),
            tokens.From(targets.Span.Start)
        );
    }

    private ClauseSyntax CallClause(ExpressionSyntax expression, SourceSpan span)
    {
        if (
            expression is CallSyntax call
            && call.Span == span
            && call.Function.Parts[0].Name is not ("der" or "initial" or "pure")
        )
        {
            return new CallClauseSyntax(call, span);
        }

        if (expression is BinarySyntax { Sign: BinarySign.Equal })
        {
            tokens.Refuse(
                SyntaxCodes.WrongEqualsSign,
                "An equation is written with =, not ==.",
                span,
                "== only compares."
            );
        }
        else
        {
            tokens.Refuse(
                SyntaxCodes.UnexpectedToken,
                "An expression cannot stand alone.",
                span,
                "An equation needs two sides, joined by =."
            );
        }

        return new EqualitySyntax(expression, expression, span);
    }
}
