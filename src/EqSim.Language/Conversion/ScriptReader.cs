using EqSim.Equations;
using EqSim.Language.Parsing;
using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Language.Conversion;

/// <summary>A call in a conversion script.</summary>
/// <param name="Arguments">Each is a list of strings. A lone string, or a Boolean, is a list of one.</param>
internal sealed record ScriptCall(string Function, IReadOnlyList<string[]> Arguments, SourceSpan Span);

/// <summary>Reads the calls of a conversion script, or of a <c>change</c> annotation (section 18.8.2.1).</summary>
internal sealed class ScriptReader
{
    private const int Eof = Antlr4.Runtime.TokenConstants.EOF;
    private const int Invalid = Antlr4.Runtime.TokenConstants.InvalidType;

    private readonly SourceFile file;
    private readonly Token[] tokens;
    private int position;

    private ScriptReader(SourceSpan text)
    {
        file = text.File!;
        tokens = [.. Tokens.Within(text), new Token(Eof, text.End(), text.End())];
    }

    private SourceSpan Next => tokens[position].In(file);

    /// <exception cref="EqSimException">The text is malformed.</exception>
    public static List<ScriptCall> Read(SourceSpan text)
    {
        var reader = new ScriptReader(text);
        List<ScriptCall> calls = [];
        while (!reader.Takes(Eof))
        {
            if (!reader.Takes(Semicolon) && !reader.Takes(Comma))
            {
                calls.Add(reader.Call());
            }
        }

        return calls;
    }

    public static EqSimException Malformed(string message, SourceSpan span) =>
        new(ConversionCodes.BadScript, message, span, "Correct the library's conversion script.");

    private ScriptCall Call()
    {
        SourceSpan name = Take(Identifier, "a call such as convertClass(…)");
        List<string[]> arguments = Takes(LeftParenthesis) ? List(Argument, RightParenthesis, "a comma or )") : [];
        return new ScriptCall(name.Text, arguments, name);
    }

    private string[] Argument()
    {
        if (Next.Text == "simplify")
        {
            position++;
            Take(EqualsSign, "=");
        }

        if (Next.Text == "fill")
        {
            position++;
            Take(LeftParenthesis, "(");
            Text();
            Take(Comma, "a comma");
            Take(Next.Text == "0" ? UnsignedInteger : Invalid, "0");
            Take(RightParenthesis, ")");
            return [];
        }

        return Takes(True) ? ["true"]
            : Takes(False) ? ["false"]
            : Takes(LeftBrace) ? [.. List(Text, RightBrace, "a comma or }")]
            : [Text()];
    }

    private string Text()
    {
        string text = "";
        do
        {
            text += Escapes.StringValue(Take(StringLiteral, "a string").Text.AsSpan());
        } while (Takes(Plus));
        return text.Trim();
    }

    private List<T> List<T>(Func<T> item, int closing, string expected)
    {
        List<T> items = [];
        while (!Takes(closing))
        {
            items.Add(item());
            if (tokens[position].Type != closing)
            {
                Take(Comma, expected);
            }
        }

        return items;
    }

    private bool Takes(int type)
    {
        bool fits = tokens[position].Type == type;
        position += fits ? 1 : 0;
        return fits;
    }

    private SourceSpan Take(int type, string expected)
    {
        SourceSpan span = Next;
        return Takes(type) ? span : throw Malformed($"The conversion script needs {expected} here.", span);
    }
}
