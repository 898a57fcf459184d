using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Finds where a choice of dummy derivatives can turn singular while another of equal standing exists, and leaves that
/// choice to the run: Mattsson, Olsson and Elmqvist, "Dynamic selection of states in Dymola" (2000).
/// </summary>
/// <param name="matrix">The constraints of one level, by the symbol numbers of the derivatives.</param>
/// <param name="dummies">A choice that is regular at a generic point.</param>
internal sealed class StateSetFinder(
    EquationSystem system,
    List<Equation> rows,
    List<Dictionary<int, Expr?>> matrix,
    List<int> dummies
)
{
    private readonly SymbolCatalog symbols = system.Symbols;
    private readonly HashSet<int> isDummy = [.. dummies];

    /// <summary>Gives the derivatives of all the candidates, which become algebraic.</summary>
    public List<int> AddSets()
    {
        List<int[]> live =
        [
            .. matrix.Select(row =>
                row.Where(entry => entry.Value is null || !system.Parameters.Vanishes(entry.Value))
                    .Select(entry => entry.Key)
                    .ToArray()
            ),
        ];
        var matching = new Matching(symbols.Count, live.Select(row => row.Where(isDummy.Contains).ToArray()));
        matching.Complete();
        int[][] needs = [.. live.Select(row => row.Where(isDummy.Contains).Select(matching.EquationOf).ToArray())];
        var groups = new List<(List<int> Rows, SortedSet<int> Dummies, SortedSet<int> Rivals)>();
        foreach (int[] block in StrongComponents.Of(needs))
        {
            int[] columns = Array.ConvertAll(block, matching.VariableOf);
            StateSelect standing = columns.Max(StandingOf);
            if (standing == StateSelect.Never || IsConstant(block, [.. columns]))
            {
                continue;
            }

            SortedSet<int> rivals =
            [
                .. Adjacency
                    .Reach(block, row => needs[row])
                    .SelectMany(row => live[row])
                    .Where(column => IsRival(column, standing)),
            ];
            if (rivals.Count > 0)
            {
                var joined = groups.FindAll(group => group.Rivals.Overlaps(rivals));
                groups.RemoveAll(joined.Contains);
                groups.Add(
                    (
                        [.. joined.SelectMany(group => group.Rows), .. block],
                        [
                            .. joined.SelectMany(group => group.Dummies),
                            .. columns.Where(column => StandingOf(column) == standing),
                        ],
                        [.. joined.SelectMany(group => group.Rivals), .. rivals]
                    )
                );
            }
        }

        int[][] users = Adjacency.Transpose(needs, needs.Length);
        List<int> algebraic = [];
        foreach (var (blockRows, candidates, rivals) in groups)
        {
            List<int> upstream = Adjacency.Reach(blockRows, row => needs[row]);
            var affected = Adjacency
                .Reach(upstream.Where(row => live[row].Any(rivals.Contains)).Concat(blockRows), row => users[row])
                .ToHashSet();
            int[] setRows = [.. upstream.Where(affected.Contains)];
            int[] forced = [.. setRows.Select(matching.VariableOf).Where(column => !candidates.Contains(column))];
            if (TryAddSet(setRows, forced, [.. rivals, .. candidates], rivals.Count))
            {
                algebraic.AddRange(rivals);
            }
        }

        return algebraic;
    }

    private StateSelect StandingOf(int column) => symbols[column].Integral!.StateSelect;

    private bool IsRival(int column, StateSelect standing) =>
        !isDummy.Contains(column)
        && StandingOf(column) != StateSelect.Always
        && (StandingOf(column) <= standing || StandingOf(column) == StateSelect.Default);

    private bool IsConstant(int[] block, HashSet<int> columns) =>
        block.All(row =>
            matrix[row]
                .All(entry =>
                    !columns.Contains(entry.Key) || (entry.Value is not null && symbols.IsInvariant(entry.Value))
                )
        );

    private bool TryAddSet(int[] setRows, int[] forced, int[] candidateColumns, int stateCount)
    {
        var positions = forced
            .Concat(candidateColumns)
            .Select((column, position) => (column, position))
            .ToDictionary(pair => pair.column, pair => pair.position);
        var entries = setRows
            .Select(row => matrix[row].Where(entry => positions.ContainsKey(entry.Key)).ToList())
            .ToList();
        if (entries.Exists(row => row.Exists(entry => entry.Value is null)))
        {
            return false;
        }

        Symbol[] candidates = Array.ConvertAll(candidateColumns, column => symbols[column].Integral!);
        system.Obstacles.ChoiceInRun(candidates);
        string name = $"$stateSet{system.StateSets.Count + 1}";
        Origin origin = rows[setRows[0]].Origin;
        Domain domain = candidates[0].Roster > 0 ? candidates[0].Domain : Domain.Point;
        var states = new Symbol[stateCount];
        List<Symbol> selection = [];
        List<Equation> equations = [];
        for (int i = 0; i < stateCount; i++)
        {
            Symbol state = symbols.Add(SymbolKind.Continuous, name: $"{name}[{i + 1}]", domain: domain);
            states[i] = state;
            state.IsState = true;
            state.Nominal = candidates[i].Nominal;
            Symbol[] weights = Array.ConvertAll(candidates, candidate =>
                symbols.Add(SymbolKind.Input, name: $"{state.Name}.is({candidate.Name})", domain: domain)
            );
            selection.AddRange(weights);
            Expr Selected(Func<Symbol, Symbol> part) =>
                system.Pool.Sum([.. weights.Select((weight, j) => weight.Node * part(candidates[j]).Node)]);
            equations.Add(new Equation(state.Node, Selected(candidate => candidate), origin));
            equations.Add(
                new Equation(symbols.DerivativeOf(state).Node, Selected(candidate => candidate.Derivative!), origin)
            );
        }

        system.StateSets.Add(
            new StateSet(
                states,
                candidates,
                [.. selection],
                equations,
                [.. entries.Select(row => row.ToDictionary(entry => positions[entry.Key], entry => entry.Value!))],
                positions.Count
            )
            {
                Rosters =
                [
                    .. setRows
                        .Select(row => rows[row].Origin.Roster)
                        .Union(candidates.Select(candidate => candidate.Roster)),
                ],
            }
        );
        return true;
    }
}
