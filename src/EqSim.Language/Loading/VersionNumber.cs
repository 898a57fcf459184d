using System.Globalization;
using System.Numerics;

namespace EqSim.Language.Loading;

/// <summary>
/// The order of a library's versions (section 18.8.1): by their numbers, with a pre-release before its release.
/// </summary>
internal sealed class VersionNumber : IComparer<string>
{
    public static VersionNumber Order { get; } = new();

    /// <summary>"4.1.0+build.2" is a build of 4.1.0, and "2" is "2.0".</summary>
    public static bool Matches(string? version, string wanted) =>
        version is not null && Order.Compare(version, wanted) == 0;

    public int Compare(string? x, string? y)
    {
        var (left, leftRest) = Parse(x ?? "");
        var (right, rightRest) = Parse(y ?? "");
        for (int index = 0; index < Math.Max(left.Length, right.Length); index++)
        {
            if (left.ElementAtOrDefault(index).CompareTo(right.ElementAtOrDefault(index)) is not 0 and var order)
            {
                return order;
            }
        }

        bool isEitherReleased = leftRest.Length == 0 || rightRest.Length == 0;
        return isEitherReleased
            ? rightRest.Length.CompareTo(leftRest.Length)
            : string.CompareOrdinal(leftRest, rightRest);
    }

    private static (BigInteger[] Numbers, string PreRelease) Parse(string version)
    {
        bool IsDigit(int position) =>
            position >= 0 && position < version.Length && version[position] is >= '0' and <= '9';
        int length = 0;
        while (IsDigit(length) || (IsDigit(length - 1) && IsDigit(length + 1) && version[length] == '.'))
        {
            length++;
        }

        string numbers = version.Substring(0, length);
        return (
            [
                .. numbers
                    .Split(['.'], StringSplitOptions.RemoveEmptyEntries)
                    .Select(part => BigInteger.Parse(part, CultureInfo.InvariantCulture)),
            ],
            version.Substring(numbers.Length).Split('+')[0].Trim()
        );
    }
}
