using EqSim.Equations;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Structure;

namespace EqSim.Language.Connections;

/// <summary>
/// Needs the instance tree. Leaves the equations of all connections (chapter 9) in the output, and adds to the tree
/// what expandable connectors and connection rules call for.
/// </summary>
internal sealed class ConnectionPhase(
    InstanceTree tree,
    ConnectionCollector collector,
    ExpandableConnectors expandables,
    ConnectorRules connectorRules,
    ConnectionRestrictions restrictions,
    ConnectionSets sets,
    Ties ties,
    FlowBalances flows,
    ModeConnections inModes,
    ConnectionGraph graph,
    Streams streams,
    Unrolling unrolling
)
{
    private readonly List<Connection> connections = collector.Connections;

    public bool IsComplete { get; private set; }

    public void Run()
    {
        Action[] steps =
        [
            () => collector.Collect([.. tree.WithSections]),
            () => collector.Collect(new RuledConnections(tree).Apply(connections)),
            () => expandables.Elaborate(connections),
            connectorRules.Check,
            () => connections.ForEach(Join),
            sets.JoinArrays,
            restrictions.Check,
            () => graph.Resolve(sets),
            ties.Emit,
            EmitEquations,
        ];
        foreach (Action step in steps.TakeWhile(_ => unrolling.Checkpoint()))
        {
            step();
        }
    }

    private void Join(Connection connection)
    {
        try
        {
            sets.Add(connection);
        }
        catch (EqSimException failure)
        {
            (connection.Left.Slot.EnclosingRoster ?? connection.Right.Slot.EnclosingRoster)?.Suspect();
            throw new EqSimException(failure.Error with { Instance = connection.Origin.Component });
        }
    }

    private void EmitEquations()
    {
        IsComplete = true;
        inModes.Emit();
        flows.Emit();
        streams.EmitOutsideEquations();
    }
}
