using System.Globalization;
using EqSim.Equations;
using EqSim.Language.Syntax;
using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Language.Parsing;

/// <summary>Reads expressions and names.</summary>
internal sealed class ExpressionParser(TokenCursor tokens)
{
    // From simpleExpression down to primary.
    private const int RulesOfOperators = 8;

    private enum Level
    {
        None,
        Disjunction,
        Conjunction,
        Relation,
        Sum,
        Product,
        Exponentiation,
        Operand,
    }

    public ExpressionSyntax Expression()
    {
        tokens.Enter(1);
        ExpressionSyntax result = tokens.Type == If ? Conditional() : SimpleExpression();
        tokens.Leave(1);
        return result;
    }

    public ExpressionSyntax SimpleExpression()
    {
        tokens.Enter(RulesOfOperators);
        int start = tokens.Start;
        ExpressionSyntax result = Operation(Level.Disjunction);
        if (tokens.Accept(Colon))
        {
            ExpressionSyntax second = Operation(Level.Disjunction);
            result = tokens.Accept(Colon)
                ? new RangeSyntax(result, second, Operation(Level.Disjunction), tokens.From(start))
                : new RangeSyntax(result, null, second, tokens.From(start));
        }

        tokens.Leave(RulesOfOperators);
        return result;
    }

    /// <summary>One or more, with commas between them.</summary>
    public ExpressionSyntax[] Expressions() => ExpressionsAfter(Expression());

    public NameSyntax Name() => Name(tokens.Start, isGlobal: false);

    public NameSyntax TypeName() => Name(tokens.Start, tokens.Accept(Dot));

    public ReferenceSyntax Reference()
    {
        int start = tokens.Start;
        bool isGlobal = tokens.Accept(Dot);
        ReferencePart first = Part();
        if (tokens.Type != Dot)
        {
            return new ReferenceSyntax(new[] { first }, isGlobal, tokens.From(start));
        }

        List<ReferencePart> parts = [first];
        while (tokens.Accept(Dot))
        {
            int startOfPart = tokens.Start;
            parts.Add(Part());
            tokens.KeepFew(parts.Count, startOfPart, "parts");
        }

        return new ReferenceSyntax(parts.ToArray(), isGlobal, tokens.From(start));
    }

    /// <summary>Empty unless a bracket comes next.</summary>
    public ExpressionSyntax[] Subscripts()
    {
        if (!tokens.Accept(LeftBracket))
        {
            return [];
        }

        tokens.Enter(2);
        List<ExpressionSyntax> subscripts = [];
        do
        {
            int start = tokens.Start;
            subscripts.Add(tokens.Accept(Colon) ? new ColonSyntax(tokens.From(start)) : Expression());
            tokens.KeepFew(subscripts.Count, start, "dimensions");
        } while (tokens.Accept(Comma));
        tokens.Expect(RightBracket);
        tokens.Leave(2);
        return [.. subscripts];
    }

    public IteratorSyntax[] Iterators()
    {
        List<IteratorSyntax> iterators = [];
        do
        {
            int start = tokens.Start;
            string name = tokens.ExpectName();
            ExpressionSyntax? range = tokens.Accept(In) ? Expression() : null;
            iterators.Add(new IteratorSyntax(name, range, tokens.From(start)));
            tokens.KeepFew(iterators.Count, start, "iterators");
        } while (tokens.Accept(Comma));
        return [.. iterators];
    }

    public TupleSyntax Tuple()
    {
        int start = tokens.Expect(LeftParenthesis).Start;
        tokens.Enter(1);
        List<ExpressionSyntax?> elements = [];
        if (tokens.Type != RightParenthesis)
        {
            do
            {
                elements.Add(tokens.Type is Comma or RightParenthesis ? null : Expression());
            } while (tokens.Accept(Comma));
        }

        tokens.Expect(RightParenthesis);
        tokens.Leave(1);
        return new TupleSyntax(elements, tokens.From(start));
    }

    /// <summary>The arguments of a call, or of a reduction.</summary>
    public ExpressionSyntax Call(ReferenceSyntax function)
    {
        List<ExpressionSyntax> positional = [];
        List<NamedArgumentSyntax> named = [];
        IteratorSyntax[]? iterators = Arguments(positional, named);
        SourceSpan span = tokens.From(function.Span.Start);
        if (iterators is not null && positional is [not PartialApplicationSyntax and var body])
        {
            return new ComprehensionSyntax(function, body, iterators, span);
        }

        if (iterators is not null)
        {
            tokens.Refuse(
                SyntaxCodes.MalformedArguments,
                "Only a plain expression can be followed by 'for'.",
                span,
                "Write, for instance, sum(x[i] for i in 1:n)."
            );
        }

        return new CallSyntax(function, positional, named, span);
    }

    private static (Level Level, BinarySign Sign) OperatorOf(int type) =>
        type switch
        {
            Or => (Level.Disjunction, BinarySign.Or),
            And => (Level.Conjunction, BinarySign.And),
            Less => (Level.Relation, BinarySign.Less),
            LessOrEqual => (Level.Relation, BinarySign.LessOrEqual),
            Greater => (Level.Relation, BinarySign.Greater),
            GreaterOrEqual => (Level.Relation, BinarySign.GreaterOrEqual),
            Equal => (Level.Relation, BinarySign.Equal),
            NotEqual => (Level.Relation, BinarySign.NotEqual),
            Plus => (Level.Sum, BinarySign.Add),
            Minus => (Level.Sum, BinarySign.Subtract),
            DotPlus => (Level.Sum, BinarySign.ElementwiseAdd),
            DotMinus => (Level.Sum, BinarySign.ElementwiseSubtract),
            Times => (Level.Product, BinarySign.Multiply),
            Divide => (Level.Product, BinarySign.Divide),
            DotTimes => (Level.Product, BinarySign.ElementwiseMultiply),
            DotDivide => (Level.Product, BinarySign.ElementwiseDivide),
            Power => (Level.Exponentiation, BinarySign.Power),
            DotPower => (Level.Exponentiation, BinarySign.ElementwisePower),
            _ => (Level.None, default),
        };

    private ExpressionSyntax Conditional()
    {
        int start = tokens.Take().Start;
        int beside = tokens.BeginChain();
        List<ExpressionSyntax> parts = [];
        do
        {
            parts.Add(Expression());
            tokens.Expect(Then);
            parts.Add(Expression());
            tokens.CheckLinks(parts.Count / 2);
        } while (tokens.Accept(Elseif));
        tokens.Expect(Else);
        ExpressionSyntax result = Expression();
        tokens.EndChain(beside, parts.Count / 2, start);
        for (int index = parts.Count - 2; index >= 0; index -= 2)
        {
            SourceSpan span = tokens.From(index == 0 ? start : parts[index].Span.Start);
            result = new IfExpressionSyntax(parts[index], parts[index + 1], result, span);
        }

        return result;
    }

    // 'not' applies to a whole relation.
    private ExpressionSyntax Operation(Level level)
    {
        if (level == Level.Operand)
        {
            return Primary();
        }

        int start = tokens.Start;
        return level == Level.Relation && tokens.Accept(Not)
            ? new UnarySyntax(UnarySign.Not, Chain(level), tokens.From(start))
            : Chain(level);
    }

    /// <summary>Operands joined from the left. A relation and a power have two at most.</summary>
    private ExpressionSyntax Chain(Level level)
    {
        int start = tokens.Start;
        int beside = tokens.BeginChain();
        int links = 0;
        ExpressionSyntax result;
        if (level == Level.Sum && tokens.Type is Plus or Minus or DotPlus or DotMinus)
        {
            UnarySign sign = tokens.Take().Type is Minus or DotMinus ? UnarySign.Minus : UnarySign.Plus;
            result = new UnarySyntax(sign, Operation(level + 1), tokens.From(start));
            links++;
        }
        else
        {
            result = Operation(level + 1);
        }

        while (OperatorOf(tokens.Type) is var found && found.Level == level)
        {
            tokens.CheckLinks(++links);
            tokens.Take();
            result = new BinarySyntax(found.Sign, result, Operation(level + 1), tokens.From(start));
            if (level is Level.Relation or Level.Exponentiation)
            {
                break;
            }
        }

        tokens.EndChain(beside, links, start);
        return result;
    }

    private ExpressionSyntax Primary()
    {
        int start = tokens.Start;
        switch (tokens.Type)
        {
            case UnsignedInteger or UnsignedReal:
                return Number(tokens.Take());
            case StringLiteral:
                return new StringSyntax(tokens.ExpectString(), tokens.From(start));
            case True or False:
                return new BooleanSyntax(tokens.Take().Type == True, tokens.From(start));
            case End:
                return new EndSyntax(tokens.Take().In(tokens.File));
            case Der or Initial or Pure:
                SourceSpan keyword = tokens.Take().In(tokens.File);
                return Call(new ReferenceSyntax([new ReferencePart(keyword.Text, [])], IsGlobal: false, keyword));
            case LeftParenthesis:
                TupleSyntax tuple = Tuple();
                return tuple.Elements is [{ } only] ? only : tuple;
            case LeftBracket:
                return Matrix();
            case LeftBrace:
                return Braces();
            default:
                ReferenceSyntax reference = Reference();
                return tokens.Type == LeftParenthesis ? Call(reference) : reference;
        }
    }

    private NumberSyntax Number(Token literal)
    {
        SourceSpan span = literal.In(tokens.File);
        if (
            !double.TryParse(span.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            || !double.IsFinite(value)
        )
        {
            tokens.Refuse(
                SyntaxCodes.NumberOutOfRange,
                "This number is too large.",
                span,
                "The greatest Real is about 1.8e308."
            );
        }

        return new NumberSyntax(value, literal.Type == UnsignedInteger, span);
    }

    private MatrixSyntax Matrix()
    {
        int start = tokens.Take().Start;
        List<ExpressionSyntax[]> rows = [];
        do
        {
            rows.Add(Expressions());
        } while (tokens.Accept(Semicolon));
        tokens.Expect(RightBracket);
        return new MatrixSyntax(rows.ToArray(), tokens.From(start));
    }

    private ExpressionSyntax Braces()
    {
        int start = tokens.Take().Start;
        ExpressionSyntax first = Expression();
        if (tokens.Accept(For))
        {
            IteratorSyntax[] iterators = Iterators();
            tokens.Expect(RightBrace);
            return new ComprehensionSyntax(null, first, iterators, tokens.From(start));
        }

        ExpressionSyntax[] elements = ExpressionsAfter(first);
        tokens.Expect(RightBrace);
        return new ArraySyntax(elements, tokens.From(start));
    }

    private ExpressionSyntax[] ExpressionsAfter(ExpressionSyntax first)
    {
        List<ExpressionSyntax> all = [first];
        while (tokens.Accept(Comma))
        {
            all.Add(Expression());
        }

        return [.. all];
    }

    private ReferencePart Part() => new(tokens.ExpectName(), Subscripts());

    private NameSyntax Name(int start, bool isGlobal)
    {
        string first = tokens.ExpectName();
        if (tokens.Type != Dot)
        {
            return new NameSyntax(new[] { first }, isGlobal, tokens.From(start));
        }

        List<string> parts = [first];
        while (tokens.Accept(Dot))
        {
            int startOfPart = tokens.Start;
            parts.Add(tokens.ExpectName());
            tokens.KeepFew(parts.Count, startOfPart, "parts");
        }

        return new NameSyntax(parts.ToArray(), isGlobal, tokens.From(start));
    }

    /// <summary>Gives the iterators that follow a single argument, if any do.</summary>
    private IteratorSyntax[]? Arguments(List<ExpressionSyntax> positional, List<NamedArgumentSyntax> named)
    {
        tokens.Expect(LeftParenthesis);
        if (tokens.Accept(RightParenthesis))
        {
            return null;
        }

        tokens.Enter(2);
        Argument(positional, named);
        IteratorSyntax[]? iterators = tokens.Accept(For) ? Iterators() : null;
        while (iterators is null && tokens.Accept(Comma))
        {
            Argument(positional, named);
        }

        tokens.Expect(RightParenthesis);
        tokens.Leave(2);
        return iterators;
    }

    private void Argument(List<ExpressionSyntax> positional, List<NamedArgumentSyntax> named)
    {
        int start = tokens.Start;
        string? name = null;
        if (tokens.NextType == EqualsSign && TokenCursor.IsIdentifier(tokens.Type))
        {
            name = tokens.ExpectName();
            tokens.Take();
        }

        ExpressionSyntax value = tokens.Type == Function ? PartialApplication() : Expression();
        if (name is not null)
        {
            named.Add(new NamedArgumentSyntax(name, value, tokens.From(start)));
            return;
        }

        positional.Add(value);
        if (named.Count > 0)
        {
            tokens.Refuse(
                SyntaxCodes.MalformedArguments,
                "An argument without a name cannot follow one with a name.",
                tokens.From(start),
                "Name this one too, or move it to the front."
            );
        }
    }

    private PartialApplicationSyntax PartialApplication()
    {
        int start = tokens.Take().Start;
        NameSyntax function = TypeName();
        List<ExpressionSyntax> positional = [];
        List<NamedArgumentSyntax> named = [];
        if (Arguments(positional, named) is not null || positional.Count > 0)
        {
            tokens.Refuse(
                SyntaxCodes.MalformedArguments,
                "The arguments after 'function' must be given by name.",
                tokens.From(start),
                "Write function f(a = 1)."
            );
        }

        return new PartialApplicationSyntax(function, named, tokens.From(start));
    }
}
