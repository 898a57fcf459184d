using EqSim.Functions.Code;

namespace EqSim.Functions.Passes;

/// <summary>Which variables of a routine can change with its varying inputs, anywhere in it.</summary>
internal sealed class Activity
{
    private readonly HashSet<Variable> active;

    public Activity(RoutineBody body, bool[] varies)
    {
        List<Step> steps = Step.Flatten(body.Steps);
        active = [.. body.Variables.Take(varies.Length).Where((_, index) => varies[index])];
        for (int before = -1; before < active.Count; )
        {
            before = active.Count;
            foreach (Step step in steps.Where(step => step.Reads.Any(Varies)))
            {
                active.UnionWith(SmoothFlow.Targets(step).Where(target => !target.IsStepwise));
            }
        }
    }

    public bool Varies(Term term) =>
        term is Variable variable ? active.Contains(variable) : SmoothFlow.Operands(term).Any(Varies);
}
