using System.Globalization;
using EqSim.Equations;

namespace EqSim.CommandLine;

/// <summary>
/// A command's words, sorted into options and paths. Small enough to add nothing to a native executable's start.
/// </summary>
public sealed class Arguments
{
    private readonly Dictionary<string, List<string>> values = new(StringComparer.Ordinal);
    private readonly List<string> paths = [];

    /// <exception cref="EqSimException">A word fits no option.</exception>
    public Arguments(IReadOnlyList<string> words, IReadOnlyList<Option> options)
    {
        for (int next = 0; next < words.Count; )
        {
            string word = words[next++];
            if (word == "--")
            {
                paths.AddRange(words.Skip(next));
                break;
            }

            if (word is "--help" or "-h")
            {
                AsksForHelp = true;
            }
            else if (word.Length > 1 && word[0] == '-')
            {
                next = ReadOption(word, words, next, options);
            }
            else
            {
                paths.Add(word);
            }
        }
    }

    public bool AsksForHelp { get; }

    public IReadOnlyList<string> Paths => paths;

    public static EqSimException Bad(string message, string? hint = null) =>
        new(ToolCodes.BadArgument, message, hint: hint);

    public bool Has(Option option) => values.ContainsKey(option.Name);

    public IReadOnlyList<string> All(Option option) => values.GetValueOrDefault(option.Name) ?? [];

    public string? Text(Option option) => values.GetValueOrDefault(option.Name)?[0];

    public double? Number(Option option) =>
        Text(option) is not { } text ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
        : throw Bad(
            $"{option.Name} takes a number, not '{text}'",
            "write it with a point and without a unit, as in 2.5 or 1e-6"
        );

    public long? WholeNumber(Option option, long least) =>
        Text(option) is not { } text ? null
        : long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out long value) && value >= least
            ? value
        : throw Bad(FormattableString.Invariant($"{option.Name} takes a whole number from {least} up, not '{text}'"));

    /// <summary>From 1 up. Any that is greater than an int can hold means as many as there are.</summary>
    internal int? Count(Option option) =>
        WholeNumber(option, least: 1) is { } count ? (int)Math.Min(count, int.MaxValue) : null;

    private static EqSimException Unknown(string name, IReadOnlyList<Option> options)
    {
        static string Letters(string text) => text.Replace("-", "").Replace("_", "").ToUpperInvariant();
        string typed = Letters(name);
        Option? similar = options
            .OrderByDescending(option => Letters(option.Name).AsSpan().CommonPrefixLength(typed))
            .FirstOrDefault(option => Letters(option.Name).AsSpan().CommonPrefixLength(typed) >= 3);
        return new EqSimException(
            ToolCodes.UnknownOption,
            $"this command has no option {name}",
            hint: similar is null ? "--help lists the options" : $"did you mean {similar.Name}?"
        );
    }

    private int ReadOption(string word, IReadOnlyList<string> words, int next, IReadOnlyList<Option> options)
    {
        int equals = word.IndexOf('=');
        (string name, string? value) =
            word[1] != '-' && word.Length > 2 && options.Any(option => option.Name == word[..2])
                ? (word[..2], word[(equals == 2 ? 3 : 2)..])
            : equals > 0 ? (word[..equals], word[(equals + 1)..])
            : (word, null);
        Option option = options.FirstOrDefault(option => option.Name == name || option.Alias == name)
            ?? throw Unknown(name, options);
        if (!values.TryAdd(option.Name, []) && !option.IsRepeatable)
        {
            throw Bad($"{name} is given twice");
        }

        if (option.Placeholder is null)
        {
            return value is null ? next : throw Bad($"{name} takes no value");
        }

        value ??= next < words.Count && !words[next].StartsWith("--", StringComparison.Ordinal) ? words[next++] : "";
        values[option.Name]
            .Add(value.Length > 0 ? value : throw Bad($"{name} needs a value", $"write {name} {option.Placeholder}"));
        while (next < words.Count && !words[next].StartsWith('-') && option.Continues?.Invoke(words[next]) == true)
        {
            values[option.Name].Add(words[next++]);
        }

        return next;
    }
}
