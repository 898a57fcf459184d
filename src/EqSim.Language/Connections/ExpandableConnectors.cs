using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Syntax;
using EqSim.Language.Typing;

namespace EqSim.Language.Connections;

/// <summary>Gives expandable connectors the members that their connections call for (section 9.1.3).</summary>
internal sealed class ExpandableConnectors(
    GlobalScope global,
    InstanceTree tree,
    IEvaluator evaluator,
    Literals literals,
    SubscriptEvaluator subscriptEvaluator
)
{
    private readonly List<Deferred> deferred = [];
    private readonly OpenSizes openSizes = new();

    private ClassNode EmptyConnector =>
        field ??= new ClassNode(
            new ClassSyntax(
                "ExpandableConnector",
                ClassKind.ExpandableConnector,
                new CompositionSyntax([], []),
                default
            ),
            null,
            null,
            Modifier.Empty,
            global
        );

    /// <summary>Notes a connection that names a member of an expandable connector.</summary>
    public void Defer(
        SymbolicValue left,
        SymbolicValue right,
        ConnectStatement statement,
        Activation frame,
        Origin origin
    ) =>
        deferred.Add(
            new Deferred(EndOf(left, statement.Left, frame), EndOf(right, statement.Right, frame), statement, origin)
        );

    /// <param name="connections">Those that were deferred are added.</param>
    public void Elaborate(List<Connection> connections)
    {
        bool namesMembers = deferred.Count > 0;
        for (bool hasGrown = true; hasGrown; )
        {
            hasGrown = deferred.RemoveAll(waiting => TryConnect(waiting, connections)) > 0;
            foreach (
                Connection connection in connections.Where(connection =>
                    namesMembers || connection.Left.Slot.Component.Class.IsExpandable
                )
            )
            {
                hasGrown |= Share(connection.Left, connection.Right, connection.Origin.Span);
                hasGrown |= Share(connection.Right, connection.Left, connection.Origin.Span);
            }

            // Subscripts only hint at a size, so they decide it when no connection of the whole array can.
            hasGrown = hasGrown || openSizes.Settle();
        }

        if (deferred.Count > 0)
        {
            throw new EqSimException(
                SemanticCodes.InvalidConnection,
                "Neither side of this connection is declared, so its type is unknown.",
                deferred[0].Origin,
                "Connect the member of the expandable connector to a declared connector."
            );
        }
    }

    private End EndOf(SymbolicValue start, ComponentReference reference, Activation frame)
    {
        IReadOnlyList<TypedExpression?> AllFrozen(IReadOnlyList<TypedExpression?> subscripts) =>
            subscripts.All(subscript => subscript is null)
                ? []
                : [.. subscripts.Select(subscript => subscript is null ? null : Frozen(subscript, frame))];

        return new End(
            start,
            reference.Span,
            [.. reference.Tail.Select(step => (step.Name, AllFrozen(step.Subscripts)))]
        );
    }

    /// <summary>The iterators will have moved on by the time the subscript is applied.</summary>
    private TypedExpression Frozen(TypedExpression subscript, Activation frame) =>
        literals.Of(evaluator.Evaluate(subscript, frame), subscript.Type, subscript.Span);

    private bool TryConnect(Deferred connection, List<Connection> connections)
    {
        SymbolicValue left = Resolve(connection.Left, default);
        SymbolicValue right = Resolve(connection.Right, left);
        left = left.IsNone ? Resolve(connection.Left, right) : left;
        Connection.Pair(left, right, connection.Statement, connection.Origin, connections);
        return !left.IsNone && !right.IsNone;
    }

    /// <summary>
    /// The places that an end names, with a missing member made like <paramref name="other"/>; none if that is not
    /// known yet.
    /// </summary>
    private SymbolicValue Resolve(End end, SymbolicValue other)
    {
        SymbolicValue current = end.Start;
        for (int i = 0; i < end.Tail.Count && !current.IsNone; i++)
        {
            int step = i;
            int depth = current.Sizes.Length;
            bool isAligned =
                depth > 0
                && other.Sizes.Length >= depth
                && ValueShapes.Agree(current.Sizes, other.Sizes.AsSpan(0, depth));
            SymbolicValue[] members =
            [
                .. current.Elements.Select(
                    (place, offset) =>
                        Member(place.Place!, end, step, isAligned ? ValueShapes.Slice(other, depth, offset) : other)
                ),
            ];
            current = Array.Exists(members, member => member.IsNone)
                ? default
                : ValueShapes.Stack(current.Sizes, members, members.FirstOrDefault().Sizes.Length, end.Span);
        }

        return current;
    }

    private SymbolicValue Member(ComponentElement container, End end, int step, SymbolicValue other)
    {
        var (name, subscripts) = end.Tail[step];
        ClassNode type = container.Slot.Component.Class;
        bool isLast = step == end.Tail.Count - 1;
        var component = type.Find(name) as ComponentNode;
        if (component is null && !type.IsExpandable)
        {
            throw Lookup.NoElement(type, name, end.Span);
        }

        bool isOpen =
            component is null
            || (
                !tree.IsPresent(tree.SlotOf(container.Instance, component))
                && component.Dimensions.Any(dimension => dimension.Size is ColonSyntax)
            );
        int[]? sizes =
            !isOpen ? []
            : subscripts.Count > 0 ? openSizes.Of(container.Instance, name, subscripts)
            : isLast ? other.Sizes
            : [];
        if (component is null && isLast && other.Elements is not [{ Place: not null }, ..])
        {
            return other.IsNone ? default : other;
        }

        if (sizes is null || (isOpen && other.IsNone && isLast && subscripts.Count == 0))
        {
            return default;
        }

        component ??= Declare(
            type,
            name,
            isLast ? other.Elements[0].Place!.Slot.Component : null,
            sizes.Length,
            end.Span
        );
        Slot slot = tree.SlotOf(container.Instance, component);
        MakePresent(slot, sizes);
        if (subscripts.Count > slot.Sizes.Length)
        {
            throw new EqSimException(
                SemanticCodes.TypeMismatch,
                $"'{slot.Name}' has too many subscripts.",
                end.Span,
                "Give at most one for each dimension."
            );
        }

        SymbolicValue[] positions = subscriptEvaluator.PositionsOf(
            slot.Sizes,
            subscripts,
            new Activation(container.Instance)
        );
        return subscriptEvaluator.Select(
            slot.Sizes,
            positions,
            offset => new ComponentElement(slot, offset),
            0,
            end.Span
        );
    }

    /// <summary>
    /// The sizes are left open, because the elements of an array of components share the declaration and may differ in
    /// them.
    /// </summary>
    private ComponentNode Declare(ClassNode connector, string name, ComponentNode? like, int rank, SourceSpan span)
    {
        ClassNode type = like?.DeclaredClass ?? EmptyConnector;
        var syntax = new ComponentSyntax(name, new NameSyntax([type.Name], false, span), span)
        {
            Dimensions = [.. Enumerable.Repeat(new ColonSyntax(span), Math.Max(0, rank - type.Dimensions.Count))],
        };
        return connector.Add(syntax, type);
    }

    private bool MakePresent(Slot slot, int[] sizes)
    {
        if (tree.IsPresent(slot))
        {
            return false;
        }

        slot.IsPresent = true;
        if (sizes.Length == slot.Component.Rank)
        {
            slot.Sizes = [.. sizes.Select((size, i) => slot.Typed.Size(i) is null ? size : Slot.Unknown)];
        }

        tree.Instantiate(slot);
        return true;
    }

    /// <summary>
    /// Gives each expandable connector at or within one place every member that its partner has, and tells whether any
    /// was lacking.
    /// </summary>
    private bool Share(ComponentElement source, ComponentElement target, SourceSpan span)
    {
        ComponentNode giver = source.Slot.Component;
        ComponentNode taker = target.Slot.Component;
        if (
            !giver.IsConnector
            || giver.IsPrimitive
            || !taker.IsConnector
            || taker.IsPrimitive
            || giver.Class.IsExpandable != taker.Class.IsExpandable
        )
        {
            return false;
        }

        Instance from = source.Instance;
        Instance to = target.Instance;
        bool hasGrown = false;
        bool isExpandable = giver.Class.IsExpandable;
        if (isExpandable)
        {
            openSizes.Join(from, to);
        }

        for (int i = 0; i < from.Class.Components.Count; i++)
        {
            ComponentNode component = from.Class.Components[i];
            Slot member = tree.SlotOf(from, component);
            if (component.Variability <= Variability.Parameter || !tree.IsPresent(member))
            {
                continue;
            }

            if (
                (
                    to.Class.Find(component.Name) as ComponentNode
                    ?? (isExpandable ? Declare(to.Class, component.Name, component, member.Sizes.Length, span) : null)
                )
                is not { } partner
            )
            {
                continue;
            }

            Slot copy = tree.SlotOf(to, partner);
            hasGrown |= isExpandable && MakePresent(copy, member.Sizes);
            for (int offset = 0; offset < Math.Min(member.Elements.Length, copy.Elements.Length); offset++)
            {
                hasGrown |= Share(new ComponentElement(member, offset), new ComponentElement(copy, offset), span);
            }
        }

        return hasGrown;
    }

    private sealed record End(
        SymbolicValue Start,
        SourceSpan Span,
        IReadOnlyList<(string Name, IReadOnlyList<TypedExpression?> Subscripts)> Tail
    );

    private sealed record Deferred(End Left, End Right, ConnectStatement Statement, Origin Origin);
}
