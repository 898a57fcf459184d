namespace EqSim.Benchmarks;

/// <summary>The six models of the race, and their twins in C.</summary>
internal static class Workloads
{
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Race");

    public static string Models => Path.Combine(Folder, "Benchmarks.mo");

    public static string Twins => Path.Combine(Folder, "peer.c");

    public static string Growth => Beside("Growth.mo");

    public static Command Compiler => new("gcc", "-O3", "-I/usr/include/suitesparse");

    /// <summary>Each with the loosest tolerance that meets its accuracy.</summary>
    public static IReadOnlyList<(string Name, string StopTime, string Tolerance)> All { get; } =
    [
        ("Rectifier", "20", "1e-3"),
        ("Planets", "10000", "1e-9"),
        ("Rod", "100", "1e-6"),
        ("Plate", "50", "1e-6"),
        ("Chain", "100", "1e-5"),
        ("Balls", "500", "1e-3"),
    ];

    /// <summary>A file of the benchmarks' own folder.</summary>
    public static string Beside(string name) => Path.Combine(AppContext.BaseDirectory, name);

    public static Command Tool(string verb, string name) => Command.Tool(verb, Models, "--model", $"Benchmarks.{name}");

    /// <summary>The options under which a model races its twin.</summary>
    public static string[] RaceOptions(string name)
    {
        var (_, stopTime, tolerance) = All.Single(workload => workload.Name == name);
        return ["--tolerance", tolerance, "--interval", stopTime, "--select", "y1", "--select", "y2"];
    }
}
