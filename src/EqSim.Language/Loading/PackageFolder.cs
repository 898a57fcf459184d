using System.Collections.Concurrent;
using EqSim.Equations;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;

namespace EqSim.Language.Loading;

/// <summary>The classes that have files or folders of their own in a package's folder (section 13.4.1).</summary>
internal sealed class PackageFolder : IClassSource
{
    public const string Extension = ".mo";

    private const string OrderFile = "package.order";

    private readonly SourceReader reader;
    private readonly string folder;
    private readonly string fullName;
    private readonly Dictionary<string, string> paths = [];
    private readonly ConcurrentDictionary<string, ClassSyntax> classes = new();

    public PackageFolder(SourceReader reader, string folder, string fullName)
    {
        this.reader = reader;
        this.folder = folder;
        this.fullName = fullName;
        foreach (string entry in reader.List(folder))
        {
            string path = Path.Combine(folder, entry);
            bool isFile = entry.EndsWith(Extension, StringComparison.Ordinal);
            string name = isFile ? entry.Substring(0, entry.Length - Extension.Length) : entry;
            if (
                entry != SourceReader.PackageFile
                && IsName(name)
                && (isFile || reader.IsPackageFolder(path))
                && !paths.TryAdd(name, path)
            )
            {
                throw new EqSimException(
                    SyntaxCodes.DuplicateClass,
                    $"{fullName}.{name} is stored twice: as {paths[name]} and as {path}.",
                    hint: "Remove one of the two."
                );
            }
        }
    }

    public IReadOnlyList<string> Names =>
        field ??= [.. ListedNames().Where(paths.ContainsKey).Concat(paths.Keys).Distinct()];

    public string? PathOf(string name) => paths.GetValueOrDefault(name);

    public ClassSyntax? Find(string name) => PathOf(name) is { } path ? Read(name, path) : null;

    // A method of its own, since most searches miss and must not pay for its closure.
    private ClassSyntax Read(string name, string path) =>
        classes.GetOrAdd(name, _ => reader.ReadClass(path, name, fullName));

    // Editors leave backups and lock files beside the real ones.
    private static bool IsName(string name) =>
        name is ['\'', .., '\'']
        || (
            name.Length > 0
            && !char.IsDigit(name[0])
            && name.All(character => character == '_' || char.IsLetterOrDigit(character))
        );

    private IEnumerable<string> ListedNames() =>
        reader.List(folder).Contains(OrderFile)
            ? reader.Read(Path.Combine(folder, OrderFile)).Text.Split('\n').Select(line => line.Trim())
            : [];
}
