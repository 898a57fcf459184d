using System.Text;
using EqSim.Equations;

namespace EqSim.Language.Conversion;

/// <summary>A modifier that a rule takes away.</summary>
/// <param name="Default">Stands for its value where it is not given.</param>
internal sealed record OldModifier(string Name, string? Default)
{
    public string[] Path { get; } = [.. ModelCatalog.Split(Name)];
}

/// <summary>A modifier that a rule puts in, as in <c>final k = 2*%gain%</c>.</summary>
/// <param name="Prefixes">The keywords before the name, each with a space after it.</param>
/// <param name="Rest">All after the name.</param>
internal sealed record NewModifier(string Prefixes, string Name, string Rest)
{
    /// <summary>Null unless it has the plain form <c>name = value</c>.</summary>
    public string? Value => Rest.TrimStart() is ['=', .. var value] ? value.Trim() : null;

    /// <summary>Whether it only gives an old modifier a new name, or keeps it.</summary>
    public bool Renames(OldModifier old) => Prefixes.Length == 0 && Value == $"%{old.Name}%";

    public bool Uses(OldModifier old) => Rest.Contains($"%{old.Name}%");

    /// <summary>Whether it means the same for an array of values as for each of them.</summary>
    public bool IsElementwiseIn(OldModifier old) =>
        Rest.Substring(Rest.LastIndexOf('=') + 1).Replace($"%{old.Name}%", "%").Replace(" ", "").TrimEnd(')')
            is "%"
                or "-%"
                or "not%"
        && Rest.Count(character => character == '%') == 2;

    /// <summary><see cref="Rest"/> with the values in their places.</summary>
    /// <param name="values">By the old names: the text, and whether it needs parentheses as an operand.</param>
    public string Fill(IReadOnlyDictionary<string, (string Text, bool IsCompound)> values)
    {
        var filled = new StringBuilder();
        int position = 0;
        while (position < Rest.Length)
        {
            int end = Rest[position] == '%' ? Rest.IndexOf('%', position + 1) : -1;
            if (end < 0 || !values.TryGetValue(Rest[(position + 1)..end], out var value))
            {
                filled.Append(Rest[position++]);
                continue;
            }

            string before = Rest[..position].TrimEnd();
            string after = Rest[(end + 1)..].TrimStart();
            bool isAlone =
                before is ['='] or [.., not ('=' or '<' or '>'), '='] or [.., '(' or '{' or '[' or ',' or ';']
                && after is [] or [')' or '}' or ']' or ',' or ';', ..];
            filled.Append(value.IsCompound && !isAlone ? $"({value.Text})" : value.Text);
            position = end + 1;
        }

        return filled.ToString();
    }
}

/// <summary>A call of <c>convertModifiers</c>.</summary>
/// <param name="Ports">The connectors that must have a connection from inside, or must have none.</param>
internal sealed record ModifierConversion(
    IReadOnlyList<OldModifier> Olds,
    IReadOnlyList<(string Name, bool IsConnected)> Ports,
    IReadOnlyList<NewModifier> News,
    bool Simplifies,
    SourceSpan Span
)
{
    private const string Cardinality = "cardinality(";

    /// <summary>Whether a modifier would mean something else if it stayed as it is.</summary>
    public bool ChangesValues => News.Any(added => Olds.Any(added.Uses) && !Olds.Any(added.Renames));

    /// <summary>Whether an element keeps its name, and gets a value that is computed from its old one.</summary>
    public bool Rescales(string name) =>
        Olds.Any(old =>
            old.Name == name && News.Any(added => added.Name == name && added.Uses(old) && !added.Renames(old))
        );

    public static ModifierConversion Of(string[] olds, string[] news, bool simplifies, SourceSpan span)
    {
        ILookup<bool, string> isPort = olds.Where(old => old.Length > 0)
            .ToLookup(old => old.Replace(" ", "").StartsWith(Cardinality, StringComparison.Ordinal));
        OldModifier[] taken = [.. isPort[false].Select(Old)];
        NewModifier[] added = [.. news.Where(text => text.Length > 0).Select(New)];

        // Scripts in use write a renaming as two lists of bare names.
        if (added.Length == taken.Length)
        {
            added =
            [
                .. added.Zip(taken, (bare, old) =>
                    bare.Rest.Length == 0 ? bare with { Rest = $"=%{old.Name}%" } : bare
                ),
            ];
        }

        return new ModifierConversion(
            taken,
            [.. isPort[true].Select(text => Port(text, span))],
            added,
            simplifies,
            span
        );
    }

    public bool IsSameAs(ModifierConversion other) =>
        Olds.Select(old => (old.Name, old.Default)).SequenceEqual(other.Olds.Select(old => (old.Name, old.Default)))
        && Ports.SequenceEqual(other.Ports)
        && News.SequenceEqual(other.News);

    private static OldModifier Old(string text) =>
        text.Split(['='], 2) is [var name, var value]
            ? new OldModifier(name.Trim(), value.Trim())
            : new OldModifier(text, null);

    private static NewModifier New(string text)
    {
        string head = text.Split('=', '(')[0].TrimEnd();
        int name = head.LastIndexOf(' ') + 1;
        return new NewModifier(head[..name], head[name..], text[head.Length..]);
    }

    private static (string, bool) Port(string text, SourceSpan span) =>
        text.Replace(" ", "")[Cardinality.Length..].Split(')')
            is [var name, var test and ("=0" or "=1" or "==0" or "==1")]
            ? (name, test[^1] == '1')
            : throw ScriptReader.Malformed($"'{text}' must have the form cardinality(a) = 0, or = 1.", span);
}
