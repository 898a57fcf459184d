using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>One side of a mode.</summary>
/// <param name="variable">Holds the mode's condition.</param>
internal sealed class ModeBranch(
    Expr variable,
    bool holds,
    ModeBranch? parent,
    SourceSpan condition,
    Origin origin,
    ModePolicy policy
)
{
    public Expr Variable { get; } = variable;

    public bool Holds { get; } = holds;

    /// <summary>The branch that encloses the mode.</summary>
    public ModeBranch? Parent { get; } = parent;

    /// <summary>Of the whole clause.</summary>
    public Origin Origin { get; } = origin;

    public SourceSpan Condition { get; } = condition;

    /// <summary>What chooses between the two sides.</summary>
    public Expr Mode => Variable.Pool.Apply(Op.Pre, Variable);

    /// <summary>Whether it is chosen, if its parent is.</summary>
    public Expr Literal => Holds ? Mode : !Mode;

    public Expr IsActive => (Parent?.IsActive ?? Variable.Pool.One) & Literal;

    /// <summary>Whether it is to be active after the present round.</summary>
    public Expr IsWanted => (Parent?.IsWanted ?? Variable.Pool.One) & (Holds ? Variable : !Variable);

    /// <summary>Itself and the branches around it, innermost first.</summary>
    public IEnumerable<ModeBranch> Path => Parent?.Path.Prepend(this) ?? [this];

    public bool Encloses(ModeBranch? other) => other?.Path.Contains(this) == true;

    public bool Excludes(ModeBranch other) =>
        Path.Any(own => other.Path.Any(its => its.Variable == own.Variable && its.Holds != own.Holds));

    /// <inheritdoc cref="ModePolicy.KeepSwitch"/>
    public void KeepSwitch(string reason) => policy.KeepSwitch(Condition, reason);
}
