using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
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
    private readonly Dictionary<Instance, Dictionary<string, (Value Value, bool IsOptional)>> given = [];
    private readonly Dictionary<Instance, Expr> serials = [];

    public static string TargetOf(ComponentNode component, string? attribute) =>
        attribute is null ? component.FullName : $"{component.FullName} {attribute}";

    /// <summary>How many elements a population or an inbox has in the flat model. This decides whether it is a table.</summary>
    public int CountOf(Slot population) => translation.Tables.TryOpen(population) ? 1 : SitesOf(population).Count;

    /// <summary>The slot of a step of a reference, counted from 1; null if the steps before it lead to no single instance.</summary>
    public Slot? SlotOf(ComponentReference reference, int step, Activation frame)
    {
        ComponentNode component = reference.Steps[step - 1].Component;
        if (step == 1)
        {
            return translation.Tree.SlotOf(translation.Tree.InstanceOf(component.Owner, frame.Scope, reference.Span), component);
        }

        Place? owner = translation.References.Read(reference with { Steps = [.. reference.Steps.Take(step - 1)] }, frame, ReadMode.Place).Place;
        return owner is null ? null : component.IsInbox ? translation.Ports.InboxOf(owner) : translation.Tree.SlotOf(owner.Instance, component);
    }

    /// <summary>What the <c>create</c> of the enclosing member gave to a component or its attribute; none if nothing.</summary>
    public (Value Value, bool IsOptional) Given(Slot slot, string? attribute)
    {
        if (!slot.Component.IsInMember || slot.Component.IsSetByRun || slot.Parent.IsStatic)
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

    /// <summary>Takes the declared value in those members of a table whose <c>create</c> gave none.</summary>
    public Value OrDeclared(Value given, Value declared, Slot slot)
    {
        if (declared.IsNone)
        {
            slot.EnclosingTable!.AskToUnroll($"only some of its creates set '{slot.Component.Name}'");
            return given;
        }

        return Shapes.Zip(given, declared, (first, second) => pool.If(pool.Apply(Op.Equal, first, first), first, second),
            "The value and the declared one", slot.Component.Span);
    }

    /// <summary>Makes the member's generated parameters when first asked.</summary>
    public Dictionary<string, (Value Value, bool IsOptional)> ValuesOf(Instance member)
    {
        if (!given.TryGetValue(member, out Dictionary<string, (Value Value, bool IsOptional)>? values))
        {
            given[member] = values = [];
            _ = member.Owner!.Component.IsInbox ? null : SerialOf(member);
            int passed = 0;
            foreach (CreationValue value in member.Owner!.Table?.Template.Values ?? (SitesOf(member.Owner)[member.Offset] as CreationSite)?.Values ?? [])
            {
                Value[] scalars = [.. value.Constants.Select(constant => (Value)(constant switch
                {
                    double number => pool.Constant(number),
                    string text => pool.Text(text),
                    _ => Input(member, ++passed, value.IsText),
                }))];
                values[value.Target] = (Value.Of(value.Sizes, scalars), value.IsOptional);
            }
        }

        return values;
    }

    public Expr SerialOf(Instance member)
    {
        if (!serials.TryGetValue(member, out Expr? serial))
        {
            serials[member] = serial = translation.RunVariables.Serial(member);
            member.Table?.Serial = serial;
        }

        return serial;
    }

    public IEnumerable<FlatAction> ActionsFor(PopulationStatement statement, Expr guard, Activation frame, Origin origin)
    {
        ComponentReference reference = statement.Population;
        if (SlotOf(reference, reference.Steps.Count, frame) is not { } population || !translation.Tree.IsPresent(population))
        {
            return [new AssertAction(guard, pool.Zero, pool.Text($"'{reference.Span.Text}' does not exist now."), pool.Zero, origin)];
        }

        translation.Tree.Expand(population);
        if (statement is CreateStatement create)
        {
            List<Expr> passed = [];
            var site = new CreationSite([.. create.Values.Select(entry => Describe(entry.Target, entry.Value, frame, passed))]);
            translation.Unrolling.Learn(population.Component.FullName, site);
            return [new CreateAction(guard, population.Name, site, passed, origin)];
        }

        if (reference.Steps[^1].Subscripts is [{ } subscript])
        {
            return [.. translation.Scalariser.Evaluate(subscript, frame).Scalars()
                .Select(position => new RemoveAction(guard, population.Name, position == population.Table?.Position ? null : position, origin))];
        }

        if (population.Table is not { } table)
        {
            return [.. Enumerable.Range(1, population.Count).Select(position => new RemoveAction(guard, population.Name, pool.Constant(position), origin))];
        }

        if (frame.Table is not null)
        {
            table.AskToUnroll("it is emptied inside a loop over members");
        }

        return [new RemoveAction(guard, population.Name, null, origin with { Table = table.Number })];
    }

    private IReadOnlyList<object> SitesOf(Slot population) => translation.Options.Structure?.MembersOf(population.Name) ?? [];

    private Expr Input(Instance member, int number, bool isText)
    {
        Expr input = translation.RunVariables.Passed(member, number, isText);
        member.Table?.Inputs.Add(input.Index);
        return input;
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
}
