using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>Takes differences of the functions that have no known derivative, and keeps a list of them.</summary>
internal sealed class FunctionDifferences(KernelRunner kernels)
{
    private const double DifferenceStep = 1e-4;
    private const double SmallArgument = 1e-3;
    private const double OtherWidth = 1.618;
    private const double Agreement = 1e-9;

    // The slopes of all a call's outputs, by the variable of one argument.
    private readonly Dictionary<int, double[]?> slopes = [];

    /// <summary>
    /// The functions that differences were taken of. Those whose definitions are not at hand have no name.
    /// </summary>
    public SortedSet<string> Names { get; } = new(StringComparer.Ordinal);

    /// <summary>Call this when the values have changed.</summary>
    public void Forget() => slopes.Clear();

    /// <summary>
    /// Of one output of a call, by one of the variables that are its arguments. NaN if it cannot be found.
    /// </summary>
    public double Partial(Expr output, int variable, double[] values)
    {
        if (!slopes.TryGetValue(variable, out double[]? known))
        {
            Expr call = output[0];
            double[] arguments = Array.ConvertAll(call.Arguments, argument => values[argument.Index]);
            known = Slopes(
                (PlanFunction)call.Function,
                arguments,
                Array.FindIndex(call.Arguments, argument => argument.Index == variable)
            );
            slopes[variable] = known;
        }

        return known?[output.Index] ?? double.NaN;
    }

    private double[]? Slopes(PlanFunction function, double[] arguments, int input)
    {
        // A function with effects must not be called for nothing, so its slope stays unknown.
        if (!function.MayBeRepeated)
        {
            return null;
        }

        Names.Add(function.Name);
        double size = Math.Abs(arguments[input]);
        double[]? narrow = Central(function, arguments, input, DifferenceStep * size);
        if (
            size >= SmallArgument
            || Central(function, arguments, input, DifferenceStep * SmallArgument) is not { } wide
        )
        {
            return narrow;
        }

        // An argument near zero may be far below its usual size, so that rounding spoils narrow differences. Two widths
        // then disagree.
        double[]? check = narrow is null
            ? null
            : Central(function, arguments, input, OtherWidth * DifferenceStep * size);
        bool IsSound(int i) => check is not null && Math.Abs(narrow![i] - check[i]) < Agreement * Math.Abs(narrow[i]);
        return [.. wide.Select((slope, i) => IsSound(i) ? narrow![i] : slope)];
    }

    // Of the fourth order.
    private double[]? Central(PlanFunction function, double[] arguments, int input, double step)
    {
        double[]? At(double offset) =>
            TryCall(function, [.. arguments.Select((value, i) => i == input ? value + offset : value)]);
        if ((At(step), At(-step), At(2 * step), At(-2 * step)) is not ({ } up, { } down, { } farUp, { } farDown))
        {
            return null;
        }

        double[] quotients =
        [
            .. up.Select((_, i) => ((8 * (up[i] - down[i])) - (farUp[i] - farDown[i])) / (12 * step)),
        ];
        return SlotSpans.AreFinite(quotients) ? quotients : null;
    }

    private double[]? TryCall(PlanFunction function, double[] inputs)
    {
        try
        {
            double[] outputs = new double[function.OutputCount];
            kernels.Functions[function.Number](kernels.Context, inputs, outputs);
            return outputs;
        }
        catch (EqSimException failure) when (failure.Kind == FailureKind.RunFailed)
        {
            return null;
        }
    }
}
