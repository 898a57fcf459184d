using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Language.Syntax;

namespace EqSim.Language.Connections;

/// <summary>
/// Checks the annotations mustBeConnected and mayOnlyConnectOnce (section 18.5.2), for each element of a connector.
/// </summary>
internal sealed class ConnectionRestrictions(
    InstanceTree tree,
    ConnectionSets sets,
    ArrayConnections arrays,
    Streams streams
)
{
    private const string MustBeConnected = "mustBeConnected";
    private const string MayOnlyConnectOnce = "mayOnlyConnectOnce";

    private readonly Dictionary<ComponentNode, bool> isRestricted = [];

    private ILookup<int, Face> Members =>
        field ??= Enumerable
            .Range(0, tree.Variables.Count)
            .SelectMany(variable => new[] { new Face(variable, IsOutside: false), new Face(variable, IsOutside: true) })
            .ToLookup(sets.SetOf);

    public void Check()
    {
        IEnumerable<IGrouping<ComponentElement, Face>> connectors =
            from slot in tree.Primitives.ToList()
            where slot.Component.IsInConnector && IsRestricted(slot.Component)
            from offset in Enumerable.Range(0, slot.Count)
            from connector in AnnotatedAround(new ComponentElement(slot, offset))
            group new Face(slot.FirstVariable + offset, IsOutside: false) by connector;
        foreach (IGrouping<ComponentElement, Face> connector in connectors)
        {
            Check(connector.Key, [.. connector]);
        }
    }

    private static string? Reason(ComponentNode connector, string annotation) =>
        connector.Annotation(annotation) is StringSyntax text ? text.Value : null;

    public static bool IsAnnotated(ComponentNode part) =>
        (Reason(part, MustBeConnected) ?? Reason(part, MayOnlyConnectOnce)) is not null;

    /// <summary>
    /// The annotated connectors that hold a variable. Those of the model itself have no outside to be connected from.
    /// </summary>
    private static List<ComponentElement> AnnotatedAround(ComponentElement variable)
    {
        List<ComponentElement> found = [];
        ComponentElement place = variable;
        while (place.Slot.Component.IsInConnector)
        {
            if (place.Slot.Parent.Owner is null)
            {
                return [];
            }

            if (IsAnnotated(place.Slot.Component))
            {
                found.Add(place);
            }

            place = new ComponentElement(place.Slot.Parent.Owner, place.Slot.Parent.Offset);
        }

        return found;
    }

    private static EqSimException Violation(ComponentElement connector, string problem, string reason)
    {
        Slot component = connector.Slot;
        while (component.Component.IsInConnector)
        {
            component = component.Parent.Owner!;
        }

        return Blame.In(
            connector.Slot.Parent,
            new EqSimException(
                SemanticCodes.RestrictedConnection,
                $"'{connector.Name}' {problem}.",
                component.Component.Span,
                reason.Length > 0 ? reason : "Its annotation forbids that."
            )
        );
    }

    private bool IsRestricted(ComponentNode? part)
    {
        if (part is not { IsInConnector: true })
        {
            return false;
        }

        if (!isRestricted.TryGetValue(part, out bool answer))
        {
            answer = IsAnnotated(part) || IsRestricted(part.Parent);
            isRestricted[part] = answer;
        }

        return answer;
    }

    private void Check(ComponentElement connector, List<Face> faces)
    {
        ComponentNode declaration = connector.Slot.Component;
        if (
            Reason(declaration, MustBeConnected) is { } whyConnected
            && !faces.Exists(face => SetsOf(face).TrueForAll(set => set.Count > 1))
        )
        {
            RequireAlike(connector, faces);
            throw Violation(connector, "must be connected, but is not", whyConnected);
        }

        if (Reason(declaration, MayOnlyConnectOnce) is { } whyOnce && MostMembers(faces) is > 2 and var count)
        {
            RequireAlike(connector, faces);
            throw Violation(connector, $"may be connected only once, but is joined to {count - 1} connectors", whyOnce);
        }
    }

    /// <summary>Among streams, a member that can only take, such as a sensor, does not count.</summary>
    private int MostMembers(List<Face> faces)
    {
        List<Face> carried = faces.FindAll(face => tree.OwnerOf(face.Variable).Component.FlowKind == Prefixes.Stream);
        return carried.Count > 0
            ? carried.SelectMany(SetsOf).Max(set => set.Count > 2 ? set.Count(streams.CanSupply) : 0)
            : faces.SelectMany(SetsOf).Max(set => set.Count);
    }

    /// <summary>An error can name the first element only if all have it.</summary>
    private void RequireAlike(ComponentElement connector, List<Face> faces)
    {
        if (connector.Slot.Domain.HasAxes && faces.Exists(face => SetsOf(face).Count > 1))
        {
            throw new ElementsDifferException(connector.Slot.Domain.Iterators, "some of its connectors break a rule");
        }
    }

    /// <summary>One for each way in which the elements of the variable are connected.</summary>
    private List<List<Face>> SetsOf(Face face)
    {
        List<List<Face>> ways = arrays
            .PeersOf(face, key => Members[key])
            .ConvertAll(peers =>
                WithOtherRows(face, peers.Others.FindAll(other => tree.Variables.OwnerOf(other.Variable) is not null))
            );
        if (sets.TiesOf(face) is not [var first, ..] sides)
        {
            return ways;
        }

        // A violation is only suspected, since these sets may be larger than any that there is.
        first.Tie.Roster.Suspect();
        List<Tie> ties = sides.ConvertAll(side => side.Tie);
        List<Face> Beyond(TieSide side) =>
            TieSide.AreApart(ties) && TieSide.AreApart(sets.TiesOf(side.Other).ConvertAll(back => back.Tie))
                ? [.. Members[sets.SetOf(side.Other)]]
                : [side.Other, side.Other];
        return
        [
            .. sides.Select(side => (List<Face>)[.. ways[0], .. Beyond(side)]),
            .. TieSide.CoverAll(ties) ? [] : ways,
        ];
    }

    // A column that shares a set with the rest stands for several.
    private List<Face> WithOtherRows(Face face, List<Face> others)
    {
        RosterDraft? RosterOf(Face member) => tree.OwnerOf(member.Variable).EnclosingRoster;
        List<Face> set = [face, .. others];
        if (others.TrueForAll(other => RosterOf(other) == RosterOf(face)))
        {
            return set;
        }

        List<Face> columns = set.FindAll(member => RosterOf(member) is not null);
        RosterDraft roster = RosterOf(columns[0])!;
        roster.Suspect();
        roster.Require(others.TrueForAll(columns.Contains) ? 1 : 0);
        return [.. set, .. columns];
    }
}
