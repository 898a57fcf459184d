using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Turns sorted blocks into schedules, and their loops into loop plans.</summary>
internal sealed class ScheduleCompiler
{
    private readonly SymbolCatalog symbols;
    private readonly SystemModes modes;
    private readonly SlotMap slots;
    private readonly SourceCatalog sources;
    private readonly StrengthReduction strength;
    private readonly SubexpressionSharing sharing;
    private readonly ArrayKeeping keeping;
    private readonly LikeStatements likeStatements;
    private readonly Staging staging;
    private readonly KernelScheduler kernels;
    private readonly PartialDerivatives gradient;
    private readonly RowLoopPlanning rowLoops;
    private readonly Dictionary<(Block, bool Hoists), int> loopNumbers = [];

    public ScheduleCompiler(CausalModel model, SlotMap slots, SourceCatalog sources, Cost cost)
    {
        symbols = model.System.Symbols;
        modes = model.System.Modes;
        this.slots = slots;
        this.sources = sources;
        Views = new ViewPlanning(symbols, slots);
        Lowering = new SetLowering(model, Views);
        strength = new StrengthReduction(symbols);
        sharing = new SubexpressionSharing(symbols, Views, cost);
        likeStatements = new LikeStatements(symbols, slots);
        staging = new Staging(symbols, Views);
        kernels = new KernelScheduler(symbols, slots, Library, sources, cost);
        gradient = new PartialDerivatives(symbols.Pool, symbols.IsBound, DerivativeKind.Partial);
        Hoisting = new InvariantHoisting(symbols);
        keeping = new ArrayKeeping(symbols, slots, Hoisting);
        rowLoops = new RowLoopPlanning(model.System, this, slots, sources);
    }

    public KernelLibrary Library { get; } = new();

    public ViewPlanning Views { get; }

    public SetLowering Lowering { get; }

    public InvariantHoisting Hoisting { get; }

    /// <summary>Parameter expressions that are needed before initialisation.</summary>
    public List<Block> Early { get; } = [];

    public List<LoopPlan> Loops { get; } = [];

    public List<MixedLoopPlan> MixedLoops { get; } = [];

    /// <param name="hoists">False for what runs before the invariants are known.</param>
    /// <param name="triggers">Given, the steps are told what they must be run again for.</param>
    /// <param name="window">The domain of the loop that the blocks belong to, at one of whose points they run.</param>
    public ScheduleStep[] Compile(
        List<Block> blocks,
        bool hoists = true,
        Triggers? triggers = null,
        Domain? window = null
    )
    {
        blocks = Rewritten(blocks, hoists, hasTriggers: triggers is not null);
        return StepsOf(blocks, hoists, triggers, window ?? Domain.Point);
    }

    /// <summary>
    /// The same statements with each call in one of its own, and what is invariant taken out. They can still be
    /// compiled.
    /// </summary>
    public List<Block> WithCallsApart(List<Assignment> statements)
    {
        List<Block> blocks = [.. statements.Select(statement => statement.With(Hoisting.Rewrite(statement.Value)))];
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
                NominalOf(symbol) is { } nominal && symbols.IsBound(nominal) ? Leaf(nominal, Early) : symbols.Pool.One
            )
        );

    // The derivative of a large quantity, such as a liquid's pressure, carries rounding errors of that size.
    private static Expr? NominalOf(Symbol symbol)
    {
        ExprPool pool = symbol.Node.Pool;
        return symbol is { Nominal: null, IsState: false, Integral: not null, Root.Nominal: { } own }
            ? pool.Apply(Op.Max, pool.Apply(Op.Abs, own), pool.One)
            : symbol.Nominal;
    }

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
        blocks = Lowering
            .Run(blocks, keepsInvariants: true)
            .ConvertAll(block =>
                block is Assignment assignment ? assignment.With(strength.Powers(assignment.Value)) : block
            );
        if (hoists)
        {
            blocks = strength
                .Divisions(blocks)
                .ConvertAll(block =>
                    block is Assignment assignment && !Views.Contains(block)
                        ? assignment.With(Hoisting.Rewrite(assignment.Value))
                        : block
                );
        }

        sharing.LeavesTimeInBranches = hasTriggers;
        blocks = sharing.Run(Lowering.Run(blocks, keepsInvariants: false));
        if (hoists)
        {
            EquationSystem.MapAll(blocks, keeping.Rewrite);
        }

        return blocks;
    }

    private ScheduleStep[] StepsOf(List<Block> blocks, bool hoists, Triggers? triggers, Domain window)
    {
        List<ScheduleStep> steps = [];
        foreach (var (domain, stage) in staging.Run(blocks, window))
        {
            List<Block> straight = [];
            foreach (Block block in domain.IsPoint ? likeStatements.Gather(stage) : stage)
            {
                if (block is Assignment or GuardedCall)
                {
                    straight.Add(block);
                    continue;
                }

                steps.AddRange(kernels.Straight(straight, domain, triggers));
                straight.Clear();
                steps.AddRange(
                    block switch
                    {
                        ListedSet set => [kernels.Listed(set, triggers)],
                        Fold fold => [kernels.Folded(fold, triggers)],
                        Recurrence recurrence => StepsOf(recurrence, hoists, triggers),
                        _ => [StepOfLoop(block, domain, hoists)],
                    }
                );
            }

            steps.AddRange(kernels.Straight(straight, domain, triggers));
        }

        return [.. steps];
    }

    // What its statements share that is the same at all points is computed before it.
    private ScheduleStep[] StepsOf(Recurrence recurrence, bool hoists, Triggers? triggers)
    {
        List<Block> statements = Rewritten([.. recurrence.Steps], hoists, hasTriggers: triggers is not null);
        statements.RemoveAll(Views.Contains);
        return
        [
            .. StepsOf(statements.FindAll(block => block.Domain != recurrence.Domain), hoists, triggers, Domain.Point),
            kernels.InOrder(statements.FindAll(block => block.Domain == recurrence.Domain), recurrence, triggers),
        ];
    }

    private ScheduleStep StepOfLoop(Block loop, Domain domain, bool hoists) =>
        KernelScheduler.Over(
            domain,
            new ScheduleStep(loop is Loop ? StepKind.Loop : StepKind.MixedLoop, NumberOf(loop, hoists), OperandMap.None)
        );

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
        if (loop.SpansRows)
        {
            return rowLoops.Plan(loop, hoists) with { Guide = Plan(loop.Guide, hoists, loop.Domain) };
        }

        List<Block> body = [.. loop.Steps];
        Expr[] residuals = Array.ConvertAll(loop.Residuals, equation => Leaf(equation.Residual, body, equation.Origin));
        bool isTorn =
            !loop.IsCheckedLater
            && loop.Steps.Count > 0
            && loop.Steps.TrueForAll(step => step.Domain == loop.Domain && !Views.Contains(step));
        Dictionary<Expr, Expr> values = loop
            .Steps.Where(_ => isTorn && modes.Any)
            .ToDictionary(step => step.Target.Node, step => step.Value);
        Expr[][] terms = [.. loop.Residuals.Where(_ => isTorn).Select(equation => TermLeaves(equation, body, values))];
        ScheduleStep[] steps = Compile(body, hoists, window: loop.Domain);
        TearingPlan tearing =
            isTorn && Array.TrueForAll(steps, step => step is { Kind: StepKind.Kernel, Rows: null })
                ? Tearing(loop.Steps, terms)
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

        List<Block> matrix = [];
        var (rows, isKnown) = Matrix(loop, matrix);
        var pattern = MatrixPattern.FromRows([.. rows.Select(row => row.Keys)], rows.Count);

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
            Compile(isKnown ? matrix : [], hoists, window: loop.Domain),
            SlotsOf(entries),
            pattern
        )
        {
            Guide = Plan(loop.Guide, hoists, loop.Domain),
            InAllRows = hoists && loop.Roster > 0 && isKnown ? InAllRows(loop) : null,
            Tearing = tearing,
            Integers = slots.Of(
                loop.Outputs.Where(output =>
                    WholeNumbers.IsInteger(output) && output.Domain == loop.Domain && !output.IsView
                )
            ),
        };
    }

    private LoopPlan? InAllRows(Loop loop) =>
        loop.IsFit || loop.Outputs.Any(WholeNumbers.IsInteger)
            ? null
            : Plan(
                new Loop(loop.Unknowns, loop.Steps, loop.Residuals, loop.IsLinear)
                {
                    SpansRows = true,
                    Guide = loop.Guide,
                },
                hoists: true
            );

    /// <summary>
    /// A residual that is small beside any one of its terms is small enough, so only a few are stored.
    /// </summary>
    /// <param name="steps">The values of the loop's other variables.</param>
    public Expr[] TermLeaves(Equation equation, List<Block> body, Dictionary<Expr, Expr>? steps = null) =>
        [
            .. new ResidualTerms(modes, steps ?? [])
                .Of(equation.Residual)
                .Select(term => Leaf(term, body, equation.Origin)),
        ];

    public TearingPlan Tearing(List<Assignment> steps, Expr[][] terms)
    {
        int[] starts = new int[terms.Length + 1];
        for (int row = 0; row < terms.Length; row++)
        {
            starts[row + 1] = starts[row] + terms[row].Length;
        }

        return new TearingPlan(
            slots.Of(steps.Select(step => step.Target)),
            starts,
            SlotsOf(terms.SelectMany(row => row))
        );
    }

    private GuidePlan Plan(Guide guide, bool hoists, Domain window)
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
        ScheduleStep[] guesses = Compile([.. guide.Guesses], hoists, window: window);
        ScheduleStep[] limiting = Compile(limits, hoists, window: window);
        return new GuidePlan(
            guesses,
            limiting,
            [.. ranges.Select(SlotsOf).Select(range => new RangePlan(range[0], range[1], range[2]))],
            guide.IsFirst
        );
    }

    // The residuals' derivatives by the unknowns, carried forward through the steps.
    private (List<Dictionary<int, Expr>> Rows, bool IsKnown) Matrix(Loop loop, List<Block> statements)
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

        Dictionary<int, Expr> OfView(Expr gather)
        {
            Dictionary<int, Expr>[] parts = Array.ConvertAll(gather.Arguments, Chain);
            Expr ViewOf(int column) =>
                Views.Read(
                    Gather.Of(gather)!,
                    Array.ConvertAll(parts, part => part.GetValueOrDefault(column, pool.Zero)),
                    statements
                );
            return parts.SelectMany(part => part.Keys).Distinct().ToDictionary(column => column, ViewOf);
        }

        loop.Steps.ForEach(step =>
            slopes[step.Target.Index] = Views.Contains(step) ? OfView(step.Value[0]) : Chain(step.Value)
        );
        List<Dictionary<int, Expr>> rows = [.. loop.Residuals.Select(equation => Chain(equation.Residual))];
        return (rows, isKnown);
    }

    private MixedLoopPlan Plan(MixedLoop loop, bool hoists)
    {
        List<Block> body = [.. loop.Body];
        Symbol Beside(Assignment update, Expr value)
        {
            Domain domain = Domain.Innermost(symbols.Domains.Of(value), update.Domain);
            Symbol temporary = symbols.Add(SymbolKind.Temporary, domain: domain);
            body.Add(new Assignment(temporary, value, update.Origin));
            return temporary;
        }

        Symbol[] proposals = [.. loop.Updates.Select(update => Beside(update, update.Value))];
        Symbol?[] margins =
        [
            .. loop.Updates.Select(update =>
                update.Target.Kind == SymbolKind.Condition && update.Value.Op.IsRelation()
                    ? Beside(update, symbols.Pool.Apply(Op.Abs, update.Value[0] - update.Value[1]))
                    : null
            ),
        ];
        ScheduleStep[] steps = Compile(body, hoists, window: loop.Domain);
        return new MixedLoopPlan(
            slots.Of(loop.Updates.Select(update => update.Target)),
            slots.Of(proposals),
            [.. margins.Select(margin => margin is null ? -1 : slots.Of(margin))],
            [.. loop.Updates.Select(update => sources.Of(update.Origin))],
            loop.Updates.TrueForAll(update => update.Target.Type == ScalarType.Boolean),
            steps
        )
        {
            Guide = Plan(loop.Guide, hoists, loop.Domain),
            SpansRows = loop.SpansRows,
            BodyInAllRows = hoists && loop.Roster > 0 ? Compile(body, window: loop.Domain.WithoutRows) : [],
        };
    }
}
