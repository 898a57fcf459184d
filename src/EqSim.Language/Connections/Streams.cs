using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Language.Syntax;
using EqSim.Symbolic;

namespace EqSim.Language.Connections;

/// <summary>The mixing of stream variables (section 15.2).</summary>
internal sealed class Streams(
    ExprPool pool,
    InstanceTree tree,
    Bindings bindings,
    ParameterEvaluator parameters,
    ConnectionSets sets,
    ArrayConnections arrays,
    Rosters rosters,
    MemberStreams members,
    Indexer indexer,
    FlatOutput output
)
{
    private readonly Dictionary<int, Expr> inflowing = [];

    private ILookup<int, Face> Members => field ??= sets.StreamFaces.Keys.ToLookup(sets.SetOf);

    public Expr InStream(int variable)
    {
        int stored = tree.Variables.ArrayOf(variable);
        if (!inflowing.TryGetValue(stored, out Expr? mixed))
        {
            var receiver = new Face(stored, IsOutside: false);
            mixed = indexer.Piecewise(
                tree.Variables.DomainOf(stored),
                [.. PeersOf(receiver).Select(peers => (peers.Part, Mix(receiver, peers.Others)))]
            );
            inflowing[stored] = mixed;
        }

        return indexer.AtElement(mixed, variable);
    }

    public Expr ActualStream(int variable, bool hasEvents)
    {
        Expr flowsIn = pool.Apply(Op.Less, pool.Zero, Flow(variable));
        return pool.If(
            hasEvents ? pool.Apply(Op.Event, flowsIn) : flowsIn,
            InStream(variable),
            pool.Variable(variable)
        );
    }

    public void EmitOutsideEquations()
    {
        // A mix through ties may make equations, which must not land in whatever loop first asks for it.
        foreach (Face face in sets.StreamFaces.Keys.Where(face => !face.IsOutside && sets.TiesOf(face).Count > 0))
        {
            InStream(face.Variable);
        }

        foreach (var (face, origin) in sets.StreamFaces.Where(entry => entry.Key.IsOutside))
        {
            output.Equations.Add(
                new FlatEquation(
                    pool.Variable(face.Variable),
                    Mix(face, PeersOf(face)[0].Others),
                    origin,
                    EquationKind.Connection
                )
            );
        }

        foreach (
            Face face in arrays.Faces.Where(face =>
                face.IsOutside && tree.Variables.OwnerOf(face.Variable)?.Component.FlowKind == Prefixes.Stream
            )
        )
        {
            Domain domain = tree.Variables.DomainOf(face.Variable);
            foreach (var (part, others) in PeersOf(face).Where(peers => peers.Others.Count > 0))
            {
                output.Equations.Add(
                    new FlatEquation(
                        arrays.ValueIn(domain, part, pool.Variable(face.Variable)),
                        arrays.ValueIn(domain, part, Mix(face, others)),
                        arrays.OriginOf(face.Key, part)!.Value,
                        EquationKind.Connection
                    )
                );
            }
        }
    }

    /// <summary>The one flow variable of the connector that holds a stream variable.</summary>
    public Slot FlowOf(int variable)
    {
        Slot stream = tree.OwnerOf(variable);
        while (stream.Component.Inherited(Prefixes.Stream) == Prefixes.None)
        {
            stream = stream.Parent.Owner!;
        }

        return
            stream.Parent.Class.Components.Where(part => part.FlowKind == Prefixes.Flow).ToList()
                is [ComponentNode { IsPrimitive: true, Rank: 0 } flow]
            ? tree.SlotOf(stream.Parent, flow)
            : throw new EqSimException(
                SemanticCodes.InvalidConnector,
                $"The stream connector '{stream.Parent.Class.Name}' must have exactly one scalar flow variable.",
                stream.Component.Span,
                "It is the flow that carries the stream variables."
            );
    }

    private Expr Flow(int stream)
    {
        Slot flow = FlowOf(stream);
        return indexer.Element(flow.FirstVariable, [.. indexer.SubscriptsOf(stream).Take(flow.Domain.Box.Rank)]);
    }

    private Expr? AttributeOfFlow(Face face, string name) =>
        indexer.OfVariable(Flow(face.Variable).Index, (slot, offset) => bindings.Attribute(slot, offset, name));

    private List<(IndexBox Part, List<Face> Others)> PeersOf(Face face) => arrays.PeersOf(face, key => Members[key]);

    /// <summary>What the other members of its set deliver to one.</summary>
    private Expr Mix(Face receiver, List<Face> others)
    {
        if (sets.TiesOf(receiver) is [_, ..] ties)
        {
            return MixOfTies(receiver, ties);
        }

        RosterDraft? roster = RosterOf(receiver);
        if (others.Exists(other => RosterOf(other) != roster))
        {
            return members.Shared(
                roster is null ? null : SupplyOf(receiver),
                others.ConvertAll(SupplyOf),
                Delivered(receiver)
            );
        }

        List<Face> suppliers = others.Count > 1 ? others.FindAll(CanSupply) : others;
        if (suppliers.Count <= 1)
        {
            return suppliers.Count == 1 ? Delivered(suppliers[0]) : Delivered(receiver);
        }

        List<Supply> supplies = suppliers.ConvertAll(SupplyOf);
        Expr least = Supply.LeastFlow * pool.Reduce(Op.Min, supplies.ConvertAll(supply => supply.Nominal));
        Expr rest = supplies.Count * least / pool.Sum(supplies.ConvertAll(supply => supply.Weight(least)));
        List<Expr> weights = supplies.ConvertAll(supply => supply.Weight(rest * least));
        return pool.Sum([.. supplies.Select((supply, i) => weights[i] * supply.Value)]) / pool.Sum(weights);
    }

    private Expr MixOfTies(Face receiver, List<TieSide> sides)
    {
        // Ties between pairs of connectors, or one from each of many guests to the host that it has chosen.
        bool IsSimple(Face face) =>
            PeersOf(face) is [(_, [])]
            && sets.TiesOf(face).ConvertAll(side => side.Tie) is var ties
            && (ties is [{ Left.IsChosen: true }] || TieSide.AreApart(ties));
        bool MixesMany(TieSide side) => side.Tie.Left.IsChosen || side.Tie.Right.IsChosen;
        bool IsAlike(Face face) => CanSupply(face) && rosters.Mentioned(SupplyOf(face).Nominal) is null;
        if (
            !IsSimple(receiver)
            || !sides.TrueForAll(side =>
                IsSimple(side.Other) && (!MixesMany(side) || (IsAlike(receiver) && IsAlike(side.Other)))
            )
        )
        {
            sides[0].Tie.Roster.AskToUnroll($"several streams meet where {tree.NameOf(receiver.Variable)} is tied");
            return pool.Variable(receiver.Variable);
        }

        return members.Tied(
            SupplyOf(receiver),
            sides.ConvertAll(side => (side.Tie, SupplyOf(side.Other))),
            Delivered(receiver)
        );
    }

    private RosterDraft? RosterOf(Face face) => rosters.Of(pool.Variable(face.Variable));

    private Supply SupplyOf(Face face) =>
        new(
            (face.IsOutside ? 1 : -1) * Flow(face.Variable),
            Delivered(face),
            AttributeOfFlow(face, "nominal") ?? pool.One,
            CanSupply(face),
            RosterOf(face)
        );

    private Expr Delivered(Face face) => face.IsOutside ? InStream(face.Variable) : pool.Variable(face.Variable);

    /// <summary>Whether the bounds of its flow let it deliver to its set.</summary>
    public bool CanSupply(Face face) =>
        AttributeOfFlow(face, face.IsOutside ? "max" : "min") is not { } limit
        || parameters.TryEvaluate(limit) is not { } known
        || (face.IsOutside ? known.Value > 0 : known.Value < 0);
}
