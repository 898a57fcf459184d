using System.Text.Json;

namespace EqSim.Runtime.Sweeps;

/// <summary>What the files of a sweep's state have in common. They are read and written without reflection, which native executables lack.</summary>
internal static class JsonValues
{
    public static bool IsMalformed(Exception failure) => failure is JsonException or KeyNotFoundException or InvalidOperationException or FormatException;

    /// <summary>An object with the members that are written.</summary>
    public static byte[] Object(Action<Utf8JsonWriter> writeMembers)
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        }

        return bytes.ToArray();
    }

    public static void WriteNumberOrNull(this Utf8JsonWriter json, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumberValue(number);
        }
        else
        {
            json.WriteNullValue();
        }
    }

    public static void WriteTexts(this Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (string text in texts)
        {
            json.WriteStringValue(text);
        }

        json.WriteEndArray();
    }

    public static double? NumberOrNull(this JsonElement element) => element.ValueKind == JsonValueKind.Null ? null : element.GetDouble();

    public static string[] Texts(this JsonElement element) => [.. element.EnumerateArray().Select(text => text.GetString() ?? "")];
}
