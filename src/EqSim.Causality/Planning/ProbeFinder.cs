using EqSim.Equations;
using EqSim.Functions.Probing;
using EqSim.Symbolic;

namespace EqSim.Causality;

internal sealed record Probe(ProbeKind Kind, Expr Value, Origin Origin);

/// <summary>Collects the probes of expressions: see <see cref="ProbeKind"/>.</summary>
internal sealed class ProbeFinder
{
    // What a probe shows while its operation does not count. One that repeats must not be left out of a stretch in
    // which it begins.
    private const double Idle = double.PositiveInfinity;
    private const double IdleIfRepeating = 0.5;

    private readonly SymbolCatalog symbols;
    private readonly ExprPool pool;
    private readonly ScheduleCompiler compiler;
    private readonly Func<Expr, bool> variesInModel;
    private readonly ProbedFunctions twins;
    private readonly Guards guards;
    private readonly SilentSources? sources;
    private readonly HashSet<Block> added = [];
    private readonly Dictionary<Expr, Origin> origins = [];
    private readonly Dictionary<(ProbeKind Kind, Expr Argument), (Expr Guard, Origin Origin)> probes = [];
    private readonly List<Probe> calls = [];

    // Expressions with calls are taken apart first, so that each call is made once however many probes read it.
    private readonly List<Assignment> calling = [];
    private readonly HashSet<Expr> varyingParts = [];
    private readonly ExprProperty readsVaryingPart;
    private readonly ExprProperty readsOtherDomain = new(Contents.Call, node =>
        node.Op == Op.Call && node.Function is DomainFunction or Gather
    );

    /// <param name="varies">Whether an expression changes between events.</param>
    public ProbeFinder(SymbolCatalog symbols, ScheduleCompiler compiler, Func<Expr, bool> varies)
        : this(symbols, compiler, varies, new ProbedFunctions()) => sources = new SilentSources(symbols, varies);

    private ProbeFinder(
        SymbolCatalog symbols,
        ScheduleCompiler compiler,
        Func<Expr, bool> varies,
        ProbedFunctions twins
    )
    {
        this.symbols = symbols;
        this.compiler = compiler;
        this.twins = twins;
        pool = symbols.Pool;
        variesInModel = varies;
        readsVaryingPart = new ExprProperty(Contents.Variable, varyingParts.Contains);
        var holdsSharp = new ExprProperty(Contents.Variable | Contents.Time, IsSharp);

        // The steps of a loop over a roster's rows have values only while that loop runs.
        guards = new Guards(symbols, node =>
            holdsSharp.HoldsIn(node) && Varies(node) && DomainFunction.Of(node) is not { Access: DomainAccess.Fold }
        );
    }

    public bool HasAny => !guards.IsEmpty || calling.Count > 0;

    /// <summary>
    /// A finder for those of some blocks that this one has not been given. Each of them counts, whether or not it is
    /// read.
    /// </summary>
    public ProbeFinder ForRestOf(IEnumerable<Block> blocks)
    {
        var rest = new ProbeFinder(symbols, compiler, variesInModel, twins);
        rest.Add(blocks.Where(block => !added.Contains(block)));
        return rest;
    }

    /// <param name="blocks">In their order, each only for the sake of those that read it.</param>
    public void Add(IEnumerable<Block> blocks)
    {
        foreach (Block block in blocks.Where(added.Add))
        {
            switch (block)
            {
                case Assignment assignment:
                    Collect(assignment.Value, assignment.Origin);
                    sources?.Add(assignment);
                    break;
                case Loop loop:
                    Add(loop.Steps);
                    Array.ForEach(loop.Residuals, equation => Add(equation.Residual, equation.Origin));
                    break;
                case Recurrence recurrence:
                    Add(recurrence.Steps);
                    break;
                case MixedLoop mixed:
                    Add(mixed.Body);
                    break;
            }
        }
    }

    /// <summary>Takes an expression that is watched for its own sake, after the blocks that it reads.</summary>
    public void Add(Expr root, Origin origin)
    {
        Collect(root, origin);
        sources?.Add(root);
    }

    /// <summary>Takes one that the model asks for itself.</summary>
    public void Add(Probe probe)
    {
        if (Varies(probe.Value))
        {
            probes[(probe.Kind, probe.Value)] = (pool.One, probe.Origin);
        }
    }

    /// <returns>
    /// The probes with the leaves that hold them, and the statements that compute those and make the calls for the
    /// probes in functions.
    /// </returns>
    public (List<Probe> Probes, List<Block> Statements) Finish()
    {
        List<Expr> twinResults = [];
        List<Block> parts = compiler.WithCallsApart(calling).ConvertAll(part => TakePart(part, twinResults));
        guards.Finish();
        sources?.Finish();
        guards.Nodes.FindAll(IsSharp).ForEach(AddProbes);
        List<Probe> found =
        [
            .. probes.Select(probe => new Probe(
                probe.Key.Kind,
                Guarded(probe.Value.Guard, probe.Key.Argument, probe.Key.Kind),
                probe.Value.Origin
            )),
        ];
        List<Block> statements = new Slicing().For(
            [.. found.Concat(calls).Select(probe => probe.Value), .. twinResults],
            parts
        );
        calls.ForEach(call => compiler.Temporary(call.Value, statements, call.Origin));
        return (
            found.ConvertAll(probe => probe with { Value = compiler.Leaf(probe.Value, statements, probe.Origin) }),
            statements
        );
    }

    private static double? ExponentOf(Expr node) => node.Op == Op.Power && node[1].IsConstant ? node[1].Value : null;

    private static bool IsSharp(Expr node) =>
        (node.Op is Op.Call or Op.History && !SetLowering.ReadsSet(node))
        || Sharpness.Compares(node.Op)
        || Sharpness.IsSteepPower(node.Op, ExponentOf(node))
        || IsSharpIn(node, 0)
        || IsSharpIn(node, 1);

    private static bool IsSharpIn(Expr node, int position) =>
        position < node.Arguments.Length
        && node[position].Has(Contents.Variable | Contents.Time)
        && Sharpness.OfArgument(node.Op, position, ExponentOf(node)) is not null;

    private bool Varies(Expr expr) => variesInModel(expr) || (varyingParts.Count > 0 && readsVaryingPart.HoldsIn(expr));

    private void Collect(Expr root, Origin origin)
    {
        if (!root.Has(Contents.Call) || root.Has(Contents.ImpureCall) || readsOtherDomain.HoldsIn(root))
        {
            guards.Add(root, node => origins[node] = origin);
        }
        else if (Varies(root))
        {
            calling.Add(
                new Assignment(symbols.Add(SymbolKind.Temporary, domain: symbols.Domains.Of(root)), root, origin)
            );
        }
    }

    // Collects the probes of a part, and puts the twin of a function in the place of the function.
    private Block TakePart(Block part, List<Expr> twinResults)
    {
        if (!part.Expressions.Any(Varies))
        {
            return part;
        }

        varyingParts.UnionWith(part.Outputs.Select(output => output.Node));
        if (part is not GuardedCall statement)
        {
            Collect(((Assignment)part).Value, ((Assignment)part).Origin);
            return part;
        }

        Expr call = statement.Results[0][0];
        Collect(statement.Guard, statement.Origin);
        Array.ForEach(Array.FindAll(call.Arguments, Varies), argument =>
            Collect(Guarded(statement.Guard, argument), statement.Origin)
        );
        if (Varies(call) && twins.PlacesOf(call) is { } places)
        {
            Array.ForEach(places, place => Add(ProbeKind.Steps, place, statement.Guard, statement.Origin));
            return part;
        }

        if (!Varies(call) || twins.TwinOf(call) is not { } twin)
        {
            return part;
        }

        twinResults.Add(statement.Targets[0].Node);
        return new GuardedCall(
            statement.Guard,
            Array.ConvertAll(statement.Results, result => pool.Output(twin, result.Index)),
            statement.Targets,
            statement.Origin
        );
    }

    private void AddProbes(Expr node)
    {
        if (node.Op == Op.Call && twins.PlacesOf(node) is { } places)
        {
            Array.ForEach(places, place => Add(ProbeKind.Steps, place, node));
            return;
        }

        if (node.Op == Op.Call)
        {
            Expr? twin = node.Has(Contents.ImpureCall) ? null : twins.TwinOf(node);
            calls.AddRange(
                twin is null ? [] : [new Probe(default, Guarded(GuardOf(node), pool.Output(twin, 0)), origins[node])]
            );
            return;
        }

        if (node.Op == Op.History)
        {
            Add(ProbeKind.Wave, pool.Apply(Op.History, HistoryKey.DetailOf(node[0]), node[1]), node);
            Add(ProbeKind.Steps, pool.Apply(Op.History, HistoryKey.CornersOf(node[0]), node[1]), node);
        }

        if (Sharpness.Compares(node.Op))
        {
            Add(ProbeKind.Corner, node.Op == Op.LessOrEqual ? node[0] - node[1] : node[1] - node[0], node);
        }

        if (Sharpness.IsSteepPower(node.Op, ExponentOf(node)))
        {
            Add(ProbeKind.Bump, node[1] * pool.Apply(Op.Log, pool.Apply(Op.Abs, node[0])), node);
        }

        for (int position = 0; position < node.Arguments.Length; position++)
        {
            if (
                Sharpness.OfArgument(node.Op, position, ExponentOf(node)) is { } kind
                && !Sharpness.IsResolvedBy(node.Op, node[position].Op)
            )
            {
                Add(kind, Sharpness.ScaleOf(node.Op) * node[position], node);
            }
        }
    }

    private void Add(ProbeKind kind, Expr argument, Expr operation)
    {
        if (Varies(argument) && !argument.Has(Contents.ImpureCall))
        {
            Add(kind, argument, guards.For(argument, GuardOf(operation)), origins[operation]);
        }
    }

    private void Add(ProbeKind kind, Expr argument, Expr guard, Origin origin)
    {
        var (earlier, first) = probes.GetValueOrDefault((kind, argument), (pool.Zero, origin));
        probes[(kind, argument)] = (Guards.Either(earlier, guard), first);
    }

    private Expr GuardOf(Expr operation) => sources?.GuardOf(operation) ?? guards.Of(operation)!;

    private Expr Guarded(Expr guard, Expr value, ProbeKind kind = default) =>
        pool.If(guard, value, pool.Constant(kind is ProbeKind.Wave or ProbeKind.Steps ? IdleIfRepeating : Idle));
}
