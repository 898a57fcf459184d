using System.Net;
using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Syntax;

namespace EqSim.Tooling.Documentation;

/// <summary>Writes the page of one class. What it inherits is listed with its own.</summary>
internal sealed class ReferencePage(LibraryReference reference, Topic topic)
{
    private string Kind =>
        (topic.Syntax.Has(Prefixes.Partial) ? "partial " : "") + ClassRules.Describe(topic.Syntax.Kind);

    public static string Index(List<Topic> roots) =>
        Document(
            string.Join(", ", roots.Select(root => root.Name)),
            "<h1>Reference</h1>\n" + string.Concat(roots.Select(Tree))
        );

    public string Write() =>
        Document(
            topic.Name,
            string.Join(
                "\n",
                $"<nav><a href=\"index.html\">Index</a>{Trail(topic.Parent)}</nav>",
                $"<header>{topic.Icon}<h1><small>{Kind}</small> {Escape(topic.Name)}</h1><p>{Escape(topic.Syntax.Description)}</p></header>",
                topic.Class is { } derived ? reference.Try(() => Bases(derived)) : "",
                reference.Try(() => Information("info", "Information")),
                Table(
                    "Contents",
                    ["", "name", "description"],
                    topic.Children.Select(child => new[] { child.Icon, Link(child), Escape(child.Syntax.Description) })
                ),
                topic.Class is { } type ? reference.Try(() => Components(type)) : "",
                reference.Try(() => Information("revisions", "Revisions")),
                topic.Syntax.Kind == ClassKind.Package && topic.Children.Count > 0
                    ? ""
                    : $"<h2>Source</h2><pre>{Kind} {Escape(topic.Syntax.Span.Text)};</pre>"
            )
        );

    private static string Escape(string text) => WebUtility.HtmlEncode(text);

    private static string Link(Topic target) => $"<a href=\"{target.File}\">{Escape(target.Syntax.Name)}</a>";

    private static string Trail(Topic? outer) => outer is null ? "" : $"{Trail(outer.Parent)} › {Link(outer)}";

    private static string Tree(Topic node)
    {
        string line = $"{Link(node)} <small>{Escape(node.Syntax.Description)}</small>";
        if (node.Children.Count == 0)
        {
            return $"<div>{line}</div>\n";
        }

        string open = node.Parent is null ? " open" : "";
        string children = string.Concat(node.Children.Select(Tree));
        return $"<details{open}><summary>{line}</summary>\n{children}</details>\n";
    }

    /// <summary>The cells are HTML. A column that is empty throughout is left out.</summary>
    private static string Table(string title, string[] header, IEnumerable<string[]> cells)
    {
        List<string[]> rows = [.. cells];
        int[] used = [.. Enumerable.Range(0, header.Length).Where(column => rows.Exists(row => row[column] != ""))];
        return rows.Count == 0
            ? ""
            : $"<h2>{title}</h2><table>\n{Row("th", header)}{string.Concat(rows.Select(row => Row("td", row)))}</table>";

        string Row(string tag, string[] row) =>
            $"<tr>{string.Concat(used.Select(column => $"<{tag}>{row[column]}</{tag}>"))}</tr>\n";
    }

    private static string GroupOf(ComponentNode component) =>
        component.IsConnector ? "Connectors"
        : component.Variability == Variability.Parameter ? "Parameters"
        : component.Variability == Variability.Constant ? "Constants"
        : component.Direction == Prefixes.Input ? "Inputs"
        : component.Direction == Prefixes.Output ? "Outputs"
        : component.IsPrimitive ? "Variables"
        : "Components";

    private static string Document(string title, string body) =>
        $$"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{{Escape(title)}}</title>
            <style>
            body { font: 15px/1.45 sans-serif; color: #222; background: #fff; max-width: 1000px; margin: 1em auto; padding: 0 1em; }
            a[href] { color: #0b5fa5; text-decoration: none; }
            h1 { font-size: 1.5em; overflow-wrap: anywhere; }
            small { color: #666; font-weight: normal; }
            h2 { font-size: 1.2em; }
            table { border-collapse: collapse; }
            th, td { padding: 0.25em 0.7em; border-bottom: 1px solid #ddd; text-align: left; }
            pre { background: #f5f5f5; padding: 0.7em; overflow-x: auto; }
            details > details, details > div { margin-left: 1.4em; }
            .icon { display: block; width: 48px; height: 48px; text-anchor: middle; dominant-baseline: central; }
            .icon * { vector-effect: non-scaling-stroke; }
            header .icon { float: right; width: 160px; height: 160px; }
            </style>
            </head>
            <body>
            {{body}}
            </body>
            </html>

            """;

    private string Link(ClassNode type, string text) =>
        reference.PageOf(type) is { } page ? $"<a href=\"{page}\">{Escape(text)}</a>" : Escape(text);

    private string Bases(ClassNode type) =>
        type.Bases.Count == 0
            ? ""
            : $"<p>Extends {string.Join(", ", type.Bases.Select(node => Link(node, node.FullName)))}.</p>";

    private string Information(string entry, string title) =>
        Browsing.Documentation(topic.Syntax, entry) is { } text
            ? $"<h2>{title}</h2>{SafeHtml.Reduce(text, reference.PageOf)}"
            : "";

    private string Components(ClassNode type)
    {
        string[] headings = ["name", "type", "default", "unit", "min", "max", "description"];
        var groups = type
            .Components.Where(component => !component.IsProtected)
            .GroupBy(component => reference.Try(() => GroupOf(component)) ?? "Components")
            .OrderBy(group => group.Key != "Parameters");
        return string.Join("\n", groups.Select(group => Table(group.Key, headings, group.Select(RowOf))));
    }

    // A component that cannot be resolved is shown as it is written.
    private string[] RowOf(ComponentNode component) =>
        reference.Try(() => Describe(component))
        ??
        [
            Escape(component.Name),
            Escape(component.Syntax.Type.ToString()),
            "",
            "",
            "",
            "",
            Escape(component.Syntax.Description),
        ];

    private string[] Describe(ComponentNode component)
    {
        string dimensions = component.Syntax.Dimensions is { Count: > 0 } sizes
            ? $"[{string.Join(", ", sizes.Select(size => size.Span.Text))}]"
            : "";
        string prefix =
            component.Syntax.Has(Prefixes.Flow) ? "flow "
            : component.Syntax.Has(Prefixes.Stream) ? "stream "
            : "";
        return
        [
            Escape(component.Name + dimensions),
            prefix + Link(component.DeclaredClass, component.Syntax.Type.ToString()),
            Escape(Browsing.Written(component.Modifier)),
            Escape(Browsing.Unit(component)),
            Escape(Browsing.Attribute(component, "min")),
            Escape(Browsing.Attribute(component, "max")),
            Escape(component.Description),
        ];
    }
}
