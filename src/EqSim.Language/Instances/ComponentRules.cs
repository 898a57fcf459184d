using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Syntax;

namespace EqSim.Language.Instances;

/// <summary>Which classes and prefixes a component may have (section 4.4.2).</summary>
internal static class ComponentRules
{
    public static void CheckExtensions(ComponentNode component)
    {
        if (component.IsPort && PortProblem(component) is { } flaw)
        {
            throw new EqSimException(
                SemanticCodes.InvalidPrefix,
                $"The message port '{component.Name}' {flaw}.",
                component.Span,
                "Write 'input message Type name;' or 'output message Type name;' with a scalar type or a record, which may hold arrays."
            );
        }

        string? problem =
            !component.IsDynamic || component.IsInbox ? null
            : component is { IsPopulation: false, Condition: null } ? "needs a condition, or the size [:]"
            : component.Owner.Kind is not (ClassKind.Model or ClassKind.Block or ClassKind.Class)
                ? "must belong to a model or a block"
            : component.IsInner || component.IsOuter ? "cannot be inner or outer"
            : component.IsPopulation && (component.IsPrimitive || component.Rank > 1)
                ? "must be a vector of components or records"
            : component.IsPopulation && component.Modifier.ValueLayer is not null ? "starts empty, so it takes no value"
            : null;
        if (problem is not null)
        {
            throw new EqSimException(
                SemanticCodes.InvalidPrefix,
                $"The dynamic '{component.Name}' {problem}.",
                component.Span,
                "Write 'dynamic Class name if condition;' or 'dynamic Class name[:];' in a model."
            );
        }
    }

    public static void Check(ComponentNode component)
    {
        if (component.IsInbox)
        {
            return;
        }

        CheckExtensions(component);
        ClassNode type = component.Class;
        Repetitions.CheckMeaning(component);
        if (type.IsFunction || type.Kind is ClassKind.Package or ClassKind.Operator)
        {
            throw new EqSimException(
                SemanticCodes.WrongKindOfName,
                $"'{type.FullName}' is a {ClassRules.Describe(type.Kind)}, so it cannot be the class of '{component.Name}'.",
                component.Span,
                "Use a model, a block, a connector, a record or a type."
            );
        }

        if (type.IsPartial)
        {
            throw new EqSimException(
                SemanticCodes.PartialClass,
                $"'{component.FullName}' has the partial class '{type.FullName}'.",
                component.Span,
                "Redeclare it with a class that is not partial."
            );
        }

        if (component.Modifier.ValueLayer is { Value: not null } valued && type.ElementType is OpaqueType)
        {
            throw new EqSimException(
                SemanticCodes.InvalidModifier,
                $"'{component.Name}' is a {ClassRules.Describe(type.Kind)}, so it cannot be given a value.",
                valued.Span,
                "Modify its parameters instead."
            );
        }

        if (PrefixProblem(component) is { } problem)
        {
            throw new EqSimException(
                SemanticCodes.InvalidPrefix,
                $"'{component.FullName}' {problem}.",
                component.Span,
                "Remove the prefix, or change the class."
            );
        }

        CheckFixedConnector(component);
        CheckRedeclaredClasses(type);
        CheckAgainstOwner(component);
    }

    private static void CheckAgainstOwner(ComponentNode component)
    {
        ClassNode type = component.Class;
        ClassNode owner = component.Owner;
        if (owner.IsExpandable && component is { Variability: > Variability.Parameter, Modifier.ValueLayer: { } bound })
        {
            throw new EqSimException(
                SemanticCodes.InvalidModifier,
                $"'{component.Name}' is a signal of an expandable connector, so it cannot be given a value.",
                bound.Span,
                "Connect a source to it."
            );
        }

        if (
            ((owner.IsRecord || owner.IsConnector) && type.Kind is ClassKind.Model or ClassKind.Block)
            || (owner.IsRecord && type is { IsConnector: true, Primitive: null })
        )
        {
            throw new EqSimException(
                SemanticCodes.ClassRestriction,
                $"The {ClassRules.Describe(owner.Kind)} '{owner.Name}' cannot hold a {ClassRules.Describe(type.Kind)}.",
                component.Span,
                "It can hold only types, records and, if it is a connector, connectors."
            );
        }
    }

    /// <summary>Resolving a class checks its redeclarations, which must hold even if nothing uses it.</summary>
    public static void CheckRedeclaredClasses(ClassNode type)
    {
        List<ClassMember>? redeclared = null;
        foreach (Member member in type.Contents.Members.Values)
        {
            if (member is ClassMember { IsRedeclared: true } nested)
            {
                (redeclared ??= []).Add(nested);
            }
        }

        redeclared?.ForEach(member => _ = member.Class);
    }

    private static string? PortProblem(ComponentNode port)
    {
        if (port.Direction == Prefixes.None)
        {
            return "must be an input or an output";
        }

        if (port.Owner.IsRecord || port.Owner.IsFunction || port.Owner.IsExpandable)
        {
            return "must belong to a model, a block or a plain connector";
        }

        if (
            port.IsDynamic
            || port.IsInner
            || port.IsOuter
            || port.Variability <= Variability.Parameter
            || port.FlowKind != Prefixes.None
        )
        {
            return "takes no further prefix";
        }

        if (port.Class.ElementType is OpaqueType or ExternalObjectType || port.Class.Dimensions.Count > 0)
        {
            return $"cannot carry a '{port.Class.Name}'";
        }

        if (HasOddPart(port.Class.ElementType))
        {
            return $"cannot carry a '{port.Class.Name}', which has a part that is neither a simple type nor a record";
        }

        bool isModified =
            port.Modifier.ValueLayer is not null || port.Modifier.Layers.Any(layer => layer.Children.Count > 0);
        return isModified ? "takes no value and no modifiers" : null;
    }

    private static bool HasOddPart(ElementType type) =>
        type is RecordType record
        && record.Fields.Any(field =>
            field.Type.Element is RecordClassType { Definition.IsRecord: false } or OpaqueType or ExternalObjectType
            || HasOddPart(field.Type.Element)
        );

    private static string? PrefixProblem(ComponentNode component)
    {
        ClassNode type = component.Class;
        ComponentNode? parent = component.Parent;
        Prefixes flowKind = component.Inherited(Prefixes.Flow | Prefixes.Stream);
        Prefixes written = component.Inherited(Prefixes.Input | Prefixes.Output);
        bool hasPrefix =
            (flowKind | written | component.Inherited(Prefixes.Discrete | Prefixes.Parameter | Prefixes.Constant))
            != Prefixes.None;
        if (hasPrefix && type.Kind is ClassKind.Model or ClassKind.Block)
        {
            return $"is a {ClassRules.Describe(type.Kind)}, which takes no type prefix";
        }

        if (flowKind != Prefixes.None && parent?.FlowKind is Prefixes.Flow or Prefixes.Stream)
        {
            return "is already part of a flow or stream component";
        }

        if (written != Prefixes.None && type.Direction != Prefixes.None && written != type.Direction)
        {
            return "is already an input or an output by its class";
        }

        if (
            component.OwnDirection() != Prefixes.None
            && parent is { Direction: not Prefixes.None }
            && !component.Owner.IsExpandable
        )
        {
            return "is already part of an input or an output";
        }

        if (component.FlowKind != Prefixes.None && type.Primitive is { } primitive && primitive != PrimitiveType.Real)
        {
            return "is a flow or a stream, so it must be Real";
        }

        return null;
    }

    private static void CheckFixedConnector(ComponentNode component)
    {
        if (
            component
                is {
                    IsConnector: true,
                    Variability: <= Variability.Parameter,
                    Parent: not { Variability: <= Variability.Parameter }
                }
            && !component.Class.Lineage.Any(node => node.IsRecord)
        )
        {
            var violation = new EqSimException(
                SemanticCodes.InvalidPrefix,
                $"'{component.FullName}' is a connector, which cannot be a parameter or a constant.",
                component.Span,
                "Remove the prefix."
            );
            Leniency.Report(component.Global, component.IsPrimitive ? component.Span : throw violation, violation);
        }
    }
}
