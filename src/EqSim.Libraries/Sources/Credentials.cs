using System.Text.RegularExpressions;

namespace EqSim.Libraries;

/// <summary>
/// Keeps the secrets of addresses apart, for the length of one command. All other code has an address only without
/// them.
/// </summary>
internal sealed partial class Credentials
{
    private readonly Dictionary<string, string> originals = [];

    /// <summary>A URL, or git's <c>user@host:path</c>. Anything else is the path of a file.</summary>
    public static bool IsAddress(string source) => Address().IsMatch(source);

    public static bool IsHttp(string source) =>
        source.StartsWith("http://", StringComparison.OrdinalIgnoreCase)
        || source.StartsWith("https://", StringComparison.OrdinalIgnoreCase);

    /// <summary>Without a password, the user of an HTTP address, and parameters that are named like a secret.</summary>
    public static string Strip(string address)
    {
        // A password with a / in it makes the address malformed, and is a secret all the same.
        int lastAt = address.LastIndexOf('@');
        int host = address.IndexOf("://", StringComparison.Ordinal) + "://".Length;
        string bare =
            !IsHttp(address) ? Password().Replace(address, "$1@")
            : lastAt > 0 && !Uri.TryCreate(address, UriKind.Absolute, out _) ? address[..host] + address[(lastAt + 1)..]
            : User().Replace(address, "$1");
        if (!IsHttp(bare) || bare.Split('?', 2) is not [var place, var query])
        {
            return bare;
        }

        string kept = string.Join('&', query.Split('&').Where(parameter => !Secret().IsMatch(parameter)));
        return kept.Length == 0 ? place : $"{place}?{kept}";
    }

    /// <summary>The same for each address in a message.</summary>
    public static string StripAll(string text) => UrlInText().Replace(text, url => Strip(url.Value));

    /// <returns>The address without its secrets.</returns>
    public string Keep(string address)
    {
        string bare = Strip(address);
        if (bare != address)
        {
            originals[bare] = address;
        }

        return bare;
    }

    /// <summary>The address as it was given.</summary>
    public string Restore(string bare) => originals.GetValueOrDefault(bare, bare);

    /// <summary>
    /// As given for this address, or for another on the same server, such as the index. Empty if none.
    /// </summary>
    public string UserAndPassword(Uri address) =>
        originals
            .Values.Select(original => Uri.TryCreate(original, UriKind.Absolute, out Uri? known) ? known : null)
            .Prepend(address)
            .FirstOrDefault(known =>
                known?.UserInfo.Length > 0 && (known.Scheme, known.Authority) == (address.Scheme, address.Authority)
            )
            ?.UserInfo
        ?? "";

    [GeneratedRegex(@"^([A-Za-z][A-Za-z0-9+.-]+://|[\w.-]{2,}:|[\w.-]+@[\w.-]+:)")]
    private static partial Regex Address();

    [GeneratedRegex("^([^/]*//)[^/]*@")]
    private static partial Regex User();

    [GeneratedRegex("^([^/]*//[^/:]*):[^/]*@")]
    private static partial Regex Password();

    [GeneratedRegex("^[^=]*(token|key|secret|sig|pass|auth|credential|jwt)", RegexOptions.IgnoreCase)]
    private static partial Regex Secret();

    [GeneratedRegex(@"[A-Za-z]+://[^\s'""]+")]
    private static partial Regex UrlInText();
}
