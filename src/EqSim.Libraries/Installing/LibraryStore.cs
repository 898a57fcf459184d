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

    public void Remove(InstalledLibrary library) => Directory.Move(library.Folder, Work.NewPath());

    public void Dispose() => Work.Dispose();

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
