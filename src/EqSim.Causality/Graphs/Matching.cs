namespace EqSim.Causality;

/// <summary>
/// A matching of equations to variables, grown by shortest augmenting paths (Duff, "On algorithms for obtaining a
/// maximum transversal", 1981). An equation or a variable that is matched stays matched.
/// </summary>
internal sealed class Matching
{
    public const int None = -1;

    private const int Retired = -2;

    private readonly List<int[]> edges = [];
    private readonly List<int> variableOf = [];
    private readonly List<int> equationOf = [];
    private readonly List<int> reachedFrom = [];

    public Matching(int variableCount, IEnumerable<int[]> equations)
    {
        // Index reduction and initialisation add equations.
        int capacity = equations is ICollection<int[]> { Count: var count } ? count + (count / 2) : 0;
        edges.Capacity = capacity;
        variableOf.Capacity = capacity;
        equationOf.Capacity = variableCount;
        reachedFrom.Capacity = variableCount;
        EnsureVariable(variableCount - 1);
        foreach (int[] variables in equations)
        {
            AddEquation(variables);
        }
    }

    public int EquationCount => edges.Count;

    /// <summary>
    /// What the last search reached. After a failure, these equations outnumber these variables by one.
    /// </summary>
    public List<int> ReachedEquations { get; } = [];

    public List<int> ReachedVariables { get; } = [];

    public int VariableOf(int equation) => variableOf[equation];

    /// <summary>For each equation, the variables that it may be matched to.</summary>
    public IReadOnlyList<int[]> Edges => edges;

    public int EquationOf(int variable) => Math.Max(None, equationOf[variable]);

    public IEnumerable<int> UnmatchedEquations() =>
        Enumerable.Range(0, EquationCount).Where(equation => variableOf[equation] == None);

    public int AddEquation(int[] variables)
    {
        edges.Add(variables);
        variableOf.Add(None);
        foreach (int variable in variables)
        {
            EnsureVariable(variable);
        }

        return edges.Count - 1;
    }

    public void Assign(int equation, int variable)
    {
        EnsureVariable(variable);
        variableOf[equation] = variable;
        equationOf[variable] = equation;
    }

    /// <summary>Takes a variable out of the graph, and away from its equation.</summary>
    public void Retire(int variable)
    {
        EnsureVariable(variable);
        if (equationOf[variable] >= 0)
        {
            variableOf[equationOf[variable]] = None;
        }

        equationOf[variable] = Retired;
    }

    public bool IsRetired(int variable) => variable < equationOf.Count && equationOf[variable] == Retired;

    /// <summary>Takes an equation out of the graph, once its derivative stands for it.</summary>
    public void RetireEquation(int equation) => variableOf[equation] = Retired;

    /// <summary>Matches as many equations as can be, and tells whether that is all.</summary>
    public bool Complete()
    {
        AssignForced();
        bool isComplete = true;
        for (int equation = 0; equation < EquationCount; equation++)
        {
            isComplete &= variableOf[equation] != None || Augment(equation);
        }

        return isComplete;
    }

    /// <param name="isReserved">Free variables that are to stay free.</param>
    public bool Augment(int start, Predicate<int>? isReserved = null)
    {
        foreach (int variable in ReachedVariables)
        {
            reachedFrom[variable] = None;
        }

        ReachedVariables.Clear();
        ReachedEquations.Clear();
        ReachedEquations.Add(start);
        for (int next = 0; next < ReachedEquations.Count; next++)
        {
            int equation = ReachedEquations[next];
            foreach (int variable in edges[equation])
            {
                if (
                    reachedFrom[variable] != None
                    || equationOf[variable] == Retired
                    || (equationOf[variable] == None && isReserved?.Invoke(variable) == true)
                )
                {
                    continue;
                }

                reachedFrom[variable] = equation;
                ReachedVariables.Add(variable);
                if (equationOf[variable] == None)
                {
                    FlipPathTo(variable);
                    return true;
                }

                ReachedEquations.Add(equationOf[variable]);
            }
        }

        return false;
    }

    /// <summary>
    /// The variables that could each be left without an equation in place of the given unmatched ones (Dulmage and
    /// Mendelsohn).
    /// </summary>
    public List<int> Underdetermined(IEnumerable<int> unmatched)
    {
        int[][] users = Adjacency.Transpose(edges, equationOf.Count);
        return Adjacency.Reach(unmatched, variable => users[variable].Select(VariableOf).Where(other => other != None));
    }

    private void EnsureVariable(int variable)
    {
        while (equationOf.Count <= variable)
        {
            equationOf.Add(None);
            reachedFrom.Add(None);
        }
    }

    private void FlipPathTo(int variable)
    {
        while (variable != None)
        {
            int equation = reachedFrom[variable];
            int previous = variableOf[equation];
            Assign(equation, variable);
            variable = previous;
        }
    }

    // Karp and Sipser's rule: an equation with one free variable takes it. Without it, a chain can cost quadratic time.
    private void AssignForced()
    {
        var (starts, users) = Adjacency.TransposePacked(edges, equationOf.Count);
        Predicate<int> isFree = variable => equationOf[variable] == None;
        int[] freeCount = new int[EquationCount];
        var forced = new Queue<int>();
        for (int equation = 0; equation < EquationCount; equation++)
        {
            foreach (int variable in edges[equation])
            {
                freeCount[equation] += isFree(variable) ? 1 : 0;
            }

            if (freeCount[equation] == 1)
            {
                forced.Enqueue(equation);
            }
        }

        while (forced.TryDequeue(out int equation))
        {
            if (freeCount[equation] == 1 && variableOf[equation] == None)
            {
                int variable = Array.Find(edges[equation], isFree);
                Assign(equation, variable);
                foreach (int user in users.AsSpan(starts[variable], starts[variable + 1] - starts[variable]))
                {
                    if (--freeCount[user] == 1)
                    {
                        forced.Enqueue(user);
                    }
                }
            }
        }
    }
}
