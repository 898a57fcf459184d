using EqSim.Functions.Code;

namespace EqSim.Functions.Passes;

/// <summary>
/// Drops the steps of a pure routine that no output needs: most of the original's results, and tangents that an
/// annotation ignores.
/// </summary>
internal static class DeadSteps
{
    public static RoutineBody Remove(RoutineBody body, int inputCount, int outputCount)
    {
        List<Step> steps = Step.Flatten(body.Steps);
        HashSet<Step> cleanups = [.. Step.Flatten(steps.OfType<TryStep>().SelectMany(attempt => attempt.Cleanup))];
        HashSet<Variable> needed = [.. body.Variables.Skip(inputCount).Take(outputCount)];
        foreach (
            Term term in steps
                .Where(step => step is IfStep or ForStep or FailStep or TryStep || cleanups.Contains(step))
                .SelectMany(step => step.Reads)
        )
        {
            term.FindVariables(needed);
        }

        AddSources(needed, steps);
        return body with
        {
            Steps = Step.Rewrite(body.Steps, step => IsNeeded(step, needed) || cleanups.Contains(step) ? step : null),
        };
    }

    /// <summary>Adds every variable whose value these steps let flow into one of the set.</summary>
    public static void AddSources(HashSet<Variable> variables, List<Step> steps)
    {
        ILookup<Variable, Step> writers = steps
            .SelectMany(step => step.Writes, (step, variable) => (step, variable))
            .ToLookup(write => write.variable, write => write.step);
        var pending = new Stack<Variable>(variables);
        List<Variable> read = [];
        while (pending.TryPop(out Variable? variable))
        {
            read.Clear();
            foreach (Term term in writers[variable].SelectMany(step => step.Reads))
            {
                term.FindVariables(read);
            }

            foreach (Variable source in read.Where(variables.Add))
            {
                pending.Push(source);
            }
        }
    }

    private static bool IsNeeded(Step step, HashSet<Variable> needed) =>
        step switch
        {
            IfStep { Then: [], Else: [] } or ForStep { Body: [] } => false,
            IfStep or ForStep or LoopStep or TryStep or BreakStep or ReturnStep or FailStep => true,
            _ => step.Writes.Any(needed.Contains),
        };
}
