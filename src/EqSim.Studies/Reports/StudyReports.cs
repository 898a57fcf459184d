using System.Numerics;
using System.Text;
using System.Text.Json;

namespace EqSim.Runtime.Output;

/// <summary>
/// The results of steady and linearize as JSON, with a row of a matrix on each line. What is infinite or missing is
/// null.
/// </summary>
public static class StudyReports
{
    // Each costs the eigenvalues of a matrix.
    private const int MostChannels = 100;

    public static string Json(SteadyState state) =>
        Encoding.UTF8.GetString(
            JsonValues.Report(json =>
            {
                WriteNumber(json, "time", state.Time);
                foreach (var (variable, value) in state.Variables.Zip(state.Values))
                {
                    WriteNumber(json, variable.Name, value);
                }
            })
        );

    public static string Json(LinearModel model) =>
        Encoding.UTF8.GetString(
            JsonValues.Report(json =>
            {
                TransferFunction[] channels =
                [
                    .. model
                        .Inputs.SelectMany(input => model.Outputs.Select(output => model.Channel(input, output)))
                        .Take(MostChannels),
                ];
                json.WriteString("model", model.Name);
                WriteNumber(json, "time", model.Time);
                WriteNumber(json, "sampleTime", model.SampleTime);
                WriteList(json, "states", model.States, WriteName);
                WriteList(json, "inputs", model.Inputs, WriteName);
                WriteList(json, "outputs", model.Outputs, WriteName);
                WriteLines(json, "A", model.A, WriteRow);
                WriteLines(json, "B", model.B, WriteRow);
                WriteLines(json, "C", model.C, WriteRow);
                WriteLines(json, "D", model.D, WriteRow);
                WriteList(json, "x0", model.StateValues, WriteValue);
                WriteList(json, "u0", model.InputValues, WriteValue);
                WriteList(json, "y0", model.OutputValues, WriteValue);
                WriteLines(json, "poles", model.Poles, WriteRoot);
                WriteLines(json, "zeros", model.Zeros, WriteRoot);
                WriteMargins(json, model is { Inputs.Count: 1, Outputs.Count: 1 } ? channels[0].Margins : null);
                json.WritePropertyName("channels");
                WriteArray(json, channels, WriteChannel);
            })
        );

    private static void WriteChannel(Utf8JsonWriter json, TransferFunction channel)
    {
        json.WriteStartObject();
        json.WriteString("input", channel.Input);
        json.WriteString("output", channel.Output);
        WriteNumber(json, "gain", channel.Gain);
        WriteLines(json, "zeros", channel.Zeros, WriteRoot);
        WriteMargins(json, channel.Margins);
        json.WriteEndObject();
    }

    private static void WriteMargins(Utf8JsonWriter json, Margins? margins)
    {
        if (margins is not { } known)
        {
            json.WriteNull("margins");
            return;
        }

        json.WriteStartObject("margins");
        WriteNumber(json, "gainMargin", known.Gain);
        WriteNumber(json, "gainMarginDb", known.GainInDecibels);
        WriteNumber(json, "phaseCrossover", known.PhaseCrossover);
        WriteNumber(json, "phaseMargin", known.Phase);
        WriteNumber(json, "gainCrossover", known.GainCrossover);
        json.WriteEndObject();
    }

    private static void WriteRoot(Utf8JsonWriter json, Complex root)
    {
        json.WriteStartObject();
        WriteNumber(json, "re", root.Real);
        WriteNumber(json, "im", root.Imaginary);
        json.WriteEndObject();
    }

    // Adding zero turns -0 into 0.
    private static void WriteNumber(Utf8JsonWriter json, string name, double? value)
    {
        json.WritePropertyName(name);
        json.WriteNumberOrNull(value + 0.0);
    }

    private static void WriteValue(Utf8JsonWriter json, double value) => json.WriteNumberOrNull(value + 0.0);

    private static void WriteName(Utf8JsonWriter json, string name) => json.WriteStringValue(name);

    private static void WriteRow(Utf8JsonWriter json, IEnumerable<double> row) => WriteArray(json, row, WriteValue);

    private static void WriteArray<T>(Utf8JsonWriter json, IEnumerable<T> items, Action<Utf8JsonWriter, T> write)
    {
        json.WriteStartArray();
        foreach (T item in items)
        {
            write(json, item);
        }

        json.WriteEndArray();
    }

    /// <summary>An array on one line.</summary>
    private static void WriteList<T>(
        Utf8JsonWriter json,
        string name,
        IEnumerable<T> items,
        Action<Utf8JsonWriter, T> write
    )
    {
        json.WritePropertyName(name);
        json.WriteRawValue(JsonValues.Line(line => WriteArray(line, items, write)));
    }

    /// <summary>
    /// An array with each item on one line. The writer indents all or nothing, and leaves a raw value as it is.
    /// </summary>
    private static void WriteLines<T>(
        Utf8JsonWriter json,
        string name,
        IEnumerable<T> items,
        Action<Utf8JsonWriter, T> write
    )
    {
        json.WriteStartArray(name);
        string newLine = json.Options.NewLine + new string(' ', json.CurrentDepth * json.Options.IndentSize);
        foreach (T item in items)
        {
            json.WriteRawValue(newLine + JsonValues.Line(line => write(line, item)));
        }

        json.WriteEndArray();
    }
}
