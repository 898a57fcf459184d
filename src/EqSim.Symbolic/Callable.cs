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

    /// <summary>A call as a reader is to see it, if that is not the name and the arguments; otherwise null.</summary>
    public virtual (string Before, int Argument, string After)? Wording => null;

    /// <summary>Whether equal arguments give equal results, with no other effect.</summary>
    public virtual bool IsPure => true;

    /// <summary>
    /// Whether each call ends in a further argument, a number that keeps it apart from calls with equal arguments.
    /// </summary>
    public virtual bool IsNumbered => false;

    /// <summary>Whether it gives what was stored earlier in the run, so that no state acts on it at once.</summary>
    public virtual bool ReadsPast => false;

    /// <summary>
    /// The argument at a position that makes the only output take a value, if the function says how to find it;
    /// otherwise null.
    /// </summary>
    public virtual Expr? Invert(IReadOnlyList<Expr> arguments, int position, Expr value) => null;

    /// <summary>
    /// The outputs as expressions, if the function asks to be inlined once index reduction is done; otherwise null.
    /// </summary>
    public virtual IReadOnlyList<Expr>? Expand(IReadOnlyList<Expr> arguments) => null;

    /// <summary>
    /// False for an argument whose change <see cref="Differentiate"/> ignores; it is then given a tangent of zero.
    /// </summary>
    public virtual bool NeedsTangent(int input, DerivativeKind kind) => true;

    /// <summary>
    /// How every output changes when the arguments change by <paramref name="tangents"/>; null if unknown.
    /// </summary>
    public virtual IReadOnlyList<Expr>? Differentiate(
        IReadOnlyList<Expr> arguments,
        IReadOnlyList<Expr> tangents,
        DerivativeKind kind
    ) => null;
}
