using System.Globalization;

namespace EqSim.Execution.Values;

/// <summary>Writes one number as C's printf does, which is how section 3.7.1 defines String.</summary>
internal static class NumberFormat
{
    private const int MostDigits = 999;
    private const string OfReals = "feEgGF";

    /// <param name="format">Flags, width, precision and conversion, without the percent sign.</param>
    public static string Apply(string place, string format, double value)
    {
        string body = format.TrimStart('-', '+', ' ', '#', '0');
        string flags = format.Substring(0, format.Length - body.Length);
        string[] numbers = body.Length == 0 ? [] : body.Substring(0, body.Length - 1).Split('.');
        if (
            numbers.Length is not (1 or 2)
            || !numbers.All(number => Count(number) <= MostDigits)
            || !"feEgGFdiuoxXc".Contains(body[body.Length - 1])
        )
        {
            throw Place.Error(
                place,
                FunctionCodes.BadFormat,
                $"\"{format}\" is not a format for a number.",
                "Write one as in C, without the percent sign: \"8.3f\", \"g\", \"d\"."
            );
        }

        char conversion = body[body.Length - 1];
        string digits = Digits(
            Math.Abs(value),
            char.ToLowerInvariant(conversion),
            numbers.Length == 2 ? Count(numbers[1]) : null,
            flags.Contains('#'),
            value < 0
        );
        digits =
            flags.Contains('#') && OfReals.Contains(conversion) && double.IsFinite(value) && !digits.Contains('.')
                ? WithPoint(digits)
                : digits;
        digits = char.IsUpper(conversion) ? digits.ToUpperInvariant() : digits;
        bool isNegative = value < 0 || (value == 0 && 1 / value < 0 && conversion is not ('d' or 'i'));
        string sign =
            "uoxXc".Contains(conversion) ? ""
            : isNegative ? "-"
            : flags.Contains('+') ? "+"
            : flags.Contains(' ') ? " "
            : "";
        sign += flags.Contains('#') && conversion is 'x' or 'X' && Math.Abs(value) >= 1 ? "0" + conversion : "";
        int width = Count(numbers[0]);
        bool takesZeros = double.IsFinite(value) && (numbers.Length == 1 || OfReals.Contains(conversion));
        return flags.Contains('-') ? (sign + digits).PadRight(width)
            : flags.Contains('0') && takesZeros ? sign + digits.PadLeft(Math.Max(0, width - sign.Length), '0')
            : (sign + digits).PadLeft(width);
    }

    private static int Count(string digits) =>
        digits.Length == 0 ? 0
        : int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int count) ? count
        : int.MaxValue;

    private static string Digits(double size, char conversion, int? precision, bool isAlternative, bool isNegative)
    {
        if (!double.IsFinite(size))
        {
            return double.IsNaN(size) ? "nan" : "inf";
        }

        long unsigned = isNegative ? unchecked((uint)-(long)size) : (long)size;
        return conversion switch
        {
            'd' or 'i' or 'u' or 'x' or 'o' when size < 1 && precision == 0 => isAlternative && conversion == 'o'
                ? "0"
                : "",
            'f' => Fixed(size, precision ?? 6),
            'e' => Scientific(size, precision ?? 6),
            'g' => General(size, Math.Max(1, precision ?? 6), isAlternative),
            'c' => ((char)(unsigned & 0xFF)).ToString(),
            'o' => ((isAlternative && unsigned != 0 ? "0" : "") + Convert.ToString(unsigned, 8)).PadLeft(
                precision ?? 0,
                '0'
            ),
            'x' => Convert.ToString(unsigned, 16).PadLeft(precision ?? 0, '0'),
            _ => Fixed(conversion == 'u' ? unsigned : Math.Floor(size), 0).PadLeft(precision ?? 0, '0'),
        };
    }

    private static string WithPoint(string digits) =>
        digits.Insert(digits.IndexOf('e') is >= 0 and var exponent ? exponent : digits.Length, ".");

    private static string Standard(double size, char kind, int decimals) =>
        size.ToString(kind + decimals.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static string Fixed(double size, int decimals) => Standard(size, 'F', decimals);

    // .NET writes three digits of the exponent, and C at least two.
    private static string Scientific(double size, int decimals)
    {
        string text = Standard(size, 'e', decimals);
        return text[text.Length - 3] == '0' ? text.Remove(text.Length - 3, 1) : text;
    }

    private static string General(double size, int significant, bool keepsZeros)
    {
        string[] parts = Scientific(size, significant - 1).Split('e');
        int exponent = int.Parse(parts[1], CultureInfo.InvariantCulture);
        bool isPlain = exponent >= -4 && exponent < significant;
        string mantissa = isPlain ? Fixed(size, significant - 1 - exponent) : parts[0];
        return (keepsZeros || !mantissa.Contains('.') ? mantissa : mantissa.TrimEnd('0').TrimEnd('.'))
            + (isPlain ? "" : "e" + parts[1]);
    }
}
