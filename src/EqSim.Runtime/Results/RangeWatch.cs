using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>Warns once for each variable that is found beyond its min or max.</summary>
internal sealed class RangeWatch(double tolerance, Action<Diagnostic> warn) : IStateful
{
    private const int MostWarnings = 20;

    // The solver bounds the error of each step, and that of a run is some times greater.
    private const double ErrorGrowth = 10;
    private const double Rounding = 1e-12;

    // An event may touch few variables of a large model, and must not pay for all.
    private const int VariablesPerEvent = 64;

    private readonly HashSet<string> reported = [];
    private ModelPlan? plan;
    private PlanVariable[] watched = [];
    private int credit;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CheckAtEvent(ModelVariables model)
    {
        if (watched.Length == 0 && plan == model.Plan)
        {
            return;
        }

        credit += VariablesPerEvent;
        if (credit >= watched.Length)
        {
            Check(model);
        }
    }

    /// <summary>The values must be up to date. Parameters are checked once for each configuration.</summary>
    public void Check(ModelVariables model)
    {
        credit = 0;
        if (plan != model.Plan)
        {
            plan = model.Plan;
            Check(model, Bounded(plan, areParameters: true));
            watched = Bounded(plan, areParameters: false);
        }

        Check(model, watched);
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref credit);
        archive.Items(reported);
        plan = archive.Shared(plan);
        if (archive.IsRestoring && plan is not null)
        {
            watched = Bounded(plan, areParameters: false);
        }
    }

    private static PlanVariable[] Bounded(ModelPlan plan, bool areParameters) =>
        [
            .. plan.Variables.All.Where(variable =>
                variable.Traits is { MinSlot: >= 0 } or { MaxSlot: >= 0 }
                && variable.Traits.Variability <= Variability.Parameter == areParameters
            ),
        ];

    private void Check(ModelVariables model, PlanVariable[] variables)
    {
        ReadOnlySpan<double> values = model.BySlot;
        foreach (ref readonly PlanVariable variable in variables.AsSpan())
        {
            double value = model.Read(variable);
            if (variable.Traits.MinSlot is >= 0 and var min && value < values[min])
            {
                Report(model, variable, "below its min", values[min]);
            }
            else if (variable.Traits.MaxSlot is >= 0 and var max && value > values[max])
            {
                Report(model, variable, "above its max", values[max]);
            }
        }
    }

    private void Report(ModelVariables model, PlanVariable variable, string side, double bound)
    {
        bool isParameter = variable.Traits.Variability <= Variability.Parameter;
        double value = model.Read(variable);
        double slack =
            isParameter || variable.Traits.Type != ScalarType.Real
                ? Rounding * Math.Abs(bound)
                : ErrorGrowth * tolerance * Math.Max(1, Math.Abs(bound));
        bool isWorthWarning = Math.Abs(value - bound) > slack && reported.Count < MostWarnings;
        if (!isWorthWarning)
        {
            return;
        }

        string name = model.Names.Identify(variable.Name);
        if (reported.Add(name))
        {
            string message =
                $"{name} is {Text.Of(value)}{(isParameter ? "" : " at time " + Text.Of(model.Time))}, {side} of {Text.Of(bound)}";
            string hint =
                reported.Count == MostWarnings
                    ? "further variables that leave their ranges are not reported"
                    : "the model may not be valid there";
            warn(new Diagnostic(RuntimeCodes.OutOfRange, message, Hint: hint) { Severity = Severity.Warning });
        }
    }
}
