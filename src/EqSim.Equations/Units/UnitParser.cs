using System.Globalization;

namespace EqSim.Equations;

/// <summary>Reads the grammar of section 19.1.</summary>
internal sealed class UnitParser(string text)
{
    private const int DeepestNesting = 32;
    private const string Prefixes = "YZEPTGMkhdcmunpfazy";

    private static readonly int[] PrefixPowers =
    [
        24,
        21,
        18,
        15,
        12,
        9,
        6,
        3,
        2,
        -1,
        -2,
        -3,
        -6,
        -9,
        -12,
        -15,
        -18,
        -21,
        -24,
    ];

    private int position;

    public Unit? Parse() => Expression(0) is { } unit && position == text.Length ? unit : null;

    private static Unit? Operand(string name) =>
        Symbol(name)
        ?? (name.StartsWith("da", StringComparison.Ordinal) ? Symbol(name.Remove(0, 2))?.Named(name, 10) : null)
        ?? (
            name.Length > 1 && Prefixes.IndexOf(name[0]) is >= 0 and var prefix
                ? Symbol(name.Remove(0, 1))?.Named(name, Math.Pow(10, PrefixPowers[prefix]))
                : null
        );

    private static Unit? Symbol(string name)
    {
        return name switch
        {
            "m" => Base(0),
            "g" => Base(1, 1e-3),
            "s" => Base(2),
            "A" => Base(3),
            "K" => Base(4),
            "mol" => Base(5),
            "cd" or "lm" => Base(6),
            "rad" or "sr" => As("1"),
            "Hz" or "Bq" => As("1/s"),
            "N" => As("kg.m/s2"),
            "Pa" => As("N/m2"),
            "J" => As("N.m"),
            "W" or "var" or "VA" => As("J/s"),
            "C" => As("A.s"),
            "V" => As("W/A"),
            "F" => As("C/V"),
            "Ohm" => As("V/A"),
            "S" => As("A/V"),
            "Wb" => As("V.s"),
            "T" => As("Wb/m2"),
            "H" => As("Wb/A"),
            "lx" => As("lm/m2"),
            "Gy" or "Sv" => As("J/kg"),
            "kat" => As("mol/s"),
            "degC" => As("K", 1, 273.15),
            "degF" => As("K", 5.0 / 9, 459.67 * 5 / 9),
            "degRk" => As("K", 5.0 / 9),
            "deg" => As("1", Math.PI / 180),
            "rev" => As("1", 2 * Math.PI),
            "rpm" => As("rev/min"),
            "%" => As("1", 0.01),
            "min" => As("s", 60),
            "h" => As("s", 3600),
            "d" => As("s", 86400),
            "l" or "L" => As("dm3"),
            "bar" => As("Pa", 1e5),
            "Wh" => As("W.h"),
            "Ah" => As("A.h"),
            "eV" => As("J", 1.602176634e-19),
            _ => null,
        };

        Unit Base(int axis, double scale = 1) =>
            new([new UnitFactor(name, 1)], [.. Enumerable.Range(0, 7).Select(each => each == axis ? 1.0 : 0)], scale);

        Unit As(string definition, double scale = 1, double offset = 0) =>
            Unit.Parse(definition)!.Named(name, scale, offset);
    }

    private Unit? Expression(int depth)
    {
        Unit? numerator =
            Takes('1') ? Unit.One
            : Takes('(') ? Enclosed(depth)
            : Factors();
        return !Takes('/') ? numerator
            : (Takes('(') ? Enclosed(depth) : Factor()) is { } denominator ? numerator?.Times(denominator, -1)
            : null;
    }

    private Unit? Enclosed(int depth) =>
        depth < DeepestNesting && Expression(depth + 1) is { } inner && Takes(')') ? inner : null;

    private Unit? Factors()
    {
        Unit? product = Factor();
        while (Takes('.'))
        {
            product = Factor() is { } factor ? product?.Times(factor) : null;
        }

        return product;
    }

    private Unit? Factor()
    {
        Unit? operand = Operand(Run(character => char.IsLetter(character) || character is '_' or '%'));
        string exponent = Run(character => char.IsDigit(character) || character is '+' or '-');
        return exponent == "" || operand is null ? operand
            : int.TryParse(exponent, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int power)
                ? Unit.One.Times(operand, power)
            : null;
    }

    private string Run(Func<char, bool> belongs)
    {
        int start = position;
        while (position < text.Length && belongs(text[position]))
        {
            position++;
        }

        return text.Substring(start, position - start);
    }

    private bool Takes(char expected)
    {
        bool isNext = position < text.Length && text[position] == expected;
        position += isNext ? 1 : 0;
        return isNext;
    }
}
