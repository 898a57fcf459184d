using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>
/// The one configuration of a changing model that is being flattened: which switches hold, and what exists.
/// </summary>
internal sealed class Configuration(
    IStructure? structure,
    List<MakeIfDynamic> dynamicIfs,
    InstanceTree tree,
    Bindings bindings,
    IEvaluator evaluator,
    ParameterEvaluator parameters,
    Populations populations,
    MemberPositions positions,
    StableNames stableNames,
    EventNotes eventNotes,
    SetPolicy policy
)
{
    private readonly Dictionary<string, FlatSwitch> switches = [];
    private readonly List<string> populationNames = [];
    private readonly List<string> units = [];

    /// <summary>Whether any dynamic form or message port has been met.</summary>
    public bool IsDynamic { get; set; }

    /// <summary>The dynamic components that do not exist in it.</summary>
    public List<Slot> Absent { get; } = [];

    /// <summary>A structural condition, as a constant unless it can change.</summary>
    public Expr Evaluate(TypedExpression condition, Activation frame)
    {
        IsDynamic = true;
        Expr value = positions.Settled(evaluator.Evaluate(condition, frame, hasEvents: true).Scalar);
        return parameters.TryEvaluate(value) ?? value;
    }

    /// <summary>Whether it holds here. One that can change becomes a switch.</summary>
    /// <param name="value">What <see cref="Evaluate"/> has given.</param>
    public bool Holds(TypedExpression condition, Expr value, Activation frame)
    {
        if (value.IsConstant)
        {
            return !value.IsZero;
        }

        if (frame.Roster is { } roster)
        {
            roster.AskToUnroll("each of its members can have a structure of its own");
            return false;
        }

        policy.ForbidSets("the structure of the model changes during a run");
        if (policy.IsOutdated)
        {
            return false;
        }

        string name = stableNames.Of("$if", condition, frame);
        if (!switches.TryGetValue(name, out FlatSwitch? found))
        {
            bool holds = structure?.Holds(name, (time, valueOf) =>
                valueOf(name) is { } asMode ? asMode != 0 : Guess(value, time, valueOf)
            )
                ?? false;
            found = new FlatSwitch(name, value, holds, frame.OriginOf(condition.Span));
            switches[name] = found;
            eventNotes.MustBeDiscrete.Add((value, found.Origin));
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

        tree.Expand(slot);
        if (slot.Component.Condition is not null && slot.Branch is null)
        {
            units.Add(slot.Name);
        }

        if (slot.Component.IsPopulation)
        {
            slot.Parent.Branch?.KeepSwitch("the component has populations");
            populationNames.Add(slot.Name);
            units.AddRange(slot.Roster is null ? slot.Elements.Select(member => member.Name) : []);
            Array.ForEach(slot.Elements, member => populations.ValuesOf(member));
        }
    }

    /// <summary>Whether it has been decided that a plain if-equation is taken as dynamic.</summary>
    public bool IsMadeDynamic(SourceSpan ifEquation) => dynamicIfs.Exists(decision => decision.IsOf(ifEquation));

    /// <summary>Null if the structure cannot change.</summary>
    public FlatStructure? ToFlat() =>
        IsDynamic ? new FlatStructure([.. switches.Values], populationNames, units) : null;

    // The branch that does not hold may name what does not exist, so even a first look must take the right one where it
    // can.
    private bool Guess(Expr condition, double time, Func<string, double?> valueOf)
    {
        Evaluator? values = null;
        values = new Evaluator(leaf =>
            leaf.Op == Op.Time ? time : valueOf(tree.NameOf(leaf.Index)) ?? values!.Evaluate(Declared(leaf.Index))
        );
        return values.Evaluate(condition) is not (0 or double.NaN);

        Expr Declared(int variable)
        {
            Slot slot = tree.OwnerOf(variable);
            return slot.Component.Variability <= Variability.Parameter
                ? bindings.OfParameter(slot, variable - slot.FirstVariable)
                : bindings.Start(slot, variable - slot.FirstVariable);
        }
    }
}
