using EqSim.Equations;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Language.Syntax;
using EqSim.Symbolic;

namespace EqSim.Language.Connections;

/// <summary>
/// The connections in the branches of modes, which join no sets. While one is made its potentials are equal, and a
/// variable of its own carries each flow from the one set to the other. While it is not, those variables are zero.
/// </summary>
internal sealed class ModeConnections(
    ExprPool pool,
    InstanceTree tree,
    Rosters rosters,
    DisjointSets sets,
    ArrayConnections arrays,
    FlowBalances flows,
    FlatOutput output
)
{
    private readonly List<(Face Left, Face Right, Connection Connection)> joined = [];
    private readonly List<FlowEnd> ofScalars = [];
    private readonly List<FlowEnd> ofOpenFaces = [];

    public void Add(Face left, Face right, Connection connection) => joined.Add((left, right, connection));

    /// <summary>
    /// Needs all other connections joined. Puts the flows into the sets that hold elements of arrays.
    /// </summary>
    public void JoinArrays()
    {
        HashSet<(int, int, Domain, ModeBranch)> seen = [];
        foreach (var (left, right, connection) in joined)
        {
            var (branch, origin) = (connection.Branch!, connection.Origin);
            int first = sets.Find(left.Key);
            int second = sets.Find(right.Key);
            if (first == second || !seen.Add((Math.Min(first, second), Math.Max(first, second), origin.Domain, branch)))
            {
                continue;
            }

            if (tree.OwnerOf(left.Variable).Component.FlowKind == Prefixes.Flow)
            {
                int flow = NewFlow(left, branch, origin).Index;
                Join(new FlowEnd(left, new Face(flow, IsOutside: false), branch, origin));
                Join(new FlowEnd(right, new Face(flow, IsOutside: true), branch, origin));
            }
            else
            {
                Equate(pool.Variable(left.Variable), pool.Variable(right.Variable), branch.Literal, origin);
            }
        }
    }

    /// <summary>Needs the ties too, and leaves the other flows to the balances.</summary>
    public void Emit()
    {
        ILookup<bool, FlowEnd> byOpenness = ofScalars.ToLookup(end => IsOpen(end.Face));
        foreach (FlowEnd end in byOpenness[false])
        {
            flows.AddTerm(end.Face, ValueOf(end), end.Origin);
        }

        foreach (var ends in byOpenness[true].Concat(ofOpenFaces).GroupBy(end => end.Face))
        {
            Balance(ends.Key, [.. ends]);
        }
    }

    private void Equate(Expr left, Expr right, Expr literal, Origin origin) =>
        output.Equations.Add(new FlatEquation(left, right, origin, EquationKind.Connection) { Branch = literal });

    private Expr NewFlow(Face left, ModeBranch branch, Origin origin)
    {
        IEnumerable<string> holes = origin.Domain.Iterators.Select(
            (_, axis) => "|" + IndexedText.Hole(Subscript.Along(axis))
        );
        string owner = origin.Component == "" ? "" : origin.Component + ".";
        string name = FormattableString.Invariant(
            $"{owner}$flow{output.GeneratedCount}|{tree.OwnerOf(left.Variable).Component.Name}{string.Concat(holes)}"
        );
        Expr flow = output.Generate(
            new FlatVariable(name, ScalarType.Real, Variability.Continuous, origin.Span)
            {
                Domain = origin.Domain,
                Role = ConnectorRole.Flow,
            }
        );
        for (ModeBranch? around = branch; around is not null; around = around.Parent)
        {
            Equate(flow, pool.Zero, !around.Literal, origin);
        }

        return flow;
    }

    private Expr ValueOf(FlowEnd end) =>
        end.Flow.IsOutside ? -pool.Variable(end.Flow.Variable) : pool.Variable(end.Flow.Variable);

    // A class's own connector has a balance within that class only while something there is connected to it.
    private bool IsOpen(Face face) =>
        face.IsOutside && !(arrays.IsInArray(face) ? arrays.Holds(face) : flows.IsConnected(face));

    private void Join(FlowEnd end)
    {
        if (!arrays.IsInArray(end.Face) && !arrays.IsInArray(end.Flow))
        {
            ofScalars.Add(end);
            return;
        }

        Domain own = tree.Variables.DomainOf(end.Face.Variable);
        if (IsOpen(end.Face))
        {
            bool isWhole = own == end.Origin.Domain && tree.Variables.ElementOf(end.Face.Variable) is null;
            ofOpenFaces.Add(
                isWhole
                    ? end
                    : throw new ElementsDifferException(
                        own.HasAxes ? own.Iterators : [],
                        "only a dynamic if connects it"
                    )
            );
            return;
        }

        var plain = new Origin(end.Origin.Span, SetPolicy.AtFirstElement(end.Origin.Component));
        if (!arrays.IsInArray(end.Face))
        {
            flows.NoteConnected(end.Face, plain);
        }
        else if (!arrays.IsInArray(end.Flow))
        {
            flows.AddTerm(end.Flow, ValueOf(end), plain);
        }

        arrays.Join(end.Flow, end.Face, end.Origin);
    }

    private void Balance(Face face, List<FlowEnd> ends)
    {
        Expr own = pool.Variable(face.Variable);
        Expr sum = pool.Sum(ends.ConvertAll(ValueOf));
        List<ModeBranch> branches = [.. ends.Select(end => end.Branch).Distinct()];
        List<ModeBranch> outermost = branches.FindAll(one =>
            !branches.Exists(other => other != one && other.Encloses(one))
        );
        bool areExclusive = outermost.TrueForAll(one =>
            outermost.TrueForAll(other => other == one || other.Excludes(one))
        );
        if (!areExclusive || ends.Exists(end => end.Origin.Roster != (rosters.Of(own)?.Number ?? 0)))
        {
            outermost[0].KeepSwitch($"several conditions decide whether {tree.NameOf(face.Variable)} is connected");
        }

        outermost.ForEach(branch => Equate(own, sum, branch.Literal, ends[0].Origin));
    }

    /// <param name="Flow">As seen from the set of the face: from outside, it counts negative.</param>
    private sealed record FlowEnd(Face Face, Face Flow, ModeBranch Branch, Origin Origin);
}
