using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Structure;
using EqSim.Language.Syntax;
using EqSim.Symbolic;

namespace EqSim.Language.Connections;

/// <summary>
/// Needs the connection sets. Leaves the equations of the ties, which hold in every row: a guest reads its host's
/// potential, and a flow that leaves the guest's set enters the host's.
/// </summary>
internal sealed class Ties(
    ExprPool pool,
    InstanceTree tree,
    DisjointSets sets,
    OtherMembers others,
    Modes modes,
    FlowBalances flows,
    FlatOutput output
)
{
    private readonly List<(Face Left, Face Right, Connection Connection)> added = [];

    public void Add(Face left, Face right, Connection connection) => added.Add((left, right, connection));

    /// <summary>The ties that reach a connection set.</summary>
    public List<TieSide> SidesOf(int set) =>
        [
            .. added
                .SelectMany(tie =>
                    new[]
                    {
                        (Own: tie.Left, Side: new TieSide(tie.Connection.Tie!, tie.Right)),
                        (Own: tie.Right, Side: new TieSide(tie.Connection.Tie!.Turned, tie.Left)),
                    }
                )
                .Where(end => sets.Find(end.Own.Key) == set)
                .Select(end => end.Side),
        ];

    public void Emit()
    {
        if (added.Count == 0)
        {
            return;
        }

        List<TiedPair> pairs = TieDirections.Choose([
            .. added.Where(tie => ComponentOf(tie.Left).FlowKind != Prefixes.Stream).Select(Pair).Where(IsVariable),
        ]);
        foreach (TiedPair pair in pairs.Where(pair => !CanBeWritten(pair)))
        {
            pair.Connection.Tie!.Roster.AskToUnroll($"'{pair.Connection.Origin.Span.Text}' singles out members");
            return;
        }

        // A connector outside the rosters can be the guest of many.
        foreach (var same in pairs.GroupBy(pair => pair.Guest.End.Roster is null ? pair : (object)pair.Guest.Set))
        {
            Emit([.. same]);
        }
    }

    private ComponentNode ComponentOf(Face face) => tree.OwnerOf(face.Variable).Component;

    private TiedPair Pair((Face Left, Face Right, Connection Connection) tie)
    {
        bool? IsSource(Face face) =>
            ComponentOf(face).Direction is var direction and not Prefixes.None
                ? direction == Prefixes.Input == face.IsOutside
                : null;
        bool isSignal = IsSource(tie.Left) is { } left && IsSource(tie.Right) == !left;
        TiedFace At(TieEnd end, Face face) => new(end, face, sets.Find(face.Key), isSignal ? IsSource(face) : null);
        return new TiedPair(
            At(tie.Connection.Tie!.Left, tie.Left),
            At(tie.Connection.Tie.Right, tie.Right),
            tie.Connection
        );
    }

    private bool IsVariable(TiedPair pair)
    {
        if (ComponentOf(pair.Guest.Face).Variability <= Variability.Parameter)
        {
            pair.Connection.Tie!.Roster.AskToUnroll("the connectors that tie its members hold parameters");
            return false;
        }

        return true;
    }

    private bool CanBeWritten(TiedPair pair)
    {
        TieEnd guest = pair.Guest.End;
        TieEnd host = pair.Host.End;
        bool IsFixedAtBirth(Expr position) =>
            new VariableFinder()
                .All(position)
                .TrueForAll(variable =>
                    tree.Variables.OwnerOf(variable)?.Component
                        is { IsSetByRun: true }
                            or { Variability: <= Variability.Parameter }
                );
        bool suits =
            host.IsChosen ? guest.Offset == 0 && IsFixedAtBirth(host.Member!.Position)
            : host.Moves ? guest.Moves && guest.Offset != host.Offset
            : !guest.IsChosen;
        return suits
            && Array.TrueForAll([guest, host], end => end.Members is not { } members || Exists(members, end.Roster!));
    }

    private static bool Exists(MemberRange members, RosterDraft roster)
    {
        int? least = members.LeastToExist();
        roster.Require(members == MemberRange.All ? 0 : least ?? 0);
        return least is not null;
    }

    // The ties of one guest.
    private void Emit(List<TiedPair> pairs)
    {
        TiedFace guest = pairs[0].Guest;
        Origin origin = pairs[0].Connection.Origin with { Domain = DomainOf(guest.End) };
        bool isAlwaysTied = pairs.TrueForAll(pair => pair.Connection.Branch is null) && IsTiedInAll(pairs);
        ModeBranch[]? mode = isAlwaysTied ? null : ModeOf(pairs, origin);
        if (!isAlwaysTied && mode is null)
        {
            pairs.ForEach(pair => pair.Connection.Branch?.KeepSwitch("a branch ties single members"));
            guest.End.Roster?.AskToTurn($"'{tree.NameOf(guest.Face.Variable)}' is not tied just once in every member");
            return;
        }

        if (ComponentOf(guest.Face).FlowKind == Prefixes.Flow)
        {
            Expr flow = Generate(guest, origin.Domain);
            flows.AddTerm(guest.Face, flow, origin);
            pairs.ForEach(pair => Deliver(flow, pair));
            output.Equations.AddRange(
                mode is null
                    ? []
                    : [new FlatEquation(flow, pool.Zero, origin, EquationKind.Connection) { Branch = mode[1].Literal }]
            );
            return;
        }

        Expr value = pairs
            .Skip(1)
            .Aggregate(PotentialOf(pairs[0]), (rest, pair) =>
                pool.If(pair.Guest.End.HoldsInRow, PotentialOf(pair), rest)
            );
        output.Equations.Add(
            new FlatEquation(pool.Variable(guest.Face.Variable), value, origin, EquationKind.Connection)
            {
                Branch = mode?[0].Literal,
            }
        );
    }

    private static bool IsTiedInAll(List<TiedPair> pairs)
    {
        if (pairs[0].Guest.End.Roster is not { } roster)
        {
            return true;
        }

        List<MemberRange> ranges = pairs.ConvertAll(pair => pair.Guest.End.Members!.Value);
        int? least = MemberRange.LeastToDivide(ranges);
        roster.Require(ranges is [var only] && only == MemberRange.All ? 0 : least ?? 0);
        return least is not null;
    }

    // A guest that is not always tied is connected as in a branch: where it is not, no flow passes.
    private ModeBranch[]? ModeOf(List<TiedPair> pairs, Origin origin)
    {
        TiedFace guest = pairs[0].Guest;
        List<MemberRange> ranges = [.. pairs.Select(pair => pair.Guest.End.Members).OfType<MemberRange>()];
        if (guest.IsSource is not null || MemberRange.LeastToKeepApart(ranges) is not { } least)
        {
            return null;
        }

        guest.End.Roster?.Require(least);
        Expr IsTied(TiedPair pair)
        {
            TieEnd end = pair.Guest.End;
            Expr isWanted = pair.Connection.Branch?.IsWanted ?? pool.One;
            isWanted = end.Offset is null or 0
                ? isWanted
                : others.Picked(isWanted, Neighbour(end.Roster!, -end.Offset));
            return end.Roster is null ? isWanted : pool.If(end.HoldsInRow, isWanted, pool.Zero);
        }

        return modes.TryDerive(
            $"$tied{origin.Span.Start}|{tree.NameOf(guest.Face.Variable)}",
            pool.Reduce(Op.Or, pairs.ConvertAll(IsTied)),
            origin
        );
    }

    private static Domain DomainOf(TieEnd end) => end.Roster?.Rows ?? Domain.Point;

    // That of the host, as the guest reads it.
    private Expr PotentialOf(TiedPair pair)
    {
        var (guest, host) = (pair.Guest.End, pair.Host.End);
        Expr potential = pool.Variable(pair.Host.Face.Variable);
        return host.Member is not { } member ? potential
            : host.Moves ? others.Picked(potential, Neighbour(host.Roster!, host.Offset - guest.Offset))
            : others.Picked(potential, member);
    }

    private MemberAt Neighbour(RosterDraft roster, int? offset) =>
        new(roster, roster.Position + pool.Constant(offset!.Value));

    private void Deliver(Expr flow, TiedPair pair)
    {
        var (guest, host) = (pair.Guest.End, pair.Host.End);
        Origin origin = pair.Connection.Origin;
        Expr arriving;
        if (host.Moves)
        {
            arriving = pool.If(
                host.HoldsInRow,
                others.Picked(flow, Neighbour(host.Roster!, guest.Offset - host.Offset)),
                pool.Zero
            );
        }
        else if (host.IsChosen)
        {
            Expr link = pool.If(guest.HoldsInRow, host.Member!.Position, pool.Zero);
            arriving = DomainFunction.TotalBy(
                Op.Add,
                guest.Roster!.Rows,
                guest.Roster.Size,
                flow,
                link,
                host.Roster!.Position
            );
        }
        else
        {
            arriving = TotalOf(flow, guest);
            arriving = host.IsSingle
                ? pool.If(host.HoldsInRow, Held(arriving, pair.Host, Domain.Point, origin), pool.Zero)
                : arriving;
        }

        Domain domain = DomainOf(host);
        flows.AddTerm(pair.Host.Face, -Held(arriving, pair.Host, domain, origin), origin with { Domain = domain });
    }

    private Expr TotalOf(Expr flow, TieEnd guest) =>
        guest.Member is not { Roster: var roster } member ? flow
        : guest.IsSingle ? others.Picked(flow, member)
        : DomainFunction.Total(Op.Add, roster.Rows, roster.Size, pool.If(guest.HoldsInRow, flow, pool.Zero));

    private Expr Held(Expr value, TiedFace face, Domain domain, Origin origin)
    {
        Expr variable = Generate(face, domain);
        output.Equations.Add(
            new FlatEquation(variable, value, origin with { Domain = domain }, EquationKind.Connection)
        );
        return variable;
    }

    private Expr Generate(TiedFace face, Domain domain)
    {
        string owner =
            domain.IsPoint && face.End.Roster is { } roster ? roster.Slot.Name : tree.NameOf(face.Face.Variable);
        string name = FormattableString.Invariant($"{owner}.$tie|{output.GeneratedCount}");
        return output.Generate(
            new FlatVariable(name, ScalarType.Real, Variability.Continuous, ComponentOf(face.Face).Span)
            {
                Domain = domain,
                IsGenerated = true,
            }
        );
    }
}
