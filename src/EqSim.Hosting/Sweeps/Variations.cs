using System.Globalization;
using EqSim.Equations;
using EqSim.Runtime;
using EqSim.Studies;

namespace EqSim.Hosting;

/// <summary>Reads what <c>--vary</c> takes: <c>NAME=</c> and a list, a range, or a distribution.</summary>
public static class Variations
{
    private const string Forms =
        "write k=1,2,4 or k=0:0.5:2 or k=linspace(0,1,11), or a distribution such as k=uniform(1,2) or k=normal(5,0.1)";

    private static readonly Dictionary<string, (int Arguments, Func<double[], Distribution> Make)> Families = new(
        StringComparer.OrdinalIgnoreCase
    )
    {
        ["uniform"] = (2, given => Distribution.Uniform(given[0], given[1])),
        ["normal"] = (2, given => Distribution.Normal(given[0], given[1])),
        ["logNormal"] = (2, given => Distribution.LogNormal(given[0], given[1])),
        ["triangular"] = (3, given => Distribution.Triangular(given[0], given[1], given[2])),
        ["exponential"] = (1, given => Distribution.Exponential(given[0])),
        ["gamma"] = (2, given => Distribution.Gamma(given[0], given[1])),
        ["weibull"] = (2, given => Distribution.Weibull(given[0], given[1])),
        ["bernoulli"] = (1, given => Distribution.Bernoulli(given[0])),
        ["uniformInteger"] = (2, given => Distribution.UniformInteger(Whole(given[0]), Whole(given[1]))),
        ["poisson"] = (1, given => Distribution.Poisson(given[0])),
    };

    /// <summary>
    /// The grid of the lists and ranges in their order, and at each of its points the same draws from all the
    /// distributions.
    /// </summary>
    /// <param name="samples">How many draws; null if there is no distribution.</param>
    /// <exception cref="EqSimException">
    /// A text is malformed, or the samples do not go with the distributions.
    /// </exception>
    public static SweepCases Parse(
        IEnumerable<string> texts,
        int? samples = null,
        bool isLatinHypercube = false,
        long seed = 0
    )
    {
        SweepCases grid = SweepCases.Single;
        Dictionary<string, Distribution> distributions = [];
        foreach (string text in texts)
        {
            Setting varied = Setting.TryParse(text) ?? throw Bad($"--vary takes NAME=VALUES, not '{text}'");
            var (function, given) = AsCall(varied.Value);
            if (Families.TryGetValue(function, out var family))
            {
                SweepCases.Require(
                    distributions.TryAdd(varied.Name, family.Make(Numbers(given, family.Arguments, varied.Value))),
                    $"{varied.Name} is varied twice"
                );
            }
            else
            {
                grid = grid.Times(Listed(varied.Name, varied.Value));
            }
        }

        return (distributions.Count, samples) switch
        {
            (0, null) when !isLatinHypercube => grid,
            (0, _) => throw Bad(
                "there is no distribution to draw samples from",
                "for runs that differ only in their random streams, use --replications"
            ),
            (_, null) => throw Bad("a distribution needs a number of draws", "add --samples N"),
            (_, int count) => grid.Times(
                isLatinHypercube
                    ? SweepCases.LatinHypercube(distributions, count, seed)
                    : SweepCases.MonteCarlo(distributions, count, seed)
            ),
        };
    }

    private static SweepCases Listed(string name, string list)
    {
        SweepCases[] items = [.. Split(list, ',').Select(item => Item(name, item))];
        return items is [var only]
            ? only
            : SweepCases.List(
                name,
                items.SelectMany(item => Enumerable.Range(0, item.Count).Select(row => item[row, 0].Value))
            );
    }

    // Anything else is one value, which may be an expression or a whole array.
    private static SweepCases Item(string name, string item) =>
        (Split(item, ':'), AsCall(item)) switch
        {
            ([""], _) => throw Bad($"the list of {name} has an empty place"),
            ([_, _] ends, _) when Numbers(ends, 2, item) is [var first, var last] => SweepCases.Range(
                name,
                first,
                1,
                last
            ),
            ([_, _, ..] parts, _) when Numbers(parts, 3, item) is [var first, var step, var last] => SweepCases.Range(
                name,
                first,
                step,
                last
            ),
            (_, ("linspace", var given)) when Numbers(given, 3, item) is [var first, var last, var count] =>
                SweepCases.Linear(name, first, last, Whole(count)),
            (_, ("geomspace", var given)) when Numbers(given, 3, item) is [var first, var last, var count] =>
                SweepCases.Geometric(name, first, last, Whole(count)),
            (_, ("logspace", var given)) when Numbers(given, 3, item) is [var first, var last, var count] =>
                SweepCases.Geometric(name, Math.Pow(10, first), Math.Pow(10, last), Whole(count)),
            _ => SweepCases.List(name, item),
        };

    private static (string Function, string[] Arguments) AsCall(string text) =>
        text.IndexOf('(') is > 0 and int open && text.IndexOf(')') == text.Length - 1
            ? (text[..open].Trim(), Split(text[(open + 1)..^1], ','))
            : ("", []);

    // At the separators outside brackets and quotes.
    private static string[] Split(string text, char separator)
    {
        List<string> parts = [];
        int start = 0;
        int depth = 0;
        char quote = '\0';
        for (int i = 0; i < text.Length; i += quote != 0 && text[i] == '\\' ? 2 : 1)
        {
            quote =
                quote == 0 && text[i] is '"' or '\'' ? text[i]
                : text[i] == quote ? '\0'
                : quote;
            depth +=
                quote != 0 ? 0
                : text[i] is '(' or '[' or '{' ? 1
                : text[i] is ')' or ']' or '}' ? -1
                : 0;
            if (text[i] == separator && depth == 0 && quote == 0)
            {
                parts.Add(text[start..i].Trim());
                start = i + 1;
            }
        }

        return [.. parts, text[start..].Trim()];
    }

    private static double[] Numbers(string[] texts, int count, string whole) =>
        texts.Length == count
            ? Array.ConvertAll(texts, text =>
                double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                && double.IsFinite(value)
                    ? value
                    : throw Bad($"'{text}' in {whole} is no number")
            )
            : throw Bad($"{whole} needs {Text.Of(count)} {(count == 1 ? "number" : "numbers")}");

    private static int Whole(double number) =>
        number % 1 == 0 && Math.Abs(number) <= int.MaxValue
            ? (int)number
            : throw Bad($"{Text.Of(number)} is not a whole number of a usable size");

    private static EqSimException Bad(string message, string hint = Forms) =>
        new(StudyCodes.BadCases, message, hint: hint);
}
