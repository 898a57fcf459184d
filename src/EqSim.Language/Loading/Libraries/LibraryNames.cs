namespace EqSim.Language.Loading;

/// <summary>The names and versions that may become part of a path or a command, wherever they come from.</summary>
internal static class LibraryNames
{
    private const int Longest = 80;

    public static bool IsName(string name) =>
        name.Length is > 0 and <= Longest
        && !char.IsDigit(name[0])
        && name.All(character => IsAlphanumeric(character) || character == '_');

    /// <summary>A version with dashes for its other characters. It still matches the one it was made of.</summary>
    public static string Label(string version) =>
        new([
            .. version
                .Trim()
                .Take(Longest)
                .Select(character => IsAlphanumeric(character) || character is '.' or '+' or '_' ? character : '-'),
        ]);

    private static bool IsAlphanumeric(char character) => character < 128 && char.IsLetterOrDigit(character);
}
