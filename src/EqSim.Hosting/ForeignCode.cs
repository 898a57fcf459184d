using EqSim.Execution;
using EqSim.Functions;
using EqSim.Functions.Code;
using EqSim.Functions.Linking;

namespace EqSim.Hosting;

/// <summary>Finds the external functions that a model brings with it.</summary>
internal static class ForeignCode
{
    public static bool CallsCSharp(IEnumerable<ScalarFunction> functions) =>
        Externals(functions).Any(external => external.Managed is not null);

    /// <summary>Of a model whose structure can change, it knows only the first configuration.</summary>
    public static bool CallsC(ModelProgram program) =>
        Externals(program.Definitions ?? []).Any(external => external.Native is not null);

    private static IEnumerable<ExternalFunction> Externals(IEnumerable<ScalarFunction> functions) =>
        Routine
            .Reach(functions.OfType<RoutineFunction>().Select(function => function.Routine))
            .SelectMany(routine => Step.Flatten(routine.Body.Steps))
            .OfType<ExternalStep>()
            .Select(step => step.Function);
}
