using System.Globalization;
using System.Numerics;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace EqSim.Runtime.Output;

/// <summary>The results of steady and linearize as JSON, with a row of a matrix on each line. What is infinite or missing is null.</summary>
public static class StudyReports
{
    // Each costs the eigenvalues of a matrix.
    private const int MostChannels = 100;

    public static string Json(SteadyState state) =>
        Object([("time", Number(state.Time)), .. state.Variables.Zip(state.Values, (variable, value) => (variable.Name, Number(value)))], "") + "\n";

    public static string Json(LinearModel model)
    {
        TransferFunction[] channels = [.. model.Inputs.SelectMany(input => model.Outputs.Select(output => model.Channel(input, output))).Take(MostChannels)];
        string Channel(TransferFunction channel) => Object(
            [("input", Quoted(channel.Input)), ("output", Quoted(channel.Output)), ("gain", Number(channel.Gain)), ("zeros", Roots(channel.Zeros, "      ")), ("margins", Json(channel.Margins, "      "))], "    ");
        string Matrix(IEnumerable<IEnumerable<double>> rows) => Lines('[', rows.Select(Numbers), ']', "  ");
        return Object(
        [
            ("model", Quoted(model.Name)), ("time", Number(model.Time)), ("sampleTime", Number(model.SampleTime)),
            ("states", Names(model.States)), ("inputs", Names(model.Inputs)), ("outputs", Names(model.Outputs)),
            ("A", Matrix(model.A)), ("B", Matrix(model.B)), ("C", Matrix(model.C)), ("D", Matrix(model.D)),
            ("x0", Numbers(model.StateValues)), ("u0", Numbers(model.InputValues)), ("y0", Numbers(model.OutputValues)),
            ("poles", Roots(model.Poles, "  ")), ("zeros", Roots(model.Zeros, "  ")),
            ("margins", model is { Inputs.Count: 1, Outputs.Count: 1 } ? Json(channels[0].Margins, "  ") : "null"),
            ("channels", Lines('[', channels.Select(Channel), ']', "  ")),
        ], "") + "\n";
    }

    private static string Json(Margins margins, string indent) => Object(
    [
        ("gainMargin", Number(margins.Gain)), ("gainMarginDb", Number(margins.GainInDecibels)), ("phaseCrossover", Number(margins.PhaseCrossover)),
        ("phaseMargin", Number(margins.Phase)), ("gainCrossover", Number(margins.GainCrossover)),
    ], indent);

    private static string Number(double? value) => value is { } number && double.IsFinite(number) ? (number + 0.0).ToString(CultureInfo.InvariantCulture) : "null";

    private static string Numbers(IEnumerable<double> values) => $"[{string.Join(", ", values.Select(value => Number(value)))}]";

    private static string Quoted(string text) => $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    private static string Names(IEnumerable<string> names) => $"[{string.Join(", ", names.Select(Quoted))}]";

    private static string Roots(IEnumerable<Complex> roots, string indent) => Lines('[', roots.Select(root => $$"""{"re": {{Number(root.Real)}}, "im": {{Number(root.Imaginary)}}}"""), ']', indent);

    private static string Object(IEnumerable<(string Name, string Value)> members, string indent) => Lines('{', members.Select(member => $"{Quoted(member.Name)}: {member.Value}"), '}', indent);

    private static string Lines(char open, IEnumerable<string> items, char close, string indent) =>
        string.Join($",\n{indent}  ", items) is { Length: > 0 } joined ? $"{open}\n{indent}  {joined}\n{indent}{close}" : $"{open}{close}";
}
