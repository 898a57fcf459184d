using EqSim.Equations;
using EqSim.Language.Loading;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;

namespace EqSim.Language.Conversion;

/// <summary>The text that a file has, and the text that it is to get. Lines end in \n.</summary>
/// <param name="LineSources">
/// For each line of the new text that has an end: the old line whose end that is, from 0.
/// </param>
public sealed record ConvertedFile(string Path, string Before, string After, IReadOnlyList<int> LineSources);

/// <summary>
/// The files of some paths, converted to the newest versions of their libraries as they would be in memory, and with
/// their <c>uses</c> annotations brought up to date. Nothing is written.
/// </summary>
public sealed class FileConversion
{
    private readonly ConvertedClasses classes;
    private readonly List<Diagnostic> remarks = [];
    private readonly List<string> upgrades = [];
    private readonly List<(SourceSpan Before, SourceSpan After)> texts = [];
    private readonly List<Diagnostic> obstacles = [];
    private bool hasLibraryAtHand;

    /// <param name="assumedVersions">By library: the version that a class uses if its annotation does not say.</param>
    /// <param name="store">The disk, if null.</param>
    /// <exception cref="EqSimException">Some place cannot be converted. It lists them all.</exception>
    public FileConversion(
        IEnumerable<string> paths,
        LibraryPath libraryPath,
        IReadOnlyDictionary<string, string> assumedVersions,
        FileStore? store = null
    )
    {
        var library = ModelLibrary.LoadForConversion(paths, libraryPath, store ?? FileStore.Disk);
        classes = library.Conversions;
        classes.AssumedVersions = assumedVersions;
        List<StoredClass> named = [.. library.NamedClasses.Select(name => classes.StoredAround(name)!)];
        bool IsWithinNamed(StoredClass stored) =>
            stored.Package is { } package && (named.Contains(package) || IsWithinNamed(package));
        foreach (StoredClass root in named.Where(stored => !IsWithinNamed(stored)))
        {
            Convert(root);
        }

        // What keeps one library from being converted is an error only if that leaves nothing to do.
        Severity severity = hasLibraryAtHand ? Severity.Warning : Severity.Error;
        Warnings = [.. obstacles.Select(obstacle => obstacle with { Severity = severity }), .. remarks];
        if (Warnings.Any(remark => remark.Severity == Severity.Error))
        {
            throw new EqSimException(Warnings);
        }

        Files = [.. texts.GroupBy(text => text.Before.File!).Select(Spliced).Where(file => file.After != file.Before)];
    }

    /// <summary>Those that change.</summary>
    public IReadOnlyList<ConvertedFile> Files { get; }

    /// <summary>The scripts' messages, and the places that should be checked.</summary>
    public IReadOnlyList<Diagnostic> Warnings { get; }

    /// <summary>Each as in "Modelica 3.2.3 to 4.1.0".</summary>
    public IReadOnlyList<string> Upgrades => [.. upgrades.Distinct()];

    private static SourceSpan NameOf(ClassSyntax syntax) => syntax.Span with { Length = syntax.Name.Length };

    private static IEnumerable<StoredClass> WithMembers(StoredClass stored) =>
        (stored.Written.Folder?.Names ?? [])
            .Select(stored.Member)
            .OfType<StoredClass>()
            .SelectMany(WithMembers)
            .Prepend(stored);

    private static IEnumerable<int> LineEnds(SourceSpan span) =>
        Enumerable.Range(span.Start, span.Length).Where(offset => span.File!.Text[offset] == '\n');

    private static ConvertedFile Spliced(IGrouping<SourceFile, (SourceSpan Before, SourceSpan After)> file)
    {
        List<SourceSpan> places = [.. file.Select(text => text.Before).OrderBy(span => span.Start)];
        if (places.Skip(1).Where((next, index) => next.Start < places[index].End()).ToList() is [var inner, ..])
        {
            throw new EqSimException(
                ConversionCodes.PartOfPackage,
                "Another file that is named puts a class within this one.",
                inner,
                "Convert the two one after the other."
            );
        }

        IEnumerable<TextChange> changes = file.Select(text => new TextChange(
            text.Before.Start,
            text.Before.End(),
            text.After.Text
        ));
        IEnumerable<int> lineEnds = LineEnds(new SourceSpan(file.Key, 0, file.Key.Text.Length))
            .Except(places.SelectMany(LineEnds))
            .Concat(file.SelectMany(text => LineEnds(text.After).Select(end => text.After.File!.WrittenOffset(end))));
        return new ConvertedFile(
            file.Key.Path,
            file.Key.Text,
            TextChange.Apply(file.Key.Text, changes),
            [.. lineEnds.OrderBy(end => end).Select(end => file.Key.Locate(end, 0).Line - 1)]
        );
    }

    private void Convert(StoredClass root)
    {
        // The package would go on saying that this part is old, and it would be converted again.
        if (root.Package is { Steps.Count: > 0 })
        {
            throw new EqSimException(
                ConversionCodes.PartOfPackage,
                $"{root.Written.Name} is a part of {root.Outermost.Written.Name}, which can be converted only as a whole.",
                NameOf(root.Written),
                $"Name {root.Outermost.Written.Span.File?.Path} instead."
            );
        }

        List<StoredClass> all = [.. WithMembers(root)];
        Dictionary<StoredClass, ClassSyntax> converted = all.ToDictionary(stored => stored, stored => stored.Converted);
        foreach (StoredClass stored in all)
        {
            remarks.AddRange(stored.Remarks.OrderBy(remark => (remark.Location?.Line, remark.Location?.Column)));
            ClassSyntax after = converted[stored];
            if (stored == root || (stored.HasOwnUses && stored.Steps.Count > stored.Package!.Steps.Count))
            {
                after = StoredClass.Reparse(after, UsesChanges(stored, after));
            }

            texts.Add((stored.Written.Span, after.Span));
        }
    }

    private List<TextChange> UsesChanges(StoredClass user, ClassSyntax converted)
    {
        List<string> absorbed =
        [
            .. user.Versions.Keys.Where(name =>
                user.Steps.Exists(step => classes.ResolverFor(step).Rules.Root.Find([name]) is { Renamings.Count: > 0 })
            ),
        ];
        if (user.Versions.Count == 0)
        {
            obstacles.Add(
                new Diagnostic(
                    ConversionCodes.NoConversion,
                    $"{user.Written.Name} does not say which versions of libraries it uses.",
                    NameOf(user.Written).Locate(),
                    "Name the library and its old version, as in --from Modelica@3.2.3."
                )
            );
        }

        Dictionary<string, string> versions = [];
        foreach (
            (string name, string? version) in user.Versions.Where(use =>
                !absorbed.Contains(use.Key) && use.Key != user.Outermost.Written.Name
            )
        )
        {
            bool isOwn = user.Package?.Versions.GetValueOrDefault(name) is null;
            if (VersionAfter(user, name, version) is { } reached && isOwn)
            {
                versions[name] = reached;
            }
        }

        foreach (string name in WithMembers(user).SelectMany(stored => stored.NewLibraries).Except(user.Versions.Keys))
        {
            if (classes.Written.Find(name) is { } added && VersionAnnotations.VersionOf(added) is { } version)
            {
                versions[name] = version;
            }
        }

        return UsesRewriter.Update(converted, versions, absorbed);
    }

    /// <summary>Null if the class goes on using the version that it did.</summary>
    private string? VersionAfter(StoredClass user, string name, string? version)
    {
        SourceSpan place = VersionAnnotations.UsesOf(user.Written).FirstOrDefault(use => use.Name == name)?.Syntax.Span
            ?? NameOf(user.Written);
        string? Obstacle(int code, string message, string? hint)
        {
            obstacles.Add(new Diagnostic(code, message, place.Locate(), hint));
            return null;
        }

        if (classes.Written.Find(name) is not { } atHand)
        {
            string hint = classes.CommandToGet(name) is { } command
                ? $"Run '{command}', or name the folder that holds its new version with -L."
                : "Name the folder that holds its new version with -L.";
            return Obstacle(
                SyntaxCodes.MissingLibrary,
                $"The library {name} was not found, so nothing is converted for it.",
                hint
            );
        }

        if (version is null)
        {
            return Obstacle(
                ConversionCodes.NoConversion,
                $"This names no version of {name}.",
                $"Give the old one with --from {name}@VERSION."
            );
        }

        string? current = VersionAnnotations.VersionOf(atHand);
        if (name == ToolServices.Name)
        {
            return VersionNumber.Order.Compare(current, version) > 0 ? current : null;
        }

        UpgradePath path = UpgradePath.From(version, atHand);
        string? reached = path.IsComplete ? current : path.Steps.Select(step => step.To).LastOrDefault();
        hasLibraryAtHand |= reached is not null;
        if (reached is not null && !VersionNumber.Matches(reached, version))
        {
            upgrades.Add($"{name} {version} to {reached}");
        }

        if (!path.IsComplete)
        {
            Obstacle(
                ConversionCodes.NoConversion,
                $"{name} {current ?? "without a version"} is the newest at hand, and has no conversion from {reached ?? version}.",
                "Name a folder with -L that holds a version which has one."
            );
        }

        return reached;
    }
}
