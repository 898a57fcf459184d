using System.Text.Json;
using EqSim.Equations;
using EqSim.Language.Loading;

namespace EqSim.Libraries;

/// <summary>Reads OpenModelica's index.json. Members that it does not know are passed over.</summary>
/// <param name="source">The index's own address or path, without secrets.</param>
internal sealed class IndexReader(string source, Credentials credentials)
{
    private const string Secure = "https://";

    /// <exception cref="EqSimException">It is malformed.</exception>
    public PackageIndex Read(byte[] bytes)
    {
        Document document;
        try
        {
            document = JsonSerializer.Deserialize<Document>(TextDecoder.Decode(bytes), JsonSerializerOptions.Web)
                ?? new Document(null, null);
        }
        catch (JsonException failure)
        {
            throw Bad(
                FormattableString.Invariant(
                    $"line {failure.LineNumber + 1} is not what it should be, at {Errand.Printable(failure.Path ?? "$")}"
                )
            );
        }

        Dictionary<string, Library?> libraries = document.Libs ?? throw Bad("it has no \"libs\"");
        string? mirror = document.Mirrors?.FirstOrDefault(address =>
            address is not null && Credentials.IsHttp(address)
        );

        // An entry is judged only when it is wanted, so that a fault in one does not take away the others.
        return new PackageIndex([.. libraries.Keys.Where(LibraryNames.IsName)], name =>
            [.. (libraries[name]?.Versions ?? []).Select(entry => EntryOf(name, entry.Key, entry.Value, mirror))]
        );
    }

    private IndexEntry EntryOf(string name, string key, Release? release, string? mirror)
    {
        string version = LibraryNames.Label(release?.Version ?? key);
        string given = release?.Zipfile ?? throw Bad($"{name} {version} has no \"zipfile\"");
        string zip = Locate(given) ?? throw Bad($"the \"zipfile\" of {name} {version} is no http or https address");
        var pin = new Pin(name, version)
        {
            Zip = credentials.Keep(zip),
            Mirror =
                mirror is not null && zip == Credentials.Strip(zip) && zip.StartsWith(Secure, StringComparison.Ordinal)
                    ? credentials.Keep($"{mirror.TrimEnd('/')}/{zip[Secure.Length..]}")
                    : null,
            Commit = release.Sha is { Length: > 0 } sha ? LibraryNames.Label(sha) : null,
            Path = release.Path is null or "" or "." ? null : release.Path,
        };
        return new IndexEntry(
            LibraryNames.Label(key),
            pin,
            Enum.TryParse(release.Support, ignoreCase: true, out SupportLevel level) ? level : SupportLevel.Unknown,
            [.. (release.Uses ?? []).Select(use => new Need(use.Key, use.Value))],
            [.. release.Provides?.OfType<string>() ?? []],
            [.. release.ConvertFromVersion?.OfType<string>() ?? []]
        );
    }

    // Only an index that is a file itself may name files of this machine.
    private string? Locate(string zip)
    {
        if (Credentials.IsAddress(source))
        {
            return Uri.TryCreate(new Uri(source), zip, out Uri? address) && Credentials.IsHttp(address.AbsoluteUri)
                ? address.AbsoluteUri
                : null;
        }

        return Credentials.IsHttp(zip) ? zip
            : Uri.TryCreate(zip, UriKind.Absolute, out Uri? file) && Credentials.IsAddress(zip)
                ? (file.IsFile ? file.LocalPath : null)
            : zip.Any(char.IsControl) ? null
            : Path.GetFullPath(zip, Path.GetDirectoryName(source)!);
    }

    private EqSimException Bad(string fault) =>
        new(
            LibraryCodes.BadIndex,
            $"{source} is no package index: {fault}",
            hint: $"{PackageIndex.Variable} names an index.json in OpenModelica's format"
        );

    private sealed record Document(Dictionary<string, Library?>? Libs, string?[]? Mirrors);

    private sealed record Library(Dictionary<string, Release?>? Versions);

    private sealed record Release(
        string? Version,
        string? Zipfile,
        string? Path,
        string? Sha,
        string? Support,
        Dictionary<string, string?>? Uses,
        string?[]? Provides,
        string?[]? ConvertFromVersion
    );
}
