namespace EqSim.Symbolic;

/// <summary>The value of a variable, and what was divided by to get it.</summary>
public readonly record struct Isolation(Expr Value, Expr Divisor);

/// <summary>Solves one equation for one variable, where that has a single answer in closed form.</summary>
public sealed class Isolator
{
    private readonly ExprMap<bool> containsVariable = new();
    private readonly ExprMap<(Expr Slope, Expr Offset)?> affineForms = new();
    private readonly Dictionary<Expr, HashSet<int>> variablesOfWideCalls = [];
    private readonly VariableFinder finder = new();
    private Expr? variable;

    public bool Occurs(Expr unknown, Expr expr)
    {
        variable = unknown;
        containsVariable.Clear();
        return Contains(expr);
    }

    public Isolation? Solve(Expr left, Expr right, Expr unknown)
    {
        variable = unknown;
        containsVariable.Clear();
        affineForms.Clear();
        if (!Contains(left))
        {
            (left, right) = (right, left);
        }

        if (Affine(left) is { } ofLeft && Affine(right) is { } ofRight)
        {
            Expr slope = ofLeft.Slope - ofRight.Slope;
            return new Isolation((ofRight.Offset - ofLeft.Offset) / slope, slope);
        }

        return Contains(right) ? null : Invert(left, right, unknown.Pool.One);
    }

    // Only functions that are one-to-one and whose inverse is undefined outside their range: any other would invent or
    // pick a root.
    private Isolation? Invert(Expr side, Expr value, Expr divisor)
    {
        ExprPool pool = side.Pool;
        if (side == variable)
        {
            return new Isolation(value, divisor);
        }

        if (side.Arguments.Length == 2 && Contains(side[0]) && Contains(side[1]))
        {
            return null;
        }

        return side.Op switch
        {
            Op.Negate => Invert(side[0], -value, divisor),
            Op.Exp => Invert(side[0], pool.Apply(Op.Log, value), divisor),
            Op.Log => Invert(side[0], pool.Apply(Op.Exp, value), divisor),
            Op.Log10 => Invert(side[0], pool.Apply(Op.Power, pool.Constant(10), value), divisor),
            Op.Add when Contains(side[0]) => Invert(side[0], value - side[1], divisor),
            Op.Add => Invert(side[1], value - side[0], divisor),
            Op.Subtract when Contains(side[0]) => Invert(side[0], value + side[1], divisor),
            Op.Subtract => Invert(side[1], side[0] - value, divisor),
            Op.Multiply when Contains(side[0]) => Invert(side[0], value / side[1], divisor * side[1]),
            Op.Multiply => Invert(side[1], value / side[0], divisor * side[0]),
            Op.Divide when Contains(side[0]) => Invert(side[0], value * side[1], divisor),
            Op.Divide => Invert(side[1], side[0] / value, divisor),
            Op.Output => InvertCall(side[0], value, divisor),
            _ => null,
        };
    }

    private Isolation? InvertCall(Expr call, Expr value, Expr divisor) =>
        call.Function.OutputCount == 1
        && Enumerable.Range(0, call.Arguments.Length).Where(position => Contains(call[position])).Take(2).ToList()
            is [var only]
        && call.Function.Invert(call.Arguments, only, value) is { } argument
            ? Invert(call[only], argument, divisor)
            : null;

    private bool Contains(Expr node)
    {
        if (node.Arguments.Length == 0 || !node.Has(Contents.Variable))
        {
            return node == variable;
        }

        if (node.IsWideCall)
        {
            if (!variablesOfWideCalls.TryGetValue(node, out HashSet<int>? variables))
            {
                variables = [.. finder.All(node)];
                variablesOfWideCalls[node] = variables;
            }

            return variables.Contains(variable!.Index);
        }

        if (!containsVariable.TryGet(node, out bool contains))
        {
            for (int i = 0; i < node.Arguments.Length && !contains; i++)
            {
                contains = Contains(node[i]);
            }

            containsVariable[node] = contains;
        }

        return contains;
    }

    private (Expr Slope, Expr Offset)? Affine(Expr node)
    {
        ExprPool pool = node.Pool;
        if (node == variable)
        {
            return (pool.One, pool.Zero);
        }

        if (!Contains(node))
        {
            return (pool.Zero, node);
        }

        if (!affineForms.TryGet(node, out var form))
        {
            form = node.Op switch
            {
                Op.Negate when Affine(node[0]) is { } a => (-a.Slope, -a.Offset),
                Op.Add or Op.Subtract when Affine(node[0]) is { } a && Affine(node[1]) is { } b => (
                    pool.Apply(node.Op, a.Slope, b.Slope),
                    pool.Apply(node.Op, a.Offset, b.Offset)
                ),
                Op.Multiply when !Contains(node[0]) && Affine(node[1]) is { } b => (
                    node[0] * b.Slope,
                    node[0] * b.Offset
                ),
                Op.Multiply when !Contains(node[1]) && Affine(node[0]) is { } a => (
                    a.Slope * node[1],
                    a.Offset * node[1]
                ),
                Op.Divide when !Contains(node[1]) && Affine(node[0]) is { } a => (
                    a.Slope / node[1],
                    a.Offset / node[1]
                ),
                Op.If when !Contains(node[0]) && Affine(node[1]) is { } a && Affine(node[2]) is { } b => (
                    pool.If(node[0], a.Slope, b.Slope),
                    pool.If(node[0], a.Offset, b.Offset)
                ),
                _ => null,
            };
            affineForms[node] = form;
        }

        return form;
    }
}
