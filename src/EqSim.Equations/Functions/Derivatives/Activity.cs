using EqSim.Equations.Code;
using EqSim.Symbolic;

namespace EqSim.Equations.Derivatives;

/// <summary>Which variables of a routine can change with its varying inputs, anywhere in it.</summary>
internal sealed class Activity
{
    private readonly HashSet<Variable> active;

    public Activity(Routine routine, bool[] varies)
    {
        active = [.. routine.Body.Variables.Take(varies.Length).Where((_, index) => varies[index])];
        for (int before = -1; before < active.Count;)
        {
            before = active.Count;
            foreach (Step step in routine.AllSteps.Where(step => step is not ForStep && step.Reads.Any(Varies)))
            {
                active.UnionWith(step is CallStep call
                    ? call.Results.Where((_, index) => call.Routine.Outputs[index].IsReal).OfType<Variable>()
                    : step.Writes);
            }
        }
    }

    public bool Varies(Term term) => term switch
    {
        Variable variable => active.Contains(variable),
        OperationTerm operation when operation.Op.IsStepwise() => false,
        MapTerm map when map.Op.IsStepwise() => false,
        PrimitiveTerm { Primitive.Linearity: Linearity.Constant } => false,
        ChoiceTerm => Varies(term.Operands[1]) || Varies(term.Operands[2]),
        _ => term.Operands.Any(Varies),
    };

    /// <summary>
    /// Whether values that the loop itself changes, and that vary, steer it. It then iterates towards a result, and the
    /// derivative of its last iterate need not be near that of the result: for bisection it is zero.
    /// </summary>
    public bool Iterates(LoopStep loop)
    {
        List<Step> steps = Step.Flatten(loop.Body);
        HashSet<Variable> changed = [.. steps.SelectMany(step => step.Writes)];
        HashSet<Variable> steering = [];
        foreach (IfStep branch in steps.OfType<IfStep>())
        {
            branch.Condition.FindVariables(steering);
        }

        DeadSteps.AddSources(steering, steps);
        return steering.Any(variable => changed.Contains(variable) && active.Contains(variable));
    }
}
