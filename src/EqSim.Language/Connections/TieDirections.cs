using EqSim.Language.Structure;

namespace EqSim.Language.Connections;

/// <summary>A variable at one end of a tie.</summary>
/// <param name="Set">Its connection set, which no tie joins to another.</param>
/// <param name="IsSource">For a signal, whether it comes from this end; null for other variables.</param>
internal sealed record TiedFace(TieEnd End, Face Face, int Set, bool? IsSource);

/// <summary>Two variables that a tie connects.</summary>
/// <param name="Guest">Takes the other's potential, and gives it its flow.</param>
internal sealed record TiedPair(TiedFace Guest, TiedFace Host, Connection Connection)
{
    public TiedPair Turned => new(Host, Guest, Connection);
}

/// <summary>
/// Chooses which end of each tie is the guest. Either choice gives the same equations, but the rows can each solve
/// their own only if the potential passes the way in which it is computed. The connector that is tied in every member
/// is tried first, and then that of the later member.
/// </summary>
internal static class TieDirections
{
    public static List<TiedPair> Choose(List<TiedPair> pairs)
    {
        ILookup<int, MemberRange> singles = pairs
            .SelectMany(pair => new[] { pair.Guest, pair.Host })
            .Where(face => face.End.IsSingle)
            .ToLookup(face => face.Set, face => face.End.Members!.Value);
        bool IsTiedInAll(TiedFace face) =>
            face.End.Members is { } members
            && MemberRange.LeastToDivide([members, .. singles[face.Set].Where(one => !one.Overlaps(members))])
                is not null;
        List<TiedPair> moving = [.. pairs.Where(Moves).Select(pair => OfMoving(pair, IsTiedInAll))];
        ILookup<int, MemberRange> guests = moving
            .Where(pair => pair.Guest.End.Members is not null)
            .ToLookup(pair => pair.Guest.Set, pair => pair.Guest.End.Members!.Value);

        // A single member is a guest where the others of its kind are, and is otherwise left to be like them.
        bool IsGuest(TiedFace face, TiedFace other) =>
            face.End.Members is { } members
                ? guests.Contains(face.Set) && !guests[face.Set].Any(members.Overlaps)
                : !IsGuest(other, face);
        TiedPair OfSingle(TiedPair pair) =>
            (
                pair.Host.IsSource
                ?? (pair.Guest.End.IsChosen || pair.Host.End.IsChosen || IsGuest(pair.Guest, pair.Host))
            )
                ? pair
                : pair.Turned;
        return [.. moving, .. pairs.Where(pair => !Moves(pair)).Select(OfSingle)];
    }

    private static bool Moves(TiedPair pair) => pair.Guest.End.Moves || pair.Host.End.Moves;

    private static TiedPair OfMoving(TiedPair pair, Predicate<TiedFace> isTiedInAll)
    {
        if (pair.Host.IsSource is { } isSource)
        {
            return isSource ? pair : pair.Turned;
        }

        if (!pair.Guest.End.Moves || !pair.Host.End.Moves)
        {
            return pair.Guest.End.Moves ? pair : pair.Turned;
        }

        TiedPair forwards = pair.Guest.End.Offset > pair.Host.End.Offset ? pair : pair.Turned;
        TiedPair first = isTiedInAll(forwards.Guest) || !isTiedInAll(forwards.Host) ? forwards : forwards.Turned;
        RosterDraft roster = pair.Guest.End.Roster!;
        roster.HasTurnableTies = true;
        return roster.AreTiesTurned ? first.Turned : first;
    }
}
