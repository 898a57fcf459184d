using EqSim.Equations;
using EqSim.Runtime;

namespace EqSim.Studies.Analysis;

/// <summary>Throws where the gradients at a point would make a linear model that does not tell the truth.</summary>
/// <param name="coordinates">The columns of the gradients. The outputs of the delays come last.</param>
internal sealed class LinearizationRefusals(FrozenModel model, Quantity[] coordinates)
{
    public void RequireFinite(Gradient?[] gradients, Quantity[] of)
    {
        foreach (var (row, gradient) in gradients.Index())
        {
            if (
                gradient is not null
                && Array.FindIndex(gradient.Values, value => !double.IsFinite(value)) is >= 0 and int entry
            )
            {
                throw new EqSimException(
                    model.Reports.At(
                        StudyCodes.NoDerivative,
                        -1,
                        $"{of[row].Name} has no derivative by {coordinates[gradient.Columns[entry]].Name}",
                        "look for a square root of zero, a singular loop or an impure function, and linearise at another point"
                    )
                );
            }
        }
    }

    public void RefuseDelays(Sample point, (Quantity Output, Quantity Input)[] delays, bool isSampled)
    {
        foreach (var (line, (delayTime, source)) in model.Quantities.DelayTimes.Index())
        {
            int column = coordinates.Length - delays.Length + line;
            bool Moves(Cell cell) => model.Gradients[cell]?.Values.Any(value => value != 0) == true;
            bool isRead =
                isSampled
                || point.Gradients.Any(gradient => gradient?[column] is not (null or 0))
                || delays.Any(delay => model.GradientOf(delay.Input)?[column] is not (null or 0));
            if (isRead && (Moves(delays[line].Input.Cell) || Moves(delayTime)))
            {
                throw new EqSimException(
                    model.Reports.At(
                        StudyCodes.DelayInLinearModel,
                        source,
                        "linearising through a delay is not supported: it has no finite set of states",
                        "put a Padé approximation in its place"
                    )
                );
            }
        }
    }

    public void RefuseParameterRates()
    {
        foreach (PlanVariable parameter in model.Plan.Variables.Where(traits => traits.IsRateLeftOut).All)
        {
            if (model.GradientOf(Quantity.Of(parameter)) is { Columns: [int column, ..] })
            {
                throw new EqSimException(
                    StudyCodes.ImproperModel,
                    $"{coordinates[column].Name} enters an equation that is differentiated, and such a parameter is not supported as an input",
                    hint: "declare it as input Real at the top level, with its value as start"
                );
            }
        }
    }

    public void RefuseHeldValues(Quantity[] inputs, Quantity[] results, Ticks ticks)
    {
        var held = HeldValues.Following(model.Plan, inputs, results);
        Refuse(
            held.Initialised,
            "the initial equations of",
            "a parameter follows only through its binding, so write one in place of the initial equation"
        );
        Refuse(
            held.Objects,
            "the constructor of",
            "an external object, such as a table, has no derivative; apply the parameter to what comes out of it"
        );

        // Sampled variables become states, or have a warning of their own.
        Refuse(
            ticks.LongestPeriod > 0 ? [] : held.Discrete,
            "the first value of",
            "a variable that changes only at events is held; apply the parameter outside the when-clause"
        );

        static void Refuse(string[] names, string path, string hint)
        {
            if (names.Length > 0)
            {
                throw new EqSimException(
                    StudyCodes.UnfollowedParameter,
                    $"a parameter that is an input acts through {path} {FailureReports.Listed(names)}, which is not supported",
                    hint: hint
                );
            }
        }
    }
}
