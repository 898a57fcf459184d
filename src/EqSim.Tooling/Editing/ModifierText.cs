using EqSim.Equations;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;
using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Tooling.Editing;

/// <summary>
/// Sets one entry of a modification or an annotation, however deep, and leaves the rest as it is written.
/// </summary>
/// <param name="Anchor">The end of the name or keyword that the modification follows, or would follow.</param>
internal sealed record ModifierText(SourceFile File, int Anchor, ModificationSyntax? Syntax)
{
    private Token? List => Tokens.Grouped(File, Anchor).First() is { Type: LeftParenthesis } list ? list : null;

    private IReadOnlyList<ArgumentSyntax> Arguments => Syntax?.Arguments ?? [];

    /// <summary>What a new entry looks like: <c>a(b = 1)</c>.</summary>
    public static string Nested(IReadOnlyList<string> path, string ending) =>
        string.Join("(", path) + ending + new string(')', path.Count - 1);

    /// <param name="ending">
    /// What is to follow the last name: " = value", or arguments in parentheses. Null removes the value, and the
    /// entries that it leaves empty.
    /// </param>
    /// <param name="isEach">Whether the outermost entry must have <c>each</c>; null leaves it.</param>
    public IEnumerable<TextChange> Set(IReadOnlyList<string> path, string? ending, bool? isEach = null)
    {
        if (path.Count == 0)
        {
            return SetOwn(ending);
        }

        if (Towards(path) is not { } argument)
        {
            return ending is null ? [] : [Append((isEach == true ? "each " : "") + Nested(path, ending))];
        }

        (ModifierText inner, string[] rest) = Into(argument, path);
        if (ending is null && inner.HoldsOnly(rest))
        {
            return
            [
                Arguments.Count == 1
                    ? new TextChange(Anchor, List!.Value.End, "")
                    : Tokens.RemoveItem(
                        File,
                        [.. Arguments.Select(other => (other.Span.Start, other.Span.End()))],
                        Arguments.TakeWhile(other => !ReferenceEquals(other, argument)).Count()
                    ),
            ];
        }

        int start = argument.Span.Start;
        return ending is null || isEach is null || isEach == argument.IsEach
            ? inner.Set(rest, ending)
            : inner
                .Set(rest, ending)
                .Prepend(
                    argument.IsEach
                        ? new TextChange(start, Tokens.From(File, start).ElementAt(1).Start, "")
                        : TextChange.Insert(start, "each ")
                );
    }

    private IEnumerable<TextChange> SetOwn(string? ending)
    {
        int afterList = List?.End ?? Anchor;
        return ending is ['(', ..] ? [new TextChange(Anchor, afterList, ending)]
            : Syntax is not ({ Value: not null } or { RemovesValue: true })
                ? [TextChange.Insert(afterList, ending ?? "")]
            : ending is null ? [new TextChange(afterList, Syntax.Span.End(), "")]
            :
            [
                new TextChange(
                    Tokens.From(File, afterList).ElementAt(1).Start,
                    Syntax.Span.End(),
                    ending[" = ".Length..]
                ),
            ];
    }

    private TextChange Append(string entry) =>
        List is not { } list ? TextChange.Insert(Anchor, $"({entry})")
        : Arguments.Count == 0 ? TextChange.Insert(list.End - 1, entry)
        : TextChange.Insert(Arguments[^1].Span.End(), ", " + entry);

    /// <summary>A name may be modified in several entries, of which one may hold the value already.</summary>
    private ElementModificationSyntax? Towards(IReadOnlyList<string> path) =>
        Arguments
            .OfType<ElementModificationSyntax>()
            .Where(argument => argument.Name.Parts.SequenceEqual(path.Take(argument.Name.Parts.Count)))
            .OrderByDescending(argument => HasValueIn(argument, path))
            .FirstOrDefault();

    private (ModifierText Inner, string[] Remainder) Into(
        ElementModificationSyntax argument,
        IReadOnlyList<string> path
    ) =>
        (
            new ModifierText(File, argument.Name.Span.End(), argument.Modification),
            [.. path.Skip(argument.Name.Parts.Count)]
        );

    private bool HasValue(string[] path) =>
        path.Length == 0 ? Syntax?.Value is not null : Towards(path) is { } argument && HasValueIn(argument, path);

    private bool HasValueIn(ElementModificationSyntax argument, IReadOnlyList<string> path)
    {
        var (inner, rest) = Into(argument, path);
        return inner.HasValue(rest);
    }

    private bool HoldsOnly(string[] path)
    {
        if (path.Length == 0)
        {
            return Arguments.Count == 0;
        }

        if (Syntax?.Value is not null || Arguments.Count != 1 || Towards(path) is not { } argument)
        {
            return false;
        }

        var (inner, rest) = Into(argument, path);
        return inner.HoldsOnly(rest);
    }
}
