using Antlr4.Runtime;
using Antlr4.Runtime.Misc;
using EqSim.Equations;
using EqSim.Language.Generated;
using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Language.Parsing;

/// <summary>
/// Puts the parser's first failure into a modeller's words, by trying the commonest mistakes in turn.
/// </summary>
internal sealed class SyntaxErrorExplainer(ModelicaParser parser, SourceFile file, RecognitionException error)
{
    private const int LongestQuote = 30;

    private readonly IToken found = error.OffendingToken;

    // After looking ahead in vain, the parser knows only what could have come at the place that it looked from.
    private readonly IntervalSet expected =
        error is NoViableAltException lookAhead && lookAhead.StartToken != error.OffendingToken
            ? new IntervalSet()
            : error.GetExpectedTokens();

    private IToken Previous => TokenAt(-1);

    private bool ExpectsExpression => expected.Contains(UnsignedInteger);

    public Diagnostic Explain() =>
        RunawayString()
        ?? WrongEqualsSign()
        ?? WrongEnd()
        ?? KeywordAsName()
        ?? MisplacedOperand()
        ?? MisplacedPart()
        ?? UnclosedBracket()
        ?? MissingSemicolon()
        ?? InGeneralTerms();

    private Diagnostic InGeneralTerms() =>
        Unexpected(
            Expectation() is { } wanted
                ? $"Expected {wanted} here, not {Describe(found)}."
                : $"{Capitalised(found)} does not belong here.",
            "Look for a missing operator, comma, bracket or semicolon just before it."
        );

    // A forgotten quote turns code into a string, and the next string's words into code.
    private Diagnostic? RunawayString() =>
        Previous.Type == StringLiteral
        && Previous.StopIndex + 1 == found.StartIndex
        && Previous.SpanIn(file).Text.Contains("\n")
        && found.Type is Identifier or StringLiteral
            ? At(
                Previous,
                SyntaxCodes.Unterminated,
                "This string seems to lack its closing quote.",
                "Close it with \", and write a quote inside it as \\\"."
            )
            : null;

    private Diagnostic? WrongEqualsSign()
    {
        (string Message, string Hint)? text = found.Type switch
        {
            Assign when parser.Context is EquationListContext => (
                "An equation is written with =, not :=.",
                "Use =, or move the assignment to an algorithm section."
            ),
            EqualsSign when parser.Context is SimpleStatementContext or TupleAssignmentContext or StatementContext => (
                "An assignment is written with :=, not =.",
                "Use :=, or move the equation to an equation section."
            ),
            EqualsSign
                when expected.Contains(Then) || (expected.Contains(Loop) && parser.Context is WhileStatementContext) =>
                ("A comparison is written with ==, not =.", "Use ==, <= or >=."),
            EqualsSign when expected.Contains(Loop) => (
                "A for loop's range follows 'in', not =.",
                "Write: for i in 1:n loop"
            ),
            _ => null,
        };
        return text is (string message, string hint) ? At(found, SyntaxCodes.WrongEqualsSign, message, hint) : null;
    }

    private Diagnostic? WrongEnd()
    {
        if (Previous.Type != End && !expected.Contains(End))
        {
            return null;
        }

        for (var rule = parser.Context; rule is not null; rule = rule.Parent as ParserRuleContext)
        {
            string? word = rule switch
            {
                IfEquationContext or IfStatementContext => "if",
                WhenEquationContext or WhenStatementContext => "when",
                ForEquationContext or ForStatementContext => "for",
                WhileStatementContext => "while",
                ClassDefinitionContext definition => definition.identifier()?.SpanIn(file).Text,
                _ => null,
            };
            if (word is null)
            {
                continue;
            }

            bool isUnclosed =
                Previous.Type == End
                || found.Type == TokenConstants.EOF
                || (rule is not ClassDefinitionContext && found.Type is Annotation or Equation or Algorithm);
            string hint =
                rule is IfEquationContext or IfStatementContext && Previous.Type == End
                    ? "Every 'if' needs its own 'end if;', and 'else if' opens another: a further branch is 'elseif'."
                    : $"Close it with 'end {word};'.";
            return isUnclosed
                ? At(
                    found.Type == TokenConstants.EOF ? Previous : found,
                    SyntaxCodes.MismatchedEnd,
                    $"Expected 'end {word};' here, for what starts on line {LineOf(rule.Start)}.",
                    hint
                )
                : null;
        }

        return null;
    }

    private Diagnostic? KeywordAsName()
    {
        static bool FollowsName(int type) =>
            type is Semicolon or EqualsSign or Assign or Comma or RightParenthesis or Dot or Times or Divide or Power;

        bool isName =
            Keywords.IsReserved(found.Type)
            && (
                FollowsName(TokenAt(1).Type)
                || (parser.Context is IdentifierContext && LineOf(found) == LineOf(Previous) && !IsPrefix(found.Type))
            );
        IToken? keyword =
            isName ? found
            : Keywords.IsReserved(Previous.Type) && found.Type is EqualsSign or Assign or Dot ? Previous
            : null;
        return keyword is null
            ? null
            : At(
                keyword,
                SyntaxCodes.KeywordAsName,
                $"{Capitalised(keyword)} is a reserved word, and cannot be a name.",
                "Choose another name."
            );
    }

    private Diagnostic? MisplacedOperand() =>
        found.Type switch
        {
            Plus or Minus when ExpectsExpression => Unexpected(
                "A sign cannot follow another operator.",
                "Put the signed operand in parentheses: a*(-b), x^(-1)."
            ),
            If or Not when ExpectsExpression => Unexpected(
                $"{Capitalised(found)} cannot follow an operator.",
                "Put the whole operand in parentheses."
            ),
            Times when Previous.Type == Times => Unexpected("There is no ** operator.", "A power is written x^2."),
            Power or DotPower when !ExpectsExpression => Unexpected(
                "Powers cannot be chained.",
                "Write (a^b)^c or a^(b^c)."
            ),
            >= Less
            and <= NotEqual
                when !ExpectsExpression
                    && parser.Context is EquationBranchContext or StatementBranchContext or ExpressionContext =>
                Unexpected("Comparisons cannot be chained.", "Write a < b and b < c."),
            RightBrace when Previous.Type == LeftBrace => Unexpected(
                "An array constructor needs at least one element.",
                "An empty array is fill(0.0, 0)."
            ),
            _ when expected.Contains(Else) && parser.Context is ExpressionContext => Unexpected(
                $"Expected 'else' here, not {Describe(found)}.",
                "An if-expression needs a value for every case, and has no 'end if'."
            ),
            _ => null,
        };

    private Diagnostic? MisplacedPart()
    {
        bool atDeclaration =
            parser.Context is LongSpecifierContext
            || Inside<ComponentClauseContext>() && !Inside<ComponentDeclarationContext>()
            || parser.Context is IdentifierContext;
        if (IsPrefix(found.Type) && IsPrefix(Previous.Type))
        {
            return Unexpected(
                $"{Capitalised(found)} cannot follow {Describe(Previous)}.",
                "The order is: redeclare, final, inner, outer, replaceable, flow or stream, discrete or parameter or constant, input or output."
            );
        }

        if (
            atDeclaration
                && Inside<ElementListContext>(before: typeof(LongSpecifierContext))
                && found.Type is EqualsSign or Assign or LeftParenthesis
            || (parser.Context is LongSpecifierContext && found.Type is Der or Connect or When or For or If)
        )
        {
            return Unexpected(
                "An equation or statement stands among the declarations.",
                "Start its section with the word 'equation' or 'algorithm'."
            );
        }

        bool afterSection = parser.Context is LongSpecifierContext && IsPrefix(found.Type);
        bool twoNames =
            found.Type == Identifier
            && Previous.Type == Identifier
            && LineOf(found) == LineOf(Previous)
            && StartsLine(NameStart());
        return afterSection || (twoNames && parser.Context is EquationListContext or SimpleStatementContext)
            ? Unexpected(
                "A declaration stands among the equations or statements.",
                "Move it above the word 'equation' or 'algorithm'."
            )
            : null;
    }

    private Diagnostic? UnclosedBracket()
    {
        int closing = Array.Find([RightParenthesis, RightBracket, RightBrace], expected.Contains);
        if (closing == 0 || ExpectsExpression)
        {
            return null;
        }

        // Each opening bracket is numbered just before its partner.
        IToken? opening = parser.Context.GetToken(closing - 1, 0)?.Symbol;
        return
            opening is not null
            && (
                found.Type is Semicolon or TokenConstants.EOF or RightParenthesis or RightBracket or RightBrace
                || Keywords.IsReserved(found.Type)
            )
            ? At(
                opening,
                SyntaxCodes.UnclosedBracket,
                $"This {Describe(opening)} is not closed before {Describe(found)} on line {LineOf(found)}.",
                $"Add the missing {NameOf(closing)}."
            )
            : null;
    }

    private Diagnostic? MissingSemicolon() =>
        expected.Contains(Semicolon)
        && (found.Type == TokenConstants.EOF || Keywords.IsReserved(found.Type) || StartsLine(0))
            ? new Diagnostic(
                SyntaxCodes.MissingSemicolon,
                $"A semicolon is missing after {Describe(Previous)}.",
                file.Locate(Previous.StopIndex + 1, 1),
                "Every declaration, equation, statement and class ends with ;."
            )
            : null;

    private string? Expectation() =>
        parser.Context is StoredDefinitionContext ? "a class, such as 'model Name'"
        : ExpectsExpression ? "an expression"
        : expected.Contains(Identifier) ? "a name"
        : expected.Count is >= 1 and <= 4
            ? string.Join(" or ", expected.ToList().Where(type => type != Deferred).Select(NameOf))
        : null;

    private static string NameOf(int type) =>
        type == TokenConstants.EOF ? "the end of the text"
        : type == StringLiteral ? "a string"
        : DefaultVocabulary.GetDisplayName(type);

    private static bool IsPrefix(int type) =>
        type
            is Redeclare
                or Final
                or Inner
                or Outer
                or Replaceable
                or Flow
                or StreamKeyword
                or Discrete
                or Parameter
                or Constant
                or Input
                or OutputKeyword;

    private bool Inside<T>(Type? before = null)
    {
        RuleContext? rule = parser.Context;
        while (rule is not (null or T) && rule.GetType() != before)
        {
            rule = rule.Parent;
        }

        return rule is T;
    }

    /// <summary>The offset of the first token of the dotted name that precedes the token found.</summary>
    private int NameStart()
    {
        int offset = -1;
        while (TokenAt(offset - 1).Type == Dot)
        {
            offset -= 2;
        }

        return offset;
    }

    private bool StartsLine(int offset) => LineOf(TokenAt(offset)) > file.Locate(TokenAt(offset - 1).StopIndex, 0).Line;

    private IToken TokenAt(int offset)
    {
        ITokenStream tokens = parser.TokenStream;
        int index = Math.Max(0, found.TokenIndex + offset);
        return index <= tokens.Index ? tokens.Get(index) : tokens.LT(index - tokens.Index + 1);
    }

    private int LineOf(IToken token) => file.Locate(token.StartIndex, 0).Line;

    private string Describe(IToken token)
    {
        string text = token.SpanIn(file).Text;
        return token.Type switch
        {
            TokenConstants.EOF => "the end of the text",
            StringLiteral => "the string",
            Deferred => "the annotation",
            _ => text.Length > LongestQuote ? $"'{text.Substring(0, LongestQuote)}…'" : $"'{text}'",
        };
    }

    private string Capitalised(IToken token)
    {
        string text = Describe(token);
        return text[0] == 't' ? "T" + text.Substring(1) : text;
    }

    private Diagnostic Unexpected(string message, string hint) => At(found, SyntaxCodes.UnexpectedToken, message, hint);

    private Diagnostic At(IToken token, int code, string message, string hint) =>
        new(code, message, token.SpanIn(file).Locate(), hint);
}
