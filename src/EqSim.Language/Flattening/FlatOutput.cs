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

    public int GeneratedCount => tree.Variables.Generated.Count;

    public bool IsGenerated(Expr variable) => tree.Variables.Generated.ContainsKey(variable.Index);

    /// <summary>Whether a generated variable was made by an attempt that has been taken back.</summary>
    public bool IsRetracted(Expr variable) => tree.Variables.Generated[variable.Index].Form == VariableForm.Replaced;

    public bool IsMode(Expr variable) => tree.Variables.Generated.GetValueOrDefault(variable.Index) is { IsMode: true };

    /// <summary>Adds a variable that nobody has declared, such as the condition of a when-clause.</summary>
    public Expr Generate(FlatVariable variable) => pool.Variable(tree.Variables.Generate(variable));
}
