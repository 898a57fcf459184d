using System.Text;
using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>The one configuration of a changing model that is being flattened: which switches hold, and what exists.</summary>
internal sealed class Configuration(Translation translation)
{
    private readonly Dictionary<string, FlatSwitch> switches = [];
    private readonly Dictionary<string, SourceFile?> files = [];
    private readonly List<string> populations = [];
    private readonly List<string> units = [];

    /// <summary>Whether any dynamic form or message port has been met.</summary>
    public bool IsDynamic { get; set; }

    /// <summary>The dynamic components that do not exist in it.</summary>
    public List<Slot> Absent { get; } = [];

    /// <summary>Whether a structural condition holds here. One that can change becomes a switch.</summary>
    public bool Holds(TypedExpression condition, Activation frame)
    {
        IsDynamic = true;
        Expr value = translation.Scalariser.Evaluate(condition, frame, hasEvents: true).Scalar;
        if (translation.Parameters.TryEvaluate(value) is { } known)
        {
            return !known.IsZero;
        }

        if (frame.Table is { } table)
        {
            table.AskToUnroll("each of its members can have a structure of its own");
            return false;
        }

        string name = StableName("$if", condition, frame);
        if (!switches.TryGetValue(name, out FlatSwitch? found))
        {
            bool holds = translation.Options.Structure?.Holds(name, (time, valueOf) => Guess(value, time, valueOf)) ?? false;
            switches[name] = found = new FlatSwitch(name, value, holds, frame.OriginOf(condition.Span));
            translation.Output.MustBeDiscrete.Add((value, found.Origin));
        }

        return found.Holds;
    }

    /// <summary>Notes a dynamic component, and the elements of it that exist.</summary>
    public void Add(Slot slot)
    {
        IsDynamic = true;
        if (!slot.IsPresent)
        {
            Absent.Add(slot);
            return;
        }

        translation.Tree.Expand(slot);
        if (slot.Component.Condition is not null)
        {
            units.Add(slot.Name);
        }

        if (slot.Component.IsPopulation)
        {
            populations.Add(slot.Name);
            units.AddRange(slot.Table is null ? slot.Elements.Select(member => member.Name) : []);
            Array.ForEach(slot.Elements, member => translation.Populations.ValuesOf(member));
        }
    }

    /// <summary>
    /// A name for a condition that is the same in every configuration, because values carry over by name. It is made of the instance,
    /// the place in the source, and for each enclosing iterator its value or the member that it stands for.
    /// </summary>
    public string StableName(string kind, TypedExpression condition, Activation frame)
    {
        string place = FormattableString.Invariant($"{kind}{condition.Span.Start}");
        while (!files.TryAdd(place, condition.Span.File) && files[place] != condition.Span.File)
        {
            place += "_";
        }

        StringBuilder name = new StringBuilder(frame.Scope.Name).Append(frame.Scope.Name == "" ? "" : ".").Append(place);
        foreach (Local iterator in frame.Iterators)
        {
            name.Append('|').Append(MemberAt(iterator, condition, frame) ?? string.Join(",", frame[iterator].Scalars().Select(Text)));
        }

        return name.ToString();
    }

    /// <summary>The name of the population that a vector has an element for each member of; empty if there is none.</summary>
    public string PopulationBehind(TypedExpression vector, Activation frame)
    {
        TypedExpression source = vector is ReductionExpression { Range: RangeExpression { Start: NumberLiteral { Value: 1 }, Step: null } range }
            && range.Stop is BuiltinExpression { Builtin: Builtin.Size } size ? size.Arguments[0] : vector;
        int step = 1 + ((source as ComponentReference)?.Steps.TakeWhile(part => part is not { Component.IsPopulation: true, Subscripts: [] }).Count()
            ?? 0);
        return (source is ComponentReference reference && step <= reference.Steps.Count
            ? translation.Populations.SlotOf(reference, step, frame)?.Name
            : null) ?? "";
    }

    public FlatStructure? ToFlat(Func<Expr, Expr> rewrite, List<FlatVariable> variables) => !IsDynamic ? null
        : new FlatStructure([.. switches.Values.Select(found => found with { Condition = rewrite(found.Condition) })], populations, units)
        {
            Ports = translation.Ports.ToFlat(),
            Network = translation.Ports.Network(),
            Tables = new TableRules(translation, variables).Check(switches.Values),
            Roots = new GraphRoots(translation, variables).Describe(),
        };

    // The branch that does not hold may name what does not exist, so even a first look must take the right one where it can.
    private bool Guess(Expr condition, double time, Func<string, double?> valueOf)
    {
        Evaluator? values = null;
        values = new Evaluator(leaf => leaf.Op == Op.Time ? time : valueOf(translation.Tree.NameOf(leaf.Index)) ?? values!.Evaluate(Declared(leaf.Index)));
        return values.Evaluate(condition) is not (0 or double.NaN);

        Expr Declared(int variable) => translation.Tree.OwnerOf(variable) is var slot && slot.Component.Variability <= Variability.Parameter
            ? translation.Bindings.OfParameter(slot, variable - slot.FirstVariable)
            : translation.Bindings.Start(slot, variable - slot.FirstVariable);
    }

    private string Text(Expr value) => ExprPrinter.Print(value, translation.Tree.NameOf);

    /// <summary>A position goes with the member that the condition reads there, since members move.</summary>
    private string? MemberAt(Local iterator, TypedExpression condition, Activation frame)
    {
        if (frame.Table is { } table && frame[iterator].IsSameAs(table.Position))
        {
            return table.Slot.Name + FlatTable.AnyRow;
        }

        IEnumerable<TypedExpression> uses = translation.Typer.Iterators.ElementOf(iterator) is { } element
            ? [element]
            : TreeWalker.Descendants(condition);
        foreach (ComponentReference reference in uses.OfType<ComponentReference>())
        {
            int length = 1 + reference.Steps
                .TakeWhile(step =>
                    !(step is { Component.IsPopulation: true, Subscripts: [LocalExpression position] } && position.Local == iterator)).Count();
            if (length <= reference.Steps.Count && translation.Populations.SlotOf(reference, length, frame) is { } population)
            {
                return $"{population.Name}[{frame[iterator].Scalar}]";
            }
        }

        return null;
    }
}
