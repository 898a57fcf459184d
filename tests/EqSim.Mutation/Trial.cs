using EqSim.Causality;
using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Hosting;
using EqSim.Language;
using EqSim.Numerics;
using EqSim.Tooling.Documentation;

namespace EqSim.Mutation;

/// <summary>Does with a mutant what the commands of the tool do.</summary>
internal static class Trial
{
    public const string Fault = "FAULT";

    // A mutant may rightly ask for a run of any length, but it must heed a request to stop.
    private static readonly TimeSpan LongestRun = TimeSpan.FromSeconds(0.4);

    /// <summary>One word for what came of it, and after <see cref="Fault"/> the reason.</summary>
    public static string Run(Specimen mutant, int seed)
    {
        try
        {
            return DeepRecursion.Run(() => Attempt(mutant, seed));
        }
        catch (OperationCanceledException)
        {
            return "stopped";
        }
        catch (EqSimException failure)
        {
            return failure.Kind != FailureKind.Bug
                ? $"EQ{failure.Error.Code / 1000}xxx"
                : $"{Fault} {failure.Error.ToString().ReplaceLineEndings(" ")}";
        }
    }

    private static string Attempt(Specimen mutant, int seed)
    {
        ModelLibrary library = ModelLibrary.FromTexts(mutant.Files);
        if (seed % 8 == 1)
        {
            _ = new LibraryReference(library, mutant.Model, _ => { }).Pages().Count();
        }

        var compilation = new ModelCompilation(
            library,
            mutant.Model,
            new FlattenOptions { AllowsBuiltinExternals = true }
        );
        FlatModelPrinter.Write(compilation.Flat.OrThrow(), TextWriter.Null);
        PlannedModel translation = compilation.Planned.OrThrow();
        translation.Explain(TextWriter.Null);
        if (compilation.Formulator is null || seed % 8 == 2)
        {
            compilation.EmitCode("Code");
            PlanReader.Read(compilation.WriteImage());
        }

        LoadedModel model = new ModelLoader(
            new ModelSources(library),
            seed % 8 == 0 ? Executor.Compiled : Executor.Interpreted
        ).Load(mutant.Model);
        using var stop = new CancellationTokenSource(LongestRun);
        string solver = seed % 4 == 3 ? Integrators.Names[seed / 4 % Integrators.Names.Count] : "auto";
        var options = new SimulationOptions
        {
            Solver = solver,
            Print = _ => { },
            Warn = _ => { },
            Cancellation = stop.Token,
        };
        using Simulation simulation = model.CreateSimulation(options, new SimulationResult());
        simulation.Run();
        if (seed % 2 == 1)
        {
            _ = model.Linearize(new() { Simulation = options }).Poles;
            model.FindSteadyState(new() { Simulation = options });
        }

        return "ran";
    }
}
