using EqSim.Causality;
using EqSim.Equations;
using EqSim.Language;

namespace EqSim.Compiler.Tests;

/// <summary>Translates the body of a model named M.</summary>
internal static class Models
{
    private const string Parts = """
        model Car parameter Real m = 1; Real x(start = 0, fixed = true); equation m*der(x) = 1; end Car;
        connector Pin Real v; flow Real i; end Pin;
        model Load parameter Real R = 1; Pin p; equation p.v = R*p.i; end Load;
        """;

    public static TranslationUnit Unit(string body, FlattenOptions? options = null) =>
        new(ModelLibrary.FromText($"{Parts}\nmodel M\n{body}\nend M;"), "M", options ?? new FlattenOptions());

    public static PhaseResult<PlannedModel> Plan(string body) => new Driver(Unit(body), situation: null).Plan();

    /// <summary>The kinds of the decisions that a plan obeys.</summary>
    public static string[] Kinds(PhaseResult<PlannedModel> planned) =>
        [.. planned.Decisions.Select(decision => decision.GetType().Name).Distinct()];
}
