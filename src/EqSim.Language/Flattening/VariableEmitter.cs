using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Syntax;
using EqSim.Symbolic;

namespace EqSim.Language.Flattening;

/// <summary>Makes the flat variables, and the equations that their declarations hold.</summary>
internal sealed class VariableEmitter(Translation translation)
{
    private readonly Dictionary<ComponentNode, FlatVariable> prototypes = [];
    private readonly StartRanks startRanks = new(translation);

    public void EmitBindingEquations() => ForEachPrimitive(slot =>
    {
        if (slot.Component.Variability > Variability.Parameter && !IsManual(slot.Component) && translation.Bindings.ValueOf(slot) is { IsNone: false } value)
        {
            var origin = slot.Parent.OriginOf(Bindings.SpanOf(slot));
            Value[] elements = value.Elements;
            for (int offset = 0; offset < slot.Count; offset++)
            {
                translation.Output.Equations.Add(
                    new FlatEquation(translation.Pool.Variable(slot.FirstVariable + offset), elements[offset].Scalar, origin));
                if (slot.Component.Type.Element != PrimitiveType.Real && slot.Component.Modifier.ValueLayer is { TakesFromParent: false })
                {
                    translation.Output.MustBeDiscrete.Add((elements[offset].Scalar, origin));
                }
            }
        }
    });

    public List<FlatVariable> EmitVariables()
    {
        var variables = new List<FlatVariable>(translation.Tree.VariableCount + translation.Output.Generated.Count);
        ForEachPrimitive(slot =>
        {
            if (!prototypes.TryGetValue(slot.Component, out FlatVariable? prototype))
            {
                prototypes[slot.Component] = prototype = Prototype(slot);
            }

            for (int offset = 0; offset < slot.Count; offset++)
            {
                variables.Add(Variable(slot, offset, prototype));
            }

            // Even an empty array is given its override, so that the override counts as used.
            translation.Bindings.ValueOf(slot);
        });
        variables.AddRange(translation.Output.Generated);
        return variables;
    }

    /// <summary>Section 4.4.2.2: the inputs and outputs of the model itself, directly or in its public connectors and records.</summary>
    private static PortDirection DirectionOf(ComponentNode component)
    {
        bool isOwn = !component.IsHidden && component.Variability > Variability.Parameter;
        for (ComponentNode? part = component; part?.Parent is not null; part = part.Parent)
        {
            isOwn &= part.Parent.Type.Element is RecordType;
        }

        return !isOwn || component.Direction == Prefixes.None ? PortDirection.None
            : component.Direction == Prefixes.Output ? PortDirection.Output
            : component.Modifier.ValueLayer is null ? PortDirection.Input
            : PortDirection.None;
    }

    /// <summary>A switch that is left at true or false is an input of the whole model, and starts so. One that comes and goes is not.</summary>
    private static bool IsManual(ComponentNode component) => component.Direction == Prefixes.Input && component.Modifier.ValueLayer?.Value is BooleanSyntax
        && component.Syntax.Annotation?.Flag("__EqSim_manual") == true && IsLasting(component);

    private static bool IsLasting(ComponentNode? component) => component is null || (!component.IsDynamic && IsLasting(component.Parent));

    private void ForEachPrimitive(Action<Slot> visit)
    {
        List<Slot> primitives = translation.Tree.Primitives;
        for (int i = 0; i < primitives.Count && !translation.Report.IsStopped; i++)
        {
            translation.Unrolling.ClearSuspicion();
            translation.Options.Cancellation.ThrowIfCancellationRequested();
            try
            {
                visit(primitives[i]);
            }
            catch (EqSimException failure) when (primitives[i].Parent.Owner is not null)
            {
                throw Blame.WithNote(primitives[i].Parent, failure);
            }
        }
    }

    /// <summary>What all instances of a component have in common.</summary>
    private FlatVariable Prototype(Slot slot)
    {
        ComponentNode component = slot.Component;
        ElementType type = component.Type.Element;
        Variability variability = component.Variability == Variability.Continuous && type != PrimitiveType.Real
            ? Variability.Discrete
            : component.Variability;
        bool isCount = component.IsSetByRun && variability > Variability.Parameter;
        return new FlatVariable("", type.Scalar!.Value, variability, component.Span)
        {
            Direction = isCount || IsManual(component) ? PortDirection.Input : DirectionOf(component),
            IsFinal = component.IsFinal || isCount,
            IsProtected = component.IsHidden,
            HidesResult = component.HidesResult,
            IsGenerated = component.IsSetByRun,
            Role = !component.IsInConnector || variability <= Variability.Parameter ? ConnectorRole.None
                : component.FlowKind == Prefixes.Flow ? ConnectorRole.Flow
                : component.FlowKind == Prefixes.Stream ? ConnectorRole.Stream
                : component.Direction != Prefixes.None || component.Owner.IsExpandable ? ConnectorRole.Signal
                : ConnectorRole.Potential,
            Description = component.Description,
            Literals = (type as EnumerationType)?.Literals ?? [],
            Destructor = type is ExternalObjectType
                ? translation.Calls.Callable(translation.Typer.Functions.OfExternalObject(component.Class, "destructor").Typed, [ValueShape.Scalar], [])
                : null,
        };
    }

    private FlatVariable Variable(Slot slot, int offset, FlatVariable prototype)
    {
        Bindings bindings = translation.Bindings;
        int index = slot.FirstVariable + offset;
        bool isFixed = bindings.IsFixed(slot, offset);
        bool hasAttributes = slot.Typed.Attributes.Count > 0 || slot.Component.IsInMember || translation.Overrides.MayConcern(slot.Component);
        if (slot.Component.Evaluate == true)
        {
            translation.Parameters.Read(translation.Pool.Variable(index), slot);
        }

        Expr? start = IsManual(slot.Component) ? bindings.ValueOf(slot).Elements[offset].Scalar : Attribute("start");
        return prototype with
        {
            Name = slot.NameOf(offset),
            Variability = prototype.Variability == Variability.Continuous && translation.Output.AssignedInWhen.Contains(index)
                ? Variability.Discrete
                : prototype.Variability,
            Binding = prototype.Variability > Variability.Parameter ? null : BindingOf(slot, offset, isFixed),
            Fixed = isFixed,
            Table = slot.EnclosingTable?.Number ?? 0,
            IsGivenByRun = slot.Component.IsSetByRun && (slot.EnclosingTable is not null || slot.GivenName is null || slot.Component.IsInbox),
            Start = start,
            StartRank = start is null || isFixed ? default : startRanks.Of(slot, offset, start),
            Nominal = Attribute("nominal"),
            Min = Attribute("min"),
            Max = Attribute("max"),
            StateSelect = Known("stateSelect") is { } selection ? (StateSelect)(selection.Value - 1) : StateSelect.Default,
            Unit = Known("unit") is { } unit ? translation.Pool.Strings[unit.Value] : "",
            DisplayUnit = Known("displayUnit") is { } displayUnit ? translation.Pool.Strings[displayUnit.Value] : "",
        };

        Expr? Attribute(string name) => hasAttributes ? bindings.Attribute(slot, offset, name) : null;

        Expr? Known(string name) => hasAttributes ? bindings.KnownAttribute(slot, offset, name) : null;
    }

    /// <summary>Section 8.6: the binding of a parameter that is not fixed is an initial equation.</summary>
    private Expr? BindingOf(Slot slot, int offset, bool isFixed)
    {
        bool hasValue = !translation.Bindings.ValueOf(slot).IsNone;
        if (slot.Component.Variability == Variability.Constant && !hasValue)
        {
            throw Bindings.NoValue(slot, slot.Component.Span);
        }

        if (!isFixed && hasValue && slot.Component.Variability == Variability.Parameter)
        {
            translation.Output.InitialEquations.Add(new FlatEquation(
                translation.Pool.Variable(slot.FirstVariable + offset), translation.Bindings.OfParameter(slot, offset),
                    slot.Parent.OriginOf(Bindings.SpanOf(slot))));
        }

        return isFixed || slot.Component.Variability == Variability.Constant ? translation.Bindings.OfParameter(slot, offset) : null;
    }
}
