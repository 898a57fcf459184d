namespace EqSim.Language.Loading;

/// <summary>The commands that messages give, ready to be pasted into a shell.</summary>
internal static class LibraryCommandText
{
    /// <summary>Null if no command can get a library of that name.</summary>
    /// <param name="pinFile">Of the project that needs it, if that has one.</param>
    public static string? Get(string name, string? version, string? pinFile)
    {
        string wanted = version is null or "" ? name : $"{name}@{LibraryNames.Label(version)}";
        return !LibraryNames.IsName(name) ? null
            : pinFile is null ? $"eqsim library add {wanted}"
            : $"eqsim library pin {wanted}{ProjectOption(pinFile)}";
    }

    public static string Restore(string pinFile) => $"eqsim library restore{ProjectOption(pinFile)}";

    private static string ProjectOption(string pinFile)
    {
        if (PinFile.Above(".") == pinFile)
        {
            return "";
        }

        string folder = Path.GetDirectoryName(pinFile)!;
        return " --project "
            + (
                folder.All(character => char.IsLetterOrDigit(character) || character is '/' or '.' or '_' or '-')
                    ? folder
                : Path.DirectorySeparatorChar == '\\' ? $"\"{folder}\""
                : $"'{folder.Replace("'", "'\\''")}'"
            );
    }
}
