using EqSim.Execution;
using EqSim.Execution.Values;
using EqSim.Symbolic;

namespace EqSim.Externals.Tests;

/// <summary>
/// Calls external functions with plain C# values. A vector or a <see cref="Tensor"/> is written to in place.
/// </summary>
internal sealed class ExternalCaller
{
    public FunctionContext Context { get; } = new(new StringPool()) { Seed = 0 };

    /// <summary>After the last call.</summary>
    public Value[] Arguments { get; private set; } = [];

    public static Tensor Matrix(params double[][] rows) =>
        new([rows.Length, rows[0].Length], [.. rows.SelectMany(row => row)]);

    public static void AssertNear(IEnumerable<double> expected, IEnumerable<double> actual) =>
        Assert.Equal(expected, actual, (left, right) => Math.Abs(left - right) < 1e-12);

    public double Call(ExternalCode code, params object[] arguments)
    {
        Arguments = Array.ConvertAll(arguments, argument => argument switch
            {
                string text => (Value)Context.Strings.Intern(text),
                double[] vector => new Tensor([vector.Length], vector),
                Tensor array => array,
                _ => Convert.ToDouble(argument, System.Globalization.CultureInfo.InvariantCulture),
            });
        return code(new ExternalArguments(Context, "", Arguments));
    }
}
