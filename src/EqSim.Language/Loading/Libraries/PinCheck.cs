using EqSim.Equations;

namespace EqSim.Language.Loading;

/// <summary>Sees to it that each library of a pin file is installed, and unchanged.</summary>
internal static class PinCheck
{
    /// <exception cref="EqSimException">With an error for each library that is not.</exception>
    public static IReadOnlyList<string> FoldersOf(PinFile pins, string? store)
    {
        List<string> folders = [];
        List<Diagnostic> errors = [];
        foreach (Pin pin in pins.Pins)
        {
            InstalledLibrary? installed = InstalledLibrary.Find(store, pin);
            if (installed is not null && installed.MayComeFrom(pin) && installed.IsUnchanged())
            {
                folders.Add(installed.Folder);
            }
            else
            {
                errors.Add(Explain(pin, installed, pins.Path, store));
            }
        }

        return errors.Count == 0 ? folders : throw new EqSimException(errors);
    }

    private static Diagnostic Explain(Pin pin, InstalledLibrary? installed, string pinFile, string? store)
    {
        var (code, message) =
            installed?.MayComeFrom(pin) == false
                ? (
                    LibraryCodes.PinNotInstalled,
                    $"The {pin} that is installed came from another source than the pin names."
                )
            : installed is not null
                ? (
                    LibraryCodes.HashDiffers,
                    $"The files of {pin} do not have the pinned hash: {installed.Folder} was changed after it was installed."
                )
            : pin.Hash is null ? (LibraryCodes.PinNotInstalled, $"The pin of {pin} has no hash yet.")
            : InstalledLibrary.All(store).Any(other => other.Pin.Name == pin.Name && other.Pin.Version == pin.Version)
                ? (LibraryCodes.HashDiffers, $"The {pin} that is installed has another hash than the pinned one.")
            : (LibraryCodes.PinNotInstalled, $"The project pins {pin}, which is not installed.");
        return new Diagnostic(code, message, pin.Place.Locate(), $"Run '{LibraryCommandText.Restore(pinFile)}'.");
    }
}
