using EqSim.Equations;
using EqSim.Numerics;

namespace EqSim.Runtime;

/// <summary>
/// Runs schedules, and gives every value its gradient: through kernels by their tangents, and through a loop by the
/// implicit function theorem. The seeds are whichever values have been given gradients. It leaves nothing out, and
/// follows inputs, parameters and discrete equations too.
/// </summary>
internal sealed class ScheduleDerivatives(
    ModelPlan plan,
    ValueStore store,
    ScheduleRunner schedules,
    KernelDerivatives kernels,
    FailureReports reports
)
{
    // While a loop is differentiated, its unknowns are the columns from here on.
    private const int FirstLoopColumn = 1 << 30;

    private readonly GradientStore gradients = kernels.Gradients;
    private readonly UntornEquations?[] untornLoops = new UntornEquations?[plan.Loops.Length];

    /// <exception cref="EqSimException">The equations cannot be solved here.</exception>
    public void Run(ScheduleStep[] schedule)
    {
        if (gradients.IsEmpty)
        {
            schedules.Run(schedule);
            return;
        }

        foreach (ScheduleStep step in schedule)
        {
            if (step.Rows is { } rows)
            {
                RunOverRows(step with { Rows = null }, rows);
            }
            else
            {
                Run(step);
            }
        }
    }

    private void RunOverRows(ScheduleStep step, RowsPlan rows)
    {
        if (rows.IsFold && store.RosterAt(rows.Roster).Nest is { } nest)
        {
            FoldByOwner(step, rows, nest);
            return;
        }

        foreach (CarryPlan carry in rows.Carried)
        {
            store.Values[carry.Slot] = store.Values[carry.First];
            gradients[carry.Slot] = gradients[carry.First];
        }

        Roster roster = store.RosterAt(rows.Roster);
        for (int position = 0; position < roster.Count && !(rows.IsFold && store.Values[rows.Guard] == 0); position++)
        {
            RunInRow(step, roster, roster.Rows.RowAt(position));
        }
    }

    private void FoldByOwner(ScheduleStep step, RowsPlan rows, Nest nest)
    {
        for (int owner = nest.NextOwner(rows.Guard, 0); owner >= 0; owner = nest.NextOwner(rows.Guard, owner + 1))
        {
            Array.ForEach(rows.Carried, carry => Copy(carry.First, carry.Slot, owner));
            foreach (int row in nest.RowsOf(owner))
            {
                RunInRow(step, nest.Roster, row);
            }

            Array.ForEach(rows.Carried, carry => Copy(carry.Slot, carry.Result, owner));
        }
    }

    private void Copy(int from, int to, int row)
    {
        gradients.Row = row;
        store.At(to, row) = store.At(from, row);
        gradients[to] = gradients[from];
    }

    private void RunInRow(ScheduleStep step, Roster roster, int row)
    {
        gradients.Row = row;
        roster.Show(row);
        Run(step);
        roster.Keep(row);
    }

    private void Run(ScheduleStep step)
    {
        if (step.Kind == StepKind.Kernel)
        {
            kernels.Run(step);
            return;
        }

        schedules.Run([step]);
        if (step.Kind == StepKind.Loop)
        {
            FollowLoop(step.Index);
            return;
        }

        MixedLoopPlan mixed = plan.MixedLoops[step.Index];
        Run(mixed.Body);
        bool Moves(int slot) =>
            mixed.SpansRows
                ? Enumerable
                    .Range(0, store.ValuesOf(slot).Length)
                    .Any(row => gradients[new Cell(slot, row)] is not null)
                : gradients[slot] is not null;
        if (Array.FindIndex(mixed.Proposals, Moves) is >= 0 and int moving)
        {
            throw new EqSimException(
                reports.At(
                    RuntimeCodes.DiscreteLoop,
                    mixed.Sources[moving],
                    $"derivatives through the loop of the discrete variable {reports.NameOf(mixed.Values[moving])} are not supported"
                )
            );
        }
    }

    // Untorn if it can be: substitution may spoil the slopes even where it leaves the values exact, as at zero.
    private void FollowLoop(int number)
    {
        LoopPlan loop = plan.Loops[number];
        if (loop.Tearing.Steps.Length > 0)
        {
            UntornEquations untorn = untornLoops[number] ??= new UntornEquations(loop, store.Values, kernels);
            if (SetSlopes(CellsOf(untorn.Slots, loop), untorn.Gradients(FirstLoopColumn), mayBeSingular: false))
            {
                return;
            }
        }

        Cell[] unknowns = CellsOf(loop.Unknowns, loop);
        foreach (var (index, unknown) in unknowns.Index())
        {
            gradients[unknown] = Gradient.Unit(FirstLoopColumn + index);
        }

        Run(loop.Body);

        // What a singular linear loop leaves open stays near its start values in a run too. A singular nonlinear one
        // has no slope.
        SetSlopes(
            unknowns,
            Array.ConvertAll(CellsOf(loop.Residuals, loop), cell => gradients[cell]),
            mayBeSingular: loop.Kind != LoopKind.Nonlinear
        );
        Run(loop.Body);
    }

    private Cell[] CellsOf(int[] slots, LoopPlan loop) =>
        loop.RowMatrix is null
            ? Array.ConvertAll(slots, slot => new Cell(slot, gradients.Row))
            :
            [
                .. from slot in slots
                from row in Enumerable.Range(0, store.ValuesOf(slot).Length)
                select new Cell(slot, row),
            ];

    // With residuals r(z, p) = 0, dz/dp = -(∂r/∂z)⁻¹ ∂r/∂p. Tells whether the matrix is regular.
    private bool SetSlopes(Cell[] unknowns, Gradient?[] residuals, bool mayBeSingular)
    {
        int[] columns =
        [
            .. residuals
                .SelectMany(residual => residual?.Columns ?? [])
                .Where(column => column < FirstLoopColumn)
                .Distinct()
                .Order(),
        ];
        double[][] slopes = [.. unknowns.Select(_ => new double[columns.Length])];
        var (pattern, matrix) = Gradient.Matrix(residuals, FirstLoopColumn);
        ILinearSolver factors = LinearSolvers.For(pattern);
        bool isRegular = factors.Factor(matrix);
        SingularSolver? singular =
            isRegular || !mayBeSingular || !SlotSpans.AreFinite(matrix) ? null : new SingularSolver(pattern);
        foreach (var (entry, column) in columns.Index())
        {
            double[] solution = Array.ConvertAll(residuals, residual => -(residual?[column] ?? 0));
            if (isRegular)
            {
                factors.Solve(solution);
            }
            else if (singular?.Solve(matrix, solution) != true)
            {
                Array.Fill(solution, double.PositiveInfinity);
            }

            for (int unknown = 0; unknown < solution.Length; unknown++)
            {
                slopes[unknown][entry] = solution[unknown];
            }
        }

        foreach (var (index, unknown) in unknowns.Index())
        {
            gradients[unknown] = columns.Length == 0 ? null : new Gradient(columns, slopes[index]);
        }

        return isRegular;
    }
}
