using System.Text.RegularExpressions;

namespace EqSim.Manual.Tests;

/// <summary>A fenced block of a page. docs/development.md says what the words of its fence mean.</summary>
/// <param name="Words">Those after the language.</param>
internal sealed record Block(string Place, string Language, string[] Words, string Text)
{
    public bool Has(string word) => Words.Contains(word);

    /// <summary>The value of a word of the form name=value, or null.</summary>
    public string Setting(string name) =>
        Words.FirstOrDefault(word => word.StartsWith(name + "=", StringComparison.Ordinal))?[(name.Length + 1)..];

    /// <summary>Whether this block shows that output. Three dots stand for any text.</summary>
    public bool Shows(string output) =>
        Regex.IsMatch(
            Trimmed(output),
            @$"\A{string.Join(".*", Regex.Split(Trimmed(Text), @"(?m)^ *\.\.\.$\n?|\.\.\.").Select(Regex.Escape))}\z",
            RegexOptions.Singleline
        );

    private static string Trimmed(string text) =>
        string.Join('\n', text.TrimEnd().Split('\n').Select(line => line.TrimEnd()));
}
