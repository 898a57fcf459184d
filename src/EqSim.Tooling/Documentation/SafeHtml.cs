using System.Net;
using AngleSharp.Dom;
using Ganss.Xss;

namespace EqSim.Tooling.Documentation;

/// <summary>
/// Cleans the HTML of a library's documentation, with HtmlSanitizer. What remains runs no script and loads nothing.
/// </summary>
public static class SafeHtml
{
    private const string Scheme = "modelica://";

    // Parsing takes quadratic time where tags nest. The longest text of the standard library has under 5,000.
    private const int MostTags = 20_000;

    private static readonly string[] Tags =
    [
        "a",
        "p",
        "br",
        "hr",
        "b",
        "i",
        "u",
        "em",
        "strong",
        "code",
        "tt",
        "var",
        "pre",
        "blockquote",
        "sub",
        "sup",
        "ul",
        "ol",
        "li",
        "dl",
        "dt",
        "dd",
        "table",
        "caption",
        "thead",
        "tbody",
        "tr",
        "th",
        "td",
        "h3",
        "h4",
        "h5",
        "h6",
    ];

    /// <param name="pageOf">The address that documents a class, by its full name; null if there is none.</param>
    public static string Reduce(string documentation, Func<string, string?> pageOf)
    {
        bool isHtml = documentation.TrimStart().StartsWith("<html", StringComparison.OrdinalIgnoreCase);
        if (!isHtml || documentation.AsSpan().Count('<') > MostTags)
        {
            return $"<pre>{WebUtility.HtmlEncode(documentation)}</pre>";
        }

        var sanitizer = new HtmlSanitizer { KeepChildNodes = true };
        sanitizer.AllowedTags.Clear();
        sanitizer.AllowedTags.UnionWith(Tags);
        sanitizer.AllowedAttributes.Clear();
        sanitizer.AllowedAttributes.UnionWith(["href", "colspan", "rowspan"]);
        sanitizer.RemovingTag += (_, removal) => Replace(removal.Tag);
        sanitizer.FilterUrl += (_, link) =>
            link.SanitizedUrl = ClassOf(link.OriginalUrl) is { } name ? pageOf(name) : null;
        return sanitizer.Sanitize(documentation);
    }

    // What a tag that is not allowed holds takes its place.
    private static void Replace(IElement tag)
    {
        switch (tag.LocalName)
        {
            case "script" or "style" or "title":
                tag.TextContent = "";
                break;
            case "img":
                tag.AppendChild(tag.Owner!.CreateElement("em")).TextContent = "[image]";
                break;
            case "h1" or "h2":
                // The page has these for itself.
                IElement heading = tag.Owner!.CreateElement("h3");
                heading.Append([.. tag.ChildNodes]);
                tag.AppendChild(heading);
                break;
        }
    }

    // With a path after the name, it stands for a file.
    private static string? ClassOf(string address)
    {
        string target = address.Trim().Split('#')[0];
        if (!target.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        string name = target[Scheme.Length..];
        return name.Length > 0 && !name.Contains('/') ? name : null;
    }
}
