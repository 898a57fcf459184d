namespace EqSim.Causality;

/// <summary>
/// Once the torn variables are guessed, each step solves one equation for one variable. The residuals are left over.
/// </summary>
internal sealed record TornSystem(List<int> Torn, List<(int Equation, int Variable)> Steps, List<int> Residuals);

/// <summary>
/// Cellier's greedy tearing (Cellier and Kofman, "Continuous System Simulation", chapter 7): whenever no equation can
/// be solved, guess the variable that lets the most follow.
/// </summary>
internal sealed class Tearing
{
    private const int MostCandidatesTried = 150;

    // Around a variable or an equation that all others touch, each choice costs as much as the loop is large.
    // So a large loop has a budget, and past that its variables are guessed in their order.
    private const int LargestAlwaysSearched = 5000;
    private const long WorkPerVariable = 10_000;
    private const long WorkOfRanking = 100;

    private readonly int[][] variablesOf;
    private readonly int[][] solvableOf;
    private readonly int[][] users;
    private readonly int[] preference;
    private readonly int longestChain;
    private readonly int[] unknownCount;
    private readonly int[] chainLength;
    private readonly bool[] isKnown;
    private readonly List<int> known = [];
    private readonly List<(int Equation, int Variable)> steps = [];
    private readonly SortedSet<Rank> candidates = [];
    private readonly Rank[] ranks;
    private int knownAtRanking;
    private long work;

    private Tearing(int[][] variablesOf, int[][] solvableOf, int[] preference, int longestChain)
    {
        this.variablesOf = variablesOf;
        this.solvableOf = solvableOf;
        this.preference = preference;
        this.longestChain = longestChain;
        users = Adjacency.Transpose(variablesOf, variablesOf.Length);
        unknownCount = Array.ConvertAll(variablesOf, variables => variables.Length);
        chainLength = new int[variablesOf.Length];
        isKnown = new bool[variablesOf.Length];
        ranks = new Rank[variablesOf.Length];
    }

    /// <param name="variablesOf">The unknowns in each equation of a square system.</param>
    /// <param name="solvableOf">Those of them for which it is safe to solve.</param>
    /// <param name="preference">Variables with a higher one are torn first.</param>
    /// <param name="longestChain">
    /// How many steps that combine unknowns may follow each other. Each can amplify rounding errors.
    /// </param>
    public static TornSystem Tear(int[][] variablesOf, int[][] solvableOf, int[] preference, int longestChain) =>
        new Tearing(variablesOf, solvableOf, preference, longestChain).Run();

    private TornSystem Run()
    {
        int size = variablesOf.Length;
        var solvable = solvableOf.SelectMany(variables => variables).ToHashSet();
        List<int> torn = [.. Enumerable.Range(0, size).Where(variable => !solvable.Contains(variable))];
        torn.ForEach(Guess);
        for (int first = 0; first < size; first++)
        {
            while (!isKnown[first])
            {
                torn.Add(size > LargestAlwaysSearched && work > WorkPerVariable * size ? first : BestGuess());
                Guess(torn[^1]);
            }
        }

        var solved = steps.Select(step => step.Equation).ToHashSet();
        return new TornSystem(
            torn,
            steps,
            [.. Enumerable.Range(0, size).Where(equation => !solved.Contains(equation))]
        );
    }

    private int BestGuess()
    {
        UpdateCandidates();
        ((int Preference, int Gain) Merit, int Variable) best = ((int.MinValue, 0), -1);
        foreach (Rank candidate in candidates.Take(MostCandidatesTried))
        {
            int gain = Gain(candidate.Variable);
            (int, int) merit = (gain > 0 ? preference[candidate.Variable] : -1, gain);
            best = merit.CompareTo(best.Merit) > 0 ? (merit, candidate.Variable) : best;
        }

        return best.Variable;
    }

    // Only the neighbours of what has become known can have moved, so a choice does not cost more in a larger loop.
    private void UpdateCandidates()
    {
        IEnumerable<int> moved =
            candidates.Count == 0
                ? Enumerable.Range(0, ranks.Length)
                : known
                    .Skip(knownAtRanking)
                    .SelectMany(variable => users[variable])
                    .Distinct()
                    .SelectMany(equation => variablesOf[equation])
                    .Concat(known.Skip(knownAtRanking))
                    .Distinct();
        foreach (int variable in moved)
        {
            work += WorkOfRanking + users[variable].Length;
            candidates.Remove(ranks[variable] with { Variable = variable });
            if (!isKnown[variable])
            {
                int fewest = users[variable]
                    .Min(equation => unknownCount[equation] < 2 ? int.MaxValue : unknownCount[equation]);
                var rank = new Rank(fewest, preference[variable], users[variable].Length, variable);
                ranks[variable] = rank;
                candidates.Add(rank);
            }
        }

        knownAtRanking = known.Count;
    }

    private int Gain(int variable)
    {
        int knownBefore = known.Count;
        int stepsBefore = steps.Count;
        Guess(variable);
        int gain = steps.Count - stepsBefore;
        for (int undone = knownBefore; undone < known.Count; undone++)
        {
            isKnown[known[undone]] = false;
            foreach (int equation in users[known[undone]])
            {
                unknownCount[equation]++;
            }
        }

        known.RemoveRange(knownBefore, known.Count - knownBefore);
        steps.RemoveRange(stepsBefore, gain);
        return gain;
    }

    private void Guess(int guessed)
    {
        int next = known.Count;
        MakeKnown(guessed, 0);
        for (; next < known.Count; next++)
        {
            foreach (int equation in users[known[next]])
            {
                if (unknownCount[equation] == 1)
                {
                    TrySolve(equation);
                }
            }
        }
    }

    private void TrySolve(int equation)
    {
        int unknown = -1;
        int length = 0;
        foreach (int variable in variablesOf[equation])
        {
            unknown = isKnown[variable] ? unknown : variable;
            length = isKnown[variable] ? Math.Max(length, chainLength[variable]) : length;
        }

        length += variablesOf[equation].Length > 2 ? 1 : 0;
        if (length <= longestChain && Array.IndexOf(solvableOf[equation], unknown) >= 0)
        {
            steps.Add((equation, unknown));
            MakeKnown(unknown, length);
        }
    }

    private void MakeKnown(int variable, int length)
    {
        isKnown[variable] = true;
        chainLength[variable] = length;
        known.Add(variable);
        work += users[variable].Length;
        foreach (int equation in users[variable])
        {
            unknownCount[equation]--;
        }
    }

    /// <summary>The order in which variables are tried.</summary>
    /// <param name="FewestUnknowns">Of its equations that have others besides it.</param>
    private readonly record struct Rank(int FewestUnknowns, int Preference, int Uses, int Variable) : IComparable<Rank>
    {
        public int CompareTo(Rank other) =>
            (FewestUnknowns, other.Preference, other.Uses, Variable).CompareTo(
                (other.FewestUnknowns, Preference, Uses, other.Variable)
            );
    }
}
