using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Turns sorted blocks into schedules, and their loops into loop plans.</summary>
internal sealed class ScheduleCompiler
{
    private readonly SymbolCatalog symbols;
    private readonly SlotMap slots;
    private readonly SourceCatalog sources;
    private readonly StrengthReduction strength;
    private readonly FactorMerging factors;
    private readonly SubexpressionSharing sharing;
    private readonly ArrayKeeping keeping;
    private readonly Batching batching;
    private readonly Staging staging;
    private readonly KernelScheduler kernels;
    private readonly PartialDerivatives gradient;
    private readonly Dictionary<(Block, bool Hoists), int> loopNumbers = [];

    public ScheduleCompiler(SymbolCatalog symbols, SlotMap slots, SourceCatalog sources, Cost cost)
    {
        this.symbols = symbols;
        this.slots = slots;
        this.sources = sources;
        StandIns = new StandIns(symbols, slots);
        Families = new Families(symbols, slots, StandIns, cost);
        strength = new StrengthReduction(symbols);
        sharing = new SubexpressionSharing(symbols, StandIns, cost);
        batching = new Batching(symbols);
        staging = new Staging(symbols);
        kernels = new KernelScheduler(symbols, slots, Library, sources, cost);
        gradient = new PartialDerivatives(symbols.Pool, symbols.IsBound, DerivativeKind.Partial);
        Hoisting = new InvariantHoisting(symbols);
        factors = new FactorMerging(symbols, Hoisting);
        keeping = new ArrayKeeping(symbols, slots, Hoisting);
    }

    public KernelLibrary Library { get; } = new();

    public StandIns StandIns { get; }

    public Families Families { get; }

    public InvariantHoisting Hoisting { get; }

    /// <summary>Parameter expressions that are needed before initialisation.</summary>
    public List<Block> Early { get; } = [];

    public List<LoopPlan> Loops { get; } = [];

    public List<MixedLoopPlan> MixedLoops { get; } = [];

    /// <param name="hoists">False for what runs before the invariants are known.</param>
    /// <param name="triggers">Given, the steps are told what they must be run again for.</param>
    /// <param name="window">
    /// A roster whose columns are to be read in their own slots, as in the loops of one row.
    /// </param>
    public ScheduleStep[] Compile(List<Block> blocks, bool hoists = true, Triggers? triggers = null, int window = 0)
    {
        StandIns.Adopt(blocks);
        blocks = Rewritten(
            triggers is null ? Families.Gather(blocks) : blocks,
            hoists,
            hasTriggers: triggers is not null
        );
        List<ScheduleStep> steps = [];
        foreach (var (roster, group) in window > 0 ? [(0, blocks)] : staging.Run(blocks))
        {
            List<Block> straight = [];
            foreach (Block block in roster == 0 ? Batched(group) : group)
            {
                if (block is Assignment or GuardedCall && !StandIns.IsFamily(block))
                {
                    straight.Add(block);
                    continue;
                }

                kernels.Triggers = triggers;
                steps.AddRange(kernels.Straight(straight, roster));
                straight.Clear();
                steps.Add(
                    block switch
                    {
                        Assignment family => kernels.OfFamily(family, StandIns),
                        Batch batch => kernels.Batched(batch),
                        Fold fold => kernels.Folded(fold),
                        _ => new ScheduleStep(
                            block is Loop ? StepKind.Loop : StepKind.MixedLoop,
                            NumberOf(block, hoists),
                            OperandMap.None
                        )
                        {
                            Rows = roster == 0 ? null : new RowsPlan(roster, -1, []),
                        },
                    }
                );
            }

            kernels.Triggers = triggers;
            steps.AddRange(kernels.Straight(straight, roster));
        }

        return [.. steps];
    }

    /// <summary>
    /// The same statements with each call in one of its own, and what is invariant taken out. They can still be
    /// compiled.
    /// </summary>
    public List<Block> WithCallsApart(List<Assignment> statements)
    {
        int known = Hoisting.Hoisted.Count;
        List<Block> blocks = [.. statements.Select(statement => statement.With(Hoisting.Rewrite(statement.Value)))];
        StandIns.Adopt(Hoisting.Hoisted.GetRange(known, Hoisting.Hoisted.Count - known));
        sharing.LeavesTimeInBranches = false;
        return sharing.Run(blocks);
    }

    /// <summary>Appends what computes the expression, unless it is a leaf, and gives the leaf that holds it.</summary>
    public Expr Leaf(Expr expr, List<Block> blocks, Origin origin = default) =>
        expr.Arguments.Length == 0 ? expr : Temporary(expr, blocks, origin).Node;

    public int[] SlotsOf(IEnumerable<Expr> leaves) => [.. leaves.Select(slots.Of)];

    public int[] Nominals(IEnumerable<Symbol> scaled) =>
        SlotsOf(
            scaled.Select(symbol =>
                symbol.Nominal is { } nominal && symbols.IsBound(nominal) ? Leaf(nominal, Early) : symbols.Pool.One
            )
        );

    /// <summary>The leaves of a sparse matrix's entries, in the order of its pattern.</summary>
    public List<Expr> Entries(IReadOnlyList<Dictionary<int, Expr>> rows, MatrixPattern pattern, List<Block> blocks)
    {
        List<Expr> entries = [];
        for (int column = 0; column + 1 < pattern.ColumnStarts.Length; column++)
        {
            for (int entry = pattern.ColumnStarts[column]; entry < pattern.ColumnStarts[column + 1]; entry++)
            {
                entries.Add(Leaf(rows[pattern.Rows[entry]][column], blocks));
            }
        }

        return entries;
    }

    public Symbol Temporary(Expr expr, List<Block> blocks, Origin origin)
    {
        Symbol temporary = symbols.Add(
            SymbolKind.Temporary,
            domain: Domain.Innermost(
                symbols.Domains.Of(expr),
                expr.Has(Contents.ImpureCall) ? origin.Domain : Domain.Point
            )
        );
        blocks.Add(new Assignment(temporary, expr, origin));
        return temporary;
    }

    private List<Block> Rewritten(List<Block> blocks, bool hoists, bool hasTriggers)
    {
        blocks = blocks.ConvertAll(block =>
            block is Assignment assignment ? assignment.With(strength.Powers(assignment.Value)) : block
        );
        if (hoists)
        {
            int known = Hoisting.Hoisted.Count;
            Expr Merged(Assignment assignment) =>
                assignment.Target.Integral is not null && StandIns.IsFamily(assignment)
                    ? factors.Rewrite(assignment.Value)
                    : assignment.Value;
            blocks = strength
                .Divisions(blocks)
                .ConvertAll(block =>
                    block is Assignment assignment ? assignment.With(Hoisting.Rewrite(Merged(assignment))) : block
                );
            StandIns.Adopt(Hoisting.Hoisted.GetRange(known, Hoisting.Hoisted.Count - known));
        }

        sharing.LeavesTimeInBranches = hasTriggers;
        blocks = sharing.Run(blocks);
        if (hoists)
        {
            EquationSystem.MapAll(blocks, keeping.Rewrite);
        }

        StandIns.Adopt(blocks);
        return blocks;
    }

    // Batching cannot see what a family reads and writes, so it moves nothing past one.
    private List<Block> Batched(List<Block> blocks)
    {
        int size = blocks.Sum(StandIns.SizeOf);
        int start = 0;
        List<Block> batched = [];
        for (int end = 0; end < blocks.Count; end++)
        {
            if (StandIns.IsFamily(blocks[end]))
            {
                batched.AddRange([.. batching.Run(blocks.GetRange(start, end - start), size), blocks[end]]);
                start = end + 1;
            }
        }

        return [.. batched, .. batching.Run(blocks.GetRange(start, blocks.Count - start), size)];
    }

    private int NumberOf(Block block, bool hoists)
    {
        if (loopNumbers.TryGetValue((block, hoists), out int number))
        {
            return number;
        }

        if (block is Loop loop)
        {
            Loops.Add(Plan(loop, hoists));
            loopNumbers[(block, hoists)] = Loops.Count - 1;
            return Loops.Count - 1;
        }

        MixedLoops.Add(Plan((MixedLoop)block, hoists));
        loopNumbers[(block, hoists)] = MixedLoops.Count - 1;
        return MixedLoops.Count - 1;
    }

    private LoopPlan Plan(Loop loop, bool hoists)
    {
        List<Block> body = [.. loop.Steps];
        Expr[] residuals = Array.ConvertAll(loop.Residuals, equation => Leaf(equation.Residual, body, equation.Origin));
        bool isTorn = loop.Steps.Count > 0 && loop.Steps.TrueForAll(step => step.Roster == loop.Roster);
        Expr[][] terms = [.. loop.Residuals.Where(_ => isTorn).Select(equation => TermLeaves(equation, body))];
        ScheduleStep[] steps = Compile(body, hoists, window: loop.Roster);
        TearingPlan tearing =
            isTorn && Array.TrueForAll(steps, step => step is { Kind: StepKind.Kernel, Rows: null })
                ? Tearing(loop, terms)
                : TearingPlan.None;
        if (loop.Primal is { } primal)
        {
            int number = NumberOf(primal, hoists);
            return Loops[number] with
            {
                Kind = LoopKind.Tangent,
                Unknowns = slots.Of(loop.Unknowns),
                Residuals = SlotsOf(residuals),
                Body = steps,
                Tearing = tearing,
                Integers = [],
            };
        }

        var (rows, isKnown) = Matrix(loop);
        var pattern = MatrixPattern.FromRows([.. rows.Select(row => row.Keys)], rows.Count);
        List<Block> matrix = [];
        isKnown &= loop.Steps.TrueForAll(step => step.Roster == loop.Roster);
        List<Expr> entries = isKnown ? Entries(rows, pattern, matrix) : [];
        LoopKind kind =
            loop.IsFit ? LoopKind.Fit
            : !loop.IsLinear || !isKnown ? LoopKind.Nonlinear
            : rows.Exists(row => row.Values.Any(symbols.IsContinuous)) ? LoopKind.Linear
            : LoopKind.LinearBetweenEvents;
        return new LoopPlan(
            kind,
            slots.Of(loop.Unknowns),
            Nominals(loop.Unknowns),
            SlotsOf(residuals),
            [.. loop.Residuals.Select(equation => sources.Of(equation.Origin))],
            steps,
            Compile(matrix, hoists, window: loop.Roster),
            SlotsOf(entries),
            pattern
        )
        {
            Guide = Plan(loop.Guide, hoists, loop.Roster),
            Tearing = tearing,
            Integers = slots.Of(
                loop.Outputs.Where(output => WholeNumbers.IsInteger(output) && output.Roster == loop.Roster)
            ),
        };
    }

    // A residual that is small beside any one of its terms is small enough, so only a few are worth storing.
    private Expr[] TermLeaves(Equation equation, List<Block> body)
    {
        const int MostTerms = 4;
        List<Expr> terms = [];
        var pending = new Queue<Expr>([equation.Residual]);
        while (pending.Count > 0 && terms.Count < MostTerms)
        {
            Expr part = pending.Dequeue();
            if (part.Op is Op.Add or Op.Subtract or Op.Negate)
            {
                Array.ForEach(part.Arguments, pending.Enqueue);
            }
            else if (!part.Has(Contents.ImpureCall))
            {
                terms.Add(part);
            }
        }

        return terms.Count < 2 ? [] : [.. terms.Select(term => Leaf(term, body, equation.Origin))];
    }

    private TearingPlan Tearing(Loop loop, Expr[][] terms)
    {
        int[] starts = new int[terms.Length + 1];
        for (int row = 0; row < terms.Length; row++)
        {
            starts[row + 1] = starts[row] + terms[row].Length;
        }

        return new TearingPlan(
            slots.Of(loop.Steps.Select(step => step.Target)),
            starts,
            SlotsOf(terms.SelectMany(row => row))
        );
    }

    private GuidePlan Plan(Guide guide, bool hoists, int roster)
    {
        if (guide is { Guesses: [], Ranges: [] })
        {
            return GuidePlan.None;
        }

        List<Block> limits = [];
        Expr[][] ranges =
        [
            .. guide.Ranges.Select(range =>
                new[] { Leaf(range.Value, limits), Leaf(range.Min, limits), Leaf(range.Max, limits) }
            ),
        ];
        ScheduleStep[] guesses = Compile([.. guide.Guesses], hoists, window: roster);
        ScheduleStep[] limiting = Compile(limits, hoists, window: roster);
        return new GuidePlan(
            guesses,
            limiting,
            [.. ranges.Select(SlotsOf).Select(range => new RangePlan(range[0], range[1], range[2]))],
            guide.IsFirst
        );
    }

    // The residuals' derivatives by the unknowns, carried forward through the steps.
    private (List<Dictionary<int, Expr>> Rows, bool IsKnown) Matrix(Loop loop)
    {
        ExprPool pool = symbols.Pool;
        bool isKnown = true;
        var slopes = new Dictionary<int, Dictionary<int, Expr>>();
        Dictionary<int, Expr> Chain(Expr expr)
        {
            var row = new Dictionary<int, Expr>();
            foreach (var (variable, partial) in gradient.Of(expr, slopes.ContainsKey))
            {
                isKnown &= partial is not null;
                foreach (var (column, slope) in slopes[variable])
                {
                    row[column] = row.GetValueOrDefault(column, pool.Zero) + ((partial ?? pool.One) * slope);
                }
            }

            return row;
        }

        for (int column = 0; column < loop.Unknowns.Length; column++)
        {
            slopes[loop.Unknowns[column].Index] = new() { [column] = pool.One };
        }

        loop.Steps.ForEach(step => slopes[step.Target.Index] = Chain(step.Value));
        List<Dictionary<int, Expr>> rows = [.. loop.Residuals.Select(equation => Chain(equation.Residual))];
        return (rows, isKnown);
    }

    private MixedLoopPlan Plan(MixedLoop loop, bool hoists)
    {
        List<Block> body = [.. loop.Body];
        Symbol[] proposals = [.. loop.Updates.Select(update => Temporary(update.Value, body, update.Origin))];
        Symbol?[] margins =
        [
            .. loop.Updates.Select(update =>
                update.Target.Kind == SymbolKind.Condition && update.Value.Op.IsRelation()
                    ? Temporary(symbols.Pool.Apply(Op.Abs, update.Value[0] - update.Value[1]), body, update.Origin)
                    : null
            ),
        ];
        ScheduleStep[] steps = Compile(body, hoists, window: loop.Roster);
        return new MixedLoopPlan(
            slots.Of(loop.Updates.Select(update => update.Target)),
            slots.Of(proposals),
            [.. margins.Select(margin => margin is null ? -1 : slots.Of(margin))],
            [.. loop.Updates.Select(update => sources.Of(update.Origin))],
            loop.Updates.TrueForAll(update => update.Target.Type == ScalarType.Boolean),
            steps
        )
        {
            Guide = Plan(loop.Guide, hoists, loop.Roster),
        };
    }
}
