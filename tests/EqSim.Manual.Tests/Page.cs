using System.Text.RegularExpressions;

namespace EqSim.Manual.Tests;

/// <summary>A page of the manual.</summary>
/// <param name="Name">Its path in the repository.</param>
internal sealed record Page(string Name)
{
    private static readonly Regex Fenced = new(@"^ *```(?<fence>.*)\n(?<text>(?s:.*?))^ *```$", RegexOptions.Multiline);

    public static IEnumerable<string> Names =>
        [
            "README.md",
            .. Directory
                .GetFiles(Path.Combine(Workspace.Repository, "docs"), "*.md")
                .Select(path => "docs/" + Path.GetFileName(path))
                .Order(),
        ];

    public string Text { get; } = File.ReadAllText(Path.Combine(Workspace.Repository, Name));

    public string Prose => Fenced.Replace(Text, "");

    /// <summary>Those that name a language. A bare fence holds a synopsis or a picture.</summary>
    public IEnumerable<Block> Blocks =>
        from match in Fenced.Matches(Text)
        let words = match.Groups["fence"].Value.Split(' ', StringSplitOptions.RemoveEmptyEntries)
        where words.Length > 0
        select new Block(
            $"{Name}({Text.AsSpan(0, match.Index).Count('\n') + 1})",
            words[0],
            words[1..],
            match.Groups["text"].Value
        );

    public IEnumerable<string> Links =>
        Regex.Matches(Regex.Replace(Prose, "`[^`\n]*`", ""), @"\]\(([^)\s]+)\)").Select(match => match.Groups[1].Value);

    /// <summary>What GitHub makes of the headings.</summary>
    public IEnumerable<string> Anchors =>
        Regex
            .Matches(Prose, "^#+ (.*)$", RegexOptions.Multiline)
            .Select(match =>
                Regex.Replace(match.Groups[1].Value.ToLowerInvariant(), @"[^\w\- ]", "").Replace(' ', '-')
            );
}
