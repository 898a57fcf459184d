using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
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
    FlatOutput output
)
{
    /// <summary>
    /// The least flow that takes part in a mix, relative to the nominal one. It keeps the mix defined when nothing
    /// flows.
    /// </summary>
    private const double LeastFlow = 1e-7;

    private readonly Dictionary<int, Expr> inflowing = [];

    private ILookup<int, Face> Members => field ??= sets.StreamFaces.Keys.ToLookup(sets.SetOf);

    public Expr InStream(int variable)
    {
        if (!inflowing.TryGetValue(variable, out Expr? mixed))
        {
            mixed = Mix(new Face(variable, IsOutside: false));
            inflowing[variable] = mixed;
        }

        return mixed;
    }

    public Expr ActualStream(int variable, bool hasEvents)
    {
        Expr flowsIn = pool.Apply(Op.Less, pool.Zero, pool.Variable(FlowOf(variable).FirstVariable));
        return pool.If(
            hasEvents ? pool.Apply(Op.Event, flowsIn) : flowsIn,
            InStream(variable),
            pool.Variable(variable)
        );
    }

    public void EmitOutsideEquations()
    {
        foreach (var (face, origin) in sets.StreamFaces.Where(entry => entry.Key.IsOutside))
        {
            output.Equations.Add(
                new FlatEquation(pool.Variable(face.Variable), Mix(face), origin, EquationKind.Connection)
            );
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

    /// <summary>What the other members of its set deliver to one.</summary>
    private Expr Mix(Face receiver)
    {
        List<Face> others = [.. Members[sets.SetOf(receiver)].Where(face => face != receiver)];
        List<Face> suppliers = others.Count > 1 ? others.FindAll(CanSupply) : others;
        if (suppliers.Count <= 1)
        {
            return suppliers.Count == 1 ? Delivered(suppliers[0])
                : receiver.IsOutside ? InStream(receiver.Variable)
                : pool.Variable(receiver.Variable);
        }

        Expr least =
            LeastFlow
            * pool.Reduce(
                Op.Min,
                [.. suppliers.Select(face => bindings.Attribute(FlowOf(face.Variable), 0, "nominal") ?? pool.One)]
            );
        List<Expr> weights =
        [
            .. suppliers.Select(face =>
                pool.Apply(
                    Op.Max,
                    (face.IsOutside ? 1 : -1) * pool.Variable(FlowOf(face.Variable).FirstVariable),
                    least
                )
            ),
        ];
        return pool.Sum([.. suppliers.Select((face, i) => weights[i] * Delivered(face))]) / pool.Sum(weights);
    }

    private Expr Delivered(Face face) => face.IsOutside ? InStream(face.Variable) : pool.Variable(face.Variable);

    /// <summary>Whether the bounds of its flow let it deliver to its set.</summary>
    public bool CanSupply(Face face) =>
        bindings.Attribute(FlowOf(face.Variable), 0, face.IsOutside ? "max" : "min") is not { } limit
        || parameters.TryEvaluate(limit) is not { } known
        || (face.IsOutside ? known.Value > 0 : known.Value < 0);
}
