using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Loading;

namespace EqSim.Libraries;

/// <summary>
/// A project's pin file, to be changed. In it, the path of a zip or a repository counts from its folder.
/// </summary>
/// <param name="path">A full one. The file need not exist yet.</param>
internal sealed class PinnedProject(string path)
{
    private const string Opening =
        "# The libraries of this project. 'eqsim library restore' installs them.\n" + PinFile.FormatLine;

    private readonly string folder = Path.GetDirectoryName(path)!;
    private readonly PinFile file = File.Exists(path) ? PinFile.Read(path) : new PinFile(path, Opening);

    /// <summary>The outermost files in a folder, each with what its classes use apart from the others.</summary>
    public static List<Offer> FilesIn(string folder)
    {
        var reader = new SourceReader(FileStore.Disk);
        var files = OutermostFiles(folder).Select(source => (Path: source, reader.Parse(source).Classes)).ToList();
        HashSet<string> own = [.. files.SelectMany(source => source.Classes).Select(found => found.Name)];
        return files.ConvertAll(source =>
            Offer.OfProject([.. source.Classes.SelectMany(Need.Of).Where(need => !own.Contains(need.Name))]) with
            {
                Folder = source.Path,
            }
        );
    }

    /// <summary>The pin as the file has it.</summary>
    public Pin AsWritten(Pin located) => file.Pins.Single(pin => pin.Name == located.Name);

    public List<Pin> Pins(Credentials credentials)
    {
        string? Located(string? source) =>
            source is null ? null
            : Credentials.IsAddress(source) ? credentials.Keep(source)
            : Path.GetFullPath(source.Replace('\\', '/'), folder);
        return
        [
            .. file.Pins.Select(pin =>
                pin with
                {
                    Zip = Located(pin.Zip),
                    Mirror = Located(pin.Mirror),
                    Git = Located(pin.Git),
                }
            ),
        ];
    }

    public PinFile With(IEnumerable<Pin> pins) =>
        pins.Aggregate(file, (changed, pin) =>
            changed.With(pin with { Zip = Relative(pin.Zip), Git = Relative(pin.Git) })
        );

    public void Unpin(IReadOnlyList<string> names, Errand errand)
    {
        if (names.FirstOrDefault(name => file.Pins.All(pin => pin.Name != name)) is { } unknown)
        {
            throw new EqSimException(
                LibraryCodes.UnknownLibrary,
                $"{path} does not pin {Errand.Printable(unknown)}",
                hint: Spelling.Hint(unknown, file.Pins.Select(pin => pin.Name))
                    ?? "name a library without its version; eqsim library list shows them"
            );
        }

        Write(names.Distinct().Aggregate(file, (changed, name) => changed.Without(name)));
        errand.Say($"Unpinned {string.Join(", ", names.Distinct())} in {path}");
    }

    public void Write(PinFile changed)
    {
        if (File.Exists(path) && changed.Text == file.Text)
        {
            return;
        }

        string target = (File.Exists(path) ? File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName : null)
            ?? path;
        bool hasReturns = File.Exists(path) && File.ReadAllText(path).Contains('\r');
        string draft = $"{target}.{Path.GetRandomFileName()}";
        try
        {
            File.WriteAllText(draft, hasReturns ? changed.Text.ReplaceLineEndings("\r\n") : changed.Text);
            File.Move(draft, target, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    /// <summary>What a colleague will need to know of a pin, if anything.</summary>
    public string RemarkOn(Pin pin) =>
        Relative(pin.Zip ?? pin.Git) is { } source
        && !Credentials.IsAddress(source)
        && (source.StartsWith("../", StringComparison.Ordinal) || Path.IsPathRooted(source))
            ? $", from {source}, which is outside the project: others will need it there too"
            : "";

    // Links are not followed, since they can go round in a circle.
    private static IEnumerable<string> OutermostFiles(string folder)
    {
        var visible = new EnumerationOptions { AttributesToSkip = FileAttributes.Hidden | FileAttributes.ReparsePoint };
        string package = Path.Combine(folder, ArchiveNames.PackageFile);
        return File.Exists(package)
            ? [package]
            : Directory
                .EnumerateFiles(folder, "*.mo", visible)
                .Concat(Directory.EnumerateDirectories(folder, "*", visible).SelectMany(OutermostFiles))
                .Order(StringComparer.Ordinal);
    }

    private string? Relative(string? source) =>
        source is null || Credentials.IsAddress(source)
            ? source
            : Path.GetRelativePath(folder, source).Replace('\\', '/');
}
