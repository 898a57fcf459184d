using Antlr4.Runtime;
using EqSim.Equations;
using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Language.Parsing;

/// <summary>The <c>end</c> or the closing parenthesis of something whose contents were left out.</summary>
internal sealed class TokenAfterGap(int type) : CommonToken(type);

/// <summary>
/// Shows the parser nested classes, and the modifications of constants, as if they were empty. A model uses few of a
/// library file's, and the rest is never parsed.
/// </summary>
internal sealed class OutlineScanner(SourceSpan range) : Scanner(range, defersAnnotations: true)
{
    private readonly SourceSpan range = range;
    private int previous;
    private int beforePrevious;
    private bool isInOutermostClass;
    private bool isInHeadOfConstant;
    private bool isAfterGap;

    // A class without an end is an error, and each further search might run to the end of the text.
    private bool hasMissedAnEnd;

    public override IToken NextToken()
    {
        Token token = Next();
        CommonToken shown = isAfterGap ? new TokenAfterGap(token.Type) : new CommonToken(token.Type);
        shown.StartIndex = token.Start;
        shown.StopIndex = token.End - 1;
        int? endOfGap = isAfterGap ? null : EndOfGapAfter(token);
        isAfterGap = endOfGap is not null;
        if (endOfGap is { } offset)
        {
            MoveTo(offset);
        }

        isInHeadOfConstant = token.Type == Constant || (isInHeadOfConstant && token.Type is Identifier or Dot);
        (beforePrevious, previous) = (previous, token.Type);
        return shown;
    }

    private static bool IsKindOfClass(int type) =>
        type is Class or Model or Record or Block or TypeKeyword or Package or Function or Connector or Operator;

    private static bool NamesClass(int beforePrevious, int previous) =>
        IsKindOfClass(previous) || (previous == Extends && IsKindOfClass(beforePrevious));

    // A short definition has no end, and nor has the function of a partial application.
    private static bool HasEnd(int beforeName, int afterName) =>
        beforeName == Extends || afterName is not (EqualsSign or LeftParenthesis or Dot);

    private int? EndOfGapAfter(Token token)
    {
        if (token.Type == LeftParenthesis && isInHeadOfConstant)
        {
            return new Scanner(RestFrom(token.Start), defersAnnotations: true).FindClosingParenthesis();
        }

        if (token.Type != Identifier || !NamesClass(beforePrevious, previous) || hasMissedAnEnd)
        {
            return null;
        }

        bool isNested = isInOutermostClass;
        isInOutermostClass = true;
        return isNested ? EndOfClass(token) : null;
    }

    /// <summary>Where its <c>end</c> starts. The classes in it may have the same name.</summary>
    private int? EndOfClass(Token name)
    {
        var ahead = new Scanner(RestFrom(name.End), defersAnnotations: true);
        Token token = ahead.Next();
        if (!HasEnd(previous, token.Type))
        {
            return null;
        }

        Token last = name;
        int beforeLast = previous;
        for (int open = 1; token.Type != TokenConstants.EOF; )
        {
            Token next = ahead.Next();
            if (token.Type == Identifier && TextOf(token).SequenceEqual(TextOf(name)))
            {
                open += NamesClass(beforeLast, last.Type) && HasEnd(last.Type, next.Type) ? 1 : 0;
                if (last.Type == End && --open == 0)
                {
                    return last.Start;
                }
            }

            (beforeLast, last, token) = (last.Type, token, next);
        }

        hasMissedAnEnd = true;
        return null;
    }

    private SourceSpan RestFrom(int start) => new(range.File, start, range.End() - start);

    private ReadOnlySpan<char> TextOf(Token token) => range.File!.Text.AsSpan(token.Start, token.End - token.Start);
}
