using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>What one modifier of a <c>create</c> gives to a variable or an attribute.</summary>
/// <param name="Target">
/// The full name of the component without subscripts, and the attribute after a space if there is one.
/// </param>
/// <param name="Sizes">Of the value.</param>
/// <param name="IsText">Whether its scalars are strings.</param>
/// <param name="Constants">For each scalar a number or a string, or null where the run supplies it.</param>
internal sealed record CreationValue(string Target, int[] Sizes, bool IsText, object?[] Constants)
{
    /// <summary>In a template: whether some creates leave it out, and then pass NaN.</summary>
    public bool IsOptional { get; init; }

    public override string ToString() =>
        $"{Target}[{string.Join(",", Sizes)}]="
        + string.Join(
            ",",
            Constants.Select(constant =>
                constant switch
                {
                    double number => ExprPrinter.Number(number),
                    string text => ExprPrinter.Quote(text),
                    _ => "?",
                }
            )
        );
}

/// <summary>How a member was created. It holds nothing of one translation, because the next one reads it.</summary>
internal sealed class CreationSite(IReadOnlyList<CreationValue> values)
{
    private readonly string signature = string.Join("; ", values);

    public IReadOnlyList<CreationValue> Values { get; } = values;

    public override bool Equals(object? obj) => obj is CreationSite other && other.signature == signature;

    public override int GetHashCode() => StringComparer.Ordinal.GetHashCode(signature);

    public override string ToString() => signature;
}
