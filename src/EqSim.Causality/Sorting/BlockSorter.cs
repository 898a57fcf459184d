using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Puts matched equations in causal order, and solves those that stand alone.</summary>
internal sealed class BlockSorter
{
    private readonly EquationSystem system;
    private readonly SymbolCatalog symbols;
    private readonly Isolator isolator = new();
    private readonly Amplification amplification;
    private readonly LoopTearer tearer;
    private readonly Dependencies dependencies = new();

    // The systems for events, for integration and for initialisation have most of their blocks in common.
    private readonly ExprMap<(Equation Equation, Assignment? Assignment)> assignments = new();
    private readonly Dictionary<Match, (Match[] Members, List<Block> Blocks)> loops = [];

    public BlockSorter(EquationSystem system)
    {
        this.system = system;
        symbols = system.Symbols;
        amplification = new Amplification(system);
        tearer = new LoopTearer(system, isolator, amplification);
        WholeNumbers = new WholeNumbers(system);
    }

    public WholeNumbers WholeNumbers { get; }

    /// <summary>False once the equations are those of initialisation.</summary>
    public bool IsForRun { get; set; } = true;

    /// <summary>Gives only some of the blocks if it meets an obstacle.</summary>
    public List<Block> Sort(IReadOnlyList<Match> matches)
    {
        var blocks = new List<Block>(matches.Count);
        int followed = 0;
        foreach (int[] component in dependencies.Components(matches))
        {
            if (system.Obstacles.IsStopped)
            {
                break;
            }

            if (component.Length == 1 && Solved(matches[component[0]]) is { } assignment)
            {
                blocks.Add(assignment);
            }
            else
            {
                amplification.Follow(blocks.Skip(followed));
                followed = blocks.Count;
                blocks.AddRange(Looped(Array.ConvertAll(component, member => matches[member])));
            }
        }

        return blocks;
    }

    private Assignment? Solved(Match match)
    {
        if (!assignments.TryGet(match.Unknown.Node, out var known) || known.Equation != match.Equation)
        {
            known = (match.Equation, Solve(match));
            assignments[match.Unknown.Node] = known;
        }

        return known.Assignment;
    }

    private Assignment? Solve(Match match)
    {
        var (equation, unknown) = match;
        if (equation.DefinesView)
        {
            return new Assignment(unknown, equation.Right, equation.Origin);
        }

        if (!unknown.IsReal && OtherSide(match) is { } value)
        {
            return isolator.Occurs(unknown.Node, value)
                ? null
                : new Assignment(unknown, WholeNumbers.Rounded(unknown, value), equation.Origin);
        }

        if (isolator.Solve(equation.Left, equation.Right, unknown.Node) is not { } isolation)
        {
            return null;
        }

        if (!isolation.Divisor.IsConstant || isolation.Divisor.IsZero)
        {
            CheckDivisor(match, isolation.Divisor);
        }

        // Where a mode leaves the unknown open, the linear solver can say so, and a division cannot.
        return unknown.IsReal && HasZeroBranch(isolation.Divisor)
            ? null
            : new Assignment(unknown, WholeNumbers.Rounded(unknown, isolation.Value), equation.Origin);
    }

    private void CheckDivisor(Match match, Expr divisor)
    {
        if (system.Parameters.Vanishes(divisor) && !system.Parameters.FreezeZeros([divisor]))
        {
            new StructureErrors(system).Singular([match.Equation], 1, [match.Unknown]);
        }

        if (symbols.IsBound(divisor) && double.IsNaN(system.Parameters.Of(divisor)))
        {
            system.RowDivisors.Add(divisor);
        }

        if (IsForRun && match.Unknown.Integral is { IsState: true })
        {
            system.StorageMatrices.NoteDivisor(divisor, match.Equation.Origin);
        }

        if (
            IsForRun
            && match.Equation.MergedFrom is { } ifEquation
            && HasZeroBranch(divisor)
            && SwitchesAtEvents(divisor)
        )
        {
            system.Obstacles.BranchesDiffer(ifEquation, match.Equation.Origin);
        }

        if (IsForRun && match.Unknown.Integral is { IsState: true } state && HasZeroBranch(divisor))
        {
            system.Obstacles.Reject(
                Flaw.At(
                    match.Equation,
                    symbols,
                    CausalityCodes.ChangingStructure,
                    $"{state.Name} is a state in only one branch of this if-expression",
                    "write it as an if-equation, whose branches may differ in structure"
                )
            );
        }
    }

    private bool HasZeroBranch(Expr divisor) =>
        divisor.Op switch
        {
            Op.Negate => HasZeroBranch(divisor[0]),
            // The run checks the modes before it divides.
            Op.If when system.Modes.Is(divisor[0]) => HasZeroBranch(divisor[1]) || HasZeroBranch(divisor[2]),
            Op.If when !symbols.IsInvariant(divisor[0]) => divisor[1].IsZero
                || divisor[2].IsZero
                || HasZeroBranch(divisor[1])
                || HasZeroBranch(divisor[2]),
            _ => false,
        };

    // Under noEvent there is no instant at which the structure could change.
    private bool SwitchesAtEvents(Expr divisor) =>
        divisor.Op switch
        {
            Op.Negate => SwitchesAtEvents(divisor[0]),
            Op.If => !symbols.IsContinuous(divisor[0]) && SwitchesAtEvents(divisor[1]) && SwitchesAtEvents(divisor[2]),
            _ => true,
        };

    private static Expr? OtherSide(Match match) =>
        match.Equation.Left == match.Unknown.Node ? match.Equation.Right
        : match.Equation.Right == match.Unknown.Node ? match.Equation.Left
        : match.Equation.Left is { Op: Op.Not } left && left[0] == match.Unknown.Node ? !match.Equation.Right
        : match.Equation.Right is { Op: Op.Not } right && right[0] == match.Unknown.Node ? !match.Equation.Left
        : null;

    private List<Block> Looped(Match[] members)
    {
        if (!loops.TryGetValue(members[0], out var known) || !known.Members.SequenceEqual(members))
        {
            known = (
                members,
                system.Model.HasSets && LoopsAcrossSets.Is(members) ? new LoopsAcrossSets(system, Sort).Solve(members)
                : RowRecurrences.Of(system, members, Sort) is { } recurrence ? [recurrence]
                : !Array.TrueForAll(members, member => member.Unknown.IsReal) ? Mixed(members)
                : LoopsAcrossRows.Is(members, symbols) ? AcrossRows(members)
                : Array.Exists(members, member => member.Equation.Fitted is not null) ? [Fit(members)]
                : tearer.Tear(members, IsForRun)
            );
            loops[members[0]] = known;
        }

        return known.Blocks;
    }

    private static Loop Fit(Match[] members)
    {
        IEnumerable<Equation> residuals = members
            .SelectMany(member => member.Equation.Fitted ?? [member.Equation])
            .Distinct();
        return new Loop([.. members.Select(member => member.Unknown)], [], [.. residuals], isLinear: false)
        {
            IsFit = true,
        };
    }

    private List<Block> AcrossRows(Match[] members) =>
        new LoopsAcrossRows(system, Sort, tearer, IsForRun).Solve(members);

    // The loop is cut at its relations if it has any, since their values can be listed.
    private List<Block> Mixed(Match[] members)
    {
        Match[] cut = Array.FindAll(members, member => member.Unknown.Kind == SymbolKind.Condition);
        cut =
            cut.Length > 0
                ? cut
                : Array.FindAll(members, member => !member.Unknown.IsReal && OtherSide(member) is not null);
        bool spansRows = LoopsAcrossRows.Is(members, symbols);
        if (cut.Length == 0)
        {
            return spansRows ? AcrossRows(members) : tearer.Tear(members, IsForRun);
        }

        Assignment Update(Match member) => new(member.Unknown, OtherSide(member)!, member.Equation.Origin);
        return [new MixedLoop(Sort([.. members.Except(cut)]), [.. cut.Select(Update)]) { SpansRows = spansRows }];
    }
}
