using System.Globalization;
using System.Text;

namespace EqSim.Externals;

/// <summary>The ModelicaStrings functions. Positions count from 1; a scan that fails gives its start back.</summary>
public static class StringLibrary
{
    public static double Length(ExternalArguments call) => call.Text(0).Length;

    public static double Substring(ExternalArguments call)
    {
        string text = call.Text(0);
        int first = Math.Max(1, call.Integer(1));
        int last = Math.Min(text.Length, call.Integer(2) < 0 ? first : call.Integer(2));
        return call.Handle(last < first ? "" : text.Substring(first - 1, last - first + 1));
    }

    /// <summary>1, 2 or 3 for less, equal and greater.</summary>
    public static double Compare(ExternalArguments call) =>
        2
        + Math.Sign(
            call.Boolean(2)
                ? string.CompareOrdinal(call.Text(0), call.Text(1))
                : string.CompareOrdinal(call.Text(0).ToLowerInvariant(), call.Text(1).ToLowerInvariant())
        );

    /// <summary>
    /// Partow's AP hash. Noise blocks seed themselves with it, so their results depend on this choice.
    /// </summary>
    public static double Hash(ExternalArguments call)
    {
        uint hash = 0xAAAAAAAA;
        bool isEven = true;
        foreach (byte code in Encoding.UTF8.GetBytes(call.Text(0)))
        {
            hash ^= isEven ? (hash << 7) ^ (code * (hash >> 3)) : ~((hash << 11) + (code ^ (hash >> 5)));
            isEven = !isEven;
        }

        return (int)hash;
    }

    public static double SkipWhiteSpace(ExternalArguments call) => TokenStart(call) + 1;

    public static double ScanReal(ExternalArguments call)
    {
        string text = call.Text(0);
        int start = TokenStart(call);
        int end = RealEnd(text, start, call.Boolean(2));
        double value = 0;
        bool isFound =
            end > start
            && double.TryParse(
                text.Substring(start, end - start),
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out value
            );
        return Scanned(call, 3, isFound, end, value);
    }

    public static double ScanInteger(ExternalArguments call)
    {
        string text = call.Text(0);
        int start = TokenStart(call);
        int end = RealEnd(text, start, call.Boolean(2));
        int value = 0;
        bool isFound =
            end > start
            && int.TryParse(
                text.Substring(start, end - start),
                NumberStyles.AllowLeadingSign,
                CultureInfo.InvariantCulture,
                out value
            );
        return Scanned(call, 3, isFound, end, value);
    }

    public static double ScanString(ExternalArguments call)
    {
        string text = call.Text(0);
        int start = TokenStart(call);
        int close = start + 1;
        while (close < text.Length && text[close] != '"')
        {
            close += text[close] == '\\' ? 2 : 1;
        }

        bool isFound = At(text, start) == '"' && close < text.Length;
        return Scanned(
            call,
            2,
            isFound,
            close + 1,
            isFound ? call.Handle(text.Substring(start + 1, close - start - 1)) : 0
        );
    }

    public static double ScanIdentifier(ExternalArguments call)
    {
        static bool IsLetter(char character) => character is (>= 'a' and <= 'z') or (>= 'A' and <= 'Z');

        string text = call.Text(0);
        int start = TokenStart(call);
        int end = Skip(text, start, character => IsLetter(character) || IsDigit(character) || character == '_');
        bool isFound = IsLetter(At(text, start));
        return Scanned(call, 2, isFound, end, isFound ? call.Handle(text.Substring(start, end - start)) : 0);
    }

    private static bool IsDigit(char character) => character is >= '0' and <= '9';

    private static char At(string text, int index) => index < text.Length ? text[index] : '\0';

    private static int Skip(string text, int index, Func<char, bool> belongs)
    {
        while (belongs(At(text, index)))
        {
            index++;
        }

        return index;
    }

    private static int TokenStart(ExternalArguments call) =>
        Skip(call.Text(0), Math.Max(1, call.Integer(1)) - 1, char.IsWhiteSpace);

    /// <summary>Where a number that starts here ends; the start itself if there is none.</summary>
    private static int RealEnd(string text, int start, bool isUnsigned)
    {
        int digits = !isUnsigned && At(text, start) is '+' or '-' ? start + 1 : start;
        int end = Skip(text, digits, IsDigit);
        end = At(text, end) == '.' ? Skip(text, end + 1, IsDigit) : end;
        int exponent = At(text, end + 1) is '+' or '-' ? end + 2 : end + 1;
        return end == digits ? start
            : At(text, end) is 'e' or 'E' && IsDigit(At(text, exponent)) ? Skip(text, exponent, IsDigit)
            : end;
    }

    private static double Scanned(ExternalArguments call, int position, bool isFound, int end, double value)
    {
        call.Set(position, isFound ? end + 1 : call.Integer(1));
        return call.Set(position + 1, isFound ? value : 0);
    }
}
