using System.Globalization;
using Antlr4.Runtime;
using Antlr4.Runtime.Tree;
using EqSim.Equations;
using EqSim.Language.Syntax;
using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Language.Parsing;

/// <summary>Turns the parse trees of expressions and names into syntax trees.</summary>
internal sealed class ExpressionBuilder(SourceFile file)
{
    // A chain of operators, branches or iterators is flat in the text, but becomes a tree as deep as it is long, and
    // the walks over that recurse.
    public const int LongestChains = 150_000;
    private const int MostParts = 200;

    private int depth;

    public static EqSimException ChainTooLong(SourceSpan span) =>
        new(
            SyntaxCodes.NestedTooDeeply,
            FormattableString.Invariant($"This chains more than {LongestChains:N0} operators or branches."),
            span,
            "Use an array, with sum() or a subscript."
        );

    /// <summary>Counts the links of a chain as levels around what is built until the result is disposed.</summary>
    public Levels Enter(int links, ParserRuleContext rule)
    {
        depth += links;
        return depth <= LongestChains ? new Levels(this, links) : throw ChainTooLong(rule.SpanIn(file));
    }

    public ExpressionSyntax Expression(ExpressionContext rule)
    {
        if (rule.ChildCount == 1)
        {
            return Operation(rule.children[0]);
        }

        using Levels levels = Enter(rule.ChildCount / 4, rule);
        ExpressionSyntax[] parts = Expressions(rule.expression());
        ExpressionSyntax result = parts[^1];
        for (int index = parts.Length - 3; index >= 0; index -= 2)
        {
            result = new IfExpressionSyntax(
                parts[index],
                parts[index + 1],
                result,
                index == 0 ? rule.SpanIn(file) : Between(parts[index].Span.Start, rule)
            );
        }

        return result;
    }

    public ExpressionSyntax? Optional(ExpressionContext? rule) => rule is null ? null : Expression(rule);

    public ExpressionSyntax[] Expressions(ExpressionContext[] rules) => Array.ConvertAll(rules, Expression);

    /// <summary>Any rule from simpleExpression down to primary.</summary>
    public ExpressionSyntax Operation(IParseTree tree)
    {
        var rule = (ParserRuleContext)tree;
        while (rule is not PrimaryContext && rule.ChildCount == 1)
        {
            rule = (ParserRuleContext)rule.children[0];
        }

        return rule switch
        {
            PrimaryContext primary => Primary(primary),
            SimpleExpressionContext => new RangeSyntax(
                Operation(rule.children[0]),
                rule.ChildCount == 5 ? Operation(rule.children[2]) : null,
                Operation(rule.children[rule.ChildCount - 1]),
                rule.SpanIn(file)
            ),
            RelationContext when rule.Start.Type == Not => new UnarySyntax(
                UnarySign.Not,
                Chain(rule, 1),
                rule.SpanIn(file)
            ),
            _ => Chain(rule, 0),
        };
    }

    public string Name(IdentifierContext rule) => Escapes.CanonicalName(TextOf(rule.Start));

    public NameSyntax Name(NameContext rule) => new(Parts(rule), IsGlobal: false, rule.SpanIn(file));

    public NameSyntax Name(TypeSpecifierContext rule) =>
        new(Parts((NameContext)rule.children[rule.ChildCount - 1]), rule.Start.Type == Dot, rule.SpanIn(file));

    public string String(IToken literal) => Escapes.StringValue(TextOf(literal));

    public ReferenceSyntax Reference(ComponentReferenceContext rule)
    {
        bool isGlobal = rule.Start.Type == Dot;
        var parts = new ReferencePart[CountParts(rule)];
        for (int i = 0; i < parts.Length; i++)
        {
            var part = (ReferencePartContext)rule.children[(2 * i) + (isGlobal ? 1 : 0)];
            parts[i] = new ReferencePart(
                Name((IdentifierContext)part.children[0]),
                part.ChildCount == 1 ? [] : Subscripts((ArraySubscriptsContext)part.children[1])
            );
        }

        return new ReferenceSyntax(parts, isGlobal, rule.SpanIn(file));
    }

    public ExpressionSyntax[] Subscripts(ArraySubscriptsContext? rule) =>
        rule is null
            ? []
            : Array.ConvertAll(Few(rule.subscript(), "dimensions"), subscript =>
                Optional(subscript.expression()) ?? new ColonSyntax(subscript.SpanIn(file))
            );

    public IteratorSyntax[] Iterators(ForIndicesContext rule) =>
        Array.ConvertAll(Few(rule.forIndex(), "iterators"), index => new IteratorSyntax(
            Name(index.identifier()),
            Optional(index.expression()),
            index.SpanIn(file)
        ));

    public TupleSyntax Tuple(OutputListContext rule)
    {
        List<ExpressionSyntax?> elements = rule.ChildCount == 2 ? [] : [null];
        foreach (IParseTree child in rule.children)
        {
            if (child is ExpressionContext element)
            {
                elements[^1] = Expression(element);
            }
            else if (((ITerminalNode)child).Symbol.Type == Comma)
            {
                elements.Add(null);
            }
        }

        return new TupleSyntax(elements, rule.SpanIn(file));
    }

    /// <summary>A call, or a reduction.</summary>
    public ExpressionSyntax Call(ReferenceSyntax function, CallArgumentsContext rule)
    {
        SourceSpan span = Between(function.Span.Start, rule);
        (List<ExpressionSyntax> positional, List<NamedArgumentSyntax> named) = Arguments(rule);
        if (rule.forIndices() is not { } iterators)
        {
            return new CallSyntax(function, positional, named, span);
        }

        return positional is [not PartialApplicationSyntax and var body]
            ? new ComprehensionSyntax(function, body, Iterators(iterators), span)
            : throw new EqSimException(
                SyntaxCodes.MalformedArguments,
                "Only a plain expression can be followed by 'for'.",
                span,
                "Write, for instance, sum(x[i] for i in 1:n)."
            );
    }

    private static BinarySign SignOf(IParseTree symbol) =>
        ((ITerminalNode)symbol).Symbol.Type switch
        {
            Plus => BinarySign.Add,
            Minus => BinarySign.Subtract,
            Times => BinarySign.Multiply,
            Divide => BinarySign.Divide,
            Power => BinarySign.Power,
            DotPlus => BinarySign.ElementwiseAdd,
            DotMinus => BinarySign.ElementwiseSubtract,
            DotTimes => BinarySign.ElementwiseMultiply,
            DotDivide => BinarySign.ElementwiseDivide,
            DotPower => BinarySign.ElementwisePower,
            Less => BinarySign.Less,
            LessOrEqual => BinarySign.LessOrEqual,
            Greater => BinarySign.Greater,
            GreaterOrEqual => BinarySign.GreaterOrEqual,
            Equal => BinarySign.Equal,
            NotEqual => BinarySign.NotEqual,
            And => BinarySign.And,
            _ => BinarySign.Or,
        };

    /// <summary>Operands joined from the left, the first of which may have a sign.</summary>
    private ExpressionSyntax Chain(ParserRuleContext rule, int first)
    {
        IList<IParseTree> parts = rule.children;
        using Levels levels = Enter(parts.Count / 2, rule);
        IToken? sign = (parts[first] as ITerminalNode)?.Symbol;
        int index = sign is null ? first : first + 1;
        int start = (sign ?? ((ParserRuleContext)parts[index]).Start).StartIndex;
        ExpressionSyntax result = Operation(parts[index]);
        if (sign is not null)
        {
            result = new UnarySyntax(
                sign.Type is Minus or DotMinus ? UnarySign.Minus : UnarySign.Plus,
                result,
                Between(start, parts[index])
            );
        }

        for (index += 2; index < parts.Count; index += 2)
        {
            result = new BinarySyntax(
                SignOf(parts[index - 1]),
                result,
                Operation(parts[index]),
                Between(start, parts[index])
            );
        }

        return result;
    }

    private ExpressionSyntax Primary(PrimaryContext rule)
    {
        SourceSpan span = rule.SpanIn(file);
        IToken first = rule.Start;
        switch (first.Type)
        {
            case UnsignedInteger or UnsignedReal:
                return
                    double.TryParse(span.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                    && double.IsFinite(value)
                    ? new NumberSyntax(value, first.Type == UnsignedInteger, span)
                    : throw new EqSimException(
                        SyntaxCodes.NumberOutOfRange,
                        "This number is too large.",
                        span,
                        "The greatest Real is about 1.8e308."
                    );
            case StringLiteral:
                return new StringSyntax(String(first), span);
            case True or False:
                return new BooleanSyntax(first.Type == True, span);
            case End:
                return new EndSyntax(span);
            case Der or Initial or Pure:
                return Call(
                    new ReferenceSyntax(
                        [new ReferencePart(TextOf(first).ToString(), [])],
                        IsGlobal: false,
                        first.SpanIn(file)
                    ),
                    rule.callArguments()
                );
            case LeftParenthesis:
                TupleSyntax tuple = Tuple(rule.outputList());
                return tuple.Elements is [{ } only] ? only : tuple;
            case LeftBracket:
                return new MatrixSyntax(
                    Array.ConvertAll(rule.expressionList(), row => Expressions(row.expression())),
                    span
                );
            case LeftBrace:
                ExpressionSyntax[] elements = Expressions(rule.expression());
                return rule.forIndices() is { } iterators
                    ? new ComprehensionSyntax(null, elements[0], Iterators(iterators), span)
                    : new ArraySyntax(elements, span);
            default:
                ReferenceSyntax reference = Reference((ComponentReferenceContext)rule.children[0]);
                return rule.ChildCount == 1 ? reference : Call(reference, (CallArgumentsContext)rule.children[1]);
        }
    }

    private (List<ExpressionSyntax> Positional, List<NamedArgumentSyntax> Named) Arguments(CallArgumentsContext rule)
    {
        List<ExpressionSyntax> positional = [];
        List<NamedArgumentSyntax> named = [];
        foreach (CallArgumentContext argument in rule.callArgument())
        {
            ExpressionSyntax value = Optional(argument.expression())
                ?? PartialApplication(argument.partialApplication());
            if (argument.identifier() is { } name)
            {
                named.Add(new NamedArgumentSyntax(Name(name), value, argument.SpanIn(file)));
            }
            else if (named.Count == 0)
            {
                positional.Add(value);
            }
            else
            {
                throw new EqSimException(
                    SyntaxCodes.MalformedArguments,
                    "An argument without a name cannot follow one with a name.",
                    argument.SpanIn(file),
                    "Name this one too, or move it to the front."
                );
            }
        }

        return (positional, named);
    }

    private PartialApplicationSyntax PartialApplication(PartialApplicationContext rule)
    {
        (List<ExpressionSyntax> positional, List<NamedArgumentSyntax> named) = Arguments(rule.callArguments());
        return positional.Count == 0 && rule.callArguments().forIndices() is null
            ? new PartialApplicationSyntax(Name(rule.typeSpecifier()), named, rule.SpanIn(file))
            : throw new EqSimException(
                SyntaxCodes.MalformedArguments,
                "The arguments after 'function' must be given by name.",
                rule.SpanIn(file),
                "Write function f(a = 1)."
            );
    }

    // Names are most of a text, so their children are taken by position, which spares a search and a list for each.
    private string[] Parts(NameContext rule)
    {
        string[] parts = new string[CountParts(rule)];
        for (int i = 0; i < parts.Length; i++)
        {
            parts[i] = Name((IdentifierContext)rule.children[2 * i]);
        }

        return parts;
    }

    private int CountParts(ParserRuleContext dotted)
    {
        int count = (dotted.ChildCount + 1) / 2;
        return count <= MostParts ? count : Few(dotted.GetRuleContexts<ParserRuleContext>(), "parts").Length;
    }

    private T[] Few<T>(T[] parts, string what)
        where T : ParserRuleContext =>
        parts.Length <= MostParts
            ? parts
            : throw new EqSimException(
                SyntaxCodes.NestedTooDeeply,
                $"This has more than {MostParts} {what}.",
                parts[MostParts].SpanIn(file),
                "Use fewer."
            );

    private ReadOnlySpan<char> TextOf(IToken token) =>
        file.Text.AsSpan(token.StartIndex, token.StopIndex + 1 - token.StartIndex);

    private SourceSpan Between(int start, IParseTree last) =>
        new(file, start, ((ParserRuleContext)last).Stop.StopIndex + 1 - start);

    public readonly struct Levels(ExpressionBuilder builder, int count) : IDisposable
    {
        public void Dispose() => builder.depth -= count;
    }
}
