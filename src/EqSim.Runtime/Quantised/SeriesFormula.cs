using System.Runtime.CompilerServices;
using EqSim.Numerics;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>
/// The series of op(a, b) in time. The expression is differentiated once and then again, and the three are laid out as
/// a list of operations, since a quantised-state solver evaluates them at every transition.
/// </summary>
internal sealed class SeriesFormula
{
    // The variables are a and b, then their rates, and then the rates of those.
    private const int OperandCount = 2;
    private const int VariableCount = 3 * OperandCount;

    private readonly Node[] nodes;
    private readonly int value;
    private readonly int rate;
    private readonly int secondRate;

    public SeriesFormula(ExprPool pool, Op op, bool secondVaries)
    {
        List<Expr> order = [.. Enumerable.Range(0, VariableCount).Select(pool.Variable)];
        int PlaceOf(Expr node)
        {
            if (!order.Contains(node))
            {
                Array.ForEach(node.Arguments, argument => PlaceOf(argument));
                order.Add(node);
            }

            return order.IndexOf(node);
        }

        Expr a = pool.Variable(0);
        Expr b = pool.Variable(1);
        Expr? RateOf(Expr variable) =>
            variable == b && !secondVaries ? null : pool.Variable(variable.Index + OperandCount);
        var differentiator = new Differentiator(DerivativeKind.Time, RateOf, timeVaries: true);
        Expr y = op.IsUnary() ? pool.Apply(op, a) : pool.Apply(op, a, b);
        Expr first = differentiator.Derive(y)!;
        value = PlaceOf(y);
        rate = PlaceOf(first);
        secondRate = PlaceOf(differentiator.Derive(first)!);
        nodes = [.. order.Select(node => Node.Of(node, order))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Taylor Evaluate(Taylor a, Taylor b)
    {
        Span<double> v = stackalloc double[nodes.Length];
        v[0] = a.Value;
        v[1] = b.Value;
        v[2] = a.Slope;
        v[3] = b.Slope;
        v[4] = 2 * a.Curve;
        v[5] = 2 * b.Curve;
        for (int i = VariableCount; i < v.Length; i++)
        {
            ref readonly Node node = ref nodes[i];
            v[i] = node.Op switch
            {
                Op.Constant => node.Constant,
                Op.Negate => -v[node.A],
                Op.Add => v[node.A] + v[node.B],
                Op.Subtract => v[node.A] - v[node.B],
                Op.Multiply => v[node.A] * v[node.B],
                Op.If => v[v[node.A] != 0 ? node.B : node.C],
                Op.Less => IsAboutToBeLess(v, node.A, node.B) ? 1 : 0,
                var op => op.IsUnary() ? Arithmetic.Apply(op, v[node.A]) : Arithmetic.Apply(op, v[node.A], v[node.B]),
            };
        }

        return new Taylor(v[value], v[rate], 0.5 * v[secondRate]);
    }

    // A series holds for the time to come. So where a rule compares its operands at a kink, their rates decide: time
    // moves to one side.
    private static bool IsAboutToBeLess(ReadOnlySpan<double> v, int left, int right)
    {
        double difference = v[left] - v[right];
        for (int offset = OperandCount; difference == 0 && offset < VariableCount; offset += OperandCount)
        {
            difference = (left < OperandCount ? v[left + offset] : 0) - (right < OperandCount ? v[right + offset] : 0);
        }

        return difference < 0;
    }

    /// <summary>A, B and C are the places of its arguments.</summary>
    private readonly record struct Node(Op Op, int A, int B, int C, double Constant)
    {
        public static Node Of(Expr node, List<Expr> order)
        {
            int Place(int argument) => argument < node.Arguments.Length ? order.IndexOf(node[argument]) : 0;
            return node.Op == Op.Power && node[1].Is(2)
                ? new Node(Op.Multiply, Place(0), Place(0), 0, 0)
                : new Node(node.Op, Place(0), Place(1), Place(2), node.Value);
        }
    }
}
