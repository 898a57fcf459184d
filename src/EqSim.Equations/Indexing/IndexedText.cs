using System.Globalization;
using System.Text;

namespace EqSim.Equations;

/// <summary>
/// A text that stands for one text at each point of a domain, such as the name of every element of an array. It is a
/// plain string with a hole for each subscript, so it can be joined and stored as any other.
/// </summary>
public static class IndexedText
{
    // Unicode reserves these for a program's own use. Where a model's text has one all the same, it encloses no hole.
    private const char Open = '\uFDD0';
    private const char Close = '\uFDD1';

    private const string AxisNames = "ijklmn";

    public static bool HasHoles(string text) => text.IndexOf(Open) >= 0;

    /// <summary>How many coordinates a point needs to fill it.</summary>
    public static int RankOf(string text) =>
        HasHoles(text) ? Parse(text).Holes.Select(hole => hole.Axis + 1).DefaultIfEmpty().Max() : 0;

    /// <summary>The hole for a subscript, or its number if it is constant.</summary>
    public static string Hole(Subscript subscript) =>
        subscript.IsConstant
            ? subscript.ToString()
            : FormattableString.Invariant(
                $"{Open}{subscript.Axis} {subscript.Factor} {subscript.Offset} {subscript.Divisor}{Close}"
            );

    public static string At(string text, int[] point) =>
        Replace(text, subscript => subscript.At(point).ToString(CultureInfo.InvariantCulture));

    /// <summary>The text for the points of another domain, which a map takes to this one's.</summary>
    public static string Of(string text, IndexMap map) =>
        Replace(text, subscript => Hole(subscript.Of(map[subscript.Axis])));

    /// <summary>The text for the points of a box, with iterators in the holes of any axes that the box lacks.</summary>
    public static string Within(string text, IndexBox box) =>
        Replace(text, subscript => subscript.Axis < box.Rank ? Hole(subscript) : subscript.ToString());

    /// <summary>For a reader, with iterators in the holes: <c>cell[i+1].T</c>.</summary>
    public static string Show(string text) => Replace(text, subscript => subscript.ToString());

    /// <summary>For a reader, with the values of the holes as ranges: <c>cell[2:9].T</c>.</summary>
    public static string Show(string text, IndexBox box) => Replace(text, subscript => subscript.Over(box).ToString());

    /// <summary>
    /// The iterators that <see cref="Show(string)"/> uses, with their ranges: <c>i in 2:9, j in 1:4</c>.
    /// </summary>
    public static string ShowIterators(IndexBox box, int firstAxis = 0) =>
        string.Join(", ", box.Ranges.Select((range, axis) => $"{NameOfAxis(axis)} in {range}").Skip(firstAxis));

    /// <summary>
    /// Where the first component's name ends, with its subscripts, in a full name that begins at a place.
    /// </summary>
    public static int EndOfFirstPart(string name, int start)
    {
        bool isQuoted = false;
        int depth = 0;
        for (int i = start; i < name.Length; i++)
        {
            isQuoted ^= name[i] == '\'' && (i == 0 || name[i - 1] != '\\');
            depth += !isQuoted && name[i] == '[' ? 1 : 0;
            depth -= !isQuoted && name[i] == ']' ? 1 : 0;
            if (name[i] == '.' && depth == 0 && !isQuoted)
            {
                return i;
            }
        }

        return name.Length;
    }

    public static string NameOfAxis(int axis) =>
        axis < AxisNames.Length ? AxisNames[axis].ToString() : FormattableString.Invariant($"i{axis + 1}");

    /// <summary>
    /// The stretches of plain text, and the holes between them. There is one stretch more than there are holes.
    /// </summary>
    public static (string[] Stretches, Subscript[] Holes) Parse(string text)
    {
        string[] parts = text.Split(Open);
        List<string> stretches = [parts[0]];
        List<Subscript> holes = [];
        foreach (string part in parts.Skip(1))
        {
            int end = part.IndexOf(Close);
            if (end >= 0 && ParseHole(part.Substring(0, end)) is { } hole)
            {
                holes.Add(hole);
                stretches.Add(part.Substring(end + 1));
            }
            else
            {
                stretches[^1] += Open + part;
            }
        }

        return ([.. stretches], [.. holes]);
    }

    /// <summary>A text that has been shortened, without the start of a hole that it may end in.</summary>
    public static string WithoutCutHole(string shortened) =>
        shortened.LastIndexOf(Open) is var start && start > shortened.LastIndexOf(Close) && shortened[^1] == '…'
            ? shortened.Substring(0, start) + "…"
            : shortened;

    private static Subscript? ParseHole(string hole)
    {
        long?[] numbers = Array.ConvertAll(hole.Split(' '), word =>
            long.TryParse(word, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long number)
                ? number
                : (long?)null
        );
        return numbers is [>= 0 and long axis, long factor, long offset, > 0 and long divisor]
            ? new Subscript((int)axis, factor, offset, divisor)
            : null;
    }

    private static string Replace(string text, Func<Subscript, string> fill)
    {
        if (!HasHoles(text))
        {
            return text;
        }

        var (stretches, holes) = Parse(text);
        var filled = new StringBuilder(stretches[0]);
        for (int i = 0; i < holes.Length; i++)
        {
            filled.Append(fill(holes[i])).Append(stretches[i + 1]);
        }

        return filled.ToString();
    }
}
