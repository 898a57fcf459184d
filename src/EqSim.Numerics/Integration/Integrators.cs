namespace EqSim.Numerics;

/// <summary>The built-in integrators, by name.</summary>
public static class Integrators
{
    public static IReadOnlyList<string> Names { get; } = ["auto", "dopri5", "dop853", "bdf", "radau", "euler", "heun", "bs3", "rk4", "dp5"];

    /// <summary>A new integrator, or null if none has this name.</summary>
    public static IIntegrator? Create(string name) => name switch
    {
        "auto" => new AutoIntegrator(),
        "dopri5" => new AdaptiveRungeKutta(Tableaus.DormandPrince5()),
        "dop853" => new AdaptiveRungeKutta(Tableaus.DormandPrince8()),
        "bdf" => new Bdf(),
        "radau" => new Radau(),
        _ => FixedStepTableau(name) is { } tableau ? new FixedStepRungeKutta(tableau) : null,
    };

    public static bool IsFixedStep(string name) => FixedStepTableau(name) is not null;

    private static Tableau? FixedStepTableau(string name) => name switch
    {
        "euler" => Tableaus.Euler(),
        "heun" => Tableaus.Heun(),
        "bs3" => Tableaus.BogackiShampine(),
        "rk4" => Tableaus.Classical(),
        "dp5" => Tableaus.DormandPrince5(),
        _ => null,
    };
}
