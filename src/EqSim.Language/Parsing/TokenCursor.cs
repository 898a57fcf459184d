using EqSim.Equations;
using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Language.Parsing;

/// <summary>The place that the parsers have reached in a text, and the limits on what they may build from it.</summary>
internal sealed class TokenCursor
{
    /// <summary>In rules of the grammar, of which a pair of parentheses takes ten.</summary>
    public const int GreatestDepth = 1800;

    /// <summary>
    /// A chain of operators or branches is flat in the text, but becomes a tree as deep as it is long, and the walks
    /// over that recurse.
    /// </summary>
    public const int LongestChains = 150_000;

    private const int MostParts = 200;

    private readonly Scanner scanner;
    private Token current;
    private Token next;
    private int depth;
    private int linksWithin;

    public TokenCursor(SourceSpan range, bool defersAnnotations)
    {
        File = range.File!;
        scanner = new Scanner(range, defersAnnotations);
        current = scanner.Next();
        next = scanner.Next();
    }

    public SourceFile File { get; }

    public int Type => current.Type;

    public int NextType => next.Type;

    public int Start => current.Start;

    /// <summary>Of the last token that was taken.</summary>
    public int TakenEnd { get; private set; }

    /// <summary>
    /// The first fault in text that the grammar admits. It waits, since errors of grammar come first.
    /// </summary>
    public EqSimException? Refusal { get; set; }

    public static bool IsIdentifier(int type) => type is Identifier or (>= After and <= Send);

    public static EqSimException NestedTooDeeply(SourceSpan span) =>
        new(
            SyntaxCodes.NestedTooDeeply,
            "This is nested too deeply.",
            span,
            "Give the inner parts names of their own. A long chain of 'else if' can be written with 'elseif'."
        );

    public static EqSimException ChainTooLong(SourceSpan span) =>
        new(
            SyntaxCodes.NestedTooDeeply,
            FormattableString.Invariant($"This chains more than {LongestChains:N0} operators or branches."),
            span,
            "Use an array, with sum() or a subscript."
        );

    public Token Take()
    {
        Token taken = current;
        TakenEnd = taken.End;
        current = next;
        next = scanner.Next();
        return taken;
    }

    public bool Accept(int type)
    {
        if (current.Type != type)
        {
            return false;
        }

        Take();
        return true;
    }

    public Token Expect(int type) => current.Type == type ? Take() : throw Unexpected();

    public string ExpectName() => IsIdentifier(Type) ? Escapes.CanonicalName(TextOf(Take())) : throw Unexpected();

    public string ExpectString() => Escapes.StringValue(TextOf(Expect(StringLiteral)));

    public ReadOnlySpan<char> TextOf(Token token) => File.Text.AsSpan(token.Start, token.End - token.Start);

    /// <summary>Up to the last token that was taken.</summary>
    public SourceSpan From(int start) => new(File, start, TakenEnd - start);

    public EqSimException Unexpected() =>
        new(
            SyntaxCodes.UnexpectedToken,
            "This does not belong here.",
            current.In(File),
            "Look for a missing operator, comma, bracket or semicolon just before it."
        );

    public void Refuse(int code, string message, SourceSpan span, string hint) =>
        Refusal ??= new EqSimException(code, message, span, hint);

    /// <summary>Checks a list that has just got its next item.</summary>
    public void KeepFew(int count, int startOfItem, string what)
    {
        if (count > MostParts)
        {
            Refuse(
                SyntaxCodes.NestedTooDeeply,
                $"This has more than {MostParts} {what}.",
                From(startOfItem),
                "Use fewer."
            );
        }
    }

    /// <summary>Counts rules of the grammar as under way, until <see cref="Leave"/>.</summary>
    public void Enter(int rules)
    {
        depth += rules;
        if (depth > GreatestDepth)
        {
            throw NestedTooDeeply(current.In(File));
        }
    }

    public void Leave(int rules) => depth -= rules;

    /// <summary>What it gives is for <see cref="EndChain"/>.</summary>
    public int BeginChain()
    {
        int beside = linksWithin;
        linksWithin = 0;
        return beside;
    }

    /// <summary>The links of a chain add to those of the longest chains within it.</summary>
    public void EndChain(int beside, int links, int start)
    {
        linksWithin += links;
        if (linksWithin > LongestChains)
        {
            Refusal ??= ChainTooLong(From(start));
        }

        linksWithin = Math.Max(linksWithin, beside);
    }

    /// <summary>Stops a chain that is far too long before it has filled the memory.</summary>
    public void CheckLinks(int links)
    {
        if (links > 2 * LongestChains)
        {
            throw ChainTooLong(current.In(File));
        }
    }
}
