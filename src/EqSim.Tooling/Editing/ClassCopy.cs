using EqSim.Equations;
using EqSim.Language;
using EqSim.Language.Classes;
using EqSim.Language.Conversion;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;
using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Tooling.Editing;

/// <summary>
/// Writes a class as a file of its own, under another name and in another package, so that its names mean what they
/// did.
/// </summary>
/// <param name="destination">The package that is to hold the copy, or the top level.</param>
internal sealed class ClassCopy(ClassNode original, string name, ClassNode destination)
{
    private readonly ClassSyntax syntax = original.Syntax;

    /// <summary>The place of the class in its file, from its name to that after <c>end</c>.</summary>
    public (int Start, int End) Extent =>
        (syntax.Span.WrittenStart, syntax.Span.File!.WrittenOffset(syntax.Span.End(), isEnd: true));

    /// <summary>Whether a class that is written for an older library may be copied as it is converted.</summary>
    public bool MayConvert { get; init; }

    /// <summary>What starts the file of a class in a package.</summary>
    public static string WithinClause(ClassNode package) =>
        package == package.Global.Top ? "" : $"within {package.FullName};\n";

    /// <param name="keepsFile">
    /// Whether the comments and the other classes of its file come too. It must then be outermost in that file.
    /// </param>
    /// <exception cref="EqSimException">The class cannot stand by itself.</exception>
    public string Write(bool keepsFile)
    {
        if (syntax.Folder is not null || syntax.Body is CompositionSyntax { ExtendsInherited: true })
        {
            string obstacle = syntax.Folder is null
                ? "extends the class that it replaces"
                : "is a package with files of its own";
            throw new EqSimException(
                EditCodes.NotCopiable,
                $"{original.FullName} {obstacle}, so it cannot be copied into one file.",
                hint: "Open a model in the library, and save that."
            );
        }

        SourceFile file = syntax.Span.File!;
        List<TextChange> changes = [.. Renaming(), .. new OuterNames(original, name, destination).Changes()];
        bool isAsWritten = StaysAsWritten();
        string Apply(IEnumerable<TextChange> all) =>
            isAsWritten ? file.ApplyToWritten(all) : TextChange.Apply(file.Text, all);
        if (keepsFile)
        {
            return Apply(changes.Prepend(NewWithinClause(file)));
        }

        changes.AddRange([
            new TextChange(0, syntax.Span.Start, KeywordsOf(syntax)),
            new TextChange(syntax.Span.End(), file.Text.Length, ";\n"),
        ]);
        string indent = syntax.Body is CompositionSyntax ? new ClassText(syntax).OwnIndent : "";
        return WithinClause(destination) + Dedented(Apply(changes), indent);
    }

    /// <summary>Those before its name that do not depend on the class around it.</summary>
    public static string KeywordsOf(ClassSyntax syntax)
    {
        Prefixes[] kept = [Prefixes.Encapsulated, Prefixes.Partial, Prefixes.Pure, Prefixes.Impure];
        return string.Concat(kept.Where(syntax.Has).Select(prefix => prefix.ToString().ToLowerInvariant() + " "))
            + ClassRules.Describe(syntax.Kind)
            + " ";
    }

    // The lines of a string are its value, and stay as they are.
    private static string Dedented(string text, string indent)
    {
        var strings = Tokens
            .Within(new SourceSpan(new SourceFile("copy", text), 0, text.Length))
            .Where(token => token.Type == StringLiteral)
            .ToList();
        IEnumerable<int> lineStarts = Enumerable.Range(1, text.Length).Where(offset => text[offset - 1] == '\n');
        return TextChange.Apply(
            text,
            lineStarts
                .Where(start =>
                    text.AsSpan(start).StartsWith(indent)
                    && !strings.Exists(token => token.Start < start && start < token.End)
                )
                .Select(start => new TextChange(start, start + indent.Length, ""))
        );
    }

    /// <exception cref="EqSimException">The copy would be converted by other scripts than it needs.</exception>
    private bool StaysAsWritten()
    {
        ConvertedClasses classes = original.Global.Library.Conversions;
        lock (classes.Gate)
        {
            StoredClass source = classes.StoredAround([.. ModelCatalog.Split(original.FullName)])!;
            List<ConversionStep> applied =
                destination == destination.Global.Top
                    ? []
                    : classes.StoredAround([.. ModelCatalog.Split(destination.FullName)])!.Steps;
            bool Concerns(ConversionStep step) =>
                source.Versions.ContainsKey(step.Library.Name) || source.Outermost.Written.Name == step.Library.Name;
            bool takesUsesAlong =
                destination == destination.Global.Top && original.FullName == source.Outermost.Written.Name;
            if (
                takesUsesAlong
                || source
                    .Steps.Select(step => step.Upgrade.Entry.Span)
                    .SequenceEqual(applied.Where(Concerns).Select(step => step.Upgrade.Entry.Span))
            )
            {
                return true;
            }

            return MayConvert && !applied.Exists(Concerns)
                ? false
                : throw new EqSimException(
                    EditCodes.NeedsConversion,
                    $"{original.FullName} and the place of its copy use different versions of a library.",
                    hint: "Run eqsim convert on the older of the two first."
                );
        }
    }

    private TextChange NewWithinClause(SourceFile file)
    {
        Token first = Tokens.From(file, 0).First();
        if (first.Type != Within)
        {
            return TextChange.Insert(0, WithinClause(destination));
        }

        int end = Tokens.From(file, 0).First(token => token.Type == Semicolon).End;
        return new TextChange(first.Start, file.Text[end] == '\n' ? end + 1 : end, WithinClause(destination));
    }

    private IEnumerable<TextChange> Renaming()
    {
        Token[] tokens = [.. Tokens.Within(syntax.Span)];
        Token[] names =
            syntax.Body is CompositionSyntax
                ? [tokens[0], tokens[Array.FindLastIndex(tokens, token => token.Type == End) + 1]]
                : [tokens[0]];
        return names.Select(token => new TextChange(token.Start, token.End, name));
    }
}
