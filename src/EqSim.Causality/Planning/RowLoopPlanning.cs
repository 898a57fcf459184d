using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Plans a loop that spans rows. Its body and its matrix are ordinary schedules. If all its unknowns are scalars, so
/// are the entries, which are then totals, and the run solves it like any other loop.
/// </summary>
internal sealed class RowLoopPlanning(
    EquationSystem system,
    ScheduleCompiler compiler,
    SlotMap slots,
    SourceCatalog sources
)
{
    /// <summary>All but its guide.</summary>
    public LoopPlan Plan(Loop loop, bool hoists)
    {
        RowMatrixBuilder matrix = Differentiate(loop);
        bool hasColumns = Array.Exists(loop.Unknowns, unknown => unknown.Roster > 0);
        List<Block> body = [.. loop.Steps];
        int[] residuals = [.. loop.Residuals.Select((equation, i) => Held(equation, loop.Unknowns[i].Domain, body))];
        Expr[][] terms =
        [
            .. loop.Residuals.Where(_ => hasColumns).Select(equation => compiler.TermLeaves(equation, body)),
        ];
        var plan = new LoopPlan(
            !loop.IsLinear || !matrix.IsExact ? LoopKind.Nonlinear
                : matrix.Varies ? LoopKind.Linear
                : LoopKind.LinearBetweenEvents,
            slots.Of(loop.Unknowns),
            compiler.Nominals(loop.Unknowns),
            residuals,
            [.. loop.Residuals.Select(equation => sources.Of(equation.Origin))],
            compiler.Compile(body, hoists, window: loop.Domain),
            [],
            [],
            MatrixPattern.FromRows([], 0)
        );
        return hasColumns
            ? WithRowMatrix(plan, matrix, loop.Domain, hoists) with
            {
                Tearing = compiler.Tearing([], terms),
            }
            : WithScalarMatrix(plan, matrix, loop.Domain, hoists);
    }

    private RowMatrixBuilder Differentiate(Loop loop)
    {
        var matrix = new RowMatrixBuilder(system);
        Array.ForEach(loop.Unknowns, unknown => matrix.AddUnknown(unknown));
        loop.Steps.ForEach(step => matrix.Define(step.Target, matrix.SlopesOf(step.Value)));
        for (int i = 0; i < loop.Residuals.Length; i++)
        {
            matrix.Equations[i] = matrix.SlopesOf(loop.Residuals[i].Residual);
        }

        return matrix;
    }

    private int Held(Equation equation, Domain domain, List<Block> body)
    {
        Symbol residual = system.Symbols.Add(SymbolKind.Temporary, domain: domain);
        body.Add(new Assignment(residual, equation.Residual, equation.Origin));
        return slots.Of(residual);
    }

    private LoopPlan WithRowMatrix(LoopPlan plan, RowMatrixBuilder matrix, Domain window, bool hoists)
    {
        var entries = new WantedValues(compiler, slots, matrix.Statements, hoists);
        var links = new WantedValues(compiler, slots, matrix.Statements, hoists);
        RowMatrixPlan rowMatrix = matrix.Build(slots, entries.SlotOf, links.SlotOf);
        return plan with
        {
            Matrix = compiler.Compile(entries.Blocks(), hoists, window: window),
            RowMatrix = rowMatrix with { Links = compiler.Compile(links.Blocks(), hoists, window: window) },
        };
    }

    // Differences of the whole body take the place of a matrix that is not exact.
    private LoopPlan WithScalarMatrix(LoopPlan plan, RowMatrixBuilder matrix, Domain window, bool hoists)
    {
        int[] all = [.. Enumerable.Range(0, matrix.Unknowns.Count)];
        if (!matrix.IsExact)
        {
            return plan with { Pattern = MatrixPattern.FromRows(Array.ConvertAll(all, _ => all), all.Length) };
        }

        List<Dictionary<int, Expr>> rows = matrix.Equations.ConvertAll(slopes =>
            slopes.ToDictionary(slope => slope.Key.Unknown, slope => slope.Value)
        );
        var pattern = MatrixPattern.FromRows([.. rows.Select(row => row.Keys)], rows.Count);
        List<Expr> entries = compiler.Entries(rows, pattern, matrix.Statements);
        return plan with
        {
            Matrix = compiler.Compile(new Slicing().For(entries, matrix.Statements), hoists, window: window),
            Entries = compiler.SlotsOf(entries),
            Pattern = pattern,
        };
    }
}
