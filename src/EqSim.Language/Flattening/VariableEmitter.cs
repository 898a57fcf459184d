using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Syntax;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Flattening;

/// <param name="InitialEquations">The bindings of parameters that are not fixed.</param>
internal sealed record DeclaredVariables(List<FlatVariable> Variables, List<FlatEquation> InitialEquations);

/// <summary>
/// Needs all equations to have been made, since a when-clause makes a variable discrete. Gives the flat variables.
/// </summary>
internal sealed class VariableEmitter(
    ExprPool pool,
    InstanceTree tree,
    InstanceWalk walk,
    FunctionTyper functions,
    Bindings bindings,
    Overrides overrides,
    ParameterEvaluator parameters,
    CallNodes callNodes,
    StartRanks startRanks,
    HashSet<int> assignedInWhen
)
{
    private readonly Dictionary<ComponentNode, Callable> destructors = [];
    private readonly List<FlatEquation> initialEquations = [];

    public DeclaredVariables Run()
    {
        var variables = new Queue<FlatVariable>(tree.Variables.Count);
        walk.ForEachPrimitive(slot =>
        {
            Callable? destructor = DestructorOf(slot.Component);
            for (int offset = 0; offset < slot.Count; offset++)
            {
                variables.Enqueue(Variable(slot, offset, destructor));
            }

            // Even an empty array is given its override, so that the override counts as used.
            bindings.ValueOf(slot);
        });
        return new DeclaredVariables(
            walk.IsIncomplete ? [] : tree.Variables.ToFlat(_ => variables.Dequeue()),
            initialEquations
        );
    }

    /// <summary>
    /// A switch that is left at true or false is an input of the whole model, and starts so. One that comes and goes is
    /// not.
    /// </summary>
    public static bool IsManual(ComponentNode component) =>
        component.Direction == Prefixes.Input
        && component.Modifier.ValueLayer?.Value is BooleanSyntax
        && component.Syntax.Annotation?.Flag("__EqSim_manual") == true
        && IsLasting(component);

    /// <summary>
    /// Section 4.4.2.2: the inputs and outputs of the model itself, directly or in its public connectors and records.
    /// </summary>
    public static PortDirection DirectionOf(ComponentNode component)
    {
        bool isOwn = !component.IsHidden && component.Variability > Variability.Parameter;
        isOwn &= component.Direction != Prefixes.None;
        for (ComponentNode? part = component; isOwn && part?.Parent is not null; part = part.Parent)
        {
            isOwn = part.Parent.Type.Element is RecordType;
        }

        return !isOwn ? PortDirection.None
            : component.Direction == Prefixes.Output ? PortDirection.Output
            : component.Modifier.ValueLayer is null ? PortDirection.Input
            : PortDirection.None;
    }

    private static bool IsLasting(ComponentNode? component) =>
        component is null || (!component.IsDynamic && IsLasting(component.Parent));

    private static ConnectorRole RoleOf(ComponentNode component, Variability variability) =>
        !component.IsInConnector || variability <= Variability.Parameter ? ConnectorRole.None
        : component.FlowKind == Prefixes.Flow ? ConnectorRole.Flow
        : component.FlowKind == Prefixes.Stream ? ConnectorRole.Stream
        : component.Direction != Prefixes.None || component.Owner.IsExpandable ? ConnectorRole.Signal
        : ConnectorRole.Potential;

    private Callable? DestructorOf(ComponentNode component)
    {
        if (component.Class.Primitive is not ExternalObjectType)
        {
            return null;
        }

        if (!destructors.TryGetValue(component, out Callable? destructor))
        {
            TypedFunction function = functions.OfExternalObject(component.Class, "destructor").Typed;
            destructor = callNodes.Callable(function, [ValueShape.Scalar], []);
            destructors[component] = destructor;
        }

        return destructor;
    }

    private FlatVariable Variable(Slot slot, int offset, Callable? destructor)
    {
        ComponentNode component = slot.Component;
        ElementType type = component.Type.Element;
        int index = slot.FirstVariable + offset;
        bool isFixed = parameters.IsFixed(slot, offset);
        bool hasAttributes =
            slot.Typed.Attributes.Count > 0 || slot.Component.IsInMember || overrides.MayConcern(slot.Component);
        if (slot.Component.Evaluate == true)
        {
            parameters.Read(pool.Variable(index), slot);
        }

        Expr? start = IsManual(slot.Component)
            ? bindings.ElementOf(bindings.ValueOf(slot), slot, offset).Scalar
            : Attribute("start");
        Variability variability =
            component.Variability == Variability.Continuous
            && (type != PrimitiveType.Real || assignedInWhen.Contains(index))
                ? Variability.Discrete
                : component.Variability;
        bool isCount = component.IsSetByRun && variability > Variability.Parameter;
        return new FlatVariable(slot.NameOf(offset), type.Scalar!.Value, variability, component.Span)
        {
            Direction = isCount || IsManual(component) ? PortDirection.Input : DirectionOf(component),
            IsFinal = component.IsFinal || isCount,
            IsProtected = component.IsHidden,
            HidesResult = component.HidesResult,
            IsGenerated = component.IsSetByRun,
            Role = RoleOf(component, variability),
            Description = component.Description,
            Literals = (type as EnumerationType)?.Literals ?? [],
            Destructor = destructor,
            Binding = variability > Variability.Parameter ? null : BindingOf(slot, offset, isFixed),
            Fixed = isFixed,
            Domain = slot.EnclosingRoster?.Rows ?? slot.Domain,
            IsGivenByRun =
                slot.Component.IsSetByRun
                && (slot.EnclosingRoster is not null || slot.GivenName is null || slot.Component.IsInbox),
            Start = start,
            StartRank = start is null || isFixed ? default : startRanks.Of(slot, offset, start),
            Nominal = Attribute("nominal"),
            Min = Attribute("min"),
            Max = Attribute("max"),
            StateSelect = Known("stateSelect") is { } selection
                ? (StateSelect)(selection.Value - 1)
                : StateSelect.Default,
            Unit = Known("unit") is { } unit ? pool.Strings[unit.Value] : "",
            DisplayUnit = Known("displayUnit") is { } displayUnit ? pool.Strings[displayUnit.Value] : "",
        };

        Expr? Attribute(string name) => hasAttributes ? bindings.Attribute(slot, offset, name) : null;

        Expr? Known(string name) => hasAttributes ? parameters.KnownAttribute(slot, offset, name) : null;
    }

    /// <summary>Section 8.6: the binding of a parameter that is not fixed is an initial equation.</summary>
    private Expr? BindingOf(Slot slot, int offset, bool isFixed)
    {
        bool hasValue = !bindings.ValueOf(slot).IsNone;
        if (slot.Component.Variability == Variability.Constant && !hasValue)
        {
            throw Bindings.NoValue(slot, slot.Component.Span);
        }

        if (!isFixed && hasValue && slot.Component.Variability == Variability.Parameter)
        {
            initialEquations.Add(
                new FlatEquation(
                    pool.Variable(slot.FirstVariable + offset),
                    bindings.OfParameter(slot, offset),
                    slot.Parent.OriginOf(Bindings.SpanOf(slot)) with
                    {
                        Domain = slot.EnclosingRoster?.Rows ?? slot.Domain,
                    }
                )
            );
        }

        return isFixed || slot.Component.Variability == Variability.Constant
            ? bindings.OfParameter(slot, offset)
            : null;
    }
}
