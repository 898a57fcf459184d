using EqSim.Equations;
using EqSim.Execution;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>Carries gradients through calls: by the function's symbolic derivative, or failing that by differences, of which it keeps a list.</summary>
internal sealed class FunctionDerivatives(ModelPlan plan, KernelRunner kernels)
{
    private const double DifferenceStep = 1e-4;
    private const double SmallArgument = 1e-3;
    private const double OtherWidth = 1.618, Agreement = 1e-9;

    private readonly ExprPool pool = new();
    private readonly Dictionary<(int Function, string Varying), IReadOnlyList<Expr>?> derivatives = [];

    /// <summary>The functions that differences were taken of. Those whose definitions are not at hand have no name.</summary>
    public SortedSet<string> Differenced { get; } = new(StringComparer.Ordinal);

    /// <summary>The gradient of each output.</summary>
    public Gradient?[] Apply(int function, double[] arguments, Gradient?[] gradients)
    {
        var results = new Gradient?[plan.OutputCounts[function]];
        ScalarFunction? definition = kernels.Definitions?[function];
        bool[] varies = [.. gradients.Select((gradient, input) => gradient is not null && definition?.NeedsTangent(input, DerivativeKind.Partial) != false)];
        if (results.Length == 0 || !varies.Contains(true))
        {
            return results;
        }

        IReadOnlyList<Expr>? derivative = definition is null ? null : DerivativeOf(function, definition, varies);
        foreach (int input in Enumerable.Range(0, arguments.Length).Where(input => varies[input]))
        {
            double[] partials = derivative is not null ? Evaluate(derivative, arguments, input) : Differences(function, definition, arguments, input);
            for (int output = 0; output < results.Length; output++)
            {
                results[output] = derivative?[output].IsZero == true ? null : Gradient.Combine(1, results[output], partials[output], gradients[input]);
            }
        }

        return results;
    }

    // The variables are the arguments, and then their tangents.
    private IReadOnlyList<Expr>? DerivativeOf(int function, ScalarFunction definition, bool[] varies)
    {
        (int, string) key = (function, string.Concat(varies.Select(flag => flag ? '1' : '0')));
        if (!derivatives.TryGetValue(key, out IReadOnlyList<Expr>? derivative))
        {
            Expr[] arguments = [.. varies.Select((_, input) => pool.Variable(input))];
            Expr[] tangents = [.. varies.Select((flag, input) => flag ? pool.Variable(varies.Length + input) : pool.Zero)];

            // The definition keeps its derivatives, and other studies may share it.
            lock (definition)
            {
                derivatives[key] = derivative = definition.Differentiate(arguments, tangents, DerivativeKind.Partial);
            }
        }

        return derivative;
    }

    private double[] Evaluate(IReadOnlyList<Expr> derivative, double[] arguments, int input)
    {
        var evaluator = new Evaluator(
            leaf => leaf.Index < arguments.Length ? arguments[leaf.Index] : leaf.Index == arguments.Length + input ? 1 : 0,
            (callable, inputs) => TryCall(((ScalarFunction)callable).Invoke, inputs, callable.OutputCount));
        return [.. derivative.Select(evaluator.Evaluate)];
    }

    // Central differences of the fourth order. A function with effects must not be called for nothing, so its slope stays unknown.
    private double[] Differences(int function, ScalarFunction? definition, double[] arguments, int input)
    {
        int count = plan.OutputCounts[function];
        if (definition is { MayBeRepeated: false })
        {
            return [.. Enumerable.Repeat(double.NaN, count)];
        }

        Differenced.Add(definition?.Name ?? "");
        double[]? SlopesWith(double step)
        {
            double[]? At(double offset) => TryCall(kernels.Functions[function], [.. arguments.Select((value, i) => i == input ? value + offset : value)], count);
            return (At(step), At(-step), At(2 * step), At(-2 * step)) is ({ } up, { } down, { } farUp, { } farDown)
                && up.Select((_, i) => ((8 * (up[i] - down[i])) - (farUp[i] - farDown[i])) / (12 * step)).ToArray() is var slopes && SlotSpans.AreFinite(slopes)
                    ? slopes
                    : null;
        }

        // An argument near zero may be far below its usual size, so that rounding spoils narrow differences. Two widths then disagree.
        double size = Math.Abs(arguments[input]);
        double[]? narrow = SlopesWith(DifferenceStep * size);
        if (size >= SmallArgument || SlopesWith(DifferenceStep * SmallArgument) is not { } wide)
        {
            return narrow ?? [.. Enumerable.Repeat(double.NaN, count)];
        }

        double[]? check = narrow is null ? null : SlopesWith(OtherWidth * DifferenceStep * size);
        bool IsSound(int i) => check is not null && Math.Abs(narrow![i] - check[i]) < Agreement * Math.Abs(narrow[i]);
        return [.. wide.Select((slope, i) => IsSound(i) ? narrow![i] : slope)];
    }

    private double[]? TryCall(FunctionCode code, double[] inputs, int count)
    {
        try
        {
            double[] outputs = new double[count];
            code(kernels.Context, inputs, outputs);
            return outputs;
        }
        catch (EqSimException failure) when (failure.Kind == FailureKind.RunFailed)
        {
            return null;
        }
    }
}
