using EqSim.Equations;
using EqSim.Equations.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Syntax;
using EqSim.Language.Typing;

namespace EqSim.Language.Connections;

/// <summary>Gives expandable connectors the members that their connections call for (section 9.1.3).</summary>
internal sealed class ExpandableConnectors(Translation translation, List<Connection> connections)
{
    private readonly List<Deferred> deferred = [];

    private ClassNode EmptyConnector => field ??= new ClassNode(
        new ClassSyntax("ExpandableConnector", ClassKind.ExpandableConnector, new CompositionSyntax([], []), default), null, null, Modifier.Empty,
            translation.Global);

    /// <summary>Notes a connection that names a member of an expandable connector.</summary>
    public void Defer(Value left, Value right, ConnectStatement statement, Activation frame, Origin origin) =>
        deferred.Add(new Deferred(EndOf(left, statement.Left, frame), EndOf(right, statement.Right, frame), statement, origin));

    public void Elaborate()
    {
        for (bool hasGrown = true; hasGrown;)
        {
            hasGrown = deferred.RemoveAll(TryConnect) > 0;
            foreach (Connection connection in connections.Where(connection =>
                connection.Left.Slot.Component.Class.IsExpandable && connection.Right.Slot.Component.Class.IsExpandable))
            {
                hasGrown |= Share(connection.Left.Instance, connection.Right.Instance, connection.Origin.Span);
                hasGrown |= Share(connection.Right.Instance, connection.Left.Instance, connection.Origin.Span);
            }
        }

        if (deferred.Count > 0)
        {
            throw new EqSimException(SemanticCodes.InvalidConnection, "Neither side of this connection is declared, so its type is unknown.",
                deferred[0].Origin.Span,
                "Connect the member of the expandable connector to a declared connector.");
        }
    }

    private End EndOf(Value start, ComponentReference reference, Activation frame) => new(start, reference.Span,
    [
        .. reference.Tail.Select(step => (step.Name,
            (IReadOnlyList<TypedExpression?>)[.. step.Subscripts.Select(subscript => subscript is null ? null : Frozen(subscript, frame))])),
    ]);

    /// <summary>The iterators will have moved on by the time the subscript is applied.</summary>
    private TypedExpression Frozen(TypedExpression subscript, Activation frame) =>
        Literals.Of(translation.Scalariser.Evaluate(subscript, frame), subscript.Type, subscript.Span, translation);

    private bool TryConnect(Deferred connection)
    {
        Value left = Resolve(connection.Left, default), right = Resolve(connection.Right, left);
        left = left.IsNone ? Resolve(connection.Left, right) : left;
        ConnectionPhase.Pair(left, right, connection.Statement, connection.Origin, connections);
        return !left.IsNone && !right.IsNone;
    }

    /// <summary>The places that an end names, with a missing member made like <paramref name="other"/>; none if that is not known yet.</summary>
    private Value Resolve(End end, Value other)
    {
        Value current = end.Start;
        for (int i = 0; i < end.Tail.Count && !current.IsNone; i++)
        {
            int step = i;
            int depth = current.Sizes.Length;
            bool isAligned = depth > 0 && other.Sizes.Length >= depth && Shapes.Agree(current.Sizes, other.Sizes.AsSpan(0, depth));
            Value[] members = [.. current.Elements.Select((place, offset) =>
                Member(place.Place!, end, step, isAligned ? Shapes.Slice(other, depth, offset) : other))];
            current = Array.Exists(members, member => member.IsNone)
                ? default
                : Shapes.Stack(current.Sizes, members, members.FirstOrDefault().Sizes.Length, end.Span);
        }

        return current;
    }

    private Value Member(Place container, End end, int step, Value other)
    {
        var (name, subscripts) = end.Tail[step];
        ClassNode type = container.Slot.Component.Class;
        bool isLast = step == end.Tail.Count - 1;
        var component = type.Find(name) as ComponentNode;
        if (component is null && !type.IsExpandable)
        {
            throw Lookup.NoElement(type, name, end.Span);
        }

        if (component is null && isLast && other.Elements is not [{ Place: not null }, ..])
        {
            return other.IsNone ? default : other;
        }

        Slot? like = isLast ? other.Elements.FirstOrDefault().Place?.Slot : null;
        int[] sizes = subscripts.Count > 0 ? SizesFromSubscripts(container, end, step) : isLast ? other.Sizes : [];
        component ??= Declare(type, name, like?.Component, sizes, end.Span);
        Slot slot = translation.Tree.SlotOf(container.Instance, component);
        if (!slot.IsPresent && other.IsNone && isLast && subscripts.Count == 0 && component.Dimensions.Any(dimension => dimension.Size is ColonSyntax))
        {
            return default;
        }

        MakePresent(slot, sizes);
        if (subscripts.Count > slot.Sizes.Length)
        {
            throw new EqSimException(SemanticCodes.TypeMismatch, $"'{slot.Name}' has too many subscripts.", end.Span,
                "Give at most one for each dimension.");
        }

        Value[] positions = translation.Subscripts.PositionsOf(slot.Sizes, subscripts, new Activation(container.Instance));
        return translation.Subscripts.Select(slot.Sizes, positions, offset => new Place(slot, offset), 0, end.Span);
    }

    /// <summary>An array whose size is not declared reaches as far as any connection subscripts a member of that name.</summary>
    private int[] SizesFromSubscripts(Place container, End end, int step)
    {
        string name = end.Tail[step].Name;
        List<IReadOnlyList<TypedExpression?>> uses = [.. deferred.SelectMany(connection => connection.Left.Tail.Concat(connection.Right.Tail))
            .Where(use => use.Name == name && use.Subscripts.Count == end.Tail[step].Subscripts.Count).Select(use => use.Subscripts)];
        bool isDeclared = container.Slot.Component.Class.Find(name) is ComponentNode known
            && known.Dimensions.All(dimension => dimension.Size is not ColonSyntax);
        return isDeclared
            ? []
            : [.. end.Tail[step].Subscripts.Select((_, dimension) => (int)uses.Select(use => use[dimension]).OfType<TypedExpression>()
            .SelectMany(TreeWalker.Descendants).OfType<NumberLiteral>().Select(position => position.Value).DefaultIfEmpty().Max())];
    }

    private ComponentNode Declare(ClassNode connector, string name, ComponentNode? like, int[] sizes, SourceSpan span)
    {
        ClassNode type = like?.DeclaredClass ?? EmptyConnector;
        var syntax = new ComponentSyntax(name, new NameSyntax([type.Name], false, span), span)
        {
            Dimensions = [.. sizes.Take(sizes.Length - type.Dimensions.Count).Select(size => new NumberSyntax(size, IsInteger: true, span))],
        };
        return connector.Add(syntax, type);
    }

    private bool MakePresent(Slot slot, int[] openSizes)
    {
        if (translation.Tree.IsPresent(slot))
        {
            return false;
        }

        slot.IsPresent = true;
        if (openSizes.Length == slot.Component.Rank)
        {
            slot.Sizes = [.. openSizes.Select((size, i) => slot.Typed.Size(i) is null ? size : Slot.Unknown)];
        }

        translation.Tree.Instantiate(slot);
        return true;
    }

    /// <summary>Gives one connector every member that another has, and tells whether it lacked any.</summary>
    private bool Share(Instance from, Instance to, SourceSpan span)
    {
        bool hasGrown = false;
        foreach (Slot member in from.Class.Components.ToList().Select(component => translation.Tree.SlotOf(from, component))
            .Where(translation.Tree.IsPresent))
        {
            ComponentNode component = member.Component;
            if (component.Variability > Variability.Parameter)
            {
                Slot copy = translation.Tree.SlotOf(to, to.Class.Find(component.Name) as ComponentNode
                    ?? Declare(to.Class, component.Name, component, member.Sizes, span));
                hasGrown |= MakePresent(copy, member.Sizes);
                for (int i = 0; component.Class.IsExpandable && copy.Component.Class.IsExpandable && i < Math.Min(member.Count, copy.Count); i++)
                {
                    hasGrown |= Share(member.Elements[i], copy.Elements[i], span);
                }
            }
        }

        return hasGrown;
    }

    private sealed record End(Value Start, SourceSpan Span, IReadOnlyList<(string Name, IReadOnlyList<TypedExpression?> Subscripts)> Tail);

    private sealed record Deferred(End Left, End Right, ConnectStatement Statement, Origin Origin);
}
