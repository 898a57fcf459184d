using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Needs blocks that may read other domains through gathers and through totals over axes. Leaves blocks that read only
/// symbols of their own domain or of one that encloses it, and the blocks of <see cref="ViewPlanning"/>.
/// </summary>
internal sealed class SetLowering
{
    private readonly SymbolCatalog symbols;
    private readonly ExprPool pool;
    private readonly ViewPlanning views;
    private readonly bool hasSets;
    private readonly ExprProperty readsSet = new(Contents.Call, ReadsSet);
    private readonly ExprProperty callsFunction = new(Contents.Call, node => node.Op == Op.Call && !ReadsSet(node));
    private readonly ExprProperty readsExtreme = new(Contents.Call, node =>
        ReadsSet(node) && DomainFunction.Of(node) is { Op: Op.Min or Op.Max }
    );

    // For each of the model's views, the gather that it is wherever it is determined; null if it needs slots of its
    // own.
    private readonly Dictionary<Symbol, Expr?> gathers = [];
    private readonly Dictionary<Symbol, List<Block>> ofViews = [];
    private readonly Dictionary<(Block, bool KeepsInvariants), List<Block>> ofBlocks = [];

    public SetLowering(CausalModel model, ViewPlanning views)
    {
        symbols = model.System.Symbols;
        pool = symbols.Pool;
        this.views = views;
        Totals = new TotalTrees(symbols, views);
        hasSets = model.System.Model.HasSets;
        if (hasSets)
        {
            model.System.BoundParameters.ForEach(parameter => NoteValue(parameter, parameter.Binding));
            NoteValues([.. model.Running.AtEvents, .. model.Running.BetweenEvents, .. model.Initial.Blocks]);
        }
    }

    public TotalTrees Totals { get; }

    /// <summary>Whether a node is a call that this pass removes.</summary>
    public static bool ReadsSet(Expr node) =>
        node.Op == Op.Call && node.Function is Gather or DomainFunction { Domain.Roster: 0 };

    /// <summary>A block, and all that it runs.</summary>
    public static IEnumerable<Block> WithInner(Block block) =>
        block switch
        {
            Loop loop => [block, .. loop.Steps],
            Recurrence recurrence => [block, .. recurrence.Steps],
            MixedLoop mixed => [block, .. mixed.Body.SelectMany(WithInner)],
            _ => [block],
        };

    /// <summary>Whether it holds a call that will still be one afterwards.</summary>
    public bool CallsFunction(Expr expr) => callsFunction.HoldsIn(expr);

    /// <summary>A block gives the same blocks each time.</summary>
    /// <param name="keepsInvariants">Whether totals of parameters stay, since they are yet to be hoisted.</param>
    public List<Block> Run(List<Block> blocks, bool keepsInvariants) =>
        hasSets
            ? [.. blocks.SelectMany(block => Lowered(block, keepsInvariants && block is Assignment)).Distinct()]
            : blocks;

    /// <summary>
    /// An expression that is watched, with the trees of its totals appended to a list if one of them is a minimum or a
    /// maximum, so that their corners are watched too.
    /// </summary>
    public Expr WithCornersShown(Expr root, List<Block> statements, Origin origin) =>
        hasSets && readsExtreme.HoldsIn(root)
            ? new Reader(this, statements, origin, keepsInvariants: true).Lower(root)
            : root;

    private void NoteValues(List<Block> blocks)
    {
        foreach (Block block in blocks.SelectMany(WithInner))
        {
            if (block is Assignment assignment)
            {
                NoteValue(assignment.Target, assignment.Value);
            }
            else if (block is Loop loop)
            {
                Array.ForEach(loop.Unknowns, unknown => NoteValue(unknown, null));
                NoteValues([.. loop.Guide.Guesses]);
            }
            else if (block is MixedLoop mixed)
            {
                NoteValues([.. mixed.Guide.Guesses]);
                mixed.Updates.ForEach(update => NoteValue(update.Target, null));
            }
        }
    }

    // The run writes to states and to pre values.
    private void NoteValue(Symbol symbol, Expr? value)
    {
        if (symbol is { IsView: true, IsState: false, PreOf: null })
        {
            bool agrees = gathers.GetValueOrDefault(symbol, value) == value;
            gathers[symbol] = agrees && value is not null && Gather.Of(value) is not null ? value : null;
        }
    }

    private List<Block> Lowered(Block block, bool keepsInvariants)
    {
        if (views.Contains(block) || !block.Expressions.Any(readsSet.HoldsIn))
        {
            return [block];
        }

        if (!ofBlocks.TryGetValue((block, keepsInvariants), out List<Block>? lowered))
        {
            lowered = block switch
            {
                Assignment view when gathers.GetValueOrDefault(view.Target) is not null => OfView(view),
                Assignment assignment => OfAssignment(assignment, keepsInvariants),
                Loop loop => OfLoop(loop),
                Recurrence recurrence => OfRecurrence(recurrence),
                MixedLoop mixed => OfMixedLoop(mixed),
                _ => throw new InvalidOperationException($"A {block.GetType().Name} reads a set."),
            };
            ofBlocks[(block, keepsInvariants)] = lowered;
            if (block is not Assignment)
            {
                ofBlocks[(lowered[^1], false)] = [lowered[^1]];
            }
        }

        return lowered;
    }

    private List<Block> OfView(Assignment view)
    {
        if (!ofViews.TryGetValue(view.Target, out List<Block>? statements))
        {
            statements = [];
            var reader = new Reader(this, statements, view.Origin, keepsInvariants: true);
            Expr[] arguments = Array.ConvertAll(view.Value[0].Arguments, reader.Lower);
            views.Define(view.Target, Gather.Of(view.Value)!, arguments, statements, view.Origin);
            ofViews[view.Target] = statements;
        }

        return statements;
    }

    private List<Block> OfAssignment(Assignment assignment, bool keepsInvariants)
    {
        List<Block> statements = [];
        Expr value = new Reader(this, statements, assignment.Origin, keepsInvariants).Lower(assignment.Value);
        return [.. statements, assignment.With(value)];
    }

    private List<Block> OfLoop(Loop loop)
    {
        List<Block> steps = Run([.. loop.Steps], keepsInvariants: false);
        Equation[] residuals = Array.ConvertAll(loop.Residuals, equation =>
            equation.Map(new Reader(this, steps, equation.Origin, keepsInvariants: false).Lower)
        );
        List<Block> before = TakeIndependent(steps, loop);
        return
        [
            .. before,
            new Loop(loop.Unknowns, [.. steps.Cast<Assignment>()], residuals, loop.IsLinear)
            {
                Primal = loop.Primal,
                IsFit = loop.IsFit,
                SpansRows = loop.SpansRows,
                Guide = loop.Guide,
            },
        ];
    }

    private List<Block> OfMixedLoop(MixedLoop loop)
    {
        List<Block> body = Run(loop.Body, keepsInvariants: false);
        List<Assignment> updates = loop.Updates.ConvertAll(update =>
            update.With(new Reader(this, body, update.Origin, keepsInvariants: false).Lower(update.Value))
        );
        List<Block> before = TakeIndependent(body, loop);
        return [.. before, new MixedLoop(body, updates) { Guide = loop.Guide, SpansRows = loop.SpansRows }];
    }

    // What its views read is for later points, so it is computed when all else at a point is known.
    private List<Block> OfRecurrence(Recurrence recurrence)
    {
        List<Block> steps = Run([.. recurrence.Steps], keepsInvariants: false);
        List<Block> before = TakeIndependent(steps, recurrence);
        return
        [
            .. before,
            new Recurrence([.. steps.OrderBy(views.IsArgument).Cast<Assignment>()], recurrence.Directions),
        ];
    }

    // A total that a loop only reads must not be computed again for each iteration, and at each point of the loop.
    private List<Block> TakeIndependent(List<Block> body, Block loop)
    {
        HashSet<int> inLoop = [.. loop.Outputs.Select(output => output.Index)];
        List<Block> independent = [];
        foreach (Block block in body)
        {
            if (inLoop.Contains(block.Outputs.First().Index) || block.Reads(symbols.Finder).Exists(inLoop.Contains))
            {
                inLoop.UnionWith(block.Outputs.Select(output => output.Index));
            }
            else
            {
                independent.Add(block);
            }
        }

        body.RemoveAll(block => !inLoop.Contains(block.Outputs.First().Index));
        return independent;
    }

    /// <summary>Lowers the expressions of one statement, and appends what they need to a list.</summary>
    private sealed class Reader(SetLowering owner, List<Block> statements, Origin origin, bool keepsInvariants)
    {
        private readonly ExprPool pool = owner.pool;
        private readonly Dictionary<(Expr Node, Expr Guard), Expr> done = [];

        public Expr Lower(Expr node) => Lower(node, pool.One);

        // The guard says when the node is evaluated. That matters only to a call, which can fail.
        private Expr Lower(Expr node, Expr guard)
        {
            if (!owner.readsSet.HoldsIn(node))
            {
                return node;
            }

            guard = owner.CallsFunction(node) ? guard : pool.One;
            if (!done.TryGetValue((node, guard), out Expr? lowered))
            {
                lowered = node.Op switch
                {
                    Op.Output when ReadsSet(node[0]) => Read(node, guard),
                    Op.If or Op.And or Op.Or => Choice(node, guard),
                    _ => pool.Rebuild(node, Array.ConvertAll(node.Arguments, argument => Lower(argument, guard))),
                };
                done[(node, guard)] = lowered;
            }

            return lowered;
        }

        private Expr Choice(Expr node, Expr guard)
        {
            Expr condition = Lower(node[0], guard);
            Expr Where(Expr holds) => holds.Has(Contents.ImpureCall) ? guard : guard & holds;
            return node.Op == Op.If
                ? pool.If(condition, Lower(node[1], Where(condition)), Lower(node[2], Where(!condition)))
                : pool.Apply(node.Op, condition, Lower(node[1], Where(node.Op == Op.And ? condition : !condition)));
        }

        private Expr Read(Expr output, Expr guard)
        {
            Expr call = output[0];
            if (Gather.Of(call) is { } gather)
            {
                return owner.views.Read(gather, Array.ConvertAll(call.Arguments, Lower), statements, origin);
            }

            if (keepsInvariants && owner.symbols.IsInvariant(output))
            {
                return output;
            }

            DomainFunction total = DomainFunction.Of(call)!;
            guard = SameThroughout(guard, total.Domain.Outer!);
            Expr term = Lower(call[1], guard);
            term = owner.CallsFunction(term) ? pool.If(guard, term, pool.Zero) : term;
            return owner.Totals.Of(total, term, statements, origin);
        }

        // The result is the same at every point of its reader, so a condition that is not cannot hold it back.
        private Expr SameThroughout(Expr guard, Domain outer) =>
            owner.symbols.Domains.Of(guard).Encloses(outer) ? guard
            : guard.Op == Op.And ? SameThroughout(guard[0], outer) & SameThroughout(guard[1], outer)
            : pool.One;
    }
}
