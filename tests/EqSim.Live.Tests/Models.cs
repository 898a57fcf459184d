using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Language;

namespace EqSim.Live.Tests;

/// <summary>
/// Runs the body of a model named M, which may use the packages of this folder and Parts.
/// </summary>
internal static class Models
{
    private static readonly ModelLibrary Parts = ModelLibrary.FromTexts(
        "Parts Crowds Mail Flows Domains Nearby Delayed Nested Ticking Tied Piped Jointed Copied Elements Switching"
            .Split()
            .Select(name => name + ".mo")
            .ToDictionary(file => file, Text)
    );

    public static string Text(string file) =>
        new StreamReader(typeof(Models).Assembly.GetManifestResourceStream(file)!).ReadToEnd();

    public static ModelLibrary Library(string body = "") => Parts.With($"model M\n{body}\nend M;", "M.mo");

    public static Formulator Formulator(string body) => new(Library(body), "M", new FlattenOptions());

    public static SimulationOptions Until(double stop) =>
        new()
        {
            StopTime = stop,
            Tolerance = 1e-9,
            Warn = warning => Assert.Fail(warning.ToString()),
        };

    public static SimulationResult Simulate(string body, double stop = 2)
    {
        var result = new SimulationResult();
        using var simulation = new Simulation(Configurations.ProgramOf(Formulator(body)), Until(stop), result);
        simulation.Run();
        return result;
    }

    public static Diagnostic Error(string body) => Assert.Throws<EqSimException>(() => Simulate(body)).Error;
}
