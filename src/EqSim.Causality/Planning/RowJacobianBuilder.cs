using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Plans the Jacobian of derivatives that involve rosters. Members that share a total or a loop all act on each other,
/// which would fill the matrix. So those variables are further unknowns beside the states, with their own equations.
/// </summary>
internal sealed class RowJacobianBuilder(EquationSystem system)
{
    // A variable that depends on more becomes an unknown too, which keeps the code linear in the model's size.
    private const int MostSlopes = 16;

    private readonly SymbolCatalog symbols = system.Symbols;
    private readonly RowMatrixBuilder matrix = new(system);
    private readonly SharedReads shared = new(system.Symbols, _ => true);

    // The variables that are read in other rows, or from another domain.
    private readonly HashSet<int> exported = [];

    /// <summary>Whether the derivatives involve rosters, and no arrays that are kept whole.</summary>
    public static bool Suits(List<Block> blocks, Symbol[] states)
    {
        List<Domain> domains =
        [
            .. states.Concat(blocks.SelectMany(block => block.Outputs)).Select(symbol => symbol.Domain),
        ];
        return states.Length > 0
            && domains.Exists(domain => domain.Roster > 0)
            && !domains.Exists(domain => domain.HasAxes)
            && !blocks
                .SelectMany(block => block.Expressions)
                .Any(new ExprProperty(Contents.Call, SetLowering.ReadsSet).HoldsIn);
    }

    /// <returns>The matrix, and what computes its entries and links once the derivatives have been evaluated.</returns>
    public (RowMatrixPlan Matrix, List<Block> Partials) Build(
        List<Block> blocks,
        Symbol[] states,
        Symbol[] derivatives,
        ScheduleCompiler compiler,
        SlotMap slots
    )
    {
        blocks.ForEach(NoteExports);
        Array.ForEach(states, state => matrix.AddUnknown(state));
        blocks.ForEach(Add);
        for (int state = 0; state < states.Length; state++)
        {
            matrix.Equations[state] = matrix.SlopesOf(derivatives[state].Node);
        }

        var partials = new WantedValues(compiler, slots, matrix.Statements, hoists: true);
        return (matrix.Build(slots, partials.SlotOf, partials.SlotOf), partials.Blocks());
    }

    private void NoteExports(Block block)
    {
        foreach (Block inner in SetLowering.WithInner(block))
        {
            if (inner is Assignment assignment)
            {
                NoteExports(assignment.Value, assignment.Domain);
            }
            else if (inner is Loop loop)
            {
                Array.ForEach(loop.Residuals, equation => NoteExports(equation.Residual, equation.Origin.Domain));
            }
        }
    }

    private void NoteExports(Expr expr, Domain reader)
    {
        exported.UnionWith(symbols.Finder.All(expr).Where(variable => symbols[variable].Domain != reader));
        exported.UnionWith(symbols.Finder.All([.. SharedReads.In([expr])]));
    }

    private void Add(Block block)
    {
        switch (block)
        {
            case Assignment assignment:
                Define(assignment.Target, WithoutSharedReads(assignment.Value, assignment.Domain));
                break;
            case MixedLoop mixed:
                mixed.Body.ForEach(Add);
                break;
            case Loop loop when matrix.DependsOnUnknowns([.. loop.Expressions]):
                AddImplicit(loop.Unknowns, loop.Steps, [.. loop.Residuals.Select(equation => equation.Residual)]);
                break;
            case Recurrence recurrence when matrix.DependsOnUnknowns([.. recurrence.Expressions]):
                List<Assignment> reads = recurrence.Steps.FindAll(step => RowReads.Across(step, symbols).Count > 0);
                AddImplicit(
                    [.. reads.Select(read => read.Target)],
                    [.. recurrence.Steps.Except(reads)],
                    [.. reads.Select(read => read.Value - read.Target.Node)]
                );
                break;
        }
    }

    private void AddImplicit(Symbol[] unknowns, List<Assignment> steps, Expr[] residuals)
    {
        int[] numbers = Array.ConvertAll(unknowns, matrix.AddUnknown);
        steps.ForEach(Add);
        for (int i = 0; i < unknowns.Length; i++)
        {
            Expr residual = WithoutSharedReads(residuals[i], unknowns[i].Domain);
            matrix.Equations[numbers[i]] = matrix.SlopesOf(residual);
        }
    }

    private Expr WithoutSharedReads(Expr value, Domain domain)
    {
        List<Assignment> reads = [];
        value = shared.TakeOut(value, default(Origin) with { Domain = domain }, reads);
        foreach (Assignment read in reads)
        {
            matrix.Statements.Add(read);
            exported.Add(read.Target.Index);
            Define(read.Target, read.Value);
        }

        return value;
    }

    private void Define(Symbol variable, Expr value)
    {
        Dictionary<RowDependence, Expr> slopes = matrix.SlopesOf(value);
        bool gathers = slopes.Keys.Any(dependence =>
            dependence.Summed is not null || (variable.Roster == 0 && dependence.Position is not null)
        );
        if (slopes.Count <= MostSlopes && !(gathers && exported.Contains(variable.Index)))
        {
            matrix.Define(variable, slopes);
            return;
        }

        int number = matrix.AddUnknown(variable);
        slopes[new RowDependence(number)] = -system.Pool.One;
        matrix.Equations[number] = slopes;
    }
}
