using System.Globalization;
using System.Numerics;

namespace EqSim.Language.Loading;

/// <summary>
/// The order of a library's versions (section 18.8.1): by their numbers, with a pre-release before its release.
/// </summary>
internal sealed class VersionNumber : IComparer<string>
{
    public static VersionNumber Order { get; } = new();

    /// <summary>"4.1.0+build.2" is a build of 4.1.0, "2" is "2.0", and "1.0 Beta 1" is "1.0.0-beta.1".</summary>
    public static bool Matches(string? version, string wanted) =>
        !string.IsNullOrEmpty(version) && Order.Compare(version, wanted) == 0;

    public static bool IsRelease(string version) => Parse(version) is ([_, ..], []);

    /// <summary>Whether its numbers show that it came before the other. A branch such as master has none.</summary>
    public static bool IsEarlier(string version, string other) =>
        Parse(version).Numbers is [_, ..] numbers && CompareNumbers(numbers, Parse(other).Numbers) < 0;

    /// <summary>
    /// Whether both have numbers, and the first three differ. An index makes a build of any further ones.
    /// </summary>
    public static bool Contradicts(string version, string other) =>
        (Parse(version).Numbers, Parse(other).Numbers) is ([_, ..] left, [_, ..] right)
        && CompareNumbers([.. left.Take(3)], [.. right.Take(3)]) != 0;

    /// <summary>Orders the builds of one version, as in "1.5.0+build.2".</summary>
    public static int CompareBuilds(string left, string right) =>
        CompareWords(Words(string.Concat(left.Split('+').Skip(1))), Words(string.Concat(right.Split('+').Skip(1))));

    public int Compare(string? x, string? y)
    {
        var (left, leftWords) = Parse(x ?? "");
        var (right, rightWords) = Parse(y ?? "");
        return CompareNumbers(left, right) is not 0 and var order ? order
            : leftWords.Count == 0 || rightWords.Count == 0 ? rightWords.Count.CompareTo(leftWords.Count)
            : CompareWords(leftWords, rightWords);
    }

    private static int CompareNumbers(BigInteger[] left, BigInteger[] right) =>
        Enumerable
            .Range(0, Math.Max(left.Length, right.Length))
            .Select(index => left.ElementAtOrDefault(index).CompareTo(right.ElementAtOrDefault(index)))
            .FirstOrDefault(order => order != 0);

    private static int CompareWords(List<string> left, List<string> right) =>
        left.Zip(right, CompareWord).Append(left.Count.CompareTo(right.Count)).FirstOrDefault(order => order != 0);

    private static int CompareWord(string left, string right) =>
        IsDigit(left[0]) && IsDigit(right[0])
            ? Number(left).CompareTo(Number(right))
            : string.Compare(left, right, StringComparison.OrdinalIgnoreCase);

    private static bool IsDigit(char character) => character is >= '0' and <= '9';

    private static BigInteger Number(string digits) => BigInteger.Parse(digits, CultureInfo.InvariantCulture);

    /// <summary>The runs of digits and those of letters.</summary>
    private static List<string> Words(string text)
    {
        List<string> words = [];
        for (int start = 0; start < text.Length; )
        {
            Func<char, bool> belongs = IsDigit(text[start]) ? IsDigit : char.IsLetter;
            int length = text.Skip(start).TakeWhile(belongs).Count();
            if (length > 0)
            {
                words.Add(text.Substring(start, length));
            }

            start += Math.Max(1, length);
        }

        return words;
    }

    private static (BigInteger[] Numbers, List<string> PreRelease) Parse(string text)
    {
        // Tags are written v1.2.
        string version = text is ['v' or 'V', >= '0' and <= '9', ..] ? text.Substring(1) : text;
        bool IsDigitAt(int position) => position >= 0 && position < version.Length && IsDigit(version[position]);
        int length = 0;
        while (IsDigitAt(length) || (IsDigitAt(length - 1) && IsDigitAt(length + 1) && version[length] == '.'))
        {
            length++;
        }

        return (
            [.. Words(version.Substring(0, length)).Select(Number)],
            Words(version.Substring(length).Split('+')[0])
        );
    }
}
