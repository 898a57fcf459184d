using System.Diagnostics;
using EqSim.Hosting;

namespace EqSim.Benchmarks;

/// <summary>
/// A solver's step in one model of each family of the ScalableTestSuite, and in the same four times as large. The
/// growth is divided by that of the number of variables, so 1 is linear. Times are the processor's, with nothing
/// recorded.
/// </summary>
internal static class ScalableSteps
{
    private static readonly TimeSpan LongestRun = TimeSpan.FromSeconds(2);

    private static readonly (string Package, string Family, string Small, string Large)[] Families =
    [
        ("Electrical.BreakerCircuits", "BreakerNetwork", "N_160_M_10", "N_640_M_10"),
        ("Electrical.DistributionSystemAC", "DistributionSystemLinear", "N_14_M_14", "N_28_M_28"),
        ("Electrical.DistributionSystemAC", "DistributionSystemLinearIndividual", "N_10_M_10", "N_20_M_20"),
        ("Electrical.DistributionSystemDC", "DistributionSystemModelicaActiveLoads", "N_14_M_14", "N_28_M_28"),
        ("Electrical.TransmissionLine", "TransmissionLineModelica", "N_320", "N_1280"),
        ("Elementary.ParameterArrays", "Table", "N_200_M_200", "N_400_M_400"),
        ("Elementary.SimpleODE", "CascadedFirstOrder", "N_6400", "N_25600"),
        ("Elementary.Tables", "TimeTable", "N_4000", "N_16000"),
        ("Elementary.Tables", "CombiTimeTable", "N_4000", "N_16000"),
        ("Elementary.WhenEvents", "ManyEventsManyConditions", "N_2000_M_10", "N_8000_M_10"),
        ("Mechanical.FlexibleBeam", "FlexibleBeamModelica", "N_8", "N_32"),
        ("Mechanical.HarmonicOscillator", "HarmonicOscillatorNetwork", "N_80", "N_320"),
        ("Mechanical.Strings", "StringModelica", "N_8", "N_32"),
        ("Power.ConceptualPowerSystem", "PowerSystemStepLoad", "N_16_M_4", "N_64_M_4"),
        ("Thermal.Advection", "AdvectionReaction", "N_3200", "N_12800"),
        ("Thermal.Advection", "SteamPipe", "N_160", "N_640"),
        ("Thermal.DistrictHeating", "HeatingSystem", "N_20", "N_80"),
        ("Thermal.HeatConduction", "OneDHeatTransferTT_Modelica", "N_320", "N_1280"),
        ("Thermal.HeatExchanger", "CounterCurrentHeatExchangerEquations", "N_320", "N_1280"),
    ];

    public static void Run(string[] words)
    {
        var sources = new ModelSources([], words[..2]);
        Console.WriteLine($"{"", -38}{"variables", 16}{"one step", 23}");
        foreach (
            var (package, family, smallSize, largeSize) in Families.Where(entry =>
                words.Length == 2 || words.Contains(entry.Family)
            )
        )
        {
            string name = $"ScalableTestSuite.{package}.ScaledExperiments.{family}_";
            Figures small = Measure(sources, name + smallSize);
            Figures large = Measure(sources, name + largeSize);
            double growth = (double)large.Variables / small.Variables;
            Console.WriteLine(
                $"{family, -38}{small.Variables, 8}{large.Variables, 8}"
                    + $"{1e3 * large.Step, 9:F2} ms growth{large.Step / small.Step / growth, 4:F1}"
            );
        }
    }

    private static Figures Measure(ModelSources sources, string model)
    {
        ModelProgram program = new ModelLoader(sources, Executor.Compiled).Load(model).Program;
        using var run = new Simulation(program, new SimulationOptions { Warn = _ => { }, Print = _ => { } });

        // The first step initialises, and has the code compiled to the machine's.
        run.Step();
        int steps = 1;
        var clock = Stopwatch.StartNew();
        double running = Clock.ProcessorSeconds(() =>
        {
            while (clock.Elapsed < LongestRun && run.Step())
            {
                steps++;
            }
        });
        return new Figures(program.Plan.Variables.Count, running / steps);
    }

    private sealed record Figures(long Variables, double Step);
}
