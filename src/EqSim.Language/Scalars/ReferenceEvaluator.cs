using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Instances;
using EqSim.Language.Messages;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

internal enum ReadMode
{
    /// <summary>
    /// Constants and structural parameters give their values, and assigned variables what they were assigned.
    /// </summary>
    Value,

    /// <summary>The variables themselves.</summary>
    Variable,

    /// <summary>Places, or none for what is absent.</summary>
    Place,

    /// <summary>Zeros, for the sake of the sizes.</summary>
    Shape,

    /// <summary>The number of each message port.</summary>
    Port,

    /// <summary>How many members the population at the end has.</summary>
    Count,
}

/// <summary>
/// Follows a component reference through the instance tree. On the way, <c>at</c> holds the subscripts on the axes of
/// the arrays that have been passed.
/// </summary>
internal sealed class ReferenceEvaluator(
    ExprPool pool,
    InstanceTree tree,
    Bindings bindings,
    IEvaluator evaluator,
    ParameterEvaluator parameters,
    SubscriptEvaluator subscripts,
    OtherMembers others,
    Ports ports,
    CallNodes callNodes,
    Indexer indexer,
    AxisSubscripts axisSubscripts
)
{
    public SymbolicValue Read(ComponentReference reference, Activation frame, ReadMode mode)
    {
        Instance owner = tree.InstanceOf(reference.Steps[0].Component.Owner, frame.Scope, reference.Span);
        return Read(owner, indexer.IteratorsOf(owner.Domain), reference, 0, frame, mode);
    }

    /// <summary>
    /// The slot that a reference names as a whole, found without needing all its sizes; null if it names anything else.
    /// </summary>
    public Slot? WholeSlot(ComponentReference reference, Activation frame)
    {
        if (reference.Steps[^1].Subscripts.Count > 0 || reference.Type.Rank != reference.Last.Rank)
        {
            return null;
        }

        Instance? owner =
            reference.Steps.Count == 1 ? tree.InstanceOf(reference.Last.Owner, frame.Scope, reference.Span)
            : reference.Steps.Any(step => step.Subscripts.Count > 0) ? null
            : Read(
                reference with
                {
                    Steps = [.. reference.Steps.Take(reference.Steps.Count - 1)],
                },
                frame,
                ReadMode.Place
            ).Place?.Instance;
        return owner is null ? null : tree.SlotOf(owner, reference.Last);
    }

    /// <summary>
    /// The slot of a step of a reference, counted from 1; null if the steps before it lead to no single instance.
    /// </summary>
    public Slot? SlotOf(ComponentReference reference, int step, Activation frame)
    {
        ComponentNode component = reference.Steps[step - 1].Component;
        if (step == 1)
        {
            return tree.SlotOf(tree.InstanceOf(component.Owner, frame.Scope, reference.Span), component);
        }

        ComponentElement? owner = Read(
            reference with
            {
                Steps = [.. reference.Steps.Take(step - 1)],
            },
            frame,
            ReadMode.Place
        ).Place;
        if (owner is not null && component.IsPopulation)
        {
            RequireOwn(owner.Slot.Domain, owner.Subscripts, frame);
        }

        return owner is null ? null
            : component.IsInbox ? ports.InboxOf(owner)
            : tree.SlotOf(owner.Instance, component);
    }

    public SymbolicValue Whole(Slot slot, Activation frame, ReadMode mode, SourceSpan span) =>
        Whole(slot, indexer.IteratorsOf(slot.Parent.Domain), frame, mode, span);

    public SymbolicValue Whole(Slot slot, Expr[] at, Activation frame, ReadMode mode, SourceSpan span)
    {
        tree.Expand(slot);
        return slot.Layout is { } layout
            ? axisSubscripts.Select(
                layout,
                new SymbolicValue[slot.Sizes.Length],
                (offset, own) => Element(slot, offset, [.. at, .. own], frame, mode, span),
                innerRank: 0,
                mayList: false,
                frame,
                span
            )
            : SymbolicValue.Of(
                slot.Sizes,
                [.. Enumerable.Range(0, slot.Count).Select(offset => Element(slot, offset, at, frame, mode, span))]
            );
    }

    public SymbolicValue Element(Slot slot, int offset, Expr[] at, Activation frame, ReadMode mode, SourceSpan span)
    {
        if (slot.Component.IsPort && mode != ReadMode.Place)
        {
            if (mode == ReadMode.Port)
            {
                RequireOwn(slot.Domain, at, frame);
            }

            return mode == ReadMode.Shape ? pool.Zero
                : mode == ReadMode.Port ? pool.Constant(ports.NumberOf(new ComponentElement(slot, offset)))
                : throw new EqSimException(
                    SemanticCodes.TypeMismatch,
                    $"'{slot.Name}' is a message port, which has no value.",
                    span,
                    "Use 'send' on an output, and connect it to an input to read its messages."
                );
        }

        if (
            mode == ReadMode.Place
            || (mode == ReadMode.Shape && !(slot.Parent.IsStatic && slot.Component.Class.IsRecord))
        )
        {
            return mode == ReadMode.Place ? new ComponentElement(slot, offset) { Subscripts = at } : pool.Zero;
        }

        if (!slot.Component.IsPrimitive)
        {
            return Record(slot.Elements[offset], at, frame, mode, span);
        }

        // One element of a constant array may be defined by another, which is then named by its variable.
        if (
            slot.Parent.IsStatic
            || (slot.Component.Variability == Variability.Constant && slot.Binding != Progress.Running)
        )
        {
            SymbolicValue value = bindings.ValueOf(slot);
            Expr constant = value.IsNone
                ? throw Bindings.NoValue(slot, span)
                : bindings.ElementOf(value, slot, offset).Scalar;
            return slot.Parent.IsStatic
                ? constant
                : parameters.Simplify(indexer.Substitute(constant, slot.Domain.Iterators, at));
        }

        Expr variable = indexer.Element(slot.FirstVariable + offset, at);
        return mode == ReadMode.Variable ? variable
            : frame.HasAssignments && frame[variable] is { IsNone: false } assigned ? assigned
            : slot.Component.Variability == Variability.Parameter ? parameters.Read(variable, slot)
            : variable;
    }

    /// <summary>
    /// Zeros in the shape of one element of a population or one message of a port, whether or not there is any.
    /// </summary>
    public SymbolicValue ShapeOfElement(Slot slot, SourceSpan span) =>
        slot.Component.IsPrimitive
            ? pool.Zero
            : Record(StandIn(slot), [], new Activation(slot.Parent), ReadMode.Shape, span);

    /// <summary>The same for a record of which only the class is known.</summary>
    public SymbolicValue ShapeOf(RecordClassType type, Activation frame, SourceSpan span) =>
        Record(
            new Instance(type.Definition, frame.Scope, null, 0) { IsStatic = true },
            [],
            new Activation(frame.Scope),
            ReadMode.Shape,
            span
        );

    /// <summary>In an array that is kept whole, only an element itself can use its populations and its ports.</summary>
    private void RequireOwn(Domain array, Expr[] at, Activation frame)
    {
        const string Reason = "its populations or ports are used from outside their element";
        if (!array.HasAxes)
        {
            return;
        }

        if (!at.SequenceEqual(indexer.IteratorsOf(array)))
        {
            throw new ElementsDifferException(array.Iterators, Reason);
        }

        frame.RequireDomain(array, Reason);
    }

    private SymbolicValue Record(Instance instance, Expr[] at, Activation frame, ReadMode mode, SourceSpan span)
    {
        if (instance.Class.ElementType is not RecordType)
        {
            throw new EqSimException(
                SemanticCodes.TypeMismatch,
                $"'{instance.Name}' is a {ClassRules.Describe(instance.Class.Kind)}, which has no value.",
                span,
                "Name one of its variables."
            );
        }

        return SymbolicValue.Record([
            .. instance
                .Class.Components.Select(field => tree.SlotOf(instance, field))
                .Select(slot => tree.IsPresent(slot) ? Whole(slot, at, frame, mode, span) : default),
        ]);
    }

    private SymbolicValue Read(
        Instance owner,
        Expr[] at,
        ComponentReference reference,
        int index,
        Activation frame,
        ReadMode mode
    )
    {
        ReferenceStep step = reference.Steps[index];
        if (step.Component.IsDeselected)
        {
            return default;
        }

        Slot slot = tree.SlotOf(owner, step.Component);
        if (!tree.IsPresent(slot))
        {
            return mode == ReadMode.Place ? default
                : step.Component.IsDynamic ? Absent(slot, slot.Name, reference, index, frame, mode)
                : throw new EqSimException(
                    SemanticCodes.ConditionalUse,
                    $"'{slot.Name}' is not present in this model.",
                    reference.Span,
                    owner.Class.IsExpandable
                        ? "A member of an expandable connector exists only if something is connected to it."
                        : "Its condition is false."
                );
        }

        SymbolicValue value = Read(slot, at, reference, index, frame, mode);
        return slot.Branch is { } part && mode is not (ReadMode.Place or ReadMode.Shape) && !part.Encloses(frame.Branch)
            ? IfItExists(value, slot, reference, frame, mode)
            : value;
    }

    // For a clause that is not known to hold only while the component exists.
    private SymbolicValue IfItExists(
        SymbolicValue value,
        Slot slot,
        ComponentReference reference,
        Activation frame,
        ReadMode mode
    )
    {
        if (!frame.MayNameAbsent || mode != ReadMode.Value)
        {
            slot.Branch!.KeepSwitch($"'{reference.Span.Text}' is used under another condition");
            return value;
        }

        Expr failure = callNodes.Failure($"'{IndexedText.Show(slot.Name)}' does not exist now.", reference.Span);
        return value.Map(scalar => pool.If(slot.Branch!.IsActive, scalar, failure));
    }

    private SymbolicValue Read(
        Slot slot,
        Expr[] at,
        ComponentReference reference,
        int index,
        Activation frame,
        ReadMode mode
    )
    {
        ReferenceStep step = reference.Steps[index];
        tree.Expand(slot);
        slot.Roster?.Suspect();
        if (slot.Roster is not null && mode != ReadMode.Shape)
        {
            RequireOwn(slot.Domain, at, frame);
        }

        if (mode == ReadMode.Count && index + 1 == reference.Steps.Count)
        {
            return slot.Roster?.Size ?? pool.Constant(slot.Count);
        }

        if (slot.Roster is { } roster)
        {
            return ReadRoster(roster, at, reference, index, frame, mode);
        }

        if (
            step is { Component.IsPopulation: true, Subscripts: [{ Type.Rank: 0 } subscript] }
            && mode != ReadMode.Place
        )
        {
            Expr position = evaluator.Evaluate(subscript, frame).Scalar;
            bool isAbsent = position.IsConstant
                ? position.Value < 1 || position.Value > slot.Count
                : slot.Count == 0 && frame.MayNameAbsent;
            if (isAbsent)
            {
                string name = $"{slot.Name}[{(position.IsConstant ? position : subscript.Span.Text)}]";
                return Absent(slot, name, reference, index, frame, mode);
            }
        }

        return slot.Sizes.Length == 0
            ? Continue(slot, 0, at, reference, index, frame, mode)
            : Select(slot, at, reference, index, frame, mode);
    }

    /// <summary>
    /// The row at hand can be named in any way. Any other is named for its value, or by a caller that locates it.
    /// </summary>
    private SymbolicValue ReadRoster(
        RosterDraft roster,
        Expr[] at,
        ComponentReference reference,
        int index,
        Activation frame,
        ReadMode mode
    )
    {
        if (reference.Steps[index].Subscripts is not [{ Type.Rank: 0 } subscript])
        {
            roster.AskToUnroll($"'{reference.Span.Text}' names it as an array");
            return Select(roster.Slot, at, reference, index, frame, mode);
        }

        var member = new MemberAt(roster, evaluator.Evaluate(subscript, frame).Scalar);
        SymbolicValue value = Continue(roster.Slot, 0, at, reference, index, frame, mode);
        if (
            member.Position == frame.Pair?.Rows?.PartnerLink
            && mode is ReadMode.Value or ReadMode.Variable or ReadMode.Count
        )
        {
            return value.Map(scalar => others.Picked(scalar, member));
        }

        // Its own members would be taken for those of the row at hand.
        bool readsItsMembers = reference.Steps.Skip(index + 1).Any(step => step.Component.IsPopulation);
        if (readsItsMembers && frame.Roster?.Owners?.IsWithin(roster) == true && !member.IsAtHandIn(frame))
        {
            roster.AskToUnroll($"'{reference.Span.Text}' singles out a member");
        }

        if (mode is ReadMode.Place or ReadMode.Variable or ReadMode.Port && frame.Located is { } located)
        {
            located.Add(member);
            return value;
        }

        if (mode == ReadMode.Shape || member.IsAtHandIn(frame))
        {
            return value;
        }

        // What an algorithm has assigned to another row so far depends on the order of the rows.
        bool mayBeAssigned = frame.Roster?.IsWithin(roster) == true && frame.HasAssignments;
        if (mode is not (ReadMode.Value or ReadMode.Count) || mayBeAssigned)
        {
            roster.AskToUnroll($"'{reference.Span.Text}' singles out a member");
            return value;
        }

        return value.Map(scalar => others.Read(scalar, member, frame, reference.Span));
    }

    /// <summary>
    /// Stands for a part of what does not exist in this configuration: it has the part's shape, and fails if it is ever
    /// evaluated.
    /// </summary>
    private SymbolicValue Absent(
        Slot slot,
        string name,
        ComponentReference reference,
        int index,
        Activation frame,
        ReadMode mode
    )
    {
        string message = $"'{name}' does not exist now.";
        if (!frame.MayNameAbsent || (reference.Steps[index].Rank > 0 && mode != ReadMode.Count))
        {
            throw new EqSimException(
                SemanticCodes.ConditionalUse,
                $"'{name}' does not exist in every configuration that uses it here.",
                reference.Span,
                "Put the equation in a 'dynamic if' whose condition says that it exists."
            );
        }

        Expr failure = callNodes.Failure(message, reference.Span);
        SymbolicValue shape =
            mode == ReadMode.Count ? failure
            : index + 1 < reference.Steps.Count ? Read(StandIn(slot), [], reference, index + 1, frame, ReadMode.Shape)
            : ShapeOfElement(slot, reference.Span);
        return shape.Map(_ => failure);
    }

    private SymbolicValue Select(
        Slot slot,
        Expr[] at,
        ComponentReference reference,
        int index,
        Activation frame,
        ReadMode mode
    )
    {
        IReadOnlyList<TypedExpression?> written = reference.Steps[index].Subscripts;
        for (int i = 0; mode == ReadMode.Place && i < written.Count; i++)
        {
            if (written[i] is { } subscript and not (LocalExpression or NumberLiteral))
            {
                RequireKnown(evaluator.Evaluate(subscript, frame), frame, subscript.Span);
            }
        }

        SymbolicValue[] positions = subscripts.PositionsOf(slot.Sizes, written, frame);
        return slot.Layout is null && SubscriptEvaluator.Offset(slot.Sizes, positions) is >= 0 and int offset
            ? Continue(slot, offset, at, reference, index, frame, mode)
            : SelectAmong(slot, at, positions, reference, index, frame, mode);
    }

    private void RequireKnown(SymbolicValue subscript, Activation frame, SourceSpan span)
    {
        foreach (
            Expr position in subscript.StoredScalars().Where(position => parameters.TryResolve(position, frame) is null)
        )
        {
            parameters.Require(position, span, "A subscript of a connector");
        }
    }

    private SymbolicValue SelectAmong(
        Slot slot,
        Expr[] at,
        SymbolicValue[] positions,
        ComponentReference reference,
        int index,
        Activation frame,
        ReadMode mode
    )
    {
        int innerRank = 0;
        for (int later = index + 1; later < reference.Steps.Count && mode != ReadMode.Count; later++)
        {
            innerRank += reference.Steps[later].Rank;
        }

        SymbolicValue selected =
            slot.Layout is not null || axisSubscripts.AnyHasIterators(positions)
                ? axisSubscripts.Select(
                    slot.Layout ?? indexer.PlainLayout(slot.Sizes, reference.Span),
                    positions,
                    (offset, own) => Continue(slot, offset, [.. at, .. own], reference, index, frame, mode),
                    innerRank,
                    mayList: mode is ReadMode.Value or ReadMode.Shape,
                    frame,
                    reference.Span
                )
                : subscripts.Select(
                    slot.Sizes,
                    positions,
                    offset => Continue(slot, offset, at, reference, index, frame, mode),
                    innerRank,
                    reference.Span,
                    givesScalars: mode == ReadMode.Count
                        || (
                            innerRank == 0
                            && (mode == ReadMode.Port || (mode == ReadMode.Value && reference.Last.IsPrimitive))
                        )
                );
        return
            innerRank > 0
            && mode != ReadMode.Place
            && selected.Array is { Stored: [] } empty
            && empty.Sizes.AsSpan(0, empty.Sizes.Length - innerRank).IndexOf(0) >= 0
            ? SymbolicValue.Of(
                [
                    .. empty.Sizes.Take(empty.Sizes.Length - innerRank),
                    .. InnerSizes(slot, reference, index, frame) ?? new int[innerRank],
                ],
                []
            )
            : selected;
    }

    /// <summary>
    /// The sizes that the rest of a reference would have in an element, where none is selected; null if they depend on
    /// the element.
    /// </summary>
    private int[]? InnerSizes(Slot slot, ComponentReference reference, int index, Activation frame)
    {
        try
        {
            return slot.Component.IsPort
                ? null
                : Read(StandIn(slot), [], reference, index + 1, frame, ReadMode.Shape).Sizes;
        }
        catch (EqSimException)
        {
            return null;
        }
    }

    /// <summary>An element that is not part of the model, to take sizes from.</summary>
    private static Instance StandIn(Slot slot) => new(slot.Component.Class, slot.Parent, null, 0) { IsStatic = true };

    private SymbolicValue Continue(
        Slot slot,
        int offset,
        Expr[] at,
        ComponentReference reference,
        int index,
        Activation frame,
        ReadMode mode
    ) =>
        index + 1 == reference.Steps.Count ? Element(slot, offset, at, frame, mode, reference.Span)
        : slot.Component.IsPort
            ? Read(ports.InboxOf(new ComponentElement(slot, offset)), at, reference, index + 1, frame, mode)
        : Read(slot.Elements[offset], at, reference, index + 1, frame, mode);
}
