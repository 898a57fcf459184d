namespace EqSim.Libraries;

/// <summary>The paths within an archive, with / between their parts and none at either end.</summary>
internal static class ArchiveNames
{
    public const string PackageFile = "package.mo";

    /// <summary>Null if the name could lead out of the archive, on any system.</summary>
    public static string? Clean(string name)
    {
        // Windows' own tools have written zips with backslashes. It also drops dots and spaces at the end of a name.
        string[] parts = name.Split('/', '\\');
        bool leadsOut =
            name is ['/' or '\\', ..]
            || parts.Any(part => part is [_, ':', ..] || (part is not ("" or ".") && part.TrimEnd('.', ' ') is ""));
        return leadsOut ? null : string.Join('/', parts.Where(part => part is not ("" or ".")));
    }

    /// <summary>What a link points to; null if that is outside.</summary>
    public static string? Follow(string link, string target)
    {
        List<string> parts = [.. link.Split('/').SkipLast(1)];
        foreach (string part in target.Split('/').Where(part => part != "."))
        {
            if (part == "" || (part == ".." && parts.Count == 0))
            {
                return null;
            }

            parts = part == ".." ? parts[..^1] : [.. parts, part];
        }

        return string.Join('/', parts);
    }

    public static string Join(string folder, string name) =>
        folder.Length == 0 || name.Length == 0 ? folder + name : $"{folder}/{name}";

    public static string FolderOf(string name) => name[..Math.Max(0, name.LastIndexOf('/'))];

    /// <summary>The rest of a name that lies in a folder; null for any other.</summary>
    public static string? Below(string folder, string name) =>
        folder.Length == 0 ? name
        : name.Length > folder.Length && name[folder.Length] == '/' && name.StartsWith(folder, StringComparison.Ordinal)
            ? name[(folder.Length + 1)..]
        : null;

    public static bool IsModelica(string name) => name.EndsWith(".mo", StringComparison.Ordinal);

    public static bool IsHidden(string name) => name.StartsWith('.') || name.Contains("/.", StringComparison.Ordinal);
}
