using System.Globalization;

namespace EqSim.Execution.Values;

/// <summary>The operations on strings, which are handles in the context's pool.</summary>
public static class Texts
{
    /// <summary>In characters.</summary>
    public const int Longest = 10_000_000;

    public static string TooLong =>
        FormattableString.Invariant($"This string would have more than {Longest:N0} characters.");

    public static double Join(FunctionContext context, string place, double left, double right)
    {
        RequireLength(place, context.Strings[left].Length + context.Strings[right].Length);
        return context.Strings.Intern(context.Strings[left] + context.Strings[right]);
    }

    public static Tensor JoinEach(FunctionContext context, string place, Value left, Value right)
    {
        Tensor result = Arrays.ShapedLike(place, left, right);
        for (int index = 0; index < result.Data.Length; index++)
        {
            result.Data[index] = Join(context, place, left.ElementAt(index), right.ElementAt(index));
        }

        return result;
    }

    public static double Compare(FunctionContext context, double left, double right) =>
        string.CompareOrdinal(context.Strings[left], context.Strings[right]);

    public static double OfReal(FunctionContext context, string place, double value, double significantDigits) =>
        context.Strings.Intern(
            NumberFormat.Apply(
                place,
                "." + Math.Max(0, significantDigits).ToString(CultureInfo.InvariantCulture) + "g",
                value
            )
        );

    public static double OfInteger(FunctionContext context, double value) =>
        context.Strings.Intern(NumberFormat.Apply("", "d", value));

    public static double Format(FunctionContext context, string place, double value, double format) =>
        context.Strings.Intern(NumberFormat.Apply(place, context.Strings[format], value));

    public static double Pad(
        FunctionContext context,
        string place,
        double text,
        double minimumLength,
        double leftJustified
    )
    {
        int width = RequireLength(place, Math.Max(0, minimumLength));
        return context.Strings.Intern(
            leftJustified != 0 ? context.Strings[text].PadRight(width) : context.Strings[text].PadLeft(width)
        );
    }

    private static int RequireLength(string place, double length) =>
        length <= Longest ? (int)length : throw Place.Error(place, FunctionCodes.SizeMismatch, $"{TooLong}");
}
