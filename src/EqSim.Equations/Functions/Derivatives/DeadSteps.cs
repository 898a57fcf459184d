using EqSim.Equations.Code;

namespace EqSim.Equations.Derivatives;

/// <summary>Drops the steps of a pure routine that no output needs: most of the original's results, and tangents that an annotation ignores.</summary>
internal static class DeadSteps
{
    public static RoutineBody Remove(RoutineBody body, int inputCount, int outputCount)
    {
        List<Step> steps = Step.Flatten(body.Steps);
        HashSet<Variable> needed = [.. body.Variables.Skip(inputCount).Take(outputCount)];
        foreach (Term term in steps.Where(step => step is IfStep or ForStep or FailStep).SelectMany(step => step.Reads))
        {
            term.FindVariables(needed);
        }

        AddSources(needed, steps);
        return body with { Steps = Keep(body.Steps, needed) };
    }

    /// <summary>Adds every variable whose value these steps let flow into one of the set.</summary>
    public static void AddSources(HashSet<Variable> variables, List<Step> steps)
    {
        ILookup<Variable, Step> writers = steps.SelectMany(step => step.Writes, (step, variable) => (step, variable))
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

    private static Step[] Keep(Step[] steps, HashSet<Variable> needed) =>
    [
        .. steps.Select(step => step switch
        {
            IfStep branch => branch with { Then = Keep(branch.Then, needed), Else = Keep(branch.Else, needed) },
            ForStep loop => loop with { Body = Keep(loop.Body, needed) },
            LoopStep loop => loop with { Body = Keep(loop.Body, needed) },
            BreakStep or ReturnStep or FailStep => step,
            _ => step.Writes.Any(needed.Contains) ? step : null,
        }).OfType<Step>().Where(step => step is not (IfStep { Then: [], Else: [] } or ForStep { Body: [] })),
    ];
}
