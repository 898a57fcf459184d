using System.Globalization;
using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>Reads and checks values that are given for a variable from outside.</summary>
public static class ValueText
{
    /// <summary>Reads a number, true or false, or an enumeration literal with or without its type's name.</summary>
    public static double? TryParse(PlanVariable variable, string text)
    {
        text = text.Trim();
        int literal = Array.IndexOf(variable.Traits.Literals.Split('\n'), text[(text.LastIndexOf('.') + 1)..]);
        return variable.Traits.Type switch
        {
            ScalarType.Boolean when text is "true" or "false" => text == "true" ? 1 : 0,
            ScalarType.Enumeration when literal >= 0 => literal + 1,
            ScalarType.String or ScalarType.ExternalObject => null,
            _ => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                ? value
                : null,
        };
    }

    internal static void Check(PlanVariable variable, double value)
    {
        bool fits =
            double.IsFinite(value)
            && variable.Traits.Type switch
            {
                ScalarType.Real => true,
                ScalarType.Integer => value % 1 == 0,
                ScalarType.Boolean => value is 0 or 1,
                ScalarType.Enumeration => value % 1 == 0
                    && value >= 1
                    && value <= variable.Traits.Literals.Split('\n').Length,
                _ => false,
            };
        if (!fits)
        {
            throw Unfit(variable, Text.Of(value));
        }
    }

    internal static EqSimException Unfit(PlanVariable variable, string value) =>
        new(
            RuntimeCodes.BadValue,
            $"{variable.Name} cannot be {value}",
            hint: variable.Traits.Type switch
            {
                ScalarType.Real => "it takes a finite number, with a point for decimals",
                ScalarType.Integer => "it takes a whole number",
                ScalarType.Boolean => "it takes true or false",
                ScalarType.Enumeration => "it takes one of " + variable.Traits.Literals.Replace("\n", ", "),
                _ => "it takes a string",
            }
        );
}
