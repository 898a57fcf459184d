using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace EqSim.Runtime.Output;

/// <summary>
/// What reports and the files of a sweep's state have in common. They are read and written without reflection,
/// which native executables lack.
/// </summary>
internal static class JsonValues
{
    // People read reports, and no page embeds them, so quotes and accents in names stay as they are.
    private static readonly JsonWriterOptions Legible = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        NewLine = "\n",
    };

    public static bool IsMalformed(Exception failure) =>
        failure is JsonException or KeyNotFoundException or InvalidOperationException or FormatException;

    /// <summary>An object with the members that are written.</summary>
    public static byte[] Object(Action<Utf8JsonWriter> writeMembers) => Written(InObject(writeMembers), default);

    /// <summary>The same, laid out as a file for people.</summary>
    public static byte[] Report(Action<Utf8JsonWriter> writeMembers) =>
        [.. Written(InObject(writeMembers), Legible with { Indented = true }), (byte)'\n'];

    /// <summary>A value for a report, on one line.</summary>
    public static string Line(Action<Utf8JsonWriter> writeValue) =>
        Encoding.UTF8.GetString(Written(writeValue, Legible));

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

    public static double? NumberOrNull(this JsonElement element) =>
        element.ValueKind == JsonValueKind.Null ? null : element.GetDouble();

    public static string[] Texts(this JsonElement element) =>
        [.. element.EnumerateArray().Select(text => text.GetString() ?? "")];

    private static Action<Utf8JsonWriter> InObject(Action<Utf8JsonWriter> writeMembers) =>
        json =>
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        };

    private static byte[] Written(Action<Utf8JsonWriter> writeValue, JsonWriterOptions options)
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes, options))
        {
            writeValue(json);
        }

        return bytes.ToArray();
    }
}
