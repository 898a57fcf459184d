using System.Globalization;
using EqSim.Equations;
using EqSim.Language.Loading;

namespace EqSim.Libraries;

/// <summary>
/// The folder of installed libraries, held for one command. A library comes and goes by one rename, so a run that reads
/// the folder meanwhile needs no lock.
/// </summary>
internal sealed class LibraryStore(string? folder, Errand errand) : IDisposable
{
    public string Folder { get; } = Require(folder);

    public FolderLock Work { get; } = new(Require(folder), errand);

    /// <exception cref="EqSimException">It is null.</exception>
    public static string Require(string? folder) =>
        folder
        ?? throw new EqSimException(
            LibraryCodes.NoStore,
            "there is no folder to install or unpack libraries in",
            hint: "name one in the environment variable EQSIM_LIBRARIES"
        );

    /// <summary>Of one name, in the order in which a model that asks for no version would get them.</summary>
    public List<InstalledLibrary> Named(string name)
    {
        Dictionary<string, InstalledLibrary> all = InstalledLibrary.All(Folder).ToDictionary(library => library.Folder);
        return
        [
            .. LibraryCandidate
                .Installed(new SourceReader(FileStore.Disk), new LibraryPath([]) { Store = Folder }, name)
                .Select(candidate => all.GetValueOrDefault(candidate.Path))
                .OfType<InstalledLibrary>(),
        ];
    }

    /// <summary>Moves a library whose files are at hand to its place, unless it is there.</summary>
    /// <param name="isPreferred">Whether it is to come before other contents of its version.</param>
    /// <returns>Whether it was not there.</returns>
    public bool Install(Offer library, bool isPreferred)
    {
        string target = InstalledLibrary.FolderOf(Folder, library.Pin);
        bool isNew = library.Folder != target && InstalledLibrary.Find(Folder, library.Pin)?.IsUnchanged() != true;
        string files = isNew ? library.Folder! : target;
        if (library.Folder != target)
        {
            string record = new PinFile(InstalledLibrary.RecordFile, PinFile.FormatLine).With(library.Pin).Text;
            Write(files, InstalledLibrary.RecordFile, record);
            NoteSource(files, library.Pin);
            Write(files, InstalledLibrary.StampFile, ContentHash.StampOf(files));
        }

        if (isPreferred)
        {
            Write(files, InstalledLibrary.AddedFile, DateTime.UtcNow.ToString("O", CultureInfo.InvariantCulture));
        }

        if (isNew)
        {
            SetAside(target);
            Directory.Move(files, target);
        }

        return isNew;
    }

    /// <summary>Remembers that the source of an installed library's pin, as it is written, gives its hash.</summary>
    public void NoteSource(Pin pin) => NoteSource(InstalledLibrary.FolderOf(Folder, pin), pin);

    /// <summary>One that has been changed is kept aside.</summary>
    public void Remove(InstalledLibrary library)
    {
        if (IsIntact(library))
        {
            Directory.Move(library.Folder, Work.NewPath());
        }
        else
        {
            SetAside(library.Folder);
        }
    }

    public void Dispose() => Work.Dispose();

    private static bool IsIntact(InstalledLibrary library)
    {
        try
        {
            return library.IsUnchanged();
        }
        catch (Exception failure) when (Bug.IsOfFile(failure))
        {
            // All that was installed could be read, so this is someone's own, such as a link to nothing.
            return false;
        }
    }

    private void NoteSource(string library, Pin pin)
    {
        string file = Path.Combine(library, InstalledLibrary.SourcesFile);
        string[] known = File.Exists(file) ? File.ReadAllLines(file) : [];
        string line = InstalledLibrary.LineOfSource(pin);
        if (!known.Contains(line))
        {
            Write(library, InstalledLibrary.SourcesFile, string.Join('\n', [.. known, line]));
        }
    }

    private void Write(string library, string name, string text)
    {
        string draft = Work.NewPath();
        File.WriteAllText(draft, text);
        File.Move(draft, Path.Combine(library, name), overwrite: true);
    }

    // Someone has edited it, and may want that work.
    private void SetAside(string changed)
    {
        if (!Directory.Exists(changed))
        {
            return;
        }

        string time = DateTime.UtcNow.ToString("yyyyMMdd-HHmmss-fff", CultureInfo.InvariantCulture);
        string shelf = Directory.CreateDirectory(Path.Combine(Folder, ".changed", time)).FullName;
        Directory.Move(changed, Path.Combine(shelf, Path.GetFileName(changed)));
        errand.Say($"{Path.GetFileName(changed)} had been changed. That copy is now in {shelf}");
    }
}
