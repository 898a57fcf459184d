namespace EqSim.Symbolic;

public enum DerivativeKind
{
    /// <summary>Along the solution, where a derivative annotation's assumptions between its inputs hold.</summary>
    Time,

    /// <summary>In any direction, as a Jacobian needs.</summary>
    Partial,
}

/// <summary>A function as expressions see it: a fixed number of scalars in, and a fixed number out.</summary>
public abstract class Callable
{
    public abstract string Name { get; }

    public abstract int OutputCount { get; }

    /// <summary>Whether equal arguments give equal results, with no other effect.</summary>
    public virtual bool IsPure => true;

    /// <summary>How every output changes when the arguments change by <paramref name="tangents"/>; null if unknown.</summary>
    public virtual IReadOnlyList<Expr>? Differentiate(IReadOnlyList<Expr> arguments, IReadOnlyList<Expr> tangents, DerivativeKind kind) => null;
}
