using EqSim.Equations;
using EqSim.Equations.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Syntax;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>
/// Populations and their members. All members share one class, like the elements of any array, so the modifiers of a
/// <c>create</c> reach a member as values.
/// </summary>
internal sealed class Populations(Translation translation)
{
    private readonly ExprPool pool = translation.Pool;
    private readonly Dictionary<Instance, Dictionary<string, Value>> given = [];
    private readonly Dictionary<(ComponentNode Population, int Number, bool IsText), ComponentNode> parameters = [];

    public static string TargetOf(ComponentNode component, string? attribute) =>
        attribute is null ? component.FullName : $"{component.FullName} {attribute}";

    public IReadOnlyList<object> SitesOf(Slot population) => translation.Options.Structure?.MembersOf(population.Name) ?? [];

    /// <summary>The slot of a step of a reference, counted from 1; null if the steps before it lead to no single instance.</summary>
    public Slot? SlotOf(ComponentReference reference, int step, Activation frame)
    {
        ComponentNode component = reference.Steps[step - 1].Component;
        Instance? owner = step == 1
            ? translation.Tree.InstanceOf(component.Owner, frame.Scope, reference.Span)
            : translation.References.Read(reference with { Steps = [.. reference.Steps.Take(step - 1)] }, frame, ReadMode.Place).Place?.Instance;
        return owner is null ? null : translation.Tree.SlotOf(owner, component);
    }

    /// <summary>What the <c>create</c> of the enclosing member gave to a component or its attribute; none if nothing.</summary>
    public Value Given(Slot slot, string? attribute)
    {
        if (!slot.Component.IsInMember || slot.Parent.IsStatic)
        {
            return default;
        }

        Instance member = slot.Parent;
        while (!member.Owner!.Component.IsPopulation)
        {
            member = member.Parent!;
        }

        return ValuesOf(member).GetValueOrDefault(TargetOf(slot.Component, attribute));
    }

    /// <summary>Makes the member's generated parameters when first asked.</summary>
    public Dictionary<string, Value> ValuesOf(Instance member)
    {
        if (!given.TryGetValue(member, out Dictionary<string, Value>? values))
        {
            given[member] = values = [];
            int passed = 0;
            foreach (CreationValue value in (SitesOf(member.Owner!)[member.Offset] as CreationSite)?.Values ?? [])
            {
                values[value.Target] = Value.Of(value.Sizes, [.. value.Constants.Select(constant => (Value)(constant switch
                {
                    double number => pool.Constant(number),
                    string text => pool.Text(text),
                    _ => Parameter(member, ++passed, value.IsText),
                }))]);
            }
        }

        return values;
    }

    public IEnumerable<FlatAction> ActionsFor(PopulationStatement statement, Expr guard, Activation frame, Origin origin)
    {
        ComponentReference reference = statement.Population;
        if (SlotOf(reference, reference.Steps.Count, frame) is not { } population || !translation.Tree.IsPresent(population))
        {
            return [new AssertAction(guard, pool.Zero, pool.Text($"'{reference.Span.Text}' does not exist now."), pool.Zero, origin)];
        }

        if (statement is CreateStatement create)
        {
            List<Expr> passed = [];
            var site = new CreationSite([.. create.Values.Select(entry => Describe(entry.Target, entry.Value, frame, passed))]);
            return [new CreateAction(guard, population.Name, site, passed, origin)];
        }

        IEnumerable<Expr> positions = reference.Steps[^1].Subscripts is [{ } subscript]
            ? translation.Scalariser.Evaluate(subscript, frame).Scalars()
            : Enumerable.Range(1, SitesOf(population).Count).Select(position => pool.Constant(position));
        return [.. positions.Select(position => new RemoveAction(guard, population.Name, position, origin))];
    }

    /// <summary>A parameter that is not Real is evaluated now, because the member's structure may well depend on it.</summary>
    private CreationValue Describe(string target, TypedExpression expression, Activation frame, List<Expr> passed)
    {
        Value value = translation.Scalariser.Evaluate(expression, frame);
        ElementType type = expression.Type.Element;
        List<Expr> scalars = value.Scalars()
            .ConvertAll(scalar => (type == PrimitiveType.Real ? null : translation.Parameters.TryEvaluate(scalar)) ?? scalar);
        passed.AddRange(scalars.Where(scalar => scalar.Op is not (Op.Constant or Op.Text)));
        return new CreationValue(target, value.Sizes, type == PrimitiveType.String,
            [.. scalars.Select(scalar => scalar.Op == Op.Text ? pool.Strings[scalar.Value] : scalar.IsConstant ? (object)scalar.Value : null)]);
    }

    private Expr Parameter(Instance member, int number, bool isText)
    {
        ComponentNode population = member.Owner!.Component;
        if (!parameters.TryGetValue((population, number, isText), out ComponentNode? component))
        {
            SourceSpan span = population.Span;
            ClassNode type = translation.Global.Predefined(isText ? "String" : "Real")!.Class;
            var syntax = new ComponentSyntax(FormattableString.Invariant($"${number}"), new NameSyntax([type.Name], false, span), span)
            {
                Prefixes = Prefixes.Parameter,
                Modification = new ModificationSyntax([], isText ? new StringSyntax("", span) : new NumberSyntax(0, IsInteger: false, span), span),
            };
            parameters[(population, number, isText)] = component = new ComponentNode(syntax, member.Class) { GivenClass = type, IsSetByCreate = true };
        }

        var slot = new Slot(translation.Tree.Typed(component), member);
        translation.Tree.Expand(slot);
        return pool.Variable(slot.FirstVariable);
    }
}
