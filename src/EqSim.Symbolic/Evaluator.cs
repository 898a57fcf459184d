namespace EqSim.Symbolic;

/// <summary>Gives the numeric value of expressions at one point. What it cannot know is NaN.</summary>
/// <param name="ofLeaf">The value of a variable or of time.</param>
/// <param name="ofCall">The outputs of a function for given inputs, or null if it cannot be called.</param>
public sealed class Evaluator(Func<Expr, double> ofLeaf, Func<Callable, double[], double[]?>? ofCall = null)
{
    private readonly ExprMap<double> values = new();
    private readonly Dictionary<Expr, double[]?> calls = [];

    public double Evaluate(Expr node)
    {
        if (node.Op is Op.Constant or Op.Text)
        {
            return node.Value;
        }

        if (!values.TryGet(node, out double value))
        {
            value = Compute(node);
            values[node] = value;
        }

        return value;
    }

    private double Compute(Expr node)
    {
        switch (node.Op)
        {
            case Op.Variable or Op.Time:
                // A start value or a binding may lead back to its own variable.
                values[node] = double.NaN;
                return ofLeaf(node);
            case Op.Event or Op.Homotopy:
                return Evaluate(node[0]);
            case Op.If:
                double condition = Evaluate(node[0]);
                return double.IsNaN(condition) ? condition : Evaluate(node[condition != 0 ? 1 : 2]);
            case Op.Output:
                return Outputs(node[0]) is { } outputs ? outputs[node.Index] : double.NaN;
            case var op when op.IsUnary():
                double x = Evaluate(node[0]);
                return double.IsNaN(x) ? x : Arithmetic.Apply(op, x);
            case var op when op.IsBinary():
                double left = Evaluate(node[0]);
                double right = Evaluate(node[1]);
                return double.IsNaN(left) || double.IsNaN(right) ? double.NaN : Arithmetic.Apply(op, left, right);
            default:
                return double.NaN;
        }
    }

    private double[]? Outputs(Expr call)
    {
        if (!calls.TryGetValue(call, out double[]? outputs))
        {
            double[] inputs = [.. call.Arguments.Select(Evaluate)];
            outputs = inputs.Any(double.IsNaN) ? null : ofCall?.Invoke(call.Function, inputs);
            calls[call] = outputs;
        }

        return outputs;
    }
}
