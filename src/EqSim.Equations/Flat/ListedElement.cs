using EqSim.Symbolic;

namespace EqSim.Equations;

/// <summary>
/// One of some values that are spelt out, chosen by iterators, as in <c>{2, 3, 5}[i]</c>. The first argument is the
/// position, counted from 1, and reads nothing but iterators. It is gone once the sets are split.
/// </summary>
public sealed class ListedElement : Callable
{
    private static readonly ListedElement Instance = new();

    private ListedElement() { }

    public override string Name => "element";

    public override int OutputCount => 1;

    /// <param name="node">The output of a call, or anything else.</param>
    public static bool Is(Expr node) => node.Op == Op.Output && node[0].Function is ListedElement;

    public static Expr At(Expr position, IReadOnlyList<Expr> values) =>
        position.Pool.Output(position.Pool.Call(Instance, [position, .. values]), 0);
}
