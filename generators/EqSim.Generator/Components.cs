using EqSim.Equations;
using EqSim.Language;

namespace EqSim.Generator;

/// <summary>Tells a component, which only a larger model completes, from a model that is wrong.</summary>
internal static class Components
{
    private const int StructureCodes = 3;

    /// <summary>Whether it has connectors or inputs of its own.</summary>
    public static bool HasPorts(FlatModel model) =>
        HasOpenConnectors(model) || model.Variables.Any(variable => variable.Direction == PortDirection.Input);

    /// <param name="error">Of flattening, or of a later phase if that has a value.</param>
    public static bool NeedsSurroundings(Diagnostic error, PhaseResult<FlatModel> flat) =>
        flat.Value is { } model
            ? error.Code / 1000 == StructureCodes
                && (
                    HasOpenConnectors(model)
                    || flat.Diagnostics.Any(warning => warning.Code == SemanticCodes.MissingInner)
                )
            : error.Code
                is SemanticCodes.MissingValue
                    or SemanticCodes.PartialClass
                    or SemanticCodes.InvalidConnectionGraph
                || (
                    DependsOnValues(error)
                    && error.Causes.Any(warning => warning.Code == SemanticCodes.ParameterWithoutValue)
                );

    private static bool DependsOnValues(Diagnostic error) =>
        error.Kind == FailureKind.RunFailed
        || error.Code
            is SemanticCodes.SizeMismatch
                or SemanticCodes.SubscriptOutOfRange
                or SemanticCodes.NotEvaluable
                or SemanticCodes.UnbalancedBranches;

    // The flow of a part's connector lies deeper, as in resistor.p.i.
    private static bool HasOpenConnectors(FlatModel model) =>
        model
            .Variables.Where(variable =>
                variable is { Form: VariableForm.Stored, IsGenerated: false, Variability: > Variability.Parameter }
            )
            .Select(variable => (variable.Role, Path: MemberTree.Split(variable.Name)))
            .Any(variable => variable.Role == ConnectorRole.Flow && variable.Path.Count == 2);
}
