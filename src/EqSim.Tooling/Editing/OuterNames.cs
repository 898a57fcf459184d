using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;
using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Tooling.Editing;

/// <summary>
/// Gives the copy of a class what the original found in the classes around it: as imports, and as copies of what cannot
/// be imported. Every identifier is taken for a name that is looked up, in annotations too, since an import too many
/// does no harm.
/// </summary>
/// <param name="name">Of the copy.</param>
/// <param name="destination">The package that is to hold the copy, or the top level.</param>
internal sealed class OuterNames(ClassNode original, string name, ClassNode destination)
{
    private readonly Dictionary<string, Member> needed = new(StringComparer.Ordinal);
    private readonly List<string> imports = [];
    private readonly List<string> declarations = [];

    /// <summary>Of the original's file.</summary>
    /// <exception cref="EqSimException">The class needs something that cannot be taken along.</exception>
    public List<TextChange> Changes()
    {
        ClassSyntax syntax = original.Syntax;
        List<TextChange> changes = [];
        foreach (var (token, word) in FirstIdentifiers(syntax.Span).Skip(1))
        {
            if (FindOutside(word) is not { } member)
            {
                continue;
            }

            if (IsDeclaredAs(member, syntax))
            {
                changes.Add(new TextChange(token.Start, token.End, name));
            }
            else if (syntax.Body is CompositionSyntax)
            {
                Provide(word, member);
            }
            else if (!IsVisible(word, member) && Tokens.From(syntax.Span.File!, token.End).First().Type != Equal)
            {
                // A class that is defined with = has no place for imports. What = follows is the name of a modifier.
                changes.Add(
                    new TextChange(token.Start, token.End, "." + (PublicName(member) ?? throw Unreachable(word)))
                );
            }
        }

        if (imports.Count > 0)
        {
            changes.Add(new ClassText(syntax).AddFirst(imports.Order(StringComparer.Ordinal)));
        }

        if (declarations.Count > 0)
        {
            changes.Add(new ClassText(syntax).AddProtected(declarations));
        }

        return changes;
    }

    private static IEnumerable<(Token Token, string Word)> FirstIdentifiers(SourceSpan span)
    {
        Token[] tokens = [.. Tokens.Within(span)];
        return tokens
            .Where((token, index) => token.Type == Identifier && (index == 0 || tokens[index - 1].Type != Dot))
            .Select(token => (token, span.File!.Text[token.Start..token.End]));
    }

    private static bool IsDeclaredAs(Member? member, NamedElementSyntax syntax) => member?.Original.Span == syntax.Span;

    // A word that is no name may lead to a broken file, which the original does not depend on.
    private static Member? Find(string word, ClassNode scope)
    {
        try
        {
            return Lookup.First(word, isGlobal: false, scope, default, out _) is { Original.Span.File: not null } member
                ? member
                : null;
        }
        catch (EqSimException)
        {
            return null;
        }
    }

    /// <summary>Null if it cannot be imported.</summary>
    private static string? PublicName(Member member)
    {
        if (member.Holder?.Root is not { } holder || holder == member.Global.Top)
        {
            return member.Name;
        }

        bool isOpen = !member.IsProtected && holder is { Kind: ClassKind.Package, IsPartial: false };
        return
            isOpen
            && (holder.Holder ?? member.Global.Top).Find(holder.Name) is { } package
            && PublicName(package) is { } outer
            ? $"{outer}.{member.Name}"
            : null;
    }

    private Member? FindOutside(string word)
    {
        Member? outside = original.Syntax.Has(Prefixes.Encapsulated)
            ? null
            : Find(word, original.Enclosing ?? original.Global.Top);
        if (outside is null || original.Syntax.Body is not CompositionSyntax)
        {
            return outside;
        }

        bool isOwn = original.Find(word) is not null || original.Contents.Imports.Any(import => import.Alias == word);
        return !isOwn && IsDeclaredAs(Find(word, original), outside.Original) ? outside : null;
    }

    private bool IsVisible(string word, Member member) =>
        word != name && IsDeclaredAs(Find(word, destination), member.Original);

    private void Provide(string word, Member member)
    {
        if (!needed.TryAdd(word, member) || IsVisible(word, member))
        {
            return;
        }

        if (PublicName(member) is { } full)
        {
            imports.Add(word == member.Name ? $"import {full};" : $"import {word} = {full};");
        }
        else if (member.Original is ClassSyntax type)
        {
            TakeAlong(word, member, ClassCopy.KeywordsOf(type) + type.Span.Text, ((ClassMember)member).Class);
        }
        else if (member.Original is ComponentSyntax component && component.Has(Prefixes.Constant))
        {
            TakeAlong(
                word,
                member,
                $"constant {component.Type.Span.Text} {word}{ClassText.DetailsOf(component)}",
                null
            );
        }
    }

    private void TakeAlong(string word, Member member, string declaration, ClassNode? inside)
    {
        declarations.Add(word == member.Name ? declaration + ";" : throw Unreachable(word));
        foreach (
            var (_, inner) in FirstIdentifiers(new SourceSpan(new SourceFile(word, declaration), 0, declaration.Length))
        )
        {
            if (inside?.Find(inner) is not null || Find(inner, member.Holder!) is not { } found)
            {
                continue;
            }

            // Within the copy, the name would find an element of the copy.
            bool isHidden =
                original.Find(inner) is not null
                || (needed.TryGetValue(inner, out Member? other) && !IsDeclaredAs(other, found.Original));
            if (isHidden && found.Original is not ComponentSyntax { Prefixes: not Prefixes.Constant })
            {
                throw Unreachable(word);
            }

            if (!isHidden && original.Contents.Imports.All(import => import.Alias != inner))
            {
                Provide(inner, found);
            }
        }
    }

    private EqSimException Unreachable(string word) =>
        new(
            EditCodes.NotCopiable,
            $"{original.FullName} uses '{word}', which a copy outside its library cannot reach.",
            hint: "Extend the class instead."
        );
}
