using System.Numerics;
using EqSim.Equations;

namespace EqSim.Hosting.Tests;

/// <summary>Studies the body of a model named M, and collects the warnings.</summary>
public abstract class StudyTest : IDisposable
{
    /// <summary>Of index 3: a mass on a rod of length 2, pushed sideways.</summary>
    protected const string Pendulum = """
        parameter Real m = 3, L = 2, g = 9.81, d = 0.6, angle = 0;
        input Real push(start = 0);
        output Real x(start = L*sin(angle), fixed = true);
        Real y(start = -L*cos(angle)), vx(start = 0, fixed = true), vy, tension;
        equation
        der(x) = vx; der(y) = vy;
        m*der(vx) = -tension*x/L - d*vx + push;
        m*der(vy) = -tension*y/L - d*vy - m*g;
        x^2 + y^2 = L^2;
        """;

    protected List<Diagnostic> Warnings { get; } = [];

    protected SimulationOptions Quiet => new() { Warn = Warnings.Add, Tolerance = 1e-10 };

    protected IEnumerable<int> WarningCodes => Warnings.Select(warning => warning.Code);

    private protected Workspace Files { get; } = new();

    public void Dispose()
    {
        Files.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static void Near(double[][] expected, IReadOnlyList<IReadOnlyList<double>> actual, double tolerance = 1e-12)
    {
        Assert.Equal(expected.Select(row => row.Length), actual.Select(row => row.Count));
        Assert.All(expected.SelectMany(row => row).Zip(actual.SelectMany(row => row)), pair => Assert.Equal(pair.First, pair.Second, tolerance * Math.Max(1, Math.Abs(pair.First))));
    }

    protected static void Near(Complex[] expected, IReadOnlyList<Complex> actual, double tolerance = 1e-9) =>
        Near([.. expected.Select(root => (double[])[root.Real, root.Imaginary])], [.. actual.Select(root => (double[])[root.Real, root.Imaginary])], tolerance);

    protected LoadedModel Load(string body) => new ModelLoader(new ModelSources([Files.Write("M.mo", $"model M\n{body}\nend M;")], []), Executor.Interpreted).Load("M");
}
