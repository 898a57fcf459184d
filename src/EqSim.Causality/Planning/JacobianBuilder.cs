using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Applies the <see cref="TangentTransform"/> to sorted blocks, and leaves blocks that are compiled like any others.
/// One pass over <see cref="Tangent"/> gives the Jacobian times a seed vector, so a few passes give a sparse matrix
/// (Curtis, Powell and Reid, 1974), and the code stays linear in size. The tangent of a loop is a linear loop with the
/// same matrix, as the implicit function theorem says.
/// </summary>
internal sealed class JacobianBuilder
{
    // The matrix only steers Newton's iteration, so a variable that would make it dense is taken as fixed.
    private const int MostSeedsPerVariable = 1000;

    private readonly SymbolCatalog symbols;
    private readonly SlotMap slots;
    private readonly ViewPlanning views;
    private readonly TotalTrees totals;
    private readonly Symbol[] seeds;
    private readonly StateReach reach;
    private readonly TangentTransform transform;
    private readonly Symbol?[] tangents;
    private readonly ExprMap<Expr> partials = new();
    private readonly HashSet<int> tooWide = [];
    private readonly ExprProperty readsPast = new(Contents.Call, node => node.Op == Op.Call && node.Function.ReadsPast);

    // Null if there are no sets, so that the pattern is known here.
    private readonly List<DependenceStep>? dependences;

    /// <param name="seeds">
    /// The columns: variables that the blocks do not compute, and that are not <see cref="SymbolCatalog.IsBound"/>.
    /// </param>
    public JacobianBuilder(EquationSystem system, SlotMap slots, ScheduleCompiler compiler, Symbol[] seeds)
    {
        symbols = system.Symbols;
        this.slots = slots;
        this.seeds = seeds;
        views = compiler.Views;
        totals = compiler.Lowering.Totals;
        reach = new StateReach(symbols, seeds);
        tangents = new Symbol[symbols.Count];
        dependences = system.Model.HasSets ? [] : null;
        transform = new TangentTransform(
            symbols.Pool,
            variable => tangents[variable] is not null,
            symbols.IsBound,
            Hold
        );
    }

    /// <summary>What is computed once at a point.</summary>
    public List<Block> Partials { get; private set; } = [];

    /// <summary>What is computed for each direction.</summary>
    public List<Block> Tangent { get; private set; } = [];

    /// <summary>False if some derivative has no closed form.</summary>
    public bool IsKnown { get; private set; } = true;

    /// <summary>Where there are sets, it stands in for the pattern, which is then empty.</summary>
    public DependenceStep[]? Dependences { get; private set; }

    /// <summary>Gives the matrix's pattern, and the tangents of the seeds and of the results.</summary>
    /// <param name="results">The rows.</param>
    public (MatrixPattern Pattern, Symbol[] Seeds, Expr[] Results) Build(List<Block> blocks, Symbol[] results)
    {
        IsKnown = seeds.All(seed => seed.Roster == 0);
        Symbol[] seedTangents = [.. seeds.Select((seed, column) => Activate(seed, [column]))];
        blocks.ForEach(Add);
        Expr[] resultTangents = Array.ConvertAll(results, result => TangentOf(result.Node));
        if (dependences is null)
        {
            var pattern = MatrixPattern.FromRows(
                [.. results.Select(result => reach[result.Index] ?? [])],
                seeds.Length
            );
            return (pattern, seedTangents, resultTangents);
        }

        // The lower levels of a total that is too wide have tangents, which nothing reads.
        var slicing = new Slicing();
        Tangent = slicing.For(resultTangents, Tangent);
        Partials = slicing.For(Tangent.SelectMany(block => block.Expressions), Partials);
        Dependences = [.. dependences];
        return (MatrixPattern.FromRows([], 0), seedTangents, resultTangents);
    }

    private bool IsTooWide(int[] reached) => reach.CountOf(reached) > MostSeedsPerVariable;

    private bool Counts(int[] reached) => reached.Length > 0 && !IsTooWide(reached);

    private Expr TangentOf(Expr leaf) =>
        (leaf.Op == Op.Variable ? tangents[leaf.Index]?.Node : null) ?? symbols.Pool.Zero;

    private void Add(Block block)
    {
        if (block is Assignment assignment)
        {
            AddAssignment(assignment);
        }
        else if (block is Recurrence { Domain.Roster: 0 } recurrence)
        {
            AddRecurrence(recurrence);
        }
        else if (dependences is not null && SpansPoints(block))
        {
            AddSharedLoop(block);
        }
        else if (reach.Of(symbols.Finder.Smooth([.. block.Expressions])) is var reached && Counts(reached))
        {
            NoteDependence([.. block.Outputs], block.Expressions);
            AddLoop(block, reached);
        }
    }

    private bool SpansPoints(Block loop) =>
        SetLowering
            .WithInner(loop)
            .Any(inner =>
                inner is Recurrence || views.Contains(inner) || inner.Domain.WithoutRows != loop.Domain.WithoutRows
            );

    private void AddAssignment(Assignment assignment)
    {
        int[] reached = reach.Of(assignment);

        // A total counts whole or not at all.
        if (
            totals.Contains(assignment.Target)
            && (IsTooWide(reached) || assignment.Reads(symbols.Finder).Exists(tooWide.Contains))
        )
        {
            tooWide.Add(assignment.Target.Index);
        }
        else if (Counts(reached))
        {
            NoteDependence(assignment);
            if (assignment.Roster > 0)
            {
                AddUnknown(assignment, reached);
            }
            else
            {
                Derive(assignment, reached, Tangent);
            }
        }
    }

    private void NoteDependence(Assignment assignment)
    {
        if (dependences is not null && !views.Contains(assignment))
        {
            NoteDependence([assignment.Target], [assignment.Value]);
        }
    }

    private void NoteDependence(Symbol[] results, IEnumerable<Expr> values, int[]? directions = null) =>
        dependences?.Add(
            new DependenceStep(
                slots.Of(results),
                slots.Of(
                    symbols
                        .Finder.Smooth([.. values])
                        .FindAll(read => reach[read] is not null)
                        .Select(read => symbols[read])
                ),
                directions
            )
        );

    private Symbol Activate(Symbol symbol, int[] reached)
    {
        Symbol tangent = symbols.Add(SymbolKind.Temporary, domain: symbol.Roster == 0 ? symbol.Domain : null);
        slots.Homes?.NoteTangent(tangent, symbol);
        reach[symbol.Index] = reached;
        tangents[symbol.Index] = tangent;
        return tangent;
    }

    private void AddUnknown(Block block, int[] reached)
    {
        IsKnown = false;
        block.Outputs.ToList().ForEach(output => Activate(output, reached));
    }

    private void AddLoop(Block block, int[] reached)
    {
        if (block is Loop loop && block.Outputs.All(output => output.Roster == 0))
        {
            Derive(loop, reached);
        }
        else
        {
            AddUnknown(block, reached);
        }
    }

    // Where the last point would depend on too many states, what each point takes from earlier ones counts as fixed.
    private void AddRecurrence(Recurrence recurrence)
    {
        if (reach.Of(recurrence, limit: MostSeedsPerVariable + 1) is var reached && !Counts(reached))
        {
            recurrence.Steps.ForEach(AddAssignment);
            return;
        }

        recurrence.Steps.ForEach(step => Activate(step.Target, reached));
        List<Block> steps = [];
        foreach (Assignment step in recurrence.Steps)
        {
            Symbol tangent = tangents[step.Target.Index]!;
            if (views.Contains(step))
            {
                Expr[] parts = Array.ConvertAll(step.Value[0].Arguments, TangentOf);
                views.Define(tangent, Gather.Of(step.Value)!, parts, steps, step.Origin);
            }
            else
            {
                steps.Add(new Assignment(tangent, Derive(step.Value), step.Origin));
            }
        }

        List<Assignment> computed = recurrence.Steps.FindAll(step => !views.Contains(step));
        NoteDependence(
            [.. computed.Select(step => step.Target)],
            computed.Select(step => step.Value),
            recurrence.Directions
        );
        Tangent.Add(new Recurrence([.. steps.Cast<Assignment>()], recurrence.Directions));
    }

    // The steps of such a loop are in other domains. What they read reaches the unknowns through them, and then all of
    // them through the unknowns.
    private void AddSharedLoop(Block block)
    {
        if (block is not Loop loop || block.Outputs.Any(output => output.Roster > 0))
        {
            IsKnown = false;
            return;
        }

        bool isNarrow = true;
        foreach (Assignment step in loop.Steps.TakeWhile(_ => isNarrow))
        {
            int[] ofStep = reach.Of(step);
            reach[step.Target.Index] = ofStep;
            isNarrow = !IsTooWide(ofStep);
        }

        Expr[] residuals = Array.ConvertAll(loop.Residuals, equation => equation.Residual);
        int[] reached = isNarrow ? reach.Of(symbols.Finder.Smooth(residuals)) : [];
        if (!Counts(reached))
        {
            loop.Steps.ForEach(step => reach[step.Target.Index] = null);
            return;
        }

        loop.Steps.ForEach(NoteDependence);
        NoteDependence(loop.Unknowns, residuals);
        Derive(loop, reached);
        loop.Steps.ForEach(NoteDependence);
    }

    private void Derive(Loop loop, int[] reached)
    {
        Symbol[] unknowns = Array.ConvertAll(loop.Unknowns, unknown => Activate(unknown, reached));
        List<Block> steps = [];
        loop.Steps.ForEach(step => Derive(step, reached, steps));
        Equation[] residuals = Array.ConvertAll(loop.Residuals, equation => new Equation(
            Derive(equation.Residual),
            symbols.Pool.Zero,
            equation.Origin
        ));
        Tangent.Add(new Loop(unknowns, [.. steps.Cast<Assignment>()], residuals, isLinear: true) { Primal = loop });
    }

    private void Derive(Assignment assignment, int[] reached, List<Block> statements)
    {
        if (views.Contains(assignment))
        {
            Expr[] parts = Array.ConvertAll(assignment.Value[0].Arguments, TangentOf);
            Expr view = views.Read(Gather.Of(assignment.Value)!, parts, statements);
            tangents[assignment.Target.Index] = symbols.AsSymbol(view);
            reach[assignment.Target.Index] = reached;
            return;
        }

        Expr value = Derive(assignment.Value);
        statements.Add(new Assignment(Activate(assignment.Target, reached), value, assignment.Origin));
    }

    private Expr Derive(Expr expr)
    {
        List<TangentTerm> terms = transform.Of(expr);

        // What was stored earlier makes nothing stiff, and would cost differences of the whole model.
        IsKnown &= terms.TrueForAll(term => term.Partial is not null) || readsPast.HoldsIn(expr);
        return expr.Pool.Sum(
            terms.ConvertAll(term => (term.Partial ?? expr.Pool.Zero) * tangents[term.Variable]!.Node)
        );
    }

    // What is invariant is hoisted when the blocks are compiled.
    private Expr Hold(Expr partial)
    {
        if (symbols.IsInvariant(partial))
        {
            return partial;
        }

        if (!partials.TryGet(partial, out Expr? leaf))
        {
            Symbol temporary = symbols.Holding(partial);
            Partials.Add(new Assignment(temporary, partial, default));
            leaf = temporary.Node;
            partials[partial] = leaf;
        }

        return leaf;
    }
}
