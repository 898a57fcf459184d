using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;

namespace EqSim.Language.Typing;

/// <summary>
/// The values of components that have no instance, as expressions: the defaults of a call or a record constructor, and
/// the start of a function's records. Where one mentions another, the other's value stands in.
/// </summary>
/// <param name="typer">Types the bindings.</param>
/// <param name="owner">The function or the record.</param>
/// <param name="scope">Where the values are used.</param>
/// <param name="missing">The error for a component without a value; null lets such a component start at zero.</param>
internal sealed class InitialValues(
    Typer typer,
    ClassNode owner,
    TypingScope scope,
    Func<ComponentNode, EqSimException>? missing
)
{
    private readonly Dictionary<ComponentNode, TypedExpression?> values = [];

    public TypingScope Scope =>
        field ??= new TypingScope(owner) { InFunction = scope.InFunction, Substitute = Substitute };

    public void Give(ComponentNode component, TypedExpression value) => values[component] = value;

    public TypedExpression Of(ComponentNode component)
    {
        if (values.TryGetValue(component, out TypedExpression? value))
        {
            return value
                ?? throw new EqSimException(
                    SemanticCodes.Cycle,
                    $"The default of '{component.Name}' depends on itself.",
                    component.Span,
                    "Give it an argument."
                );
        }

        values[component] = null;
        TypedExpression initial = Declared(component)
            ?? (
                missing is null || HasNoElements(component)
                    ? Filled(component, Build.Zero(component.Type.Element, component.Span))
                    : throw missing(component)
            );
        values[component] = initial;
        return initial;
    }

    /// <summary>What the declaration gives; null for a primitive without a binding.</summary>
    public TypedExpression? Declared(ComponentNode component) =>
        (HasModifiedField(component) ? null : Bound(component))
        ?? (
            component.Type.Element is RecordType record
                ? Filled(
                    component,
                    new RecordExpression(
                        [.. component.Class.Components.Select(Of)],
                        new DataType(record),
                        component.Span
                    )
                )
                : null
        );

    /// <summary>
    /// Section 7.2.3: a modifier of a field overrides the value that the whole record is given further in.
    /// </summary>
    private static bool HasModifiedField(ComponentNode component) =>
        component.Modifier.ModifiesElements
        && component.Type.Element is RecordType
        && component.Class.Components.Any(part =>
            part.Modifier.Layers.FirstOrDefault(layer => layer.SetsValue) is { TakesFromParent: false }
            || HasModifiedField(part)
        );

    private static bool HasNoElements(ComponentNode component) =>
        component.Dimensions.Any(dimension => dimension.Size is Syntax.NumberSyntax { Value: 0 });

    /// <summary>Its own binding, or its part of that of the record around it.</summary>
    private TypedExpression? Bound(ComponentNode component)
    {
        TypedExpression? value = component.Modifier.ValueLayer switch
        {
            { Value: { } binding } layer => typer.Expressions.Type(binding, Scope with { Class = layer.Scope }),
            { TakesFromParent: true } when Bound(component.Parent!) is { } whole => Build.Field(
                whole,
                component.Name,
                whole.Span
            ),
            _ => null,
        };
        return value is null ? null
            : value.Type.Rank > component.Rank && component.Parent is { Rank: > 0 }
                ? throw new EqSimException(
                    SemanticCodes.UnsupportedConstruct,
                    "Splitting a modifier over an array of records in a function or a record constructor is not supported yet.",
                    value.Span,
                    "Assign the elements in the algorithm."
                )
            : TypeRules.Coerce(value, component.Type, $"The value of '{component.Name}'");
    }

    private TypedExpression Filled(ComponentNode component, TypedExpression element) =>
        Build.Fill(
            element,
            [
                .. component.Dimensions.Select(dimension =>
                    typer.Subscripts.Size(dimension, Scope) ?? Build.Integer(0, component.Span)
                ),
            ]
        );

    private TypedExpression? Substitute(ComponentNode component)
    {
        ComponentNode? enclosing = component;
        while (enclosing is not null && enclosing.Owner != owner)
        {
            enclosing = enclosing.Parent;
        }

        return enclosing is null ? scope.Substitute?.Invoke(component) : Of(component);
    }
}
