using System.Globalization;

namespace EqSim.Externals;

/// <summary>
/// A cell as a plain number, if its decimal mark is a point and if it is a comma; null where it is then no number.
/// </summary>
internal readonly record struct CsvNumber(string? WithPoint, string? WithComma)
{
    private const string GroupMarks = ".,'’ \u00A0\u202F";

    public bool Exists => (WithPoint ?? WithComma) is not null;

    /// <summary>The only decimal mark with which it is a number.</summary>
    public char? NeededMark =>
        (WithPoint is null) == (WithComma is null) ? null
        : WithPoint is null ? ','
        : '.';

    /// <summary>As 1,234 and 1.234 are.</summary>
    public bool IsAmbiguous => WithPoint is not null && WithComma is not null && WithPoint != WithComma;

    public static CsvNumber Of(string cell) => new(Parse(cell, '.'), Parse(cell, ','));

    /// <summary>Null unless the text is a finite number, with a decimal point and without separators.</summary>
    public static double? ValueOf(string plain) =>
        double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : null;

    public string? With(char mark) => mark == '.' ? WithPoint : WithComma;

    private static string? Parse(string cell, char mark)
    {
        string text = cell.Replace('\u2212', '-');
        int start = text is ['-' or '+', ..] ? 1 : 0;
        int end = text.IndexOf(mark) is >= 0 and var fraction ? fraction : text.Length;
        if (end - start > 4)
        {
            char group = text[end - 4];
            if (GroupMarks.Contains(group) && IsGrouped(text.Substring(start, end - start), group))
            {
                text = new string([.. text.Where((character, index) => index >= end || character != group)]);
            }
        }

        string plain = text.Replace(mark, '.');
        return text.Contains(mark == '.' ? ',' : '.') || ValueOf(plain) is null ? null : plain;
    }

    private static bool IsGrouped(string whole, char group) =>
        whole.Split(group) is [[not '0', ..] and { Length: <= 3 }, ..] parts
        && parts.Skip(1).All(part => part.Length == 3)
        && parts.All(part => part.All(char.IsDigit));
}
