using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Flattening;
using EqSim.Language.Scalars;
using EqSim.Language.Typing;

namespace EqSim.Language.Instances;

/// <summary>
/// Makes the instances and the variables of a model. A size or a condition may need a component that comes later, so
/// all is on demand.
/// </summary>
internal sealed class InstanceTree(
    ClassNode model,
    Typer typer,
    Budget budget,
    IComponentEvaluator evaluator,
    CancellationToken cancellation
)
{
    private const int Evaluating = -2;
    private readonly Dictionary<(ClassNode, Instance?), Instance> statics = [];
    private readonly Dictionary<ClassNode, Dictionary<string, Binding>> attributesOfTypes = [];

    private readonly HashSet<ComponentNode> checkedOuters = [];
    private int topDone;

    public Instance Top => field ??= new Instance(model, null, null, 0);

    /// <summary>Those that have equations or algorithms, each after its own components.</summary>
    public List<Instance> WithSections { get; } = [];

    /// <summary>The primitive components, in the order of their variables.</summary>
    public List<Slot> Primitives { get; } = [];

    public VariableTable Variables { get; } = new();

    /// <summary>Of a variable that is declared, or an element of one.</summary>
    public Slot OwnerOf(int variable) => Variables.OwnerOf(variable)!;

    public string NameOf(int variable) =>
        Variables.ElementOf(variable) is { } element ? VariableTable.NameOf(NameOf(element.Array), element)
        : Variables.OwnerOf(variable) is { } slot ? slot.NameOf(variable - slot.FirstVariable)
        : Variables.Generated[variable].Name;

    public void Instantiate()
    {
        ComponentRules.CheckRedeclaredClasses(model);

        // A missing inner component is appended as the walk goes.
        for (; topDone < model.Components.Count; topDone++)
        {
            Instantiate(Top, model.Components[topDone]);
        }

        WithSections.Add(Top);
    }

    /// <summary>Makes everything below a component that is present.</summary>
    public void Instantiate(Slot slot)
    {
        Expand(slot);
        foreach (Instance element in slot.Elements)
        {
            cancellation.ThrowIfCancellationRequested();
            InstantiateComponents(element);
            if (element.Class.Sections.Count > 0)
            {
                WithSections.Add(element);
            }
        }
    }

    /// <summary>The instance of a class that an expression evaluated in <paramref name="from"/> means.</summary>
    public Instance InstanceOf(ClassNode type, Instance from, SourceSpan span)
    {
        type = type.Root;
        for (Instance? enclosing = from; enclosing is not null; enclosing = enclosing.Parent)
        {
            if (enclosing.Class == type)
            {
                return enclosing;
            }
        }

        if (type == model)
        {
            return Top;
        }

        if (type.Component is not { } component)
        {
            Instance? holder =
                type.Holder is null || type.Holder == type.Global.Top ? null : InstanceOf(type.Holder, from, span);
            if (!statics.TryGetValue((type, holder), out Instance? instance))
            {
                instance = new Instance(type, holder, null, 0) { IsStatic = true };
                statics[(type, holder)] = instance;
            }

            return instance;
        }

        Instance owner = InstanceOf(component.Owner, from, span);
        if (component.IsPrimitive)
        {
            return owner;
        }

        Slot slot = SlotOf(owner, component);
        Expand(slot);
        return slot.Length == 1
            ? slot.Elements[0]
            : throw new EqSimException(
                SemanticCodes.UnsupportedConstruct,
                $"Naming a constant of the array '{slot.Name}' through a class is not supported yet.",
                span,
                "Pass the constant as an argument."
            );
    }

    /// <summary>All instances of a class, or of the nearest class around it that has any.</summary>
    public IEnumerable<Instance> AllHolding(ClassNode? type) =>
        type?.Root switch
        {
            null => [],
            var root when root == model => [Top],
            { Component: { } component } => AllHolding(component.Owner)
                .DefaultIfEmpty(Top)
                .Select(scope => SlotOf(InstanceOf(component.Owner, scope, component.Span), component))
                .Where(IsPresent)
                .SelectMany(slot =>
                {
                    Expand(slot);
                    return slot.Elements;
                }),
            var root => AllHolding(root.Holder),
        };

    public Slot SlotOf(Instance instance, ComponentNode component) =>
        instance.SlotAt(component.Index) ??= new Slot(Typed(component), instance);

    public bool IsPresent(Slot slot)
    {
        if (slot.Presence != Progress.Done)
        {
            slot.Presence =
                slot.Presence == Progress.NotStarted ? Progress.Running : throw Bindings.Cyclic("condition", slot);
            try
            {
                slot.IsPresent = FindPresence(slot);
                slot.Presence = Progress.Done;
            }
            finally
            {
                slot.Presence = slot.Presence == Progress.Done ? Progress.Done : Progress.NotStarted;
            }
        }

        return slot.IsPresent;
    }

    public int SizeOf(Slot slot, int dimension)
    {
        if (slot.Sizes.Length == 0)
        {
            slot.Sizes = [.. Enumerable.Repeat(Slot.Unknown, slot.Component.Rank)];
        }

        int[] sizes = slot.Sizes;
        if (sizes[dimension] < 0)
        {
            sizes[dimension] = sizes[dimension] == Slot.Unknown ? Evaluating : throw Bindings.Cyclic("size", slot);
            try
            {
                sizes[dimension] = evaluator.SizeOf(slot, dimension);
            }
            finally
            {
                sizes[dimension] = Math.Max(sizes[dimension], Slot.Unknown);
            }
        }

        return sizes[dimension];
    }

    /// <summary>Finds a component's sizes, and makes its elements or its variables.</summary>
    public void Expand(Slot slot)
    {
        if (slot.Count != Slot.Unknown)
        {
            return;
        }

        ComponentNode component = slot.Component;
        if (!slot.Typed.IsChecked)
        {
            ComponentRules.Check(component);
            slot.Typed.IsChecked = true;
        }

        for (int dimension = 0; dimension < component.Rank; dimension++)
        {
            SizeOf(slot, dimension);
        }

        slot.Layout ??= evaluator.LayoutOf(slot);
        int count = slot.Layout?.StoredCount ?? ValueShapes.Count(slot.Sizes, component.Span);
        budget.AddElements(count, slot);
        slot.Count = count;
        if (component.IsPort)
        {
            if (!slot.Parent.IsStatic)
            {
                evaluator.AddPort(slot);
            }
        }
        else if (!component.IsPrimitive)
        {
            slot.Elements = new Instance[count];
            for (int offset = 0; offset < count; offset++)
            {
                slot.Elements[offset] = new Instance(component.Class, slot.Parent, slot, offset)
                {
                    IsStatic = slot.Parent.IsStatic,
                };
            }
        }
        else if (!slot.Parent.IsStatic)
        {
            Variables.Declare(slot);
            Primitives.Add(slot);
        }
    }

    public TypedComponent Typed(ComponentNode component) =>
        component.Typed ??= new TypedComponent(
            component,
            component.Parent is null ? null : Typed(component.Parent),
            typer,
            attributesOfTypes
        );

    private void InstantiateComponents(Instance element)
    {
        try
        {
            IReadOnlyList<ComponentNode> components = element.Class.Components;
            for (int i = 0; i < components.Count; i++)
            {
                Instantiate(element, components[i]);
            }
        }
        catch (EqSimException failure) when (failure.Error.Instance.Length == 0)
        {
            throw Blame.In(element, failure);
        }
    }

    private void Instantiate(Instance instance, ComponentNode component)
    {
        if (evaluator.IsAbandoned)
        {
            return;
        }

        Slot slot = SlotOf(instance, component);
        bool isPresent = IsPresent(slot);
        if (component.IsDynamic)
        {
            evaluator.AddDynamic(slot);
        }

        if (!isPresent)
        {
            return;
        }

        if (component.IsOuter && checkedOuters.Add(component))
        {
            CheckOuter(slot, (ComponentNode)component.Target);
        }

        if (!component.IsOuter || component.IsInner)
        {
            Instantiate(slot);
        }
    }

    private void CheckOuter(Slot outer, ComponentNode inner)
    {
        for (int dimension = 0; dimension < inner.Rank; dimension++)
        {
            if (
                outer.Typed.Size(dimension) is not null
                && SizeOf(outer, dimension)
                    != SizeOf(SlotOf(InstanceOf(inner.Owner, outer.Parent, inner.Span), inner), dimension)
            )
            {
                throw InnerOuter.Mismatch(outer.Component, inner, "they have different sizes");
            }
        }
    }

    private bool FindPresence(Slot slot)
    {
        ComponentNode component = slot.Component;
        ComponentRules.CheckExtensions(component);
        if (slot.Typed.Condition is { } condition)
        {
            return evaluator.Holds(condition, slot);
        }

        // Section 9.1.3: a signal of an expandable connector exists once it is connected.
        return !component.Owner.IsExpandable
            || (
                component.GivenClass is null
                && (component.Variability <= Variability.Parameter || component.Class.IsExpandable)
            );
    }
}
