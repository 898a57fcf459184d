using System.Globalization;
using EqSim.Equations;

namespace EqSim;

/// <summary>One scalar of a message. An enumeration literal is both its number, from 1, and its name.</summary>
public readonly record struct FieldValue
{
    internal FieldValue(ScalarType type, double number, string? text = null)
    {
        Type = type;
        Number = number;
        Text = text;
    }

    internal ScalarType Type { get; }

    internal double Number { get; }

    internal string? Text { get; }

    internal bool IsNumber => Type is not (ScalarType.String or ScalarType.Boolean);

    internal bool IsWhole => IsNumber && double.IsInteger(Number);

    public static implicit operator FieldValue(double value) => new(ScalarType.Real, value);

    public static implicit operator FieldValue(int value) => new(ScalarType.Integer, value);

    public static implicit operator FieldValue(long value) => new(ScalarType.Integer, value);

    public static implicit operator FieldValue(bool value) => new(ScalarType.Boolean, value ? 1 : 0);

    public static implicit operator FieldValue(string value) => new(ScalarType.String, 0, value ?? "");

    public static implicit operator double(FieldValue value) =>
        value.IsNumber ? value.Number : throw value.Unlike("a number");

    public static explicit operator int(FieldValue value) => checked((int)(long)value);

    public static explicit operator long(FieldValue value) =>
        value.IsWhole ? checked((long)value.Number) : throw value.Unlike("a whole number");

    public static explicit operator bool(FieldValue value) =>
        value.Type == ScalarType.Boolean ? value.Number != 0 : throw value.Unlike("a Boolean");

    public static explicit operator string(FieldValue value) => value.Text ?? throw value.Unlike("a text");

    public override string ToString() =>
        Text
        ?? (
            Type != ScalarType.Boolean ? Number.ToString(CultureInfo.InvariantCulture)
            : Number != 0 ? "true"
            : "false"
        );

    private InvalidCastException Unlike(string wanted) => new($"The {Type} '{this}' is not {wanted}.");
}
