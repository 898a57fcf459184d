using EqSim.Language.Syntax;

namespace EqSim.Tooling.Documentation;

/// <summary>
/// The fields of a graphical record (section 18.6). One that is not written with literals counts as missing.
/// </summary>
internal sealed class Graphic(Func<string, ExpressionSyntax?> fieldOf)
{
    public double[] Origin => Numbers("origin", 2) ?? [0, 0];

    public static Graphic Of(CallSyntax call) =>
        new(name => call.NamedArguments.FirstOrDefault(argument => argument.Name == name)?.Value);

    public static Graphic Of(ModificationSyntax? modification) => new(name => modification?.Find(name)?.Value);

    public double Number(string name, double fallback = 0) =>
        Flatten(Field(name)) is [var only] && double.IsFinite(only) ? only : fallback;

    /// <summary>All numbers of an array, row by row; null unless there are as many as asked for.</summary>
    public double[]? Numbers(string name, int? count = null)
    {
        double[] all = Flatten(Field(name));
        return all.All(double.IsFinite) && all.Length == (count ?? all.Length) ? all : null;
    }

    /// <summary>A string, or the name of an enumeration literal.</summary>
    public string? Word(string name) => WordOf(Field(name));

    public IEnumerable<string> Words(string name) =>
        ((Field(name) as ArraySyntax)?.Elements ?? []).Select(element => WordOf(element) ?? "");

    public ExpressionSyntax? Field(string name)
    {
        ExpressionSyntax? written = fieldOf(name);
        return written is CallSyntax { Function.Parts: [{ Name: "DynamicSelect" }], Arguments: [var atRest, ..] }
            ? atRest
            : written;
    }

    public string? Colour(string name) =>
        Numbers(name, 3) is [var red, var green, var blue]
            ? FormattableString.Invariant($"rgb({red},{green},{blue})")
            : null;

    private static string? WordOf(ExpressionSyntax? syntax) =>
        syntax switch
        {
            StringSyntax text => text.Value,
            ReferenceSyntax { Parts: [_, .., var last] } => last.Name,
            _ => null,
        };

    private static double[] Flatten(ExpressionSyntax? syntax) =>
        syntax switch
        {
            NumberSyntax number => [number.Value],
            UnarySyntax signed =>
            [
                .. Flatten(signed.Operand).Select(value => signed.Sign == UnarySign.Minus ? -value : value),
            ],
            ArraySyntax array => [.. array.Elements.SelectMany(Flatten)],
            _ => [double.NaN],
        };
}
