using Antlr4.Runtime;
using EqSim.Equations;
using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Language.Parsing;

internal readonly record struct Token(int Type, int Start, int End)
{
    public SourceSpan In(SourceFile file) => new(file, Start, End - Start);
}

/// <summary>Finds the punctuation that syntax trees drop.</summary>
internal static class Tokens
{
    public static int End(this SourceSpan span) => span.Start + span.Length;

    /// <summary>The parentheses of an annotation are one token.</summary>
    public static IEnumerable<Token> From(SourceFile file, int offset) =>
        Scan(new SourceSpan(file, offset, file.Text.Length - offset), defersAnnotations: true);

    /// <summary>Those inside annotations too.</summary>
    public static IEnumerable<Token> Within(SourceSpan span) => Scan(span, defersAnnotations: false);

    /// <summary>The identifiers of a dotted name, without those in its subscripts.</summary>
    public static Token[] OfName(SourceSpan name) =>
        [
            .. Grouped(name.File!, name.Start)
                .TakeWhile(token => token.End <= name.End())
                .Where(token => token.Type is not (Dot or LeftBracket)),
        ];

    /// <summary>The first part of each name that has several, outside annotations.</summary>
    public static IEnumerable<string> StartsOfDottedNames(SourceSpan span)
    {
        Token[] tokens = [.. Scan(span, defersAnnotations: true)];
        return Enumerable
            .Range(1, Math.Max(0, tokens.Length - 2))
            .Where(index =>
                tokens[index].Type == Identifier && tokens[index + 1].Type == Dot && tokens[index - 1].Type != Dot
            )
            .Select(index => tokens[index].In(span.File!).Text);
    }

    /// <summary>A bracketed group is one token, with the type of its opening bracket.</summary>
    public static IEnumerable<Token> Grouped(SourceFile file, int offset)
    {
        int depth = 0;
        Token opening = default;
        foreach (Token token in From(file, offset))
        {
            opening = depth == 0 ? token : opening;
            depth +=
                token.Type is LeftParenthesis or LeftBracket or LeftBrace ? 1
                : token.Type is RightParenthesis or RightBracket or RightBrace ? -1
                : 0;
            if (depth <= 0)
            {
                yield return opening with
                {
                    End = token.End,
                };
            }
        }
    }

    /// <summary>Where the name of a declaration ends, with its sizes.</summary>
    public static int EndOfName(SourceSpan declaration) =>
        Grouped(declaration.File!, declaration.Start)
            .TakeWhile((token, index) => index == 0 || token.Type == LeftBracket)
            .Last()
            .End;

    /// <summary>The semicolon that ends a statement or a declaration.</summary>
    public static Token Terminator(SourceSpan item) =>
        Grouped(item.File!, item.End()).First(token => token.Type == Semicolon);

    /// <summary>
    /// Where a declaration or a clause ends, with its description and annotation but before its comma or semicolon.
    /// </summary>
    public static int EndOfItem(SourceSpan item) =>
        Grouped(item.File!, item.End())
            .TakeWhile(token => token.Type is not (Semicolon or Comma))
            .Select(token => token.End)
            .DefaultIfEmpty(item.End())
            .Last();

    /// <summary>Takes an item out of a list with commas, and keeps the comments between the items.</summary>
    /// <param name="items">At least two.</param>
    public static TextChange RemoveItem(SourceFile file, IReadOnlyList<(int Start, int End)> items, int index)
    {
        (int gapStart, int gapEnd) =
            index == 0 ? (items[0].End, items[1].Start) : (items[index - 1].End, items[index].Start);
        string gap = file.Text[gapStart..gapEnd].Remove(From(file, gapStart).First().Start - gapStart, 1);
        gap = string.IsNullOrWhiteSpace(gap) ? "" : gap;
        return index == 0
            ? new TextChange(items[0].Start, gapEnd, gap)
            : new TextChange(gapStart, items[index].End, gap);
    }

    public static IEnumerable<Token> Scan(SourceSpan span, bool defersAnnotations)
    {
        var scanner = new Scanner(span, defersAnnotations);
        for (Token token = scanner.Next(); token.Type != TokenConstants.EOF; token = scanner.Next())
        {
            yield return token;
        }
    }
}
