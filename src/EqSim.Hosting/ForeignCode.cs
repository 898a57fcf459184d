using System.Reflection;
using EqSim.Execution;
using EqSim.Externals;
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
    /// <remarks>The cache keeps functions only as code, which has a field for each that is written in C.</remarks>
    public static bool CallsC(ModelProgram program) =>
        program.Definitions is { } functions
            ? Externals(functions).Any(external => external.Native is not null)
            : program.Functions is [var any, ..]
                && any.Method.Module.GetTypes()
                    .SelectMany(type => type.GetFields(BindingFlags.Public | BindingFlags.Static))
                    .Any(field => field.FieldType == typeof(NativeFunction));

    private static IEnumerable<ExternalFunction> Externals(IEnumerable<ScalarFunction> functions) =>
        Routine
            .Reach(functions.OfType<RoutineFunction>().Select(function => function.Routine))
            .SelectMany(routine => Step.Flatten(routine.Body.Steps))
            .OfType<ExternalStep>()
            .Select(step => step.Function);
}
