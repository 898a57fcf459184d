using EqSim.Equations;
using EqSim.Language.Syntax;
using Microsoft.Extensions.Caching.Memory;

namespace EqSim.Studio.Files;

/// <summary>
/// The texts and the syntax trees of files, as far as there is room. What has lain unused longest goes first.
/// </summary>
/// <param name="mostCharacters">
/// A tree counts as its text does. The default holds both for a few large libraries.
/// </param>
internal sealed class SourceCache(long mostCharacters = 100_000_000) : IDisposable
{
    // So that empty files take room too.
    private const int SizeOfEntry = 200;

    private readonly MemoryCache entries = new(new MemoryCacheOptions { SizeLimit = mostCharacters });

    /// <param name="read">
    /// Called unless the file is as it was. A link's own time and length say nothing about that.
    /// </param>
    public string TextOf(string path, Func<string> read)
    {
        var file = new FileInfo(path);
        DateTime written = file.LastWriteTimeUtc;
        long length = file.Length;
        if (
            entries.Get<Reading>(path) is { } known
            && known.Written == written
            && known.Length == length
            && file.LinkTarget is null
        )
        {
            return known.Text;
        }

        string text = read();
        return Keep(path, new Reading(written, length, text), text).Text;
    }

    /// <param name="parse">Called unless the text is as it was.</param>
    public StoredDefinitionSyntax TreeOf(SourceFile file, bool defersAnnotations, Func<StoredDefinitionSyntax> parse)
    {
        var key = (file.Path, defersAnnotations);
        return entries.Get<StoredDefinitionSyntax>(key) is { } known && known.File.Text == file.Text
            ? known
            : Keep(key, parse(), file.Text);
    }

    public void Dispose() => entries.Dispose();

    private T Keep<T>(object key, T value, string text) =>
        entries.Set(key, value, new MemoryCacheEntryOptions { Size = SizeOfEntry + text.Length });

    private sealed record Reading(DateTime Written, long Length, string Text);
}
