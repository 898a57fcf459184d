using EqSim.Equations;
using EqSim.Execution;
using EqSim.Functions;

namespace EqSim.Causality;

/// <summary>A plan, with the functions that it calls and the sorted equations that it was made from.</summary>
public sealed class PlannedModel
{
    private readonly CausalModel model;

    internal PlannedModel(ModelPlan plan, IReadOnlyList<ScalarFunction> functions, CausalModel model)
    {
        Plan = plan;
        Functions = functions;
        this.model = model;
        RoutineFunction.LinkExternals(functions);
    }

    public ModelPlan Plan { get; }

    /// <summary>Those that the plan's kernels call, by number.</summary>
    public IReadOnlyList<ScalarFunction> Functions { get; }

    /// <summary>Describes the states, the sorted equations and the loops.</summary>
    /// <param name="mostLines">Each list is cut off after this many entries.</param>
    public void Explain(TextWriter output, int mostLines = 200) =>
        new Explanation(model, Plan, output, mostLines).Write();
}
