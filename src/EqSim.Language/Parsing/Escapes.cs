using System.Text;

namespace EqSim.Language.Parsing;

/// <summary>The backslash escapes of strings and quoted names (section A.1).</summary>
internal static class Escapes
{
    /// <summary>What a backslash and this character stand for; null if they are no escape.</summary>
    public static char? Meaning(char character) =>
        character switch
        {
            '\'' or '"' or '?' or '\\' => character,
            'a' => '\a',
            'b' => '\b',
            'f' => '\f',
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'v' => '\v',
            _ => null,
        };

    /// <summary>The value of a string literal, given with its quotes. What is no escape stays as it is.</summary>
    public static string StringValue(ReadOnlySpan<char> literal) =>
        Replace(literal.Slice(1, literal.Length - 2), onlyRedundant: false);

    /// <summary>One spelling for each quoted name: its quotes stay, and the redundant escapes go.</summary>
    public static string CanonicalName(ReadOnlySpan<char> name) => Replace(name, onlyRedundant: true);

    private static string Replace(ReadOnlySpan<char> text, bool onlyRedundant)
    {
        if (text.IndexOf('\\') < 0)
        {
            return text.ToString();
        }

        var result = new StringBuilder(text.Length);
        for (int index = 0; index < text.Length; index++)
        {
            if (text[index] != '\\')
            {
                result.Append(text[index]);
                continue;
            }

            char escaped = text[++index];
            _ =
                Meaning(escaped) is { } meaning && (!onlyRedundant || escaped is '?' or '"')
                    ? result.Append(meaning)
                    : result.Append('\\').Append(escaped);
        }

        return result.ToString();
    }
}
