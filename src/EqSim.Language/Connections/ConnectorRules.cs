using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Syntax;
using EqSim.Language.Typing;

namespace EqSim.Language.Connections;

/// <summary>
/// What a connector must hold (sections 9.2, 9.3.1 and 15.1). One instance is checked for each declaration.
/// </summary>
internal sealed class ConnectorRules(
    InstanceTree tree,
    FunctionTyper functions,
    OverloadResolver overloads,
    ParameterEvaluator parameters,
    Streams streams
)
{
    public void Check()
    {
        HashSet<ComponentNode> seen = [];
        foreach (
            Slot slot in tree.Primitives.Where(slot =>
                slot.Component.IsInConnector && slot.Count > 0 && seen.Add(slot.Component)
            )
        )
        {
            try
            {
                Check(slot, seen);
            }
            catch (EqSimException failure)
            {
                throw Blame.In(slot.Parent, failure);
            }
        }
    }

    private void Check(Slot slot, HashSet<ComponentNode> seen)
    {
        if (slot.Component.FlowKind == Prefixes.Stream)
        {
            streams.FlowOf(slot.FirstVariable);
        }

        CheckInBlock(slot.Component);
        Instance holder = slot.Parent;
        while (holder.Owner is { Component.IsInConnector: true } owner && seen.Add(owner.Component))
        {
            CheckOperators(owner.Component);
            CheckBalance(holder);
            holder = owner.Parent;
        }
    }

    private static void CheckInBlock(ComponentNode variable)
    {
        ComponentNode connector = variable;
        while (connector.Parent is { IsInConnector: true } enclosing)
        {
            connector = enclosing;
        }

        if (
            variable.FlowKind == Prefixes.Flow
            && connector is { Owner.Kind: ClassKind.Block, IsProtected: false, Class.IsExpandable: false }
        )
        {
            throw new EqSimException(
                SemanticCodes.ClassRestriction,
                $"'{connector.Name}' is a connector of a block, so its variables must be inputs or outputs.",
                connector.Span,
                "Declare the class as a model."
            );
        }
    }

    private void CheckOperators(ComponentNode component)
    {
        string[] needed =
            component.FlowKind == Prefixes.Flow && OverloadResolver.OperatorRecordOf(component.Class) is not null
                ? ["'+'", "'-'", "'0'"]
                : [];
        if (needed.FirstOrDefault(name => overloads.Candidates(component.Type.Element, name).Count == 0) is { } missing)
        {
            throw new EqSimException(
                SemanticCodes.InvalidConnector,
                $"The flow '{component.Name}' is an operator record without the operator {missing}.",
                component.Span,
                "Flows are summed, which needs '+', '-' and '0'."
            );
        }
    }

    /// <summary>A connector without flows is simple, and need not be balanced.</summary>
    private void CheckBalance(Instance connector)
    {
        if (
            connector.Class is not { IsConnector: true, IsExpandable: false }
            || connector.Owner!.Component.FlowKind != Prefixes.None
        )
        {
            return;
        }

        var (potentials, flows) = Count(connector);
        if (flows > 0 && potentials != flows)
        {
            var violation = new EqSimException(
                SemanticCodes.InvalidConnector,
                $"The connector '{connector.Class.Name}' has {potentials} potential and {flows} flow variable(s).",
                connector.Class.Syntax.Span,
                "It needs as many of each. Inputs, outputs, streams and parameters do not count."
            );
            Leniency.Report(connector.Class.Global, connector.Class.Syntax.Span, violation);
        }
    }

    private (int Potentials, int Flows) Count(Instance instance)
    {
        int potentials = 0;
        int flows = 0;
        foreach (
            Slot slot in instance
                .Class.Components.Select(component => tree.SlotOf(instance, component))
                .Where(tree.IsPresent)
        )
        {
            ComponentNode part = slot.Component;
            if (part.Variability <= Variability.Parameter || part.Class.IsExpandable)
            {
                continue;
            }

            bool isPotential = part is { FlowKind: Prefixes.None, Direction: Prefixes.None };
            if (isPotential && slot.Typed.EqualityConstraint is { } constraint)
            {
                potentials += slot.Count / Math.Max(1, ConnectionGraph.WidthOf(slot)) * Residues(constraint, instance);
            }
            else if (part.IsPrimitive)
            {
                potentials += isPotential ? slot.Length : 0;
                flows += part.FlowKind == Prefixes.Flow ? slot.Length : 0;
            }
            else
            {
                foreach (var (ownPotentials, ownFlows) in slot.Elements.Select(Count))
                {
                    potentials += ownPotentials * (slot.Length / slot.Count);
                    flows += ownFlows * (slot.Length / slot.Count);
                }
            }
        }

        return (potentials, flows);
    }

    private int Residues(ClassMember constraint, Instance scope)
    {
        TypedFunction function = functions.Of(constraint.Class).Typed;
        return
            function.Body.Declarations.Where(declaration => function.Outputs.Contains(declaration.Local)).ToList()
                is [{ Dimensions: [{ } size] }]
            && !TreeWalker.Descendants(size).OfType<LocalExpression>().Any()
            ? parameters.Size(size, new Activation(scope))
            : throw new EqSimException(
                SemanticCodes.InvalidConnector,
                "'equalityConstraint' must have one output, a vector of constant size.",
                function.Span,
                "Change its declaration."
            );
    }
}
