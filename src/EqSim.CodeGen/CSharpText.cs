using System.Globalization;
using System.Text;
using EqSim.Equations;

namespace EqSim.CodeGen;

/// <summary>Turns names, strings and numbers from a model into C# that means nothing but itself.</summary>
public static class CSharpText
{
    /// <summary>The attribute that has a method inlined.</summary>
    public const string Inlined =
        "[global::System.Runtime.CompilerServices.MethodImpl(global::System.Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)]";

    private static readonly HashSet<string> Keywords =
    [
        .. (
            "abstract as base bool break byte case catch char checked class const continue decimal default delegate do double else enum event "
            + "explicit extern false finally fixed float for foreach goto if implicit in int interface internal is lock long namespace new null "
            + "object operator out override params private protected public readonly ref return sbyte sealed short sizeof stackalloc static "
            + "string struct switch this throw true try typeof uint ulong unchecked unsafe ushort using virtual void volatile while "
            + "await dynamic extension field file global nameof partial record required scoped var when yield "
            + "__arglist __makeref __reftype __refvalue"
        ).Split(' '),
    ];

    /// <summary>A string literal of printable ASCII.</summary>
    public static string Literal(string text)
    {
        var literal = new StringBuilder("\"", text.Length + 2);
        foreach (char character in text)
        {
            _ = character switch
            {
                '"' or '\\' => literal.Append('\\').Append(character),
                '\n' => literal.Append("\\n"),
                >= ' ' and <= '~' => literal.Append(character),
                _ => literal.Append("\\u").Append(((int)character).ToString("X4", CultureInfo.InvariantCulture)),
            };
        }

        return literal.Append('"').ToString();
    }

    /// <summary>
    /// An expression of type double with exactly this value. A negative one starts with its minus sign.
    /// </summary>
    public static string Literal(double value)
    {
        if (!double.IsFinite(value))
        {
            return double.IsNaN(value) ? "double.NaN"
                : value > 0 ? "double.PositiveInfinity"
                : "double.NegativeInfinity";
        }

        if (value == 0)
        {
            return 1 / value < 0 ? "-0.0" : "0.0";
        }

        // "R" does not always round-trip on .NET Framework, where an IDE may run the generator.
        string text = value.ToString("R", CultureInfo.InvariantCulture);
        if (
            !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double parsed)
            || parsed != value
        )
        {
            text = value.ToString("G17", CultureInfo.InvariantCulture);
        }

        return text.Contains(".") || text.Contains("E") ? text : text + ".0";
    }

    /// <summary>A valid identifier that resembles the name. Different names may give the same one.</summary>
    public static string Identifier(string name)
    {
        var identifier = new StringBuilder(name.Length + 1);
        foreach (char character in name)
        {
            identifier.Append(
                character is (>= 'a' and <= 'z') or (>= 'A' and <= 'Z') or (>= '0' and <= '9') ? character : '_'
            );
        }

        string text = identifier.ToString();
        return text.Length == 0 || text == "_" || char.IsDigit(text[0]) ? "_" + (text.Length == 0 ? "_" : text)
            : Keywords.Contains(text) ? "@" + text
            : text;
    }

    /// <summary>
    /// Text that is safe after <c>// </c>: one line, with no character that hides or reorders others.
    /// </summary>
    public static string Comment(string text)
    {
        var line = new StringBuilder(text.Length);
        foreach (char character in text)
        {
            if (IsVisible(character))
            {
                line.Append(character);
            }
            else if (line.Length > 0 && line[line.Length - 1] != ' ')
            {
                line.Append(' ');
            }
        }

        return line.ToString().TrimEnd();
    }

    /// <summary>
    /// Maps the next line to the model. The directive has no escapes, so a character that it cannot hold becomes '_'.
    /// </summary>
    public static string LineDirective(SourceLocation location)
    {
        string path = new([
            .. location.Path.Select(character =>
                character == ' ' || (character != '"' && IsVisible(character)) ? character : '_'
            ),
        ]);
        return FormattableString.Invariant($"#line {location.Line} \"{(path.Length == 0 ? "_" : path)}\"");
    }

    private static bool IsVisible(char character) =>
        !char.IsWhiteSpace(character)
        && char.GetUnicodeCategory(character)
            is not (UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.Surrogate);
}
