namespace EqSim.Benchmarks;

/// <summary>
/// Whole processes of <c>eqsim check</c> on each family of the ScalableTestSuite, small and much larger. A family is
/// independent of its size if the larger takes at most twice as long. For the others, it shows what is made scalar.
/// </summary>
internal static class ScalableTranslation
{
    private const int Runs = 2;
    private const double Independent = 2;
    private const double Patience = 4;
    private const int MostReasons = 3;

    private static readonly Family[] Families =
    [
        Line("Electrical.BreakerCircuits", "BreakerNetwork", "N_10_M_10"),
        Line("Electrical.BreakerCircuits", "BreakerNetworkDelayed", "N_10_M_10"),
        Square("Electrical.DistributionSystemAC", "DistributionSystemLinear", "N_10_M_10"),
        Written("Electrical.DistributionSystemAC", "DistributionSystemLinearIndividual"),
        Square("Electrical.DistributionSystemDC", "DistributionSystemModelica", "N_10_M_10"),
        Written("Electrical.DistributionSystemDC", "DistributionSystemModelicaIndividual"),
        Square("Electrical.DistributionSystemDC", "DistributionSystemModelicaActiveLoads", "N_10_M_10"),
        Line("Electrical.TransmissionLine", "TransmissionLineEquations", "N_10"),
        Line("Electrical.TransmissionLine", "TransmissionLineModelica", "N_10"),
        Square("Elementary.ParameterArrays", "Table", "N_50_M_50"),
        Line("Elementary.SimpleODE", "CascadedFirstOrder", "N_100"),
        Named("Elementary.Tables", "TimeTable", "N_125", "N_16000"),
        Named("Elementary.Tables", "CombiTimeTable", "N_125", "N_16000"),
        Line("Elementary.WhenEvents", "ManyEvents", "N_1000_M_10"),
        Line("Elementary.WhenEvents", "ManyEventsManyConditions", "N_1000_M_10"),
        Line("Mechanical.FlexibleBeam", "FlexibleBeamModelica", "N_2", 64, 6400),
        Line("Mechanical.HarmonicOscillator", "HarmonicOscillator", "N_100"),
        Line("Mechanical.HarmonicOscillator", "HarmonicOscillatorNetwork", "N_10"),
        Line("Mechanical.Strings", "StringModelica", "N_2", 64, 6400),
        Line("Power.ConceptualPowerSystem", "PowerSystemStepLoad", "N_2_M_4", 64, 2000),
        Line("Thermal.Advection", "SimpleAdvection", "N_100"),
        Line("Thermal.Advection", "AdvectionReaction", "N_100"),
        Line("Thermal.Advection", "SteamPipe", "N_10"),
        Line("Thermal.DistrictHeating", "HeatingSystem", "N_5"),
        Line("Thermal.HeatConduction", "OneDHeatTransferTT_FD", "N_10"),
        Line("Thermal.HeatConduction", "OneDHeatTransferTT_Modelica", "N_10"),
        Line("Thermal.HeatConduction", "OneDHeatTransferTI_FD", "N_10"),
        Line("Thermal.HeatConduction", "OneDHeatTransferTI_Modelica", "N_10"),
        Line("Thermal.HeatExchanger", "CocurrentHeatExchangerEquations", "N_10"),
        Line("Thermal.HeatExchanger", "CounterCurrentHeatExchangerEquations", "N_10"),
    ];

    public static void Run(string[] words)
    {
        Family[] chosen = Array.FindAll(Families, family => words.Length == 2 || words.Contains(family.Name));
        Command Tool(string verb, Size size) => Command.Tool(verb, "-L", words[0], "-L", words[1]).And(size.Words);
        Console.WriteLine($"{"", -38}{"small", 14}{"scalar", 9}{"sets", 9}{"large", 16}{"sets", 9}{"ratio", 7}");
        int independent = chosen.Count(family => Measure(family, Tool));
        Console.WriteLine($"{independent} of {chosen.Length} families translate in time independent of their size");
    }

    /// <summary>Tells whether it is independent of its size.</summary>
    private static bool Measure(Family family, Func<string, Size, Command> tool)
    {
        double scalar = tool("check", family.Small).AsScalars().Run().Seconds;
        double small = tool("check", family.Small).Best(Runs).Seconds;
        double? large = tool("check", family.Large).BestWithin(Runs, Patience * small)?.Seconds;
        Console.WriteLine(
            $"{family.Name, -38}{family.Small.Label, 14}{scalar, 7:F2} s{small, 7:F2} s{family.Large.Label, 16}"
                + (large is null ? $"{"stopped", 9}{$">{Patience}", 7}" : $"{large, 7:F2} s{large / small, 7:F1}")
        );
        bool isIndependent = large <= Independent * small;
        if (!isIndependent)
        {
            string[] reasons = family.HasArrays
                ? Reasons(tool("explain", family.Small) with { SmallestSet = 64 })
                : ["it is written without arrays"];
            Array.ForEach(reasons, reason => Console.WriteLine("    " + reason));
        }

        return isIndependent;
    }

    private static string[] Reasons(Command explain) =>
        [
            .. explain
                .Run()
                .Output.Split('\n')
                .SkipWhile(line => !line.StartsWith("Arrays that are made scalar", StringComparison.Ordinal))
                .Skip(1)
                .TakeWhile(line => line.StartsWith(' '))
                .Select(line => line.Trim())
                .DistinctBy(line => line.Split(": ")[^1])
                .Take(MostReasons)
                .DefaultIfEmpty("explain names nothing that is made scalar"),
        ];

    private static Family Line(string package, string name, string model, int small = 100, int large = 100_000)
    {
        Size Of(int n) => new($"N = {n:N0}", "--model", Experiment(package, name, model), "--set", $"N={n}");
        return new Family(name, Of(small), Of(large));
    }

    private static Family Square(string package, string name, string model)
    {
        Size Of(int n) =>
            new($"N = M = {n:N0}", "--model", Experiment(package, name, model), "--set", $"N={n}", $"M={n}");
        return new Family(name, Of(64), Of(1000));
    }

    private static Family Named(string package, string name, string small, string large)
    {
        Size Of(string model) => new(model, "--model", Experiment(package, name, model));
        return new Family(name, Of(small), Of(large));
    }

    private static Family Written(string package, string name) =>
        Named(package, name, "N_10_M_10", "N_40_M_40") with
        {
            HasArrays = false,
        };

    private static string Experiment(string package, string name, string size) =>
        $"ScalableTestSuite.{package}.ScaledExperiments.{name}_{size}";

    private sealed record Size(string Label, params string[] Words);

    private sealed record Family(string Name, Size Small, Size Large, bool HasArrays = true);
}
