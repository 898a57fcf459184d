using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Reduces an algebraic loop to as few unknowns as it can, dividing by nothing that could be zero.</summary>
internal sealed class LoopTearer(EquationSystem system, Isolator isolator, Amplification amplification)
{
    // Coefficients are known only at one point, so chains of steps have a limit, however little they amplify there.
    private const int LongestChain = 12;
    private const int LongestMechanismChain = 200;

    // Long chains leave a dense matrix, whose cost grows as its square. Past this many equations, a larger and sparse
    // one is cheaper.
    private const int LargestDenseMechanism = 1500;
    private const int LongestChainOfLargeMechanism = 6;

    // This leaves eight digits. Where the units alone amplify more, a chain may add two digits to what single steps
    // lose.
    private const double LargestAmplification = 1e8;
    private const double LargestOverSingleSteps = 100;

    // An iteration may settle for six: each further guess can keep it from converging, and from pressures to powers the
    // units alone give 1e9.
    private const double LargestAmplificationInIteration = 1e10;

    // A coefficient this far below the others of its equation may be a rounded zero.
    private const double SmallestSafeCoefficient = 1e-8;

    // Dividing by a small coefficient magnifies what error Newton's iteration leaves, which is far above that of
    // rounding.
    private const double SmallestCoefficientInIteration = 1e-3;
    private const int LargestRankCheck = 3000;

    private readonly SymbolCatalog symbols = system.Symbols;
    private readonly LinearTerms linear = new(system.Pool, system.Symbols.IsBound);
    private readonly PartialDerivatives gradient = new(system.Pool, system.Symbols.IsBound, DerivativeKind.Partial);

    public List<Block> Tear(Match[] members, bool isForRun)
    {
        var positions = Enumerable.Range(0, members.Length).ToDictionary(position => members[position].Unknown.Index);
        int[] Local(IEnumerable<int> variables) =>
            [.. variables.Where(positions.ContainsKey).Select(variable => positions[variable])];
        Expr[] residuals = Array.ConvertAll(members, member => member.Equation.Residual);
        var degrees = new LinearityTest(positions.ContainsKey);
        Dictionary<int, Expr?>[] matrix = Array.ConvertAll(residuals, residual =>
            gradient.Of(residual, positions.ContainsKey)
        );
        bool isLinear = Array.TrueForAll(residuals, degrees.IsLinear) && matrix.All(row => !row.ContainsValue(null));
        bool isConstant = isLinear && matrix.All(row => row.Values.All(entry => symbols.IsBound(entry!)));
        if (members.Length <= LargestRankCheck)
        {
            // Initial conditions that repeat each other may still agree. The run finds that out, and warns.
            CheckRegular(members, matrix, mayBeSingular: !isForRun && isLinear && !system.Arrival.IsChange);
        }

        if (system.Obstacles.IsStopped)
        {
            return [];
        }

        double smallest = isLinear ? SmallestSafeCoefficient : SmallestCoefficientInIteration;
        bool isMechanism =
            isLinear
            && Array.Exists(members, member => member.Unknown.Integral is not null)
            && matrix.Any(row => row.Values.Any(entry => symbols.IsContinuous(entry!)));
        int[][] variablesOf = Array.ConvertAll(members, member => Local(member.Equation.Variables(symbols.Finder)));
        int[][] solvableOf = Array.ConvertAll(residuals, residual =>
            Local(SafelySolvable(residual, positions, smallest))
        );
        int[] preference = Array.ConvertAll(members, member => isLinear || !member.Unknown.HasOwnStart ? 0
            : member.Unknown.IsFixed ? 2
            : 1);
        TornSystem torn = Accurate(
            chain => Tearing.Tear(variablesOf, solvableOf, preference, chain),
            !isMechanism ? LongestChain
                : members.Length <= LargestDenseMechanism ? LongestMechanismChain
                : LongestChainOfLargeMechanism,
            isLinear ? LargestAmplification : LargestAmplificationInIteration,
            Array.ConvertAll(matrix, row =>
                row.Select(entry =>
                        (positions[entry.Key], amplification.ValueOf(entry.Value, mayGrow: isLinear && !isMechanism))
                    )
                    .ToArray()
            )
        );
        if (isForRun && isLinear)
        {
            system.StorageMatrices.NoteLoop(members, matrix, positions, torn);
        }

        Symbol[] unknowns = [.. torn.Torn.Select(variable => members[variable].Unknown)];
        List<Assignment> steps = torn.Steps.ConvertAll(step =>
            Step(members[step.Equation].Equation, members[step.Variable].Unknown)
        );
        Equation[] left = [.. torn.Residuals.Select(equation => members[equation].Equation)];
        if (!isLinear)
        {
            new GuessedDifferences(system).Exchange(unknowns, steps);
            var levels = new CommonLevels(system);
            steps = steps.ConvertAll(levels.Cancelled);
            left = Array.ConvertAll(left, levels.Cancelled);
        }

        var loop = new Loop(unknowns, steps, left, isLinear)
        {
            IsCheckedLater = members[0].Unknown.Kind == SymbolKind.Temporary,
            Guide = isLinear
                ? Guide.None
                : new Guide([], [.. members.SelectMany(member => system.Attributes.RangesOf(member.Unknown))]),
        };
        bool needsNoCheck =
            isConstant
            && loop.Unknowns.Length == 1
            && !MagnifiesDifference(loop)
            && !loop.Outputs.Any(WholeNumbers.IsInteger);
        return needsNoCheck && InClosedForm(loop) is { } first ? [first, .. loop.Steps] : [loop];
    }

    /// <summary>Those of a loop's equations that could be steps, if each were solved for its own unknown.</summary>
    public Match[] SafelySolved(Match[] members, bool isLinear)
    {
        var positions = Enumerable.Range(0, members.Length).ToDictionary(position => members[position].Unknown.Index);
        double smallest = isLinear ? SmallestSafeCoefficient : SmallestCoefficientInIteration;
        return Array.FindAll(members, member =>
            SafelySolvable(member.Equation.Residual, positions, smallest, isScreened: true)
                .Contains(member.Unknown.Index)
        );
    }

    // Whether the steps scale a sum and then add to it again. With some values of the parameters, that leaves no
    // correct digit.
    private bool MagnifiesDifference(Loop loop)
    {
        HashSet<Expr> sums = [];
        HashSet<Expr> scaledSums = [];
        foreach (Assignment step in loop.Steps)
        {
            linear.Split(step.Value);
            bool isSum = linear.Terms.Count + (linear.Offset.IsZero ? 0 : 1) > 1;
            bool isScaled = linear.Terms.Any(term =>
                scaledSums.Contains(term.Atom)
                || (sums.Contains(term.Atom) && !(term.Factor.IsConstant && Math.Abs(term.Factor.Value) == 1))
            );
            if (isSum && isScaled)
            {
                return true;
            }

            if (isScaled || isSum || linear.Terms.Any(term => sums.Contains(term.Atom)))
            {
                (isScaled ? scaledSums : sums).Add(step.Target.Node);
            }
        }

        return false;
    }

    // Shortens the chains until rounding errors stay small.
    private static TornSystem Accurate(
        Func<int, TornSystem> tear,
        int chain,
        double largest,
        (int, double)[][] coefficients
    )
    {
        TornSystem torn = tear(chain);
        double? unavoidable = null;
        bool AmplifiesTooMuch(TornSystem candidate)
        {
            double factor = Amplification.Of(candidate, coefficients);
            if (factor > largest)
            {
                unavoidable ??= Amplification.Of(tear(1), coefficients);
                return factor > LargestOverSingleSteps * unavoidable;
            }

            return false;
        }

        while (chain > 1 && AmplifiesTooMuch(torn))
        {
            chain = Math.Min(chain / 2, LongestChain);
            torn = tear(chain);
        }

        return torn;
    }

    private Assignment Step(Equation equation, Symbol unknown)
    {
        if (isolator.Solve(equation.Left, equation.Right, unknown.Node) is { } isolation)
        {
            return new Assignment(unknown, isolation.Value, equation.Origin);
        }

        // Its other occurrences cancel, which only the gathered terms show.
        linear.Split(equation.Residual);
        Expr rest = system.Pool.Sum([
            linear.Offset,
            .. linear.Terms.Where(term => term.Atom != unknown.Node).Select(term => term.Factor * term.Atom),
        ]);
        return new Assignment(
            unknown,
            -rest / linear.Terms.First(term => term.Atom == unknown.Node).Factor,
            equation.Origin
        );
    }

    /// <param name="isScreened">Whether the run checks the divisors that a create decides.</param>
    private IEnumerable<int> SafelySolvable(
        Expr residual,
        Dictionary<int, int> unknowns,
        double smallest,
        bool isScreened = false
    )
    {
        linear.Split(residual);
        var inside = symbols
            .Finder.All([.. linear.Terms.Select(term => term.Atom).Where(atom => atom.Op != Op.Variable)])
            .ToHashSet();
        var sizes = linear
            .Terms.Where(term => term.Atom.Op == Op.Variable && unknowns.ContainsKey(term.Atom.Index))
            .Select(term => (term.Atom.Index, Size: system.Parameters.SizesOf(term.Factor)))
            .Where(term => double.IsFinite(term.Size.Greatest))
            .ToList();
        double least = sizes.Count == 0 ? 0 : smallest * sizes.Max(term => term.Size.Greatest);
        IEnumerable<int> screened = linear
            .Terms.Where(term =>
                isScreened && term.Atom.Op == Op.Variable && double.IsNaN(system.Parameters.Of(term.Factor))
            )
            .Select(term => term.Atom.Index);
        return sizes
            .Where(term => term.Size.Value == 1 || term.Size.Least > least)
            .Select(term => term.Index)
            .Concat(screened)
            .Where(variable => !inside.Contains(variable));
    }

    private Assignment? InClosedForm(Loop loop)
    {
        var values = new Dictionary<Expr, Expr>();
        Expr Substituted(Expr expr) => Substitute(expr, values);
        foreach (Assignment step in loop.Steps)
        {
            values[step.Target.Node] = Substituted(step.Value);
        }

        Equation residual = loop.Residuals[0];
        return
            isolator.Solve(Substituted(residual.Left), Substituted(residual.Right), loop.Unknowns[0].Node)
                is { } isolation
            && system.Parameters.SizesOf(isolation.Divisor).Least > 0
            ? new Assignment(loop.Unknowns[0], isolation.Value, residual.Origin)
            : null;
    }

    private static Expr Substitute(Expr node, Dictionary<Expr, Expr> values)
    {
        if (values.TryGetValue(node, out Expr? value))
        {
            return value;
        }

        if (node.Op == Op.Variable || !node.Has(Contents.Variable))
        {
            return node;
        }

        value = node.Pool.Rebuild(node, Array.ConvertAll(node.Arguments, argument => Substitute(argument, values)));
        values[node] = value;
        return value;
    }

    private void CheckRegular(Match[] members, Dictionary<int, Expr?>[] matrix, bool mayBeSingular)
    {
        var selection = new ColumnSelection([
            .. matrix.Select(
                (entries, row) =>
                    entries.Select(entry => (entry.Key, Magnitude(entry.Value, (row * members.Length) + entry.Key)))
            ),
        ]);
        if (
            selection.TakeAll() < members.Length
            && !system.Parameters.FreezeZeros(members.Select(member => member.Equation.Residual))
            && !new FloatingLevels(system).Accept(members, selection)
            && !mayBeSingular
        )
        {
            new StructureErrors(system).Singular(
                [.. members.Select(member => member.Equation)],
                selection.UnusedRows.Count,
                [.. members.Select(member => member.Unknown)]
            );
        }
    }

    // Entries that vary get unrelated values, so a matrix that is singular here is singular always.
    private double Magnitude(Expr? entry, int seed)
    {
        if (entry is null)
        {
            return ParameterValues.Arbitrary(seed);
        }

        double value = system.Parameters.VanishesInSet(entry) ? 0 : system.Parameters.AtFirstPoint(entry);
        return double.IsFinite(value) ? value : system.Parameters.Arbitrary(entry);
    }
}
