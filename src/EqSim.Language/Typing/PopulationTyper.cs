using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Instances;
using EqSim.Language.Structure;
using EqSim.Language.Syntax;

namespace EqSim.Language.Typing;

/// <summary>Types <c>create</c> and <c>remove</c>.</summary>
internal sealed class PopulationTyper(Typer typer, TypingScope scope)
{
    private readonly Dictionary<string, TypedExpression> values = [];

    public CreateStatement Create(CreateSyntax syntax)
    {
        ComponentReference population = Population("create", syntax.Population, syntax.Span);
        if (population.Steps[^1].Subscripts.Count > 0 || syntax.Modification?.Value is not null)
        {
            throw new EqSimException(
                SemanticCodes.InvalidTarget,
                "'create' takes a whole population and modifiers for its new member.",
                syntax.Span,
                $"Write 'create {population.Last.Name}(name = value, …)'."
            );
        }

        Modify(
            population.Last,
            ModifierLayer.Of(syntax.Modification, scope.Class, syntax.Span, LayerSource.Component),
            arrayRank: 0
        );
        return new CreateStatement(population, [.. values.Select(entry => (entry.Key, entry.Value))], syntax.Span);
    }

    public RemoveStatement Remove(RemoveSyntax syntax) =>
        new(Population("remove", syntax.Member, syntax.Span), syntax.Span);

    private static EqSimException CannotSet(string name, string reason, ModifierLayer layer) =>
        new(
            SemanticCodes.InvalidModifier,
            $"'create' cannot modify '{name}': {reason}.",
            layer.Span,
            "Modify it where the population is declared, or not at all."
        );

    private ComponentReference Population(string verb, ReferenceSyntax name, SourceSpan span)
    {
        if (!scope.InWhen)
        {
            throw new EqSimException(
                SemanticCodes.Misplaced,
                $"'{verb}' can stand only in a when-clause.",
                span,
                "Say when it should happen; 'when initial()' is the start time."
            );
        }

        return
            typer.References.Type(name, scope)
                is ComponentReference { Last: { IsPopulation: true, IsInbox: false } } reference
            && reference.Type.Rank == reference.Steps[^1].Rank
            ? reference
            : throw new EqSimException(
                SemanticCodes.InvalidTarget,
                $"'{name}' is not {(verb == "create" ? "a population" : "a member of a population")}.",
                name.Span,
                "Declare a population as 'dynamic Class name[:];'. A single dynamic component comes and goes with its condition."
            );
    }

    /// <param name="component">The population, or a component of its members.</param>
    /// <param name="layer">What is said about it.</param>
    /// <param name="arrayRank">Of the component, with the arrays around it inside one member.</param>
    private void Modify(ComponentNode component, ModifierLayer layer, int arrayRank)
    {
        ModifierRules.CheckNames(component.Class, [layer]);
        foreach (var (name, child) in layer.Children)
        {
            if (component.IsPrimitive)
            {
                values[Populations.TargetOf(component, name)] =
                    component.Class.Attributes.For(name).IsFinal || child.Value is null
                        ? throw CannotSet(name, child.Value is null ? "it needs a value" : "it is final", child)
                        : Type(child, TypedComponent.AttributeType(component, name), arrayRank, name);
                continue;
            }

            if (
                component.Class.Find(name) is not ComponentNode part
                || child.Redeclared is not null
                || child.RemovesValue
            )
            {
                throw CannotSet(name, "all members have one class", child);
            }

            if (
                part.Modifier.IsFinal
                || part.IsPopulation
                || part.IsPort
                || part.IsOuter
                || part.Variability == Variability.Constant
            )
            {
                throw CannotSet(
                    name,
                    part.Modifier.IsFinal
                        ? "it is final"
                        : "it is a constant, a population, a port or an outer component",
                    child
                );
            }

            Modify(part, child, arrayRank + part.Rank);
            if (child.Value is not null)
            {
                Set(part, Type(child, part.Type, arrayRank, name));
            }
        }
    }

    private TypedExpression Type(ModifierLayer layer, DataType type, int arrayRank, string name)
    {
        TypedExpression value = typer.Expressions.Type(layer.Value!, scope);
        return TypeRules.Coerce(
            value,
            value.Type.Rank == type.Rank ? type : type.WithRank(type.Rank + arrayRank),
            $"The value of '{name}'"
        );
    }

    private void Set(ComponentNode component, TypedExpression value)
    {
        if (component.IsPrimitive)
        {
            values[Populations.TargetOf(component, null)] = value;
        }

        foreach (
            ComponentNode field in component.Class.Components.Where(field =>
                !field.Modifier.IsFinal && field.Variability != Variability.Constant
            )
        )
        {
            Set(field, Build.Field(value, field.Name, value.Span)!);
        }
    }
}
