using EqSim.Equations;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;
using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Language.Conversion;

/// <summary>A modifier, or an argument of a call, and what a conversion has decided for it.</summary>
/// <param name="name">Empty for a positional argument, and for <c>break connect</c>.</param>
/// <param name="nameSpan">Starts with the name, and may go on after it.</param>
internal sealed class WrittenArgument(SourceSpan span, IReadOnlyList<string> name, SourceSpan nameSpan)
{
    public SourceSpan Span => span;

    public IReadOnlyList<string> Name => name;

    public Token[] NameTokens =>
        field ??= [.. Tokens.Within(nameSpan).Where(token => token.Type != Dot).Take(name.Count)];

    public ArgumentSyntax? Syntax { get; init; }

    public ExpressionSyntax? Value { get; init; }

    /// <summary>The modifiers of its own elements.</summary>
    public ArgumentList? Inner { get; init; }

    public bool IsEach => Syntax?.IsEach == true;

    public bool IsFinal => Syntax?.IsFinal == true;

    /// <summary>The part of its name from which on a rule for modifiers has dealt with it.</summary>
    public int? TakenAt { get; set; }

    public bool IsRemoved { get; set; }

    /// <summary>New arguments that come after it, or in its place if it is removed.</summary>
    public List<string> Followers { get; } = [];

    public bool LeavesText => !IsRemoved || Followers.Count > 0;
}

/// <summary>
/// The arguments of a modification or a call. It takes some out and puts others in, and keeps the comments and the
/// lines of the rest.
/// </summary>
/// <param name="name">What the parentheses follow, if there are any. Subscripts may lie between.</param>
internal sealed class ArgumentList(SourceSpan name, List<WrittenArgument> arguments)
{
    private readonly SourceFile file = name.File!;

    public SourceSpan Place => name;

    public List<WrittenArgument> Arguments => arguments;

    /// <summary>New arguments that come last.</summary>
    public List<string> Added { get; } = [];

    /// <summary>Whether the parentheses go when nothing is left in them.</summary>
    public bool MayVanish { get; init; }

    public static ArgumentList Of(SourceSpan name, ModificationSyntax? modification, bool mayVanish = false) =>
        new(name, [.. (modification?.Arguments ?? []).Select(ArgumentOf)]) { MayVanish = mayVanish };

    public static ArgumentList Of(
        SourceSpan function,
        IEnumerable<ExpressionSyntax> positional,
        IEnumerable<NamedArgumentSyntax> named
    )
    {
        // The span of an expression leaves out the parentheses around it, which the commas do not.
        SourceFile file = function.File!;
        Token opening = Tokens.From(file, function.End()).First();
        using IEnumerator<Token> tokens = Tokens.Grouped(file, opening.End).GetEnumerator();
        SourceSpan NextItem()
        {
            List<Token> item = [];
            while (tokens.MoveNext() && tokens.Current.Type is not (Comma or RightParenthesis))
            {
                item.Add(tokens.Current);
            }

            return new SourceSpan(file, item[0].Start, item[^1].End - item[0].Start);
        }

        return new ArgumentList(
            function,
            [
                .. positional.Select(_ => new WrittenArgument(NextItem(), [], default)),
                .. named.Select(argument => new WrittenArgument(argument.Span, [argument.Name], argument.Span)
                {
                    Value = argument.Value,
                }),
            ]
        );
    }

    public void Write(List<TextChange> changes)
    {
        if (arguments.Count == 0)
        {
            WriteFirst(changes);
            return;
        }

        (arguments.FindLast(argument => argument.LeavesText) ?? arguments[^1]).Followers.AddRange(Added);
        int lastLeft = arguments.FindLastIndex(argument => argument.LeavesText);
        for (int index = 0; index < arguments.Count; index++)
        {
            WrittenArgument argument = arguments[index];
            string followers = string.Join(", ", argument.Followers);
            if (!argument.IsRemoved)
            {
                changes.AddRange(
                    followers.Length == 0 ? [] : [TextChange.Insert(argument.Span.End(), ", " + followers)]
                );
                continue;
            }

            ConversionDraft.Replace(changes, argument.Span.Start, argument.Span.End(), followers);
            if (!argument.LeavesText)
            {
                changes.AddRange(index < lastLeft ? ClosingUp(argument) : CuttingOff(index));
            }
        }

        if (lastLeft < 0 && MayVanish)
        {
            RemoveParentheses(changes);
        }
    }

    private static WrittenArgument ArgumentOf(ArgumentSyntax syntax) =>
        syntax switch
        {
            ElementModificationSyntax change => new WrittenArgument(syntax.Span, change.Name.Parts, change.Name.Span)
            {
                Syntax = syntax,
                Value = change.Modification?.Value,
                Inner = change.Modification?.Arguments.Count > 0 ? Of(change.Name.Span, change.Modification) : null,
            },
            RedeclarationSyntax { Element: var element } => new WrittenArgument(
                syntax.Span,
                [element.Name],
                element.Span
            )
            {
                Syntax = syntax,
            },
            BreakElementSyntax broken => new WrittenArgument(
                syntax.Span,
                [broken.Name],
                Tokens.Within(syntax.Span).Last().In(syntax.Span.File!)
            )
            {
                Syntax = syntax,
            },
            _ => new WrittenArgument(syntax.Span, [], default) { Syntax = syntax },
        };

    /// <summary>Where the name and its subscripts end, and the token or the bracketed group that comes next.</summary>
    private (int End, Token Next) AfterName()
    {
        Token next = Tokens.Grouped(file, name.End()).First();
        return next.Type == LeftBracket ? (next.End, Tokens.Grouped(file, next.End).First()) : (name.End(), next);
    }

    private void WriteFirst(List<TextChange> changes)
    {
        if (Added.Count > 0)
        {
            (int end, Token next) = AfterName();
            string text = string.Join(", ", Added);
            changes.Add(
                next.Type == LeftParenthesis
                    ? TextChange.Insert(next.Start + 1, text)
                    : TextChange.Insert(end, $"({text})")
            );
        }
    }

    // The comma after it goes, and with it the space on one side.
    private TextChange[] ClosingUp(WrittenArgument removed)
    {
        Token comma = Tokens.From(file, removed.Span.End()).First();
        int before = SpaceBefore(removed.Span.Start);
        int after = comma.End;
        while (char.IsWhiteSpace(file.Text[after]))
        {
            after++;
        }

        bool endsSharedLine =
            file.Text[comma.End..after].Contains('\n') && !file.Text[before..removed.Span.Start].Contains('\n');
        bool followsRemoved = arguments.IndexOf(removed) is > 0 and int index && !arguments[index - 1].LeavesText;
        return !endsSharedLine ? [new TextChange(comma.Start, after, "")]
            : followsRemoved ? [new TextChange(comma.Start, comma.End, "")]
            : [new TextChange(before, removed.Span.Start, ""), new TextChange(comma.Start, comma.End, "")];
    }

    // The comma before it goes. A line break after a comment must stay.
    private TextChange[] CuttingOff(int index)
    {
        int start = arguments[index].Span.Start;
        if (index == 0)
        {
            int inside = AfterName().Next.Start + 1;
            return SpaceBefore(start) == inside ? [new TextChange(inside, start, "")] : [];
        }

        Token comma = Tokens.From(file, arguments[index - 1].Span.End()).First();
        return [new TextChange(comma.Start, SpaceBefore(start) == comma.End ? start : comma.End, "")];
    }

    private void RemoveParentheses(List<TextChange> changes)
    {
        (int end, Token list) = AfterName();
        IEnumerable<int> edges =
        [
            end,
            .. arguments.SelectMany(argument => new[] { argument.Span.Start, argument.Span.End() }),
            list.End,
        ];
        int[] gaps = [.. edges];
        bool hasComment = Enumerable
            .Range(0, gaps.Length / 2)
            .Any(gap => file.Text[gaps[2 * gap]..gaps[(2 * gap) + 1]].Contains('/'));
        if (!hasComment)
        {
            bool touchesWord = char.IsLetter(file.Text[list.End]);
            ConversionDraft.Replace(changes, end, list.End, touchesWord ? " " : "");
        }
    }

    private int SpaceBefore(int offset)
    {
        while (char.IsWhiteSpace(file.Text[offset - 1]))
        {
            offset--;
        }

        return offset;
    }
}
