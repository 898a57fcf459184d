using EqSim.Runtime;

namespace EqSim.Hosting.Caching;

/// <summary>All that decides a translation, apart from the contents of files.</summary>
internal sealed record CacheRequest(ModelSources Sources, string? Model, IReadOnlyList<Setting> BuiltIn)
{
    /// <summary>Paths count as typed, because messages repeat them, and in full, because they name the files.</summary>
    public IEnumerable<string> Parts =>
        [
            Model ?? "",
            .. Sources.Paths.Select(path => $"path {path}\n{Full(path)}"),
            .. Sources.LibraryPath.ToWords(),
            .. Sources.LibraryFolders.Select(folder => $"library {Full(folder)}"),
            .. BuiltIn.Select(setting => $"set {setting.Name}\n{setting.Value}"),
        ];

    private static string Full(string path) => Path.Combine(Environment.CurrentDirectory, path);
}
