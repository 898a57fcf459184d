using System.Numerics;
using EqSim.Equations;
using EqSim.Runtime;
using EqSim.Studies;
using EqSim.Studies.Linear;

namespace EqSim;

/// <summary>
/// dx/dt = A x + B u and y = C x + D u, for deviations from an operating point. With a sample time, A x + B u is the
/// next x.
/// </summary>
public sealed class LinearModel
{
    private readonly double[][] a;

    /// <summary>Each matrix is an array of rows.</summary>
    public LinearModel(double[][] a, double[][] b, double[][] c, double[][] d, double? sampleTime = null)
    {
        this.a = a;
        B = b;
        C = c;
        D = d;
        SampleTime = sampleTime;
        static string[] Numbered(string stem, int count) =>
            [.. Enumerable.Range(1, count).Select(number => FormattableString.Invariant($"{stem}[{number}]"))];
        States = Numbered("x", a.Length);
        Inputs = Numbered("u", b.Concat(d).FirstOrDefault()?.Length ?? 0);
        Outputs = Numbered("y", c.Length);
    }

    public string Name { get; init; } = "";

    /// <summary>Of the operating point.</summary>
    public double Time { get; init; }

    /// <summary>Null for a model in continuous time.</summary>
    public double? SampleTime { get; }

    public IReadOnlyList<IReadOnlyList<double>> A => a;

    public IReadOnlyList<IReadOnlyList<double>> B { get; }

    public IReadOnlyList<IReadOnlyList<double>> C { get; }

    public IReadOnlyList<IReadOnlyList<double>> D { get; }

    public IReadOnlyList<string> States { get; init; }

    public IReadOnlyList<string> Inputs { get; init; }

    public IReadOnlyList<string> Outputs { get; init; }

    /// <summary>At the operating point, as are <see cref="InputValues"/> and <see cref="OutputValues"/>.</summary>
    public IReadOnlyList<double> StateValues { get; init; } = [];

    public IReadOnlyList<double> InputValues { get; init; } = [];

    public IReadOnlyList<double> OutputValues { get; init; } = [];

    /// <summary>The eigenvalues of A, from right to left.</summary>
    public IReadOnlyList<Complex> Poles => field ??= Spectrum.Eigenvalues(a);

    /// <summary>The invariant zeros from all inputs to all outputs. Those that cancel poles are among them.</summary>
    public IReadOnlyList<Complex> Zeros =>
        field ??=
            Inputs.Count > 0
            && Outputs.Count > 0
            && new SystemMatrix(this, [.. Enumerable.Range(0, Outputs.Count)], [.. Enumerable.Range(0, Inputs.Count)])
                is { HasGain: true } reduced
                ? reduced.Zeros()
                : [];

    /// <summary>The transfer function from one input to one output; by default from the first to the first.</summary>
    /// <exception cref="EqSimException">There is no such input or output.</exception>
    public TransferFunction Channel(string? input = null, string? output = null) =>
        new(this, Position(Inputs, input, "input"), Position(Outputs, output, "output"));

    private static int Position(IReadOnlyList<string> names, string? name, string role) =>
        names.ToList().FindIndex(other => name is null || other == name) is >= 0 and int position
            ? position
            : throw new EqSimException(
                StudyCodes.BadStudy,
                $"the linear model has no {role} {name}".TrimEnd(),
                hint: names.Count > 0
                    ? "it has " + FailureReports.Listed(names)
                    : $"declare an {role} Real at the top level of the model{(role == "output" ? ", or name a variable with --outputs" : "")}"
            );
}
