using EqSim.Equations;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Symbolic;

namespace EqSim.Language.Connections;

/// <summary>Counts the connect-equations that name a connector (section 3.7.4.3). They must be complete.</summary>
internal sealed class Cardinalities(ExprPool pool, Indexer indexer, List<Connection> connections)
{
    private readonly Dictionary<ComponentElement, Expr> counts = [];

    private ILookup<ComponentElement, (ComponentElement End, Domain Domain)> Uses => field ??= FindUses();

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

    private ILookup<ComponentElement, (ComponentElement End, Domain Domain)> FindUses()
    {
        if (
            connections.Find(connection =>
                connection.Tie is not null
                || connection.Left.Slot.EnclosingRoster != connection.Right.Slot.EnclosingRoster
            ) is
            { } shared
        )
        {
            (shared.Left.Slot.EnclosingRoster ?? shared.Right.Slot.EnclosingRoster)!.AskToUnroll(
                "the model counts connections"
            );
        }

        return connections
            .SelectMany(connection =>
                new[]
                {
                    (End: connection.Left, connection.Origin.Domain),
                    (End: connection.Right, connection.Origin.Domain),
                }
            )
            .ToLookup(use => Stored(use.End));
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
                : pool.Constant(Uses[stored].Sum(use => use.Domain.Box.Count));
            counts[stored] = count;
        }

        return count;
    }

    private List<(IndexBox Part, long Count)> Cases(ComponentElement stored)
    {
        List<(IndexBox Part, long Count)> cases = [(stored.Slot.Domain.Box, 0)];
        foreach (var (end, domain) in Uses[stored])
        {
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
}
