using EqSim.Equations;
using EqSim.Language.Loading;

namespace EqSim.Language.Conversion;

/// <summary>Finds the libraries that a script has moved classes to, which no <c>uses</c> annotation names.</summary>
internal static class ConversionNeeds
{
    /// <param name="path">A file or a package folder.</param>
    /// <param name="libraries">The package folders of the libraries that it is converted to.</param>
    /// <returns>Each library once for each version that the class which names it is converted to.</returns>
    public static List<(string Library, string Version)> Of(string path, IEnumerable<string> libraries)
    {
        var loaded = ModelLibrary.Load([path, .. libraries], new LibraryPath([]));
        HashSet<(string, string)> needs = [];
        foreach (IReadOnlyList<string> name in ModelLibrary.Load([path], new LibraryPath([])).NamedClasses)
        {
            Collect(() => loaded.Conversions.StoredAround(name), needs);
        }

        return [.. needs];
    }

    private static void Collect(Func<StoredClass?> read, HashSet<(string, string)> needs)
    {
        try
        {
            if (read() is not { Steps.Count: > 0 } stored)
            {
                return;
            }

            foreach (string member in stored.Written.Folder?.Names ?? [])
            {
                Collect(() => stored.Member(member), needs);
            }

            _ = stored.Converted;
            needs.UnionWith(stored.NewLibraries.SelectMany(_ => stored.Steps, (name, step) => (name, step.Version)));
        }
        catch (EqSimException)
        {
            // A malformed file needs nothing. It is reported to the model that uses it.
        }
    }
}
