namespace EqSim.Numerics;

/// <summary>The built-in integrators, by name.</summary>
public static class Integrators
{
    public static IReadOnlyList<string> Names { get; } =
    [
        "auto",
        "dopri5",
        "dop853",
        "bdf",
        "radau",
        "euler",
        "heun",
        "bs3",
        "rk4",
        "dp5",
        "qss1",
        "qss2",
        "qss3",
        "liqss2",
    ];

    /// <summary>A new integrator, or null if none has this name.</summary>
    public static IIntegrator? Create(string name) =>
        name switch
        {
            "auto" => new AutoIntegrator(),
            "dopri5" => new AdaptiveRungeKutta(Tableaus.DormandPrince5),
            "dop853" => new AdaptiveRungeKutta(Tableaus.DormandPrince8),
            "bdf" => new Bdf(),
            "radau" => new Radau(),
            "qss1" => new QuantisedIntegrator(order: 1, isLinearlyImplicit: false),
            "qss2" => new QuantisedIntegrator(order: 2, isLinearlyImplicit: false),
            "qss3" => new QuantisedIntegrator(order: 3, isLinearlyImplicit: false),
            "liqss2" => new QuantisedIntegrator(order: 2, isLinearlyImplicit: true),
            _ => FixedStepTableau(name) is { } tableau ? new FixedStepRungeKutta(tableau) : null,
        };

    public static bool IsFixedStep(string name) => FixedStepTableau(name) is not null;

    public static bool IsQuantised(string name) => name is "qss1" or "qss2" or "qss3" or "liqss2";

    private static Tableau? FixedStepTableau(string name) =>
        name switch
        {
            "euler" => Tableaus.Euler,
            "heun" => Tableaus.Heun,
            "bs3" => Tableaus.BogackiShampine,
            "rk4" => Tableaus.Classical,
            "dp5" => Tableaus.DormandPrince5,
            _ => null,
        };
}
