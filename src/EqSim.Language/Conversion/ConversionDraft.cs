using EqSim.Equations;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;

namespace EqSim.Language.Conversion;

/// <summary>The changes that one script makes to one file so far, and what it has to say about them.</summary>
/// <param name="stored">The place of the class that is converted, with all that is in it.</param>
internal sealed class ConversionDraft(OldNameResolver resolver, SourceSpan stored)
{
    public OldNameResolver Resolver => resolver;

    public ConversionRules Rules => resolver.Rules;

    public SourceSpan StoredSpan => stored;

    public SourceFile File => stored.File!;

    /// <summary>The library and the version that the script leads to.</summary>
    public string Target => $"{resolver.Step.Library.Name} {resolver.Step.Upgrade.To}";

    public List<TextChange> Changes { get; } = [];

    public List<(ClassSyntax Owner, Diagnostic Remark)> Remarks { get; } = [];

    public HashSet<string> NewLibraries { get; } = [];

    /// <summary>The class whose text is being converted, which the remarks belong to.</summary>
    public ClassSyntax Owner { get; set; } = null!;

    /// <summary>A stretch with the changes that have been made within it.</summary>
    public string TextOf(int start, int end) =>
        TextChange.Apply(
            File.Text[start..end],
            Changes
                .Where(change => start <= change.Start && change.End <= end)
                .OrderBy(change => change.End)
                .Select(change => change with { Start = change.Start - start, End = change.End - start })
        );

    public string TextOf(SourceSpan span) => TextOf(span.Start, span.End());

    public void Replace(int start, int end, string text) => Replace(Changes, start, end, text);

    /// <summary>Drops the changes that have been made within the stretch.</summary>
    public static void Replace(List<TextChange> changes, int start, int end, string text)
    {
        changes.RemoveAll(change => start <= change.Start && change.Start < end && change.End <= end);
        changes.Add(new TextChange(start, end, text));
    }

    public void Refuse(SourceSpan place, string reason, string hint) =>
        Remarks.Add(
            (
                Owner,
                new Diagnostic(
                    ConversionCodes.CannotConvert,
                    $"This cannot be converted to {Target}: {reason}.",
                    place.Locate(),
                    hint
                )
            )
        );

    public void Warn(SourceSpan place, string message, string hint, int code = ConversionCodes.Doubtful) =>
        Remarks.Add((Owner, new Diagnostic(code, message, place.Locate(), hint) { Severity = Severity.Warning }));
}
