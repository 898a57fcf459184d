using EqSim.Equations;
using EqSim.Language.Loading;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;

namespace EqSim.Libraries;

/// <summary>A package folder or a .mo file in an archive.</summary>
/// <param name="Place">Its name in the archive. Empty for a package at the very top.</param>
internal sealed record ArchivedLibrary(Archive Archive, string Place)
{
    public bool IsFile => Archive.Has(Place);

    /// <summary>Its place below the folder that a host has wrapped around it, whose name can change.</summary>
    public string? PathBelowWrapper =>
        (Wrappers(Archive).ElementAtOrDefault(1) is { } wrapper ? ArchiveNames.Below(wrapper, Place) : Place)
            is { Length: > 0 } path
            ? path
            : null;

    /// <summary>The outermost package folders, and the outermost files unless those lie deeper.</summary>
    /// <exception cref="EqSimException">There are none.</exception>
    public static List<ArchivedLibrary> AllIn(Archive archive)
    {
        static int Depth(string place) => place.Length == 0 ? 0 : place.Count(character => character == '/') + 1;
        ILookup<bool, string> byIsPackage = archive
            .Files.Where(name => ArchiveNames.IsModelica(name) && !ArchiveNames.IsHidden(name))
            .ToLookup(name => Path.GetFileName(name) == ArchiveNames.PackageFile);
        List<string> packages = [.. byIsPackage[true].Select(ArchiveNames.FolderOf)];
        int packageDepth = packages.Select(Depth).DefaultIfEmpty(int.MaxValue).Min();
        int fileDepth = byIsPackage[false].Select(Depth).Append(packageDepth).Min();
        List<ArchivedLibrary> found =
        [
            .. packages
                .Where(place => Depth(place) == packageDepth)
                .Concat(byIsPackage[false].Where(place => Depth(place) == fileDepth))
                .Order(StringComparer.Ordinal)
                .Select(place => new ArchivedLibrary(archive, place)),
        ];
        return found.Count > 0 ? found : throw archive.Bad("holds no package.mo and no other .mo file");
    }

    /// <param name="path">From the archive's top, or from a folder that holds all else.</param>
    /// <exception cref="EqSimException">There is none.</exception>
    public static ArchivedLibrary At(Archive archive, string path) =>
        (
            ArchiveNames.Clean(path) is { } clean
                ? Wrappers(archive).Select(wrapper => ArchiveNames.Join(wrapper, clean))
                : []
        )
            .Where(place =>
                archive.Has(ArchiveNames.IsModelica(place) ? place : ArchiveNames.Join(place, ArchiveNames.PackageFile))
            )
            .Select(place => Path.GetFileName(place) == ArchiveNames.PackageFile ? ArchiveNames.FolderOf(place) : place)
            .Select(place => new ArchivedLibrary(archive, place))
            .FirstOrDefault()
        ?? throw archive.Bad($"has no package folder or .mo file {Errand.Printable(path)}");

    /// <summary>Its top-level class, which is only parsed.</summary>
    /// <exception cref="EqSimException">The file is malformed, or is not that of a library.</exception>
    public ClassSyntax ReadClass()
    {
        SourceFile file = Archive.ReadText(IsFile ? Place : ArchiveNames.Join(Place, ArchiveNames.PackageFile));
        StoredDefinitionSyntax definition = SourceParser.ParseFile(file, defersAnnotations: true);
        SourceReader.CheckWithin(definition, "");
        ClassSyntax found = SourceReader.OnlyClass(definition);
        return LibraryNames.IsName(found.Name)
            ? found
            : throw Archive.Bad(
                $"holds the class {Errand.Printable(found.Name)}, whose name cannot be that of a folder",
                "name a library with letters, digits and _"
            );
    }

    /// <summary>Writes it as a package folder. A single file becomes the package.mo, with the data beside it.</summary>
    public void Extract(string folder)
    {
        string root = IsFile ? ArchiveNames.FolderOf(Place) : Place;
        List<(string Name, string Target)> files =
        [
            .. from name in Archive.Files
            let target = ArchiveNames.Below(root, name)
            where target is not null && !target.StartsWith(ContentHash.OwnFiles, StringComparison.OrdinalIgnoreCase)
            select (name, target),
        ];
        Archive.Extract(IsFile ? [(Place, ArchiveNames.PackageFile), .. DataAmong(files)] : files, folder);
    }

    private static IEnumerable<(string Name, string Target)> DataAmong(List<(string Name, string Target)> files)
    {
        HashSet<string> withClasses =
        [
            .. files.Where(file => ArchiveNames.IsModelica(file.Target)).Select(file => file.Target.Split('/')[0]),
            "package.order",
        ];
        return files.Where(file =>
            !file.Target.StartsWith('.')
            && (
                !withClasses.Contains(file.Target.Split('/')[0])
                || (ArchiveNames.Below("Resources", file.Target) is { } resource && !ArchiveNames.IsModelica(resource))
            )
        );
    }

    /// <summary>The top, and then each folder that holds all the files.</summary>
    private static IEnumerable<string> Wrappers(Archive archive)
    {
        string wrapper = "";
        yield return wrapper;
        foreach (string part in archive.Files.FirstOrDefault("").Split('/').SkipLast(1))
        {
            wrapper = ArchiveNames.Join(wrapper, part);
            if (archive.Files.Any(name => ArchiveNames.Below(wrapper, name) is null))
            {
                yield break;
            }

            yield return wrapper;
        }
    }
}
