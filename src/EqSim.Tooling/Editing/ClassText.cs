using System.Text.RegularExpressions;
using EqSim.Equations;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;
using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Tooling.Editing;

/// <summary>Adds and removes whole lines of a class, in the layout that it has. Lines end in \n.</summary>
internal sealed class ClassText(ClassSyntax syntax)
{
    private static readonly Regex RestOfLine = new(@"\G([ \t]|/\*.*?\*/)*(//.*)?(?=\n)");

    public SourceFile File { get; } = syntax.Span.File!;

    public CompositionSyntax Body { get; } =
        syntax.Body as CompositionSyntax
        ?? throw new EqSimException(
            EditCodes.NotOwn,
            $"{syntax.Name} is defined with =, so it has no diagram of its own.",
            syntax.Span,
            "Edit its text, or write it with extends."
        );

    public string OwnIndent => IndentAt(syntax.Span.Start);

    private string MemberIndent =>
        Body.Elements.Select(element => element.Span)
            .Concat(Body.Sections.SelectMany(section => section.Clauses).Select(clause => clause.Span))
            .Select(span => IndentAt(span.Start))
            .FirstOrDefault(indent => indent.Length > OwnIndent.Length)
        ?? OwnIndent + "  ";

    /// <summary>Every clause, those within others too.</summary>
    public static IEnumerable<ClauseSyntax> Clauses(IEnumerable<SectionSyntax> sections) =>
        SyntaxWalker.Descendants(sections.SelectMany(section => section.Clauses));

    public static IEnumerable<ConnectSyntax> Connections(IEnumerable<SectionSyntax> sections) =>
        Clauses(sections).OfType<ConnectSyntax>();

    /// <summary>That of an equation, which its syntax does not keep.</summary>
    public static ModificationSyntax? AnnotationAfter(SourceSpan clause) =>
        Tokens.From(clause.File!, clause.End()).First(token => token.Type is Semicolon or Deferred)
            is { Type: Deferred } list
            ? SourceParser.ParseModification(new SourceSpan(clause.File, list.Start, list.End - list.Start))
            : null;

    /// <summary>
    /// What follows a component's name, up to its annotation. Sizes that were written after its class are among it.
    /// </summary>
    public static string DetailsOf(ComponentSyntax component)
    {
        SourceFile file = component.Span.File!;
        int start = Tokens.EndOfName(component.Span);
        int end = Tokens
            .Grouped(file, start)
            .TakeWhile(token => token.Type is not (Semicolon or Comma or Annotation or Constrainedby))
            .Select(token => token.End)
            .LastOrDefault(start);
        return (
                component.Dimensions.Count == 0
                    ? ""
                    : $"[{string.Join(", ", component.Dimensions.Select(size => size.Span.Text))}]"
            ) + file.Text[start..end];
    }

    /// <summary>After the last public component that is placed, or else after the last public element.</summary>
    public TextChange AddDeclaration(string declaration)
    {
        List<ElementSyntax> visible = [.. Body.Elements.Where(element => !element.IsProtected)];
        ElementSyntax? last = visible.FindLast(element =>
            element is ComponentSyntax { Annotation: { } annotation } && annotation.Mentions("Placement")
        ) ?? visible.LastOrDefault();
        return LineAfter(last is not null ? Tokens.Terminator(last.Span).End : EndOfHead(), MemberIndent + declaration);
    }

    public TextChange AddFirst(IEnumerable<string> elements) => LineAfter(EndOfHead(), Lines(elements));

    public TextChange AddProtected(IEnumerable<string> elements) =>
        LineAfter(EndOfHead(), $"{OwnIndent}protected\n{Lines(elements)}\n{OwnIndent}public");

    /// <summary>After the last connection, or else at the start of the equations.</summary>
    public TextChange AddConnection(string equation)
    {
        List<SectionSyntax> sections =
        [
            .. Body.Sections.Where(section => section is { IsAlgorithm: false, IsInitial: false }),
        ];
        return sections.SelectMany(section => section.Clauses).OfType<ConnectSyntax>().LastOrDefault() is { } last
                ? LineAfter(Tokens.Terminator(last.Span).End, MemberIndent + equation)
            : sections.Count > 0
                ? LineAfter(Tokens.From(File, sections[0].Span.Start).First().End, MemberIndent + equation)
            : LineAfter(EndOfBody(), $"{OwnIndent}equation\n{MemberIndent}{equation}");
    }

    public TextChange AddAnnotation(string annotation) => LineAfter(EndOfBody(), MemberIndent + annotation);

    public TextChange Remove(ComponentSyntax component)
    {
        List<ComponentSyntax> together =
        [
            .. Body.Elements.OfType<ComponentSyntax>().Where(other => ReferenceEquals(other.Type, component.Type)),
        ];
        if (together.Count > 1)
        {
            return Tokens.RemoveItem(
                File,
                together.ConvertAll(other => (other.Span.Start, Tokens.EndOfItem(other.Span))),
                together.FindIndex(other => other.Name == component.Name)
            );
        }

        // Each prefix is one keyword before the name of the class.
        int start = Before(component.Type.Span.Start)
            .TakeLast(int.PopCount((int)component.Prefixes))
            .Select(token => token.Start)
            .FirstOrDefault(component.Type.Span.Start);
        return RemoveLine(start, Tokens.Terminator(component.Span).End);
    }

    public TextChange Remove(ConnectSyntax connection) =>
        RemoveLine(connection.Span.Start, Tokens.Terminator(connection.Span).End);

    private IEnumerable<Token> Before(int offset) =>
        Tokens.From(File, syntax.Span.Start).TakeWhile(token => token.Start < offset);

    private string Lines(IEnumerable<string> elements) =>
        string.Join('\n', elements.Select(element => MemberIndent + element));

    private int EndOfHead() =>
        Tokens
            .Grouped(File, syntax.Span.Start)
            .TakeWhile((token, index) => index == 0 || token.Type is LeftParenthesis or StringLiteral or Plus)
            .Last()
            .End;

    private int EndOfBody()
    {
        int end = Before(syntax.Span.End()).SkipLast(2).Last().End;
        return syntax.Annotation is { } annotation && Tokens.Terminator(annotation.Span).End == end
            ? Before(annotation.Span.Start).Last().End
            : end;
    }

    private int LineStart(int offset) => File.Text.AsSpan(0, offset).LastIndexOf('\n') + 1;

    private string IndentAt(int offset) =>
        string.Concat(File.Text.Skip(LineStart(offset)).TakeWhile(character => character is ' ' or '\t'));

    // A comment at the end of a line stays on that line.
    private TextChange LineAfter(int offset, string line) =>
        TextChange.Insert(offset + RestOfLine.Match(File.Text, offset).Length, "\n" + line);

    private TextChange RemoveLine(int start, int end)
    {
        end += File.Text.AsSpan(end).IndexOfAnyExcept(' ', '\t');
        bool isAlone = File.Text[end] == '\n' && LineStart(start) + IndentAt(start).Length == start;
        return isAlone ? new TextChange(LineStart(start), end + 1, "") : new TextChange(start, end, "");
    }
}
