using EqSim.Functions.Code;
using EqSim.Functions.Passes;
using EqSim.Symbolic;

namespace EqSim.Functions.Derivatives;

/// <summary>
/// Finds recursive iterations that cannot become loops. Call by call, their derivatives would be wrong.
/// </summary>
internal static class Recursions
{
    /// <summary>
    /// Whether the calls move a Real until a comparison with a varying input ends them, while that input is handed on
    /// unchanged and has no other way into the result. The last iterate then knows of the input only as much as the
    /// number of calls lets it.
    /// </summary>
    public static bool WorksTowardsResult(Routine routine, bool[] varies)
    {
        if (
            routine.Original is not null
            || !routine.Callees.Contains(routine)
            || TailCalls.AsLoop(routine) != routine.Body
        )
        {
            return false;
        }

        List<Step> steps = Step.Flatten(routine.Body.Steps);
        List<CallStep> calls = [.. steps.OfType<CallStep>().Where(call => call.Routine == routine)];
        Variable[] reals = [.. routine.Body.Variables.Take(varies.Length).Where(input => !input.IsStepwise)];
        Variable[] handedOn = Array.FindAll(reals, input =>
            calls.TrueForAll(call => call.Arguments[input.Slot] == input)
        );
        var flow = new SmoothFlow(steps.Where(step => !calls.Contains(step)));
        IEnumerable<Term> terms = steps.Where(step => step is not CheckStep).SelectMany(step => step.Reads);
        HashSet<Variable> compared = flow.Behind(terms.SelectMany(Compared));
        HashSet<Variable> returned = flow.Behind(
            routine.Body.Variables.Skip(varies.Length).Take(routine.Outputs.Count)
        );
        return reals.Except(handedOn).Any(compared.Contains)
            && Array.Exists(handedOn, input =>
                varies[input.Slot] && compared.Contains(input) && !returned.Contains(input)
            );
    }

    private static IEnumerable<Variable> Compared(Term term) =>
        term is OperationTerm operation && operation.Op.IsRelation()
            ? term.Operands.SelectMany(SmoothFlow.Sources)
            : term.Operands.SelectMany(Compared);
}
