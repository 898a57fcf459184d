using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>Carries out the assertions, reinits and terminations that are due.</summary>
internal sealed class Actions(Machine machine)
{
    private readonly HashSet<int> warnedSources = [];

    /// <summary>The message of the terminate() that ends the run, once there is one.</summary>
    public string? Termination { get; set; }

    /// <summary>Tells whether a state was set.</summary>
    public bool Perform(ActionPlan[] actions)
    {
        double[] values = machine.Values;
        bool hasReinit = false;
        foreach (ActionPlan action in actions)
        {
            if (values[action.Fires] == 0)
            {
                continue;
            }

            if (action.Kind == ActionKind.Reinit)
            {
                (values[action.State], hasReinit) = (values[action.Value], true);
            }
            else
            {
                Announce(action, values[action.Value]);
            }
        }

        return hasReinit;
    }

    private void Announce(ActionPlan action, double value)
    {
        switch (action.Kind)
        {
            case ActionKind.Assert:
                throw new EqSimException(Assertion(action, value));
            case ActionKind.Warning when warnedSources.Add(action.Source):
                machine.Context.Warn(Assertion(action, value) with { Severity = Severity.Warning });
                break;
            case ActionKind.Terminate:
                Termination ??= machine.Context.Strings[value];
                break;
            case ActionKind.UndefinedJump:
                throw new EqSimException(machine.Reports.At(
                    RuntimeCodes.UndefinedJump, action.Source, $"{machine.Reports.NameOf(action.State)} would have to jump, and the model does not define by how much",
                    "make positions agree before they are joined, and balance what is conserved, such as a charge, in an equation of its own"));
            case ActionKind.SurplusCondition:
                throw new EqSimException(machine.Reports.At(
                    RuntimeCodes.ContradictoryStart, action.Source,
                    $"the initial condition {machine.Plan.Sources[action.Source].Text} contradicts the other equations, by {Text.Of(value)}",
                    "there are more initial conditions than states: remove this one, or set fixed = false"));
        }
    }

    private Diagnostic Assertion(ActionPlan action, double message) =>
        machine.Reports.At(RuntimeCodes.AssertionFailed, action.Source, "an assertion failed: " + machine.Context.Strings[message])
            with
        { Notes = [new DiagnosticNote(machine.Plan.Sources[action.Source].Text)] };
}
