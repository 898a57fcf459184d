using EqSim.Equations;
using EqSim.Language.Loading;
using EqSim.Language.Syntax;

namespace EqSim.Studio.Files;

/// <summary>
/// The files as an editor sees them: its own texts over those of the disk. What has not changed is neither read nor
/// parsed again.
/// </summary>
/// <param name="texts">By full path. A path that is not rooted names no file of the disk.</param>
/// <param name="mayRead">Files for which it is false do not exist.</param>
internal sealed class EditorStore(
    IReadOnlyDictionary<string, string> texts,
    Func<string, bool> mayRead,
    SourceCache cache
) : FileStore
{
    /// <summary>
    /// Whether the annotations of the files that are named are parsed at once, so that their errors show.
    /// </summary>
    public bool IsStrict { get; init; }

    /// <summary>The text of a file that is built in, by the path that its spans have; null if there is none.</summary>
    public static string? BuiltIn(string path) => Embedded.IsFile(path) ? Embedded.ReadText(path) : null;

    internal override bool IsFile(string path) =>
        texts.ContainsKey(path) || (Path.IsPathRooted(path) && Disk.IsFile(path) && mayRead(path));

    internal override bool IsFolder(string path) => Path.IsPathRooted(path) && Disk.IsFolder(path) && mayRead(path);

    internal override IEnumerable<string> Entries(string folder) =>
        Disk.Entries(folder)
            .Union(
                texts.Keys.Where(path => Path.GetDirectoryName(path) == folder).Select(path => Path.GetFileName(path))
            );

    internal override string ReadText(string path)
    {
        if (texts.TryGetValue(path, out string? text))
        {
            return text;
        }

        return mayRead(path)
            ? cache.TextOf(path, () => Disk.ReadText(path))
            : throw new UnauthorizedAccessException("it leads out of the folders that may be read");
    }

    internal override string FullPath(string path) => Path.IsPathRooted(path) ? Disk.FullPath(path) : path;

    internal override StoredDefinitionSyntax Parse(SourceFile file, bool defersAnnotations)
    {
        bool defers = defersAnnotations || !IsStrict;
        return cache.TreeOf(file, defers, () => base.Parse(file, defers));
    }

    // The browser of classes reads all of a file, and the trees are kept.
    internal override StoredDefinitionSyntax ParseOutline(SourceFile file) => Parse(file, defersAnnotations: true);
}
