using System.Globalization;
using EqSim.Equations;

namespace EqSim.Execution.Values;

/// <summary>
/// A source location packed into a string, which generated code holds as a constant that costs nothing until an error.
/// </summary>
public static class Place
{
    public static string Of(SourceSpan span) =>
        span.Locate() is { } at
            ? FormattableString.Invariant($"{at.Line}\n{at.Column}\n{at.Length}\n{at.LineText}\n{at.Path}")
            : "";

    public static SourceLocation? Locate(string place) =>
        place.Split(['\n'], 5) is [var line, var column, var length, var text, var path]
            ? new SourceLocation(path, Number(line), Number(column), Number(length), text)
            : null;

    public static EqSimException Error(string place, int code, FormattableString message, string? hint = null) =>
        new(new Diagnostic(code, FormattableString.Invariant(message), Locate(place), hint));

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);
}
