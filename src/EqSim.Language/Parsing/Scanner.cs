using Antlr4.Runtime;
using EqSim.Equations;
using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Language.Parsing;

/// <summary>
/// Splits text into the grammar's tokens. Most of a library is documentation and graphics, which this steps over
/// at memory speed; a generated lexer would take every character through its automaton.
/// </summary>
internal class Scanner(SourceSpan range, bool defersAnnotations) : ITokenSource
{
    private readonly string text = range.File!.Text;
    private readonly int end = range.Start + range.Length;
    private int position = range.Start;
    private bool followsAnnotationKeyword;
    private bool followsChange;

    public int Line => 0;

    public int Column => 0;

    public ICharStream? InputStream => null;

    public string SourceName => range.File!.Path;

    public ITokenFactory TokenFactory { get; set; } = CommonTokenFactory.Default;

    public virtual IToken NextToken()
    {
        Token token = Next();
        return new CommonToken(token.Type) { StartIndex = token.Start, StopIndex = token.End - 1 };
    }

    public Token Next()
    {
        SkipSpaceAndComments();
        if (followsChange)
        {
            SkipConversionRules();
        }

        int start = position;
        int type =
            position >= end ? TokenConstants.EOF
            : followsAnnotationKeyword && TrySkipParentheses() ? Deferred
            : Scan();
        followsAnnotationKeyword = defersAnnotations && type == Annotation;
        followsChange = type == Identifier && text.AsSpan(start, position - start) is "change";
        return new Token(type, start, position);
    }

    /// <summary>For the opening one that comes next; null if it has none.</summary>
    public int? FindClosingParenthesis() => TrySkipParentheses() ? position - 1 : null;

    protected void MoveTo(int offset)
    {
        position = offset;
        followsChange = false;
    }

    private static bool IsDigit(char character) => character is >= '0' and <= '9';

    private static bool IsLetter(char character) => character is (>= 'a' and <= 'z') or (>= 'A' and <= 'Z') or '_';

    private char Peek(int offset = 0) => position + offset < end ? text[position + offset] : '\0';

    private void SkipSpaceAndComments()
    {
        while (position < end)
        {
            if (text[position] is ' ' or '\n' or '\t' or '\r' or '\f' or '\v' or '\uFEFF')
            {
                position++;
            }
            else if (text[position] != '/' || !TrySkipComment())
            {
                return;
            }
        }
    }

    private bool TrySkipComment()
    {
        if (Peek(1) == '/')
        {
            int length = text.AsSpan(position, end - position).IndexOfAny('\n', '\r');
            position = length < 0 ? end : position + length;
            return true;
        }

        if (Peek(1) != '*')
        {
            return false;
        }

        int close = text.IndexOf("*/", position + 2, end - position - 2, StringComparison.Ordinal);
        position =
            close >= 0
                ? close + 2
                : throw Error(SyntaxCodes.Unterminated, "This comment never ends.", position, 2, "Close it with */.");
        return true;
    }

    private int Scan()
    {
        char first = text[position];
        if (IsLetter(first))
        {
            int start = position;
            while (position < end && (IsLetter(text[position]) || IsDigit(text[position])))
            {
                position++;
            }

            return Keywords.TypeOf(text.AsSpan(start, position - start));
        }

        return IsDigit(first) || (first == '.' && IsDigit(Peek(1))) ? ScanNumber()
            : first == '"' ? ScanString()
            : first == '\'' ? ScanQuotedIdentifier()
            : ScanSymbol();
    }

    private int ScanNumber()
    {
        int type = UnsignedInteger;
        SkipDigits();
        if (Peek() == '.')
        {
            type = UnsignedReal;
            position++;
            SkipDigits();
        }

        int signLength = Peek(1) is '+' or '-' ? 1 : 0;
        if (Peek() is 'e' or 'E' && IsDigit(Peek(1 + signLength)))
        {
            type = UnsignedReal;
            position += 1 + signLength;
            SkipDigits();
        }

        return type;
    }

    private void SkipDigits()
    {
        while (IsDigit(Peek()))
        {
            position++;
        }
    }

    private int ScanString()
    {
        int start = position;
        return TrySkipQuoted('"', checksEscapes: false)
            ? StringLiteral
            : throw Error(
                SyntaxCodes.Unterminated,
                "This string never ends.",
                start,
                1,
                "Close it with \". If it looks closed, a string before it lacks its quote."
            );
    }

    private int ScanQuotedIdentifier()
    {
        int start = position;
        if (
            !TrySkipQuoted('\'', checksEscapes: true)
            || text.AsSpan(start, position - start).IndexOfAny('\n', '\r') >= 0
        )
        {
            throw Error(
                SyntaxCodes.Unterminated,
                "This quoted name does not end on its line.",
                start,
                1,
                "Close it with '. A string takes double quotes, and a time derivative is written der(x)."
            );
        }

        for (int index = start; index < position; index++)
        {
            if (text[index] is < ' ' or > '~' or '`')
            {
                throw Error(
                    SyntaxCodes.UnexpectedCharacter,
                    $"A quoted name cannot hold {Describe(index)}.",
                    index,
                    1,
                    "Use printable ASCII characters other than `."
                );
            }
        }

        return Identifier;
    }

    private bool TrySkipQuoted(char quote, bool checksEscapes)
    {
        position++;
        while (position < end && text.AsSpan(position, end - position).IndexOfAny(quote, '\\') is >= 0 and int offset)
        {
            position += offset + 1;
            if (text[position - 1] == quote)
            {
                return true;
            }

            if (checksEscapes && position < end && Escapes.Meaning(text[position]) is null)
            {
                throw Error(
                    SyntaxCodes.UnknownEscape,
                    $"In a quoted name, a backslash cannot be followed by {Describe(position)}.",
                    position - 1,
                    2,
                    "Write \\\\ for a backslash."
                );
            }

            position++;
        }

        return false;
    }

    private int ScanSymbol()
    {
        (int type, int length) = (text[position], Peek(1)) switch
        {
            ('(', _) => (LeftParenthesis, 1),
            (')', _) => (RightParenthesis, 1),
            ('[', _) => (LeftBracket, 1),
            (']', _) => (RightBracket, 1),
            ('{', _) => (LeftBrace, 1),
            ('}', _) => (RightBrace, 1),
            (',', _) => (Comma, 1),
            (';', _) => (Semicolon, 1),
            (':', '=') => (Assign, 2),
            (':', _) => (Colon, 1),
            ('.', '+') => (DotPlus, 2),
            ('.', '-') => (DotMinus, 2),
            ('.', '*') => (DotTimes, 2),
            ('.', '/') => (DotDivide, 2),
            ('.', '^') => (DotPower, 2),
            ('.', _) => (Dot, 1),
            ('=', '=') => (Equal, 2),
            ('=', _) => (EqualsSign, 1),
            ('+', _) => (Plus, 1),
            ('-', _) => (Minus, 1),
            ('*', _) => (Times, 1),
            ('/', _) => (Divide, 1),
            ('^', _) => (Power, 1),
            ('<', '=') => (LessOrEqual, 2),
            ('<', '>') => (NotEqual, 2),
            ('<', _) => (Less, 1),
            ('>', '=') => (GreaterOrEqual, 2),
            ('>', _) => (Greater, 1),
            _ => throw Error(
                SyntaxCodes.UnexpectedCharacter,
                $"Outside strings and comments, Modelica has no use for {Describe(position)}.",
                position,
                1,
                CharacterHint()
            ),
        };
        position += length;
        return type;
    }

    private string CharacterHint() =>
        text[position] switch
        {
            '!' or '~' => "Write <> for 'differs from', and not for negation.",
            '&' or '|' => "Write and, or.",
            '%' => "A remainder is mod(a, b); a comment starts with //.",
            '#' => "A comment starts with //.",
            '?' => "Write if condition then a else b.",
            '\u201C' or '\u201D' or '\u2018' or '\u2019' or '\u2212' or '\u2013' or '\u00A0' =>
                "A word processor may have put it there: type the plain character again.",
            < ' ' => "Is this a text file?",
            _ => "Names are made of the letters a to z, digits and _.",
        };

    // The rules in a conversion annotation's change(…) are calls, where the grammar has room only for modifiers.
    // ScriptReader reads them from the text.
    private void SkipConversionRules()
    {
        int start = position;
        bool opensList = Peek() == '(';
        position += opensList ? 1 : 0;
        SkipSpaceAndComments();
        int word = position;
        while (IsLetter(Peek()))
        {
            position++;
        }

        bool isRule = text.AsSpan(word, position - word).StartsWith("convert".AsSpan());
        SkipSpaceAndComments();
        isRule &= opensList && Peek() == '(';
        position = start;
        if (isRule && TrySkipParentheses())
        {
            SkipSpaceAndComments();
        }
    }

    // An unbalanced annotation is left to the parser, which can say what is wrong with it.
    private bool TrySkipParentheses()
    {
        int start = position++;
        bool found = text[start] == '(' && TrySkipToClosingParenthesis();
        position = found ? position + 1 : start;
        return found;
    }

    private bool TrySkipToClosingParenthesis()
    {
        int depth = 0;
        while (position < end && depth >= 0)
        {
            char character = text[position];
            if (character == ')' && depth == 0)
            {
                return true;
            }

            if (character is '"' or '\'')
            {
                if (!TrySkipQuoted(character, checksEscapes: false))
                {
                    return false;
                }
            }
            else if (character != '/' || !TrySkipComment())
            {
                depth +=
                    character is '(' or '[' or '{' ? 1
                    : character is ')' or ']' or '}' ? -1
                    : 0;
                position++;
            }
        }

        return false;
    }

    private string Describe(int index) =>
        text[index] is > ' ' and <= '~' || char.IsLetter(text[index])
            ? $"'{text[index]}'"
            : FormattableString.Invariant($"the character U+{(int)text[index]:X4}");

    private EqSimException Error(int code, string message, int start, int length, string hint) =>
        new(code, message, new SourceSpan(range.File, start, length), hint);
}
