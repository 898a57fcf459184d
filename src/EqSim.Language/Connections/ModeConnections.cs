using EqSim.Equations;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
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
    FlowBalances flows,
    FlatOutput output
)
{
    private readonly List<(Face Left, Face Right, Connection Connection)> joined = [];
    private readonly List<FlowTerm> ofOpenFaces = [];

    public void Add(Face left, Face right, Connection connection) => joined.Add((left, right, connection));

    /// <summary>Needs the sets of all other connections.</summary>
    public void Emit()
    {
        HashSet<(int, int, ModeBranch)> seen = [];
        foreach (var (left, right, connection) in joined)
        {
            int first = sets.Find(left.Key);
            int second = sets.Find(right.Key);
            if (first == second || !seen.Add((Math.Min(first, second), Math.Max(first, second), connection.Branch!)))
            {
                continue;
            }

            if (tree.OwnerOf(left.Variable).Component.FlowKind == Prefixes.Flow)
            {
                Carry(left, right, connection.Branch!, connection.Origin);
            }
            else
            {
                Equate(
                    pool.Variable(left.Variable),
                    pool.Variable(right.Variable),
                    connection.Branch!,
                    connection.Origin
                );
            }
        }

        foreach (var terms in ofOpenFaces.GroupBy(term => term.Face))
        {
            Balance(terms.Key, [.. terms]);
        }
    }

    private void Equate(Expr left, Expr right, ModeBranch branch, Origin origin) =>
        Equate(left, right, branch.Literal, origin);

    private void Equate(Expr left, Expr right, Expr literal, Origin origin) =>
        output.Equations.Add(new FlatEquation(left, right, origin, EquationKind.Connection) { Branch = literal });

    private void Carry(Face left, Face right, ModeBranch branch, Origin origin)
    {
        string name = FormattableString.Invariant(
            $"{tree.NameOf(left.Variable)}.$to{origin.Span.Start}|{tree.NameOf(right.Variable)}"
        );
        Expr flow = output.Generate(
            new FlatVariable(name, ScalarType.Real, Variability.Continuous, origin.Span) { Domain = origin.Domain }
        );
        for (ModeBranch? around = branch; around is not null; around = around.Parent)
        {
            Equate(flow, pool.Zero, !around.Literal, origin);
        }

        AddTerm(new FlowTerm(left, flow, branch, origin));
        AddTerm(new FlowTerm(right, -flow, branch, origin));
    }

    private void AddTerm(FlowTerm term)
    {
        if (term.Face.IsOutside && !flows.IsConnected(term.Face))
        {
            ofOpenFaces.Add(term);
        }
        else
        {
            flows.AddTerm(term.Face, term.Value, term.Origin);
        }
    }

    // A class's own connector has a balance within that class only while something there is connected to it.
    private void Balance(Face face, List<FlowTerm> terms)
    {
        Expr own = pool.Variable(face.Variable);
        Expr sum = pool.Sum(terms.ConvertAll(term => term.Value));
        List<ModeBranch> branches = [.. terms.Select(term => term.Branch).Distinct()];
        List<ModeBranch> outermost = branches.FindAll(one =>
            !branches.Exists(other => other != one && other.Encloses(one))
        );
        bool areExclusive = outermost.TrueForAll(one =>
            outermost.TrueForAll(other => other == one || other.Excludes(one))
        );
        if (!areExclusive || terms.Exists(term => term.Origin.Roster != (rosters.Of(own)?.Number ?? 0)))
        {
            outermost[0].KeepSwitch($"several conditions decide whether {tree.NameOf(face.Variable)} is connected");
        }

        outermost.ForEach(branch => Equate(own, sum, branch, terms[0].Origin));
    }

    private sealed record FlowTerm(Face Face, Expr Value, ModeBranch Branch, Origin Origin);
}
