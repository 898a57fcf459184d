using EqSim.Symbolic;

namespace EqSim.Equations;

/// <summary>Some points of a domain, and for each the point of another domain that it reads.</summary>
public sealed record GatherPart(IndexBox Box, Domain From, IndexMap Map);

/// <summary>
/// Reads in one domain what has its values in others, as <c>x[i - 1]</c> does. The parts divide the domain, and each
/// has an argument: an expression in the domain that it is from, or in one that encloses that. A call is always the
/// whole value of a <see cref="VariableForm.View"/>, so algebra never meets one.
/// </summary>
public sealed class Gather(Domain domain, IReadOnlyList<GatherPart> parts) : Callable
{
    public Domain Domain { get; } = domain;

    public IReadOnlyList<GatherPart> Parts { get; } = parts;

    public override string Name => "gather";

    public override int OutputCount => 1;

    /// <param name="node">A call, or its output.</param>
    public static Gather? Of(Expr node) =>
        node.Op == Op.Output ? Of(node[0])
        : node.Op == Op.Call ? node.Function as Gather
        : null;

    /// <summary>The value, which is a constant if all the arguments are that constant.</summary>
    public Expr Apply(IReadOnlyList<Expr> arguments)
    {
        Expr first = arguments[0];
        bool isConstant = first.IsConstant && arguments.All(argument => argument == first);
        return isConstant ? first : first.Pool.Output(first.Pool.Call(this, arguments), 0);
    }

    /// <summary>In time only: it has no partial derivative by an argument, which lies in another domain.</summary>
    public override IReadOnlyList<Expr>? Differentiate(
        IReadOnlyList<Expr> arguments,
        IReadOnlyList<Expr> tangents,
        DerivativeKind kind
    ) => kind == DerivativeKind.Time ? [Apply(tangents)] : null;
}
