using System.Diagnostics.CodeAnalysis;
using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>The C# types that stand for the scalars of messages.</summary>
internal static class MessageScalars
{
    /// <summary>What a trimmed program must keep of a record that is a message.</summary>
    public const DynamicallyAccessedMemberTypes RecordMembers =
        DynamicallyAccessedMemberTypes.PublicConstructors | DynamicallyAccessedMemberTypes.PublicProperties;

    /// <summary>Names match whatever their case, because the two languages have different habits.</summary>
    public static bool AreSame(string? first, string? second) =>
        string.Equals(first, second, StringComparison.OrdinalIgnoreCase);

    public static ScalarType? TypeOf(Type type) =>
        type == typeof(double) ? ScalarType.Real
        : type == typeof(int) || type == typeof(long) ? ScalarType.Integer
        : type == typeof(bool) ? ScalarType.Boolean
        : type == typeof(string) ? ScalarType.String
        : type.IsEnum ? ScalarType.Enumeration
        : null;

    public static bool Fits(Type type, MessageField field) =>
        TypeOf(type) == field.Type
        && (!type.IsEnum || field.Literals.ToHashSet(StringComparer.OrdinalIgnoreCase).SetEquals(Enum.GetNames(type)));

    /// <summary>Counts from 1; 0 if the value names no literal.</summary>
    public static int LiteralOf(MessageField field, FieldValue value) =>
        value.Text is { } name ? 1 + field.Literals.ToList().FindIndex(literal => AreSame(literal, name))
        : value.IsWhole && value.Number >= 1 && value.Number <= field.Literals.Count ? (int)value.Number
        : 0;

    public static object ToObject(Type type, FieldValue value) =>
        TypeOf(type) switch
        {
            ScalarType.Real => value.Number,
            ScalarType.Integer when type == typeof(int) => (int)value,
            ScalarType.Integer => (long)value,
            ScalarType.Boolean => (bool)value,
            ScalarType.String => (string)value,
            _ => Enum.Parse(type, (string)value, ignoreCase: true),
        };

    public static FieldValue FromObject(object? value) =>
        value switch
        {
            double number => (FieldValue)number,
            int number => (FieldValue)number,
            long number => (FieldValue)number,
            bool truth => (FieldValue)truth,
            _ => (FieldValue)(value?.ToString() ?? ""),
        };
}
