using System.Text;
using EqSim.Equations;

namespace EqSim.Runtime.Output;

/// <summary>The file that --stats writes.</summary>
internal static class StatisticsReport
{
    public static byte[] Json(ModelPlan plan, SimulationStatistics work, PreparationTimes times, TimeSpan solving) => Encoding.UTF8.GetBytes(FormattableString.Invariant($$"""
        {
          "equations": {{plan.EquationCount}},
          "states": {{plan.StateCount}},
          "steps": {{work.Steps}},
          "evaluations": {{work.Evaluations}},
          "jacobians": {{work.Jacobians}},
          "events": {{work.Events}},
          "configurations": {{work.Configurations}},
          "compiled": {{(work.IsCompiled ? "true" : "false")}},
          "seconds": {
            "translate": {{times.Translate.TotalSeconds:0.######}},
            "compile": {{times.Compile.TotalSeconds:0.######}},
            "solve": {{solving.TotalSeconds:0.######}}
          }
        }

        """));
}
