using EqSim.Functions.Code;

namespace EqSim.Functions.Lowering;

/// <summary>
/// Lets a variable share a constant array or an input where nothing can write to it. Media functions name whole tables
/// of coefficients as local variables, and would otherwise copy them in every call.
/// </summary>
internal static class NeedlessCopies
{
    public static RoutineBody Remove(RoutineBody body, int inputCount, int outputCount)
    {
        List<Step> steps = Step.Flatten(body.Steps);

        // The caller may write to an output, and an array that is handed on to such a variable is written to as well.
        HashSet<Variable> owners =
        [
            .. body.Variables.Skip(inputCount).Take(outputCount),
            .. steps.Where(step => step is StoreStep or ExternalStep).SelectMany(step => step.Writes),
        ];
        AssignStep[] handovers =
        [
            .. steps.OfType<AssignStep>().Where(assign => assign.Value is { Rank: > 0 } and (Variable or ChoiceTerm)),
        ];
        for (int before = -1; before < owners.Count; )
        {
            before = owners.Count;
            foreach (AssignStep handover in handovers.Where(assign => owners.Contains(assign.Target)))
            {
                handover.Value.FindVariables(owners);
            }
        }

        bool IsUnchanging(Term term) => term is ArrayTerm || (term is Variable variable && variable.Slot < inputCount);

        Step Share(Step step) =>
            step is AssignStep { Value: PrimitiveTerm call } assign
            && call.Primitive == Primitive.Copy
            && IsUnchanging(call.Operands[0])
            && !owners.Contains(assign.Target)
                ? assign with
                {
                    Value = call.Operands[0],
                }
                : step;

        return body with
        {
            Steps = Step.Rewrite(body.Steps, Share),
        };
    }
}
