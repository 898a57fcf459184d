using EqSim.Language.Generated;

namespace EqSim.Language.Parsing;

/// <summary>The grammar's words, taken from the generated parser.</summary>
internal static class Keywords
{
    private static readonly (string Word, int Type)[][] ByFirstLetter = GroupByFirstLetter();

    /// <summary>The token type of a word: its keyword, or an identifier.</summary>
    public static int TypeOf(ReadOnlySpan<char> word)
    {
        if (word[0] is >= 'a' and <= 'z')
        {
            foreach ((string keyword, int type) in ByFirstLetter[word[0] - 'a'])
            {
                if (word.SequenceEqual(keyword.AsSpan()))
                {
                    return type;
                }
            }
        }

        return ModelicaParser.Identifier;
    }

    /// <summary>Whether it can never be a name; the extensions' words can.</summary>
    public static bool IsReserved(int type) => type is >= ModelicaParser.Algorithm and <= ModelicaParser.Within;

    private static (string, int)[][] GroupByFirstLetter()
    {
        var groups = new (string, int)[26][];
        Array.Fill(groups, []);
        for (int type = ModelicaParser.Algorithm; type <= ModelicaParser.Send; type++)
        {
            string word = ModelicaParser.DefaultVocabulary.GetLiteralName(type).Trim('\'');
            groups[word[0] - 'a'] = [.. groups[word[0] - 'a'], (word, type)];
        }

        return groups;
    }
}
