using EqSim.Functions.Code;

namespace EqSim.Functions.Passes;

/// <summary>
/// Turns a routine that ends by calling itself into a loop, so that an iteration is differentiated as one however it is
/// written.
/// </summary>
internal sealed class TailCalls
{
    private readonly Routine routine;
    private readonly RoutineBuilder code;
    private readonly Renaming renaming;
    private readonly Variable[] inputs;
    private readonly Variable[] outputs;
    private bool areAllAtEnds = true;

    private TailCalls(Routine routine)
    {
        this.routine = routine;
        code = RoutineBuilder.Extending(routine.Body);
        code.Span = routine.Span;
        renaming = new Renaming(code);
        inputs = [.. routine.Body.Variables.Take(routine.Inputs.Count)];
        outputs = [.. routine.Body.Variables.Skip(inputs.Length).Take(routine.Outputs.Count)];
    }

    /// <summary>
    /// The routine's own body unless it calls itself, and does nothing but return after any such call.
    /// </summary>
    public static RoutineBody AsLoop(Routine routine) =>
        routine.Callees.Contains(routine) && new TailCalls(routine).TryBuild() is { } loop ? loop : routine.Body;

    private RoutineBody? TryBuild()
    {
        List<CallStep> calls = [.. routine.AllSteps.OfType<CallStep>().Where(call => call.Routine == routine)];
        foreach (Variable variable in routine.Body.Variables)
        {
            if (variable.Slot < inputs.Length && calls.Exists(call => call.Arguments[variable.Slot] != variable))
            {
                code.Assign(renaming[variable], variable);
            }
            else
            {
                renaming[variable] = variable;
            }
        }

        code.Add(new LoopStep(Round(routine.Body.Steps), routine.Place));
        return areAllAtEnds ? code.Finish() : null;
    }

    private bool Recurs(Step step) =>
        Step.Flatten([step]).Exists(inner => inner is CallStep call && call.Routine == routine);

    /// <summary>
    /// What follows a branch moves into both its sides, so that each way ends in a return or in the arguments of the
    /// next round.
    /// </summary>
    private Step[] Round(Step[] steps) =>
        code.Block(() =>
        {
            Step[] before = [.. steps.TakeWhile(step => !Recurs(step) && step is not ReturnStep)];
            Step[] after = [.. steps.Skip(before.Length + 1)];
            code.AddRange(Step.Rewrite(before, renaming.Of));
            switch (steps.ElementAtOrDefault(before.Length))
            {
                case null or ReturnStep:
                    code.Add(new ReturnStep());
                    break;
                case IfStep branch when !after.Any(Recurs):
                    code.Add(
                        new IfStep(
                            renaming.Of(branch.Condition),
                            Round([.. branch.Then, .. after]),
                            Round([.. branch.Else, .. after])
                        )
                    );
                    break;
                case CallStep call when OnlyReturns(call, after):
                    Variable[] changing = [.. inputs.Where(input => call.Arguments[input.Slot] != input)];
                    Term[] values = [.. changing.Select(input => Next(call.Arguments[input.Slot], changing))];
                    code.AddRange(
                        changing.Select(
                            (input, index) => new AssignStep(renaming[input], values[index]) { Span = call.Span }
                        )
                    );
                    break;
                default:
                    areAllAtEnds = false;
                    break;
            }
        });

    // All arguments are read before any input changes.
    private Term Next(Term argument, Variable[] changing) =>
        argument is Variable { Rank: 0 } variable && !changing.Contains(variable)
            ? variable
            : code.Capture(RoutineBuilder.Unshared(renaming.Of(argument)));

    /// <summary>Whether these steps only hand the results of the call on to the outputs.</summary>
    private bool OnlyReturns(CallStep call, Step[] after)
    {
        Dictionary<Variable, int> holders = [];
        for (int index = 0; index < outputs.Length && call.Results[index] is { } result; index++)
        {
            holders[result] = index;
        }

        foreach (Step step in after.TakeWhile(step => step is not ReturnStep))
        {
            if (
                step is not AssignStep assign
                || WithoutCopy(assign.Value) is not Variable source
                || !holders.TryGetValue(source, out int held)
            )
            {
                return false;
            }

            holders[assign.Target] = held;
        }

        return outputs
            .Select((output, index) => holders.GetValueOrDefault(output, -1) == index)
            .All(isHanded => isHanded);

        static Term WithoutCopy(Term term) =>
            term is PrimitiveTerm copy && copy.Primitive == Primitive.Copy ? term.Operands[0] : term;
    }
}
