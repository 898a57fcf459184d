using EqSim.Language.Syntax;

namespace EqSim.Language.Loading;

/// <summary>Which ModelicaServices serves, of that package that each tool implements in its own way.</summary>
internal static class ToolServices
{
    public const string Name = "ModelicaServices";

    /// <summary>Such a one calls functions that only its own tool has.</summary>
    public static bool IsForAnotherTool(ClassSyntax services) =>
        services.Body is CompositionSyntax body
        && body.Named.OfType<ComponentSyntax>().FirstOrDefault(constant => constant.Name == "target")
            is { Modification.Value: StringSyntax { Value: not ("Default" or "EqSim") } };

    /// <summary>
    /// The path of the built-in one. The machine's constants have other values from version 4.1.0 on.
    /// </summary>
    public static string BuiltInFor(string? wanted) =>
        Path.Combine(
            "fallback",
            wanted is not null && VersionNumber.Order.Compare(wanted, "4.0.0") <= 0 ? $"{Name} 4.0.0.mo" : $"{Name}.mo"
        );
}
