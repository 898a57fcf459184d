using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Joins the elements of variables and the points of equations that must be solved together, so that they come to share
/// a domain: aliases, each equation with the unknown that it determines, loops, and what earlier attempts have asked
/// for.
/// </summary>
internal sealed class SetAlignment
{
    // Each equation that is joined to an array may cut it, and the work grows as the square of the cuts.
    private const int MostPointsAtArray = 100;
    private const int MostSetsAtArray = 500;
    private const int MostCutsOfArray = 250;
    private const int MostPartsOfRead = 64;

    private readonly FlatModel model;
    private readonly ArrayReads reads;
    private readonly SetCases cases;
    private readonly SetIncidence incidence;
    private readonly ElementUnion union = new(allowsHubs: false);
    private readonly List<(int Node, IndexBox Box)> cuts = [];
    private readonly HashSet<int> crowdedByPoints;
    private readonly HashSet<int> crowdedBySets;

    public SetAlignment(FlatModel model, ArrayReads reads, SetCases cases, RosterArrays rosters)
    {
        this.model = model;
        this.reads = reads;
        this.cases = cases;
        incidence = new SetIncidence(model.Pool, reads);
        crowdedByPoints = ArraysInMoreThan(MostPointsAtArray, box => box.Count == 1);
        crowdedBySets = ArraysInMoreThan(MostSetsAtArray, box => box.Count > 1);
        rosters.JoinElements(cases, union);
    }

    /// <summary>The arrays that were to be cut in so many places that they are left whole, to be spelt out.</summary>
    public HashSet<int> Shattered { get; } = [];

    /// <param name="wanted">What earlier attempts have asked for.</param>
    /// <param name="moreCuts">Elements that are to share no class with the rest of their array.</param>
    public List<UnionClasses> Classes(IEnumerable<AlignElements> wanted, IEnumerable<(int Node, IndexBox Box)> moreCuts)
    {
        JoinMatchedAndLooped(JoinAliases(cases.Equations.FindAll(IsUncrowded)));
        foreach (var (reader, read) in wanted)
        {
            Join(reader.Node, new ElementRead(reader.Box, read.Array, read.Map));
        }

        JoinTheRest();
        cuts.AddRange(moreCuts);
        Shattered.UnionWith(
            cuts.Distinct().GroupBy(cut => cut.Node).Where(own => own.Count() > MostCutsOfArray).Select(own => own.Key)
        );
        (int Node, IndexBox Box)[] sets = [.. cases.WithArraysOf(model)];
        var scalarRoots = sets.SelectMany(set =>
                union.RootsOf(set.Box, new ElementsOf(set.Node, IndexMap.Identity(set.Box.Rank)))
            )
            .Where(found => found.Root.Map.Rank == 0)
            .Select(found => (found.Root.Array, IndexBox.Scalar))
            .Distinct();
        return union.Classes([.. sets, .. scalarRoots], cuts.Where(cut => !Shattered.Contains(cut.Node)));
    }

    private IEnumerable<int> ArraysIn(SetCase<FlatEquation> equation) =>
        incidence
            .LeavesOf([equation.Item.Left, equation.Item.Right])
            .Where(reads.IsOfArray)
            .Select(reads.VariableOf)
            .Distinct();

    private HashSet<int> ArraysInMoreThan(int most, Predicate<IndexBox> counts) =>
        [
            .. cases
                .Equations.Concat(cases.InitialEquations)
                .Where(equation => counts(equation.Space.Box))
                .SelectMany(ArraysIn)
                .GroupBy(array => array)
                .Where(uses => uses.Count() > most)
                .Select(uses => uses.Key),
        ];

    // What such an equation would have determined is left without one, and so is made scalar.
    private bool IsUncrowded(SetCase<FlatEquation> equation)
    {
        HashSet<int> crowded = equation.Space.Box.Count == 1 ? crowdedByPoints : crowdedBySets;
        return crowded.Count == 0 || !ArraysIn(equation).Any(crowded.Contains);
    }

    private List<ElementRead> ReadsOf(Expr leaf, IndexSpace space) =>
        reads.Of(leaf, space) is { Count: <= MostPartsOfRead } parts ? parts : [];

    // Gives the equations that are left to be matched, each on the points for which it is no alias.
    private List<SetCase<FlatEquation>> JoinAliases(List<SetCase<FlatEquation>> equations)
    {
        List<SetCase<FlatEquation>> rest = [];
        foreach (SetCase<FlatEquation> equation in equations)
        {
            if (
                incidence.AliasesIn(equation.Item) is not var (firstLeaf, secondLeaf)
                || ReadsOf(firstLeaf, equation.Space) is not [var first]
                || ReadsOf(secondLeaf, equation.Space) is not [var second]
                || reads.DeclarationOf(firstLeaf).Roster != reads.DeclarationOf(secondLeaf).Roster
            )
            {
                rest.Add(equation);
                continue;
            }

            IndexBox box = equation.Space.Box;
            (first, second) = first.Variable > second.Variable ? (first, second) : (second, first);
            List<IndexBox> refused = union.Join(box, first.Elements, second.Elements);
            rest.AddRange(refused.Select(part => equation with { Space = equation.Space with { Box = part } }));
            foreach (IndexBox joined in box.Rank == 0 ? [] : box.Except(refused))
            {
                union.Join(joined, new ElementsOf(equation.Node, IndexMap.Identity(box.Rank)), second.Elements);
            }
        }

        return rest;
    }

    private void JoinMatchedAndLooped(List<SetCase<FlatEquation>> equations)
    {
        // The edges go to the roots of the aliases.
        List<SetUse> Uses(Func<SetCase<FlatEquation>, List<Occurrence>> occurrencesIn) =>
            [
                .. from number in Enumerable.Range(0, equations.Count)
                from found in occurrencesIn(equations[number])
                from read in ReadsOf(found.Leaf, equations[number].Space)
                from part in union.RootsOf(read.Box, read.Elements)
                select new SetUse(
                    new SetEdge(number, part.Box, part.Root.Array, part.Root.Map),
                    found.IsDifferentiated
                ),
            ];
        var causality = new SetCausality(
            equations.ConvertAll(equation => equation.Space.Box),
            Uses(equation => incidence.UnknownsOf(equation.Item)),
            Uses(equation => equation.Space.Box.Count > 1 ? incidence.PresentValuesIn(equation.Item) : [])
        );
        foreach (SetEdge edge in causality.EdgesToAlign())
        {
            Join(equations[edge.Equation], new ElementRead(edge.Box, edge.Variable, edge.Map));
        }
    }

    // An initial equation may determine anything in it. A when-clause is recognised by its conditions, and the matrix
    // of storage by its free parameters, only if they are read without a view.
    private void JoinTheRest()
    {
        foreach (SetCase<FlatEquation> equation in cases.InitialEquations.Where(IsUncrowded))
        {
            JoinAll(equation, incidence.LeavesOf([equation.Item.Left, equation.Item.Right]));
        }

        foreach (
            SetCase<FlatEquation> equation in cases
                .Equations.Where(equation => equation.Space.Box.Count > 1)
                .Where(IsUncrowded)
        )
        {
            JoinAll(equation, StepwiseLeavesOf([equation.Item.Left, equation.Item.Right]));
        }

        foreach (SetCase<FlatAction> action in cases.Actions)
        {
            JoinAll(action, action.Item is ReinitAction reinit ? incidence.LeavesOf([reinit.State]) : []);
            JoinAll(action, action.Space.Box.Count > 1 ? StepwiseLeavesOf(action.Item.Expressions()) : []);
        }
    }

    private IEnumerable<Expr> StepwiseLeavesOf(IEnumerable<Expr> expressions) =>
        incidence.LeavesOf(expressions).Where(leaf => !incidence.IsContinuous(leaf));

    private void JoinAll<T>(SetCase<T> reader, IEnumerable<Expr> leaves)
    {
        foreach (ElementRead read in leaves.Where(reads.IsOfArray).SelectMany(leaf => ReadsOf(leaf, reader.Space)))
        {
            Join(reader, read);
        }
    }

    private void Join<T>(SetCase<T> reader, ElementRead read) =>
        Join(reader.Space.Box.Rank > 0 ? reader.Node : null, read);

    // All scalars share a domain, so single points need only be cut out of their sets.
    private void Join(int? reader, ElementRead read)
    {
        if (read.Box.Count > 1)
        {
            union.Join(read.Box, new ElementsOf(reader!.Value, IndexMap.Identity(read.Box.Rank)), read.Elements);
            return;
        }

        cuts.Add((read.Variable, read.Map.Image(read.Box)));
        cuts.AddRange(reader is { } node ? [(node, read.Box)] : []);
    }
}
