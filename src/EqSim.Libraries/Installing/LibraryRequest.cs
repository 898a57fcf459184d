using EqSim.Equations;
using EqSim.Language.Loading;

namespace EqSim.Libraries;

/// <summary>One word after <c>add</c> or <c>pin</c>: a name, or a source whose libraries are not known yet.</summary>
internal sealed record LibraryRequest(Need? Named, Pin? Source)
{
    /// <param name="path">Where the library lies in the source, if the user has said.</param>
    /// <exception cref="EqSimException">The word is none of these.</exception>
    public static LibraryRequest Parse(string word, string? path, Credentials credentials)
    {
        var blank = new Pin("", "") { Path = path };
        bool isAddress = Credentials.IsAddress(word);
        if (LibraryPath.IsArchive(isAddress ? word.Split('?')[0] : word))
        {
            string zip =
                !isAddress ? Path.GetFullPath(word)
                : Uri.TryCreate(word, UriKind.Absolute, out Uri? address) && address.IsFile ? address.LocalPath
                : credentials.Keep(word);
            return new LibraryRequest(null, blank with { Zip = zip });
        }

        if (!isAddress && NameIn(word) is { } named)
        {
            return path is null
                ? new LibraryRequest(named, null)
                : throw Bad("--path goes with a repository or a zip", "the index knows where its libraries lie");
        }

        var (repository, revision) = Directory.Exists(word) ? (word, null) : SplitRevision(word);
        if (isAddress || IsRepository(repository))
        {
            string git = isAddress ? credentials.Keep(repository) : Path.GetFullPath(repository);
            return new LibraryRequest(null, blank with { Git = git, Commit = revision });
        }

        throw Path.Exists(repository)
            ? Bad(
                $"{word} is neither a git repository nor a zip",
                "to use it where it is, name the folder above it with -L"
            )
            : Bad(
                $"'{Errand.Printable(Credentials.StripAll(word))}' names no library",
                "write NAME, NAME@VERSION, the address of a git repository, or FILE.zip"
            );
    }

    /// <summary>Null unless it has the form NAME or NAME@VERSION.</summary>
    public static Need? NameIn(string word) =>
        word.Split('@', 2) is var parts && LibraryNames.IsName(parts[0]) && parts is not [_, ""]
            ? new Need(parts[0], parts.ElementAtOrDefault(1))
            : null;

    private static (string Repository, string? Revision) SplitRevision(string word)
    {
        const string Suffix = ".git";
        int hash = word.LastIndexOf('#');
        int at = word.LastIndexOf(Suffix + "@", StringComparison.Ordinal);
        return hash > word.LastIndexOf('@') ? (word[..hash], word[(hash + 1)..])
            : at >= 0 ? (word[..(at + Suffix.Length)], word[(at + Suffix.Length + 1)..])
            : (word, null);
    }

    public static bool IsRepository(string folder) =>
        Path.Exists(Path.Combine(folder, ".git")) || File.Exists(Path.Combine(folder, "HEAD"));

    private static EqSimException Bad(string message, string hint) => new(ToolCodes.BadArgument, message, hint: hint);
}
