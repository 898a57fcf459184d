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

    /// <summary>An external object holds a line through the origin, whose slope is a parameter.</summary>
    protected const string Lookup = """
        class Table
          extends ExternalObject;
          function constructor
            input Real rows[:, 2]; output Table table; protected Integer columns[1] = {2};
            external "C" table = ModelicaStandardTables_CombiTable1D_init3("NoName", "NoName", rows, size(rows, 1), 2, columns, 1, 1, 2, false, ";", 0);
          end constructor;
          function destructor input Table table; external "C" ModelicaStandardTables_CombiTable1D_close(table); end destructor;
        end Table;
        function at input Table table; input Real u; output Real y; external "C" y = ModelicaStandardTables_CombiTable1D_getValue(table, 1, u); end at;
        parameter Real slope = 2, gain = 3, u = 0.5;
        parameter Table line = Table([0, 0; 1, slope]);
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

    protected static void Near(
        double[][] expected,
        IReadOnlyList<IReadOnlyList<double>> actual,
        double tolerance = 1e-12
    )
    {
        Assert.Equal(expected.Select(row => row.Length), actual.Select(row => row.Count));
        Assert.All(expected.SelectMany(row => row).Zip(actual.SelectMany(row => row)), pair =>
            Assert.Equal(pair.First, pair.Second, tolerance * Math.Max(1, Math.Abs(pair.First)))
        );
    }

    protected static void Near(Complex[] expected, IReadOnlyList<Complex> actual, double tolerance = 1e-9) =>
        Near(
            [.. expected.Select(root => (double[])[root.Real, root.Imaginary])],
            [.. actual.Select(root => (double[])[root.Real, root.Imaginary])],
            tolerance
        );

    protected LoadedModel Load(string body) =>
        new ModelLoader(
            new ModelSources([Files.Write("M.mo", $"model M\n{body}\nend M;")], []),
            Executor.Interpreted
        ).Load("M");
}
