using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Symbolic;

namespace EqSim.Language.Typing;

/// <summary>How much typed expressions can vary (section 3.8).</summary>
internal static class VariabilityRules
{
    /// <summary>Iterators count as constants.</summary>
    /// <param name="node">The expression.</param>
    /// <param name="hasEvents">False under noEvent.</param>
    /// <param name="perConfiguration">
    /// Whether to look within one configuration, where populations do not change.
    /// </param>
    public static Variability Of(TypedExpression node, bool hasEvents = true, bool perConfiguration = false)
    {
        return node switch
        {
            NumberLiteral or StringLiteral => Variability.Constant,
            ComponentReference { HasSubscripts: false, Last: { IsInMember: false, IsPopulation: false } last } => Of(
                last
            ),
            ComponentReference reference
                when !perConfiguration && NamesMember(reference) && Of(reference.Last) <= Variability.Parameter =>
                Greatest(Variability.Discrete),
            BuiltinExpression { Builtin: Builtin.Size } size
                when !perConfiguration && TreeWalker.Descendants(size).OfType<ComponentReference>().Any(NamesMember) =>
                Variability.Discrete,
            NearRange => perConfiguration ? Variability.Parameter : Variability.Discrete,
            ComponentReference reference => Greatest(Of(reference.Last)),
            BuiltinExpression { Builtin: Builtin.Size } size => size.Arguments.Count > 1
                ? Of(size.Arguments[1])
                : Variability.Constant,
            ModelOperation { Operator: ModelOperator.Time or ModelOperator.Delay } => Variability.Continuous,
            ModelOperation
            {
                Operator: ModelOperator.Initial
                    or ModelOperator.Terminal
                    or ModelOperator.Sample
                    or ModelOperator.Clocked
                    or ModelOperator.Received
            } => Variability.Discrete,
            ModelOperation
            {
                Operator: ModelOperator.Cardinality
                    or ModelOperator.IsRoot
                    or ModelOperator.Rooted
                    or ModelOperator.RandomKey
            } => Variability.Parameter,
            ModelOperation { Operator: ModelOperator.NoEvent } operation => Of(
                operation.Arguments[0],
                hasEvents: false,
                perConfiguration
            ),
            ModelOperation { Operator: ModelOperator.Pre } => AtMostDiscrete(),
            OperationExpression operation when hasEvents && (operation.Op.IsRelation() || operation.Op.IsRounding()) =>
                AtMostDiscrete(),
            BuiltinExpression { Builtin: Builtin.Div } when hasEvents => AtMostDiscrete(),
            _ => Greatest(Variability.Constant),
        };

        Variability Greatest(Variability greatest)
        {
            foreach (TypedExpression child in TreeWalker.Children(node))
            {
                greatest = (Variability)Math.Max((int)greatest, (int)Of(child, hasEvents, perConfiguration));
            }

            return greatest;
        }

        Variability AtMostDiscrete()
        {
            Variability found = Greatest(Variability.Constant);
            return found > Variability.Discrete ? Variability.Discrete : found;
        }
    }

    public static TypedExpression RequireParameter(TypedExpression value, string what, bool perConfiguration = false) =>
        Of(value, hasEvents: true, perConfiguration) <= Variability.Parameter
            ? value
            : throw new EqSimException(
                SemanticCodes.TooVariable,
                $"{what} must not change during the run.",
                value.Span,
                "Use only parameters and constants in it."
            );

    private static bool NamesMember(ComponentReference reference) =>
        reference.Steps.Any(step => step.Component.IsPopulation);

    /// <summary>
    /// A record varies as much as its fields do, so one of parameters is a parameter expression without the prefix.
    /// </summary>
    private static Variability Of(ComponentNode component) =>
        component.Variability <= Variability.Parameter ? component.Variability
        : component.Type.Element is RecordType
            ? component.Class.Components.Select(Of).Append(Variability.Constant).Max()
        : component.Type.Element == PrimitiveType.Real ? component.Variability
        : Variability.Discrete;
}
