using EqSim.Equations;
using EqSim.Language;

namespace EqSim.Generator;

/// <summary>Tells a component, which only a larger model completes, from a model that is wrong.</summary>
internal static class Components
{
    private const int StructureCodes = 3;

    /// <summary>Whether it has connectors or inputs of its own.</summary>
    public static bool HasPorts(FlatModel model) => HasOpenConnectors(model) || model.Variables.Any(variable => variable.Direction == PortDirection.Input);

    /// <param name="flat">Null if flattening is what failed.</param>
    public static bool NeedsSurroundings(EqSimException failure, FlatModel? flat) => flat is not null
        ? failure.Error.Code / 1000 == StructureCodes && (HasOpenConnectors(flat) || flat.Warnings.Any(warning => warning.Code == SemanticCodes.MissingInner))
        : failure.Error.Code is SemanticCodes.MissingValue or SemanticCodes.PartialClass or SemanticCodes.InvalidConnectionGraph
            || (DependsOnValues(failure) && failure.Diagnostics.Any(diagnostic => diagnostic.Code == SemanticCodes.ParameterWithoutValue));

    private static bool DependsOnValues(EqSimException failure) => failure.Kind == FailureKind.RunFailed
        || failure.Error.Code is SemanticCodes.SizeMismatch or SemanticCodes.SubscriptOutOfRange or SemanticCodes.NotEvaluable or SemanticCodes.UnbalancedBranches;

    // The flow of a part's connector lies deeper, as in resistor.p.i.
    private static bool HasOpenConnectors(FlatModel model) => model.Variables.Where(variable => !variable.IsGenerated && variable.Variability > Variability.Parameter)
        .Select(variable => (variable.Role, Path: MemberTree.Split(variable.Name)))
        .Any(variable => variable.Role == ConnectorRole.Flow && variable.Path.Count == 2);
}
