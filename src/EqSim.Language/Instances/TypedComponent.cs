using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Scalars;
using EqSim.Language.Typing;

namespace EqSim.Language.Instances;

/// <summary>The value of a component or an attribute, typed.</summary>
/// <param name="expression">Null where the value is a field of the enclosing record's.</param>
/// <param name="scope">The class in whose instance it is evaluated.</param>
/// <param name="splitRank">How many leading dimensions of the value are spread over enclosing arrays.</param>
internal sealed class Binding(TypedExpression? expression, ClassNode scope, int splitRank)
{
    public TypedExpression? Expression { get; } = expression;

    public ClassNode Scope { get; } = scope;

    public int SplitRank { get; } = splitRank;

    /// <summary>The latest evaluation, which the next element of an array will ask for again.</summary>
    public (Instance? Scope, SymbolicValue Value) Latest { get; set; }
}

/// <summary>The expressions of a component's declaration, typed once for all its instances.</summary>
/// <param name="attributesOfTypes">The attributes that simple types give, which their components share.</param>
internal sealed class TypedComponent(
    ComponentNode component,
    TypedComponent? parent,
    Typer typer,
    Dictionary<ClassNode, Dictionary<string, Binding>> attributesOfTypes
)
{
    private TypedExpression?[]? sizes;
    private Binding? binding;
    private bool hasTypedBinding;

    public ComponentNode Component { get; } = component;

    public bool IsChecked { get; set; }

    public IReadOnlyList<ElementType> IndexTypes =>
        field ??= [.. Component.Dimensions.Select(SubscriptTyper.IndexType)];

    public TypedExpression? Condition => Component.Condition is null ? null : field ??= TypeCondition();

    /// <summary>Of an overdetermined type or record (section 9.4).</summary>
    public ClassMember? EqualityConstraint => Component.Class.Find("equalityConstraint") as ClassMember;

    public Binding? Binding
    {
        get
        {
            if (!hasTypedBinding)
            {
                binding =
                    Component.Modifier.ValueLayer is not { } layer ? null
                    : layer.TakesFromParent ? FieldOfParent(layer)
                    : Own(layer);
                hasTypedBinding = true;
            }

            return binding;
        }
    }

    /// <summary>Those that are given a value.</summary>
    public IReadOnlyDictionary<string, Binding> Attributes => field ??= TypeAttributes();

    /// <summary>Null for <c>:</c>.</summary>
    public TypedExpression? Size(int dimension)
    {
        sizes ??= new TypedExpression?[Component.Rank];
        DimensionSyntax written = Component.Dimensions[dimension];
        return sizes[dimension] ??= typer.Subscripts.Size(written, new TypingScope(written.Scope)) is { } size
            ? VariabilityRules.RequireParameter(size, "A size")
            : null;
    }

    public static DataType AttributeType(ComponentNode component, string attribute) =>
        attribute switch
        {
            "quantity" or "unit" or "displayUnit" => DataType.String,
            "fixed" or "unbounded" => DataType.Boolean,
            "stateSelect" => new DataType(GlobalScope.StateSelect),
            _ => component.Type.WithRank(0),
        };

    private static int RankOf(ComponentNode? first, int levels) =>
        first is null || levels <= 0 ? 0 : (first.IsPopulation ? 0 : first.Rank) + RankOf(first.Parent, levels - 1);

    /// <summary>
    /// A field of a reference or a constructor is taken apart here, so that reading one field does not need the others.
    /// </summary>
    private Binding FieldOfParent(ModifierLayer layer) =>
        parent!.Binding is { Expression: (ComponentReference or RecordExpression) and { Type.Rank: 0 } } whole
            ? new Binding(Build.Field(whole.Expression!, Component.Name, whole.Expression!.Span), whole.Scope, 0)
            : new Binding(null, layer.Scope, 0);

    private TypedExpression TypeCondition()
    {
        TypedExpression condition = typer.Expressions.Type(
            Component.Condition!,
            new TypingScope(Component.Holder!),
            DataType.Boolean,
            "The condition"
        );
        return Component.IsDynamic || VariabilityRules.Of(condition) <= Variability.Parameter
            ? condition
            : throw new EqSimException(
                SemanticCodes.TooVariable,
                "The condition of a component must not change during the run.",
                condition.Span,
                "Declare the component 'dynamic', an extension, to let it come and go."
            );
    }

    private Binding Own(ModifierLayer layer)
    {
        Binding typed = Type(layer, attribute: null);
        Variability variability = VariabilityRules.Of(typed.Expression!);
        if (Component.Variability <= Variability.Parameter && variability > Component.Variability)
        {
            string kind = Component.Variability == Variability.Constant ? "constant" : "parameter";
            string source =
                variability == Variability.Parameter ? "a parameter" : "something that changes during the run";
            throw new EqSimException(
                SemanticCodes.TooVariable,
                $"'{Component.FullName}' is a {kind}, but its value depends on {source}.",
                typed.Expression!.Span,
                $"Remove '{kind}' from its declaration, or change the value."
            );
        }

        return typed;
    }

    private string Describe(string? attribute) =>
        attribute is null
            ? $"The value of '{Component.FullName}'"
            : $"Attribute '{attribute}' of '{Component.FullName}'";

    /// <param name="attribute">Null for the component's value.</param>
    private Binding Type(ModifierLayer layer, string? attribute)
    {
        DataType wanted = attribute is null ? Component.Type : AttributeType(Component, attribute);
        ComponentNode? enclosing = attribute is null ? Component.Parent : Component;
        TypedExpression value = typer.Expressions.Type(layer.Value!, new TypingScope(layer.Scope));
        int excess = value.Type.Rank - wanted.Rank;
        bool isOptional = layer.SplitIsOptional || layer.Source == LayerSource.Class;
        int expected = RankOf(enclosing, layer.Source == LayerSource.Class ? int.MaxValue : layer.SplitLevels);
        if (
            excess == 0
            && expected > 0
            && !isOptional
            && (attribute is null || Component.Modifier.For(attribute).Layers.Contains(layer))
        )
        {
            Component.Global.Diagnostics.Warn(
                SemanticCodes.MissingEach,
                $"{Describe(attribute)} is one value for a whole array, so it is used for each element.",
                new Origin(layer.Span, Component.Parent?.FullName ?? ""),
                "Write 'each' before the modifier."
            );
        }

        int split =
            excess == 0 || (isOptional && excess > 0 && excess < expected) || (isOptional && excess < 0)
                ? Math.Max(0, excess)
                : expected;
        wanted = wanted.WithRank(wanted.Rank + split);
        return TypeRules.IsAssignable(value.Type, wanted)
            ? new Binding(TypeRules.InFieldOrder(value, wanted.Element), layer.Scope, split)
            : throw TypeRules.Mismatch(value, wanted.ToString(), Describe(attribute));
    }

    private Dictionary<string, Binding> TypeAttributes()
    {
        if (attributesOfTypes.TryGetValue(Component.Class, out Dictionary<string, Binding>? attributes))
        {
            return attributes;
        }

        attributes = [];
        Modifier all = Component.Class.Attributes;
        foreach (string name in all.Names())
        {
            Modifier modifier = all.For(name);
            modifier.CheckFinal(name, Repetitions.SameMeaning);
            if (modifier.ValueLayer is { } layer)
            {
                Binding typed = Type(layer, name);
                attributes[name] = typed;
                if (typed.Expression is not (NumberLiteral or StringLiteral))
                {
                    VariabilityRules.RequireParameter(typed.Expression!, Describe(name));
                }
            }
        }

        // How a value is spread over arrays depends on the component.
        if (Component.SharesClass && attributes.Values.All(attribute => attribute.SplitRank == 0))
        {
            attributesOfTypes[Component.Class] = attributes;
        }

        return attributes;
    }
}
