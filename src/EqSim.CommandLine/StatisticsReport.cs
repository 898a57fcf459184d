using System.Text.Json;
using EqSim.Equations;
using EqSim.Runtime.Output;

namespace EqSim.CommandLine;

/// <summary>The files that --stats writes, for a run and for a sweep.</summary>
internal static class StatisticsReport
{
    public static byte[] Json(ModelPlan plan, SimulationStatistics work, PreparationTimes times, TimeSpan solving) =>
        JsonValues.Report(json =>
        {
            json.WriteNumber("equations", plan.EquationCount);
            json.WriteNumber("states", plan.StateCount);
            json.WriteNumber("steps", work.Steps);
            json.WriteNumber("evaluations", work.Evaluations);
            json.WriteNumber("jacobians", work.Jacobians);
            json.WriteNumber("events", work.Events);
            json.WriteNumber("configurations", work.Configurations);
            json.WriteBoolean("compiled", work.IsCompiled);
            json.WriteStartObject("seconds");
            json.WriteSeconds("translate", times.Translate);
            json.WriteSeconds("compile", times.Compile);
            json.WriteSeconds("solve", solving);
            json.WriteEndObject();
        });

    public static byte[] Json(SweepProgress progress, TimeSpan running) =>
        JsonValues.Report(json =>
        {
            json.WriteNumber("runs", progress.Total);
            json.WriteNumber("failed", progress.Failed);
            json.WriteNumber("resumed", progress.Resumed);
            json.WriteSeconds("seconds", running);
        });

    /// <summary>To the microsecond, and with no exponent.</summary>
    private static void WriteSeconds(this Utf8JsonWriter json, string name, TimeSpan time) =>
        json.WriteNumber(name, (decimal)Math.Round(time.TotalSeconds, 6));
}
