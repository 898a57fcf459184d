using EqSim.Equations;
using EqSim.Language.Instances;
using EqSim.Symbolic;

namespace EqSim.Language.Flattening;

/// <summary>The equations and actions made so far, and the variables that they have called for.</summary>
internal sealed class FlatOutput(ExprPool pool, InstanceTree tree)
{
    public List<FlatEquation> Equations { get; } = [];

    public List<FlatEquation> InitialEquations { get; } = [];

    public List<FlatAction> Actions { get; } = [];

    public List<FlatAction> InitialActions { get; } = [];

    /// <summary>Such as the conditions of when-clauses. They are numbered after all declared variables.</summary>
    public List<FlatVariable> Generated { get; } = [];

    public Expr Generate(FlatVariable variable)
    {
        Generated.Add(variable with { IsGenerated = true });
        return pool.Variable(tree.VariableCount + Generated.Count - 1);
    }
}
