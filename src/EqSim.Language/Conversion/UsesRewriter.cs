using EqSim.Equations;
using EqSim.Language.Loading;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;
using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Language.Conversion;

/// <summary>Changes the <c>uses</c> annotation of a class.</summary>
internal static class UsesRewriter
{
    /// <summary>Does nothing if the class names no version of that library.</summary>
    public static void SetVersion(ClassSyntax user, string library, string version, List<TextChange> changes)
    {
        foreach (
            LibraryUse use in VersionAnnotations
                .UsesOf(user)
                .Where(use => use.Name == library && use.Version is not null)
        )
        {
            ModificationSyntax entry = use.Syntax.Modification!;
            SourceSpan value = entry.Find("version")!.Value!.Span;
            changes.Add(new TextChange(value.Start, value.End(), Quoted(version)));

            // These told which build of the old version it was.
            var details = ArgumentList.Of(use.Syntax.Name.Span, entry);
            details
                .Arguments.FindAll(detail => detail.Name is ["versionBuild" or "dateModified"])
                .ForEach(detail => detail.IsRemoved = true);
            details.Write(changes);
        }
    }

    /// <summary>
    /// Gives these libraries an entry with a version, and takes away the entries of those that are gone.
    /// </summary>
    public static List<TextChange> Update(
        ClassSyntax user,
        IReadOnlyDictionary<string, string> versions,
        IReadOnlyCollection<string> gone
    )
    {
        List<TextChange> changes = [];
        List<LibraryUse> uses = [.. VersionAnnotations.UsesOf(user)];
        List<string> added = [];
        foreach ((string library, string version) in versions)
        {
            List<LibraryUse> entries = uses.FindAll(use => use.Name == library);
            if (entries.TrueForAll(use => use.Version is null))
            {
                added.Add($"{library}(version={Quoted(version)})");
            }
            else if (!entries.TrueForAll(use => VersionNumber.Matches(use.Version, version)))
            {
                SetVersion(user, library, version, changes);
            }
        }

        if (user.Annotation?.Modification.Named("uses").FirstOrDefault() is { } existing)
        {
            var list = ArgumentList.Of(existing.Name.Span, existing.Modification);
            foreach (WrittenArgument entry in list.Arguments)
            {
                bool isBare = uses.Exists(use => use.Syntax.Span == entry.Span && use.Version is null);
                entry.IsRemoved =
                    entry.Name is [var name] && (gone.Contains(name) || (isBare && versions.ContainsKey(name)));
            }

            list.Added.AddRange(added);
            list.Write(changes);
        }
        else if (added.Count > 0)
        {
            changes.Add(NewEntry(user, $"uses({string.Join(", ", added)})"));
        }

        return changes;
    }

    private static string Quoted(string text) => $"\"{text.Replace("\\", "\\\\").Replace("\"", "\\\"")}\"";

    private static TextChange NewEntry(ClassSyntax user, string entry)
    {
        if (user.Annotation?.Modification is { } annotation)
        {
            return TextChange.Insert(annotation.Span.Start + 1, annotation.Arguments.Count == 0 ? entry : entry + ", ");
        }

        if (user.Body is not CompositionSyntax)
        {
            return TextChange.Insert(user.Span.End(), $" annotation({entry})");
        }

        string text = user.Span.File!.Text;
        int end = Tokens.Scan(user.Span, defersAnnotations: true).Last(token => token.Type == End).Start;
        string indent = text[(text.LastIndexOf('\n', end) + 1)..end];
        return TextChange.Insert(
            end,
            string.IsNullOrWhiteSpace(indent) ? $"  annotation({entry});\n{indent}" : $"annotation({entry}); "
        );
    }
}
