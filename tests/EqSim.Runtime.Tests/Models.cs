using EqSim.Causality;
using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Language;
using EqSim.Tests;

namespace EqSim.Runtime.Tests;

/// <summary>Translates and runs the body of a model named M, which may use the package Parts.</summary>
internal static class Models
{
    private static readonly string Parts = new StreamReader(
        typeof(Models).Assembly.GetManifestResourceStream("Parts.mo")!
    ).ReadToEnd();

    public static PlannedModel Translate(string body) => Plan(body).OrThrow();

    public static PhaseResult<PlannedModel> Plan(string body) => Open(body, new FlattenOptions()).Planned;

    public static ModelCompilation Open(string body, FlattenOptions options) =>
        new(ModelLibrary.FromTexts([new("M.mo", $"model M\n{body}\nend M;"), new("Parts.mo", Parts)]), "M", options);

    public static ModelProgram Interpreted(this PlannedModel translation) =>
        new(translation.Plan, translation.Functions);

    /// <summary>As generated C# and IL, with the plan taken through its image.</summary>
    public static ModelProgram Compiled(this PlannedModel translation) =>
        new(PlanReader.Read(PlanWriter.Write(translation.Plan)), GeneratedCode.Compile(translation));

    public static SimulationResult Run(this ModelProgram program, SimulationOptions options)
    {
        var result = new SimulationResult();
        using var simulation = new Simulation(program, options, result);
        simulation.Run();
        return result;
    }

    public static SimulationResult Simulate(string body, double stop = 1, double tolerance = 1e-8) =>
        Translate(body)
            .Interpreted()
            .Run(
                new SimulationOptions
                {
                    StopTime = stop,
                    Tolerance = tolerance,
                    Warn = warning => Assert.Fail(warning.ToString()),
                }
            );

    public static double Final(string body, string name, double stop = 1) => Simulate(body, stop)[name][^1];

    public static Diagnostic Error(string body, double stop = 1) =>
        Assert.Throws<EqSimException>(() => Simulate(body, stop)).Error;

    public static string Explain(string body)
    {
        using var text = new StringWriter();
        Translate(body).Explain(text);
        return text.ToString();
    }

    /// <summary>The times at which a column jumps.</summary>
    public static double[] Jumps(this SimulationResult result, string name) =>
        [
            .. Enumerable
                .Range(1, result.Time.Count - 1)
                .Where(row => result.Time[row] == result.Time[row - 1] && result[name][row] != result[name][row - 1])
                .Select(row => result.Time[row]),
        ];

    public static void Follows(
        this SimulationResult result,
        string name,
        Func<double, double> expected,
        double tolerance = 1e-6
    ) => Assert.All(result.Time.Zip(result[name]), row => Assert.Equal(expected(row.First), row.Second, tolerance));
}
