using EqSim.Equations;

namespace EqSim.Language.Loading;

/// <summary>Where libraries are looked for.</summary>
/// <param name="Named">Folders that hold libraries, as <c>-L</c> names them. They come before all others.</param>
public sealed record LibraryPath(IReadOnlyList<string> Named)
{
    private const string Off = "off";

    /// <summary>The folders that MODELICAPATH names.</summary>
    public IReadOnlyList<string> OfModelicaPath { get; init; } = [];

    /// <summary>The folder in which EqSim installs libraries. It need not exist.</summary>
    public string? Store { get; init; }

    /// <summary>The folder in which OpenModelica installs them.</summary>
    public string? OpenModelica { get; init; }

    /// <summary>If there is one, no installed library is used but those of <see cref="Pinned"/>.</summary>
    public string? PinFilePath { get; private init; }

    /// <summary>The package folder of each library that is pinned.</summary>
    public IReadOnlyList<string> Pinned { get; private init; } = [];

    /// <summary>The folders that hold the installed libraries that may be used.</summary>
    public IReadOnlyList<string> Installed =>
        PinFilePath is null ? [.. new[] { Store, OpenModelica }.OfType<string>()] : [];

    /// <summary>What the tool searches without <c>-L</c>, outside a project with pins.</summary>
    public static LibraryPath OfUser() =>
        Of(Environment.GetEnvironmentVariable) with
        {
            OfModelicaPath = ModelLibrary.FoldersOfModelicaPath(),
        };

    /// <summary>The installed libraries of the user who has these environment variables.</summary>
    public static LibraryPath Of(Func<string, string?> variables)
    {
        string? Variable(string name) => variables(name) is { Length: > 0 } value ? value : null;
        string? Below(string name, params string[] parts) =>
            Variable(name) is { } folder ? Path.Combine([folder, .. parts]) : null;
        static string? Full(string? folder) => folder is null or Off ? null : FileStore.Disk.FullPath(folder);

        // On Windows, eqsim in LOCALAPPDATA is the cache, which may be deleted. EqSim.targets lists these variables
        // too.
        string? store = Variable("EQSIM_LIBRARIES")
            ?? Below("XDG_DATA_HOME", "eqsim", "libraries")
            ?? Below("LOCALAPPDATA", "eqsim-libraries")
            ?? Below("HOME", ".local", "share", "eqsim", "libraries");
        string? openModelica = Variable("EQSIM_OPENMODELICA_LIBRARIES")
            ?? Below(Path.DirectorySeparatorChar == '\\' ? "APPDATA" : "HOME", ".openmodelica", "libraries");
        return new LibraryPath([]) { Store = Full(store), OpenModelica = Full(openModelica) };
    }

    /// <summary>Whether a name is that of a zip, which the tool unpacks where it stands for a folder.</summary>
    public static bool IsArchive(string name) =>
        name.EndsWith(".zip", StringComparison.OrdinalIgnoreCase)
        || name.EndsWith(".mol", StringComparison.OrdinalIgnoreCase);

    public static LibraryPath FromWords(IReadOnlyList<string> words)
    {
        List<string> All(string kind) =>
            [
                .. words
                    .Where(word => word.StartsWith(kind + "=", StringComparison.Ordinal))
                    .Select(word => word.Substring(kind.Length + 1)),
            ];
        return new LibraryPath(All(nameof(Named)))
        {
            OfModelicaPath = All(nameof(OfModelicaPath)),
            Store = All(nameof(Store)).FirstOrDefault(),
            OpenModelica = All(nameof(OpenModelica)).FirstOrDefault(),
            PinFilePath = All(nameof(PinFilePath)).FirstOrDefault(),
            Pinned = All(nameof(Pinned)),
        };
    }

    /// <summary>For another process, the key of a cache or a bundle of sources.</summary>
    public IReadOnlyList<string> ToWords()
    {
        static IEnumerable<string> Words(string kind, params IEnumerable<string?> folders) =>
            folders.OfType<string>().Select(folder => $"{kind}={folder}");
        return
        [
            .. Words(nameof(Named), Named),
            .. Words(nameof(OfModelicaPath), OfModelicaPath),
            .. Words(nameof(Store), Store),
            .. Words(nameof(OpenModelica), OpenModelica),
            .. Words(nameof(PinFilePath), PinFilePath),
            .. Words(nameof(Pinned), Pinned),
        ];
    }

    /// <summary>With the libraries that a project pins in place of all installed ones.</summary>
    /// <param name="pins">Null for a project that pins nothing.</param>
    /// <exception cref="EqSimException">One is not installed, or its files do not have the pinned hash.</exception>
    public LibraryPath With(PinFile? pins) =>
        this with
        {
            PinFilePath = pins?.Path,
            Pinned = pins is null ? [] : PinCheck.FoldersOf(pins, Store),
        };
}
