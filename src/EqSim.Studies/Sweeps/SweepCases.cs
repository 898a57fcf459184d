using System.Globalization;
using EqSim.Equations;
using EqSim.Runtime;
using EqSim.Studies;
using EqSim.Studies.Sweeps;

namespace EqSim;

/// <summary>
/// Values for parameters and inputs, with one row for each case. Those that make one throw an
/// <see cref="EqSimException"/> if it makes no sense.
/// </summary>
public sealed class SweepCases
{
    // Each run's row is held in memory.
    internal const int MostRuns = 10_000_000;

    private readonly Func<int, int, Setting> cell;

    private SweepCases(IReadOnlyList<string> names, double count, Func<int, int, Setting> cell)
    {
        Require(
            count is >= 1 and <= MostRuns,
            $"a sweep takes from 1 to {Text.Of(MostRuns)} cases, and this one has {Text.Of(count)}"
        );
        Require(
            names.Distinct().Count() == names.Count,
            $"{names.FirstOrDefault(name => names.Count(name.Equals) > 1)} is varied twice"
        );
        Names = names;
        Count = (int)count;
        this.cell = cell;
    }

    /// <summary>One case that changes nothing.</summary>
    public static SweepCases Single { get; } =
        Table([
            [],
        ]);

    public IReadOnlyList<string> Names { get; }

    public int Count { get; }

    /// <summary>One value, as <c>--set</c> would take it. Both count from 0.</summary>
    public Setting this[int row, int column] => cell(row, column);

    public static SweepCases List(string name, params IEnumerable<double> values) => List(name, values.Select(Written));

    /// <summary>For values that are no numbers: <c>true</c>, a literal of an enumeration, or a string.</summary>
    public static SweepCases List(string name, params IEnumerable<string> values) =>
        Table([.. values.Select(value => (Setting[])[new Setting(name, value)])]);

    /// <summary>As Modelica's <c>first:step:last</c>.</summary>
    public static SweepCases Range(string name, double first, double step, double last) =>
        Computed(name, step == 0 ? 0 : Math.Floor(((last - first) / step) + 1e-9) + 1, row =>
            Tidy(first + (row * step), Math.Max(Math.Abs(first), Math.Abs(last)))
        );

    /// <summary>Evenly spaced, both ends included.</summary>
    public static SweepCases Linear(string name, double first, double last, int count) =>
        Computed(name, count, row => row == 0 ? first
            : row == count - 1 ? last
            : Tidy(first + ((last - first) * row / (count - 1)), Math.Max(Math.Abs(first), Math.Abs(last))));

    /// <summary>Each the same multiple of the one before, both ends included.</summary>
    public static SweepCases Geometric(string name, double first, double last, int count)
    {
        Require(
            last / first > 0 && double.IsFinite(last / first),
            $"the ends of a geometric range must have one sign, and those of {name} are {Text.Of(first)} and {Text.Of(last)}"
        );
        double ValueAt(int row)
        {
            if (row == count - 1 && row > 0)
            {
                return last;
            }

            double value = first * Math.Pow(last / first, row / Math.Max(1.0, count - 1));
            return Tidy(value, 10 * Math.Abs(value));
        }

        return Computed(name, count, ValueAt);
    }

    /// <summary>Independent draws. A larger count adds cases, and leaves the first ones as they are.</summary>
    public static SweepCases MonteCarlo(
        IReadOnlyDictionary<string, Distribution> distributions,
        int count,
        long seed = 0
    ) => Drawn(distributions, count, name => Shares.Independent(name, count, seed));

    /// <summary>
    /// Each distribution is cut into as many equally likely parts as there are cases, and each part is drawn from once.
    /// </summary>
    public static SweepCases LatinHypercube(
        IReadOnlyDictionary<string, Distribution> distributions,
        int count,
        long seed = 0
    ) => Drawn(distributions, count, name => Shares.Stratified(name, count, seed));

    /// <summary>Every row must set the same names, in the same order.</summary>
    public static SweepCases Table(IReadOnlyList<IReadOnlyList<Setting>> rows)
    {
        string[] names = rows.Count == 0 ? [] : [.. rows[0].Select(setting => setting.Name)];
        Require(
            rows.All(row => row.Select(setting => setting.Name).SequenceEqual(names)),
            "the cases do not all set the same names"
        );
        return new SweepCases(names, rows.Count, (row, column) => rows[row][column]);
    }

    /// <summary>The grid of each of these cases with each of the others, which vary faster.</summary>
    public SweepCases Times(SweepCases other) =>
        new([.. Names, .. other.Names], (double)Count * other.Count, (row, column) =>
            column < Names.Count ? cell(row / other.Count, column) : other.cell(row % other.Count, column - Names.Count)
        );

    internal static void Require(bool condition, string message)
    {
        if (!condition)
        {
            throw new EqSimException(StudyCodes.BadCases, message);
        }
    }

    private static string Written(double value) => (value + 0.0).ToString(CultureInfo.InvariantCulture);

    // Rounded to the 15th digit of the range's size, 3 × 0.1 is 0.3 again.
    private static double Tidy(double value, double size) =>
        value == 0 || !double.IsFinite(value) ? value
        : 15 - (int)(Math.Floor(Math.Log10(size)) - Math.Floor(Math.Log10(Math.Abs(value)))) is > 0 and int digits
            ? double.Parse(
                value.ToString("G" + digits.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),
                CultureInfo.InvariantCulture
            )
        : 0;

    private static SweepCases Computed(string name, double count, Func<int, double> valueOf)
    {
        Require(count >= 1, $"the range of {name} is empty");
        return new SweepCases([name], count, (row, _) => new Setting(name, Written(valueOf(row)))).Stored();
    }

    private static SweepCases Drawn(
        IReadOnlyDictionary<string, Distribution> distributions,
        int count,
        Func<string, double[]> sharesOf
    )
    {
        string[] names = [.. distributions.Keys];
        double[]?[] shares = new double[names.Length][];
        try
        {
            return new SweepCases(names, count, (row, column) =>
                new Setting(
                    names[column],
                    Written(distributions[names[column]].Quantile((shares[column] ??= sharesOf(names[column]))[row]))
                )
            ).Stored();
        }
        catch (ArgumentException unfit)
        {
            throw new EqSimException(StudyCodes.BadCases, unfit.Message);
        }
    }

    // A sweep reads each value several times, and mostly on one thread.
    private SweepCases Stored()
    {
        Setting[][] columns =
        [
            .. Names.Select((_, column) => Enumerable.Range(0, Count).Select(row => cell(row, column)).ToArray()),
        ];
        return new SweepCases(Names, Count, (row, column) => columns[column][row]);
    }
}
