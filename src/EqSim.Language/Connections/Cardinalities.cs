using EqSim.Equations;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Symbolic;

namespace EqSim.Language.Connections;

/// <summary>Counts the connect-equations that name a connector (section 3.7.4.3). They must be complete.</summary>
internal sealed class Cardinalities(ExprPool pool, Indexer indexer, Rosters rosters, List<Connection> connections)
{
    private readonly Dictionary<ComponentElement, Expr> counts = [];

    private ILookup<ComponentElement, ConnectorUse> Uses => field ??= FindUses();

    private ILookup<ComponentElement, ModeBranch> InModes =>
        field ??= connections
            .Where(connection => connection.Branch is not null)
            .SelectMany(
                connection => new[] { connection.Left, connection.Right },
                (connection, end) => (connection, end)
            )
            .ToLookup(use => Stored(use.end), use => use.connection.Branch!);

    /// <summary>Those of the connectors around it count too.</summary>
    public Expr Of(SymbolicValue connector)
    {
        Expr count = pool.Zero;
        for (ComponentElement? place = connector.Place; place is { Slot.Component.IsConnector: true }; )
        {
            count += indexer.Substitute(
                CountOf(Stored(place)),
                place.Slot.Domain.Iterators,
                connector.Place!.Subscripts
            );
            place = place.Slot.Parent.Owner is { } owner ? new ComponentElement(owner, place.Slot.Parent.Offset) : null;
        }

        return count;
    }

    public bool IsCounted(ComponentElement connector) => counts.ContainsKey(Stored(connector));

    private static ComponentElement Stored(ComponentElement place) => new(place.Slot, place.Offset);

    private ILookup<ComponentElement, ConnectorUse> FindUses() =>
        connections
            .SelectMany(connection =>
                new[]
                {
                    new ConnectorUse(connection.Left, connection.Origin.Domain, connection.Tie),
                    new ConnectorUse(connection.Right, connection.Origin.Domain, connection.Tie?.Turned),
                }
            )
            .ToLookup(use => Stored(use.End));

    // With rosters it may be known only in the run, and an error that this causes is theirs.
    private Expr CountOf(List<ConnectorUse> uses)
    {
        List<Tie> ties = [.. uses.Select(use => use.Tie).OfType<Tie>()];
        bool isOnceTied = ties.TrueForAll(tie => tie.HasOnePartner) && TieSide.CoverAll(ties);
        return pool.Sum([
            .. uses.Where(use => use.Tie is null).Select(CountOfPlain),
            .. isOnceTied ? [pool.One] : ties.Select(CountOfTie),
        ]);
    }

    private Expr CountOfPlain(ConnectorUse use)
    {
        RosterDraft? own = use.End.Slot.EnclosingRoster;
        if (rosters.All.ElementAtOrDefault(use.Domain.Roster - 1) is not { } loop || loop == own)
        {
            return pool.Constant(use.Domain.Box.Count);
        }

        loop.Suspect();
        if (loop.Owners != own || use.Domain.HasAxes)
        {
            loop.AskToUnroll("the model counts connections");
        }

        return loop.Size;
    }

    private Expr CountOfTie(Tie tie)
    {
        tie.Roster.Suspect();
        if (!tie.HasOnePartner || tie.Pairs is not null)
        {
            tie.Roster.AskToUnroll("the model counts the connections of a member that others choose");
            return pool.One;
        }

        return tie.Left.Member is null ? pool.One : pool.If(tie.Left.HoldsInRow, pool.One, pool.Zero);
    }

    /// <summary>In the domain of its slot.</summary>
    private Expr CountOf(ComponentElement stored)
    {
        if (!counts.TryGetValue(stored, out Expr? count))
        {
            foreach (ModeBranch branch in InModes[stored])
            {
                branch.KeepSwitch("the model counts the connections of a branch");
            }

            Domain domain = stored.Slot.Domain;
            count = domain.HasAxes
                ? indexer.Piecewise(domain, Cases(stored).ConvertAll(one => (one.Part, pool.Constant(one.Count))))
                : CountOf([.. Uses[stored]]);
            counts[stored] = count;
        }

        return count;
    }

    private List<(IndexBox Part, long Count)> Cases(ComponentElement stored)
    {
        List<(IndexBox Part, long Count)> cases = [(stored.Slot.Domain.Box, 0)];
        foreach (var (end, domain, _) in Uses[stored])
        {
            if (domain.Roster > 0 && end.Slot.EnclosingRoster is null)
            {
                throw new ElementsDifferException(stored.Slot.Domain.Iterators, "members are connected to it");
            }

            foreach (var (box, map) in SetDomains.Resolve(domain, end.Subscripts)!)
            {
                IndexBox named = map.FillsImage(box)
                    ? map.Image(box)
                    : throw new ElementsDifferException(
                        stored.Slot.Domain.Iterators,
                        "its connections follow no simple pattern"
                    );
                cases = [.. cases.SelectMany(one => Add(one.Part, one.Count, named, box.Count / named.Count))];
            }
        }

        return cases;

        static IEnumerable<(IndexBox, long)> Add(IndexBox part, long count, IndexBox named, long more) =>
            part.Except(named)
                .Select(rest => (rest, count))
                .Concat(part.Intersect(named) is { } both ? [(both, count + more)] : []);
    }

    /// <param name="Tie">With this end at its left.</param>
    private sealed record ConnectorUse(ComponentElement End, Domain Domain, Tie? Tie);
}
