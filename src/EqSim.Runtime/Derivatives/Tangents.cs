using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>Where a value is. The row counts only if the slot stands for a column.</summary>
internal readonly record struct Cell(int Slot, int Row = 0);

/// <summary>
/// Runs schedules, and carries each value's gradient along: operation by operation, and through a loop by the implicit function
/// theorem. Unlike the plan's own Jacobian, it leaves nothing out, and follows inputs, parameters and discrete equations too.
/// </summary>
internal sealed class Tangents(ModelPlan plan, ValueStore store, ScheduleRunner schedules, KernelRunner kernels, FailureReports reports)
{
    /// <summary>While a loop is differentiated, its unknowns are the columns from here on.</summary>
    public const int FirstLoopColumn = 1 << 30;

    private readonly Gradient?[] ofSlots = new Gradient?[store.Values.Length];
    private readonly Dictionary<Cell, Gradient?> ofCells = [];
    private Gradient?[] ofRegisters = [];
    private int row;
    private bool isEmpty = true;

    public FunctionDerivatives Functions { get; } = new(plan, kernels);

    /// <summary>Of what comes out of each delay.</summary>
    public Gradient?[] OfDelays { get; } = new Gradient?[plan.Delays.Length];

    /// <summary>A delay's output is the cell of its number's complement.</summary>
    public Gradient? this[Cell cell]
    {
        get => cell.Slot < 0 ? OfDelays[~cell.Slot] : store.TableOf(cell.Slot) == 0 ? ofSlots[cell.Slot] : ofCells.GetValueOrDefault(cell);
        set
        {
            isEmpty &= value is null;
            if (cell.Slot < 0)
            {
                OfDelays[~cell.Slot] = value;
            }
            else if (store.TableOf(cell.Slot) == 0)
            {
                ofSlots[cell.Slot] = value;
            }
            else
            {
                ofCells[cell] = value;
            }
        }
    }

    private Gradient? this[int slot]
    {
        get => this[new Cell(slot, row)];
        set => this[new Cell(slot, row)] = value;
    }

    public void Clear()
    {
        Array.Clear(ofSlots);
        Array.Clear(OfDelays);
        ofCells.Clear();
        isEmpty = true;
    }

    /// <exception cref="EqSimException">The equations cannot be solved here.</exception>
    public void Run(ScheduleStep[] schedule)
    {
        if (isEmpty)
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

    /// <summary>The gradients of a loop's <see cref="UntornEquations"/>, at the values in the slots.</summary>
    public Gradient?[] OfUntorn(LoopPlan loop)
    {
        int[] unknowns = [.. loop.Unknowns, .. loop.Tearing.Steps];
        HashSet<int> steps = [.. loop.Tearing.Steps];
        Dictionary<int, Gradient?> stored = [];
        foreach (var (index, unknown) in unknowns.Index())
        {
            this[unknown] = Gradient.Unit(FirstLoopColumn + index);
        }

        double HoldValue(int slot, double computed) => steps.Contains(slot) ? store.Values[slot] : computed;
        Gradient? HoldGradient(int slot, Gradient? computed)
        {
            stored[slot] = computed;
            return steps.Contains(slot) ? this[slot] : computed;
        }

        foreach (ScheduleStep step in loop.Body)
        {
            RunKernel(step, HoldValue, HoldGradient);
        }

        Gradient?[] rows =
        [
            .. loop.Residuals.Select(slot => this[slot]),
            .. loop.Tearing.Steps.Select(slot => Gradient.Combine(1, stored[slot], -1, this[slot])),
        ];
        foreach (int slot in loop.Unknowns.Concat(stored.Keys))
        {
            this[slot] = null;
        }

        return rows;
    }

    private void RunOverRows(ScheduleStep step, RowsPlan rows)
    {
        foreach (CarryPlan carry in rows.Carried)
        {
            store.Values[carry.Slot] = store.Values[carry.First];
            this[carry.Slot] = this[carry.First];
        }

        Table table = store.TableAt(rows.Table);
        for (int position = 0; position < table.Count && !(rows.IsFold && store.Values[rows.Guard] == 0); position++)
        {
            table.Show(row = table.Rows.RowAt(position));
            Run(step);
            table.Keep(row);
        }
    }

    private void Run(ScheduleStep step)
    {
        if (step.Kind == StepKind.Kernel)
        {
            RunKernel(step);
            return;
        }

        schedules.Run([step]);
        if (step.Kind == StepKind.Loop)
        {
            Follow(plan.Loops[step.Index]);
            return;
        }

        MixedLoopPlan mixed = plan.MixedLoops[step.Index];
        Run(mixed.Body);
        if (Array.FindIndex(mixed.Proposals, slot => this[slot] is not null) is >= 0 and int moving)
        {
            throw new EqSimException(reports.At(
                RuntimeCodes.DiscreteLoop, mixed.Sources[moving], $"derivatives through the loop of the discrete variable {reports.NameOf(mixed.Values[moving])} are not supported"));
        }
    }

    private void RunKernel(
        ScheduleStep step, Func<int, double, double>? replaceValue = null, Func<int, Gradient?, Gradient?>? replace = null)
    {
        Kernel kernel = plan.Kernels[step.Index];
        foreach (int[] operands in kernel.IsFused ? [[]] : step.Table.AllRows(kernel.Strides))
        {
            Follow(kernel, operands, kernels.Trace(kernel, operands, replaceValue), replace);
        }
    }

    private void Follow(Kernel kernel, int[] operands, ReadOnlySpan<double> values, Func<int, Gradient?, Gradient?>? replace)
    {
        Gradient?[] of = ofRegisters = ofRegisters.Length < kernel.RegisterCount ? new Gradient?[kernel.RegisterCount] : ofRegisters;
        for (int next = 0; next < kernel.Instructions.Length; next++)
        {
            Instruction now = kernel.Instructions[next];
            int slot = now.HasOperand && !kernel.IsFused ? operands[now.A] : now.A;
            switch (now.Operation)
            {
                case Operation.Store:
                    of[now.B] = replace is null ? of[now.B] : replace(slot, of[now.B]);
                    this[slot] = of[now.B];
                    break;
                case Operation.If:
                    next = values[now.A] != 0 ? next : now.B;
                    break;
                case Operation.Else:
                    (of[now.Target], next) = (of[now.A], now.B);
                    break;
                case Operation.Call:
                    FollowCall(now, kernel.RegistersReadBy(now), values);
                    break;
                default:
                    of[now.Target] = GradientOf(now, slot, values);
                    break;
            }
        }
    }

    private Gradient? GradientOf(Instruction now, int slot, ReadOnlySpan<double> values) => now.Operation switch
    {
        Operation.Constant => null,
        Operation.Load => this[slot],
        Operation.Unary => OperationDerivatives.Apply(now.Op, values[now.A], ofRegisters[now.A]),
        Operation.Binary => OperationDerivatives.Apply(now.Op, values[now.A], ofRegisters[now.A], values[now.B], ofRegisters[now.B]),
        Operation.Select => ofRegisters[values[now.A] != 0 ? now.B : now.C],
        Operation.EndIf => ofRegisters[now.A],
        Operation.History => HistoryKey.Of(values[now.A]) is { Reading: HistoryReading.Signal } key ? OfDelays[key.Line] : null,
        Operation.Total => OfTotal(now.Op, slot),
        Operation.Pick => this[new Cell(slot, store.TableAt(store.TableOf(slot)).Rows.RowAt((int)values[now.B] - 1))],
        _ => throw new InvalidOperationException($"{now.Operation} has no rule of differentiation."),
    };

    private void FollowCall(Instruction call, int[] registers, ReadOnlySpan<double> values)
    {
        double[] arguments = new double[registers.Length];
        for (int i = 0; i < arguments.Length; i++)
        {
            arguments[i] = values[registers[i]];
        }

        ofRegisters[call.Target] = null;
        Functions.Apply(call.A, arguments, Array.ConvertAll(registers, register => ofRegisters[register])).CopyTo(ofRegisters, call.Target);
    }

    private Gradient? OfTotal(Op op, int slot)
    {
        ReadOnlySpan<double> terms = store.ValuesOf(slot);
        (double total, Gradient? gradient) = terms.IsEmpty ? (0, null) : (terms[0], this[new Cell(slot)]);
        for (int member = 1; member < terms.Length; member++)
        {
            gradient = OperationDerivatives.Apply(op, total, gradient, terms[member], this[new Cell(slot, member)]);
            total = Arithmetic.Apply(op, total, terms[member]);
        }

        return gradient;
    }

    // Untorn if it can be: substitution may spoil the slopes even where it leaves the values exact, as at zero.
    private void Follow(LoopPlan loop)
    {
        if (loop.Tearing.Steps.Length > 0 && SetSlopes([.. loop.Unknowns, .. loop.Tearing.Steps], OfUntorn(loop), mayBeSingular: false))
        {
            return;
        }

        foreach (var (index, unknown) in loop.Unknowns.Index())
        {
            this[unknown] = Gradient.Unit(FirstLoopColumn + index);
        }

        Run(loop.Body);

        // What a singular linear loop leaves open stays near its start values in a run too. A singular nonlinear one has no slope.
        SetSlopes(loop.Unknowns, Array.ConvertAll(loop.Residuals, slot => this[slot]), mayBeSingular: loop.Kind != LoopKind.Nonlinear);
        Run(loop.Body);
    }

    // With residuals r(z, p) = 0, dz/dp = -(∂r/∂z)⁻¹ ∂r/∂p. Tells whether the matrix is regular.
    private bool SetSlopes(int[] unknowns, Gradient?[] residuals, bool mayBeSingular)
    {
        int[] columns = [.. residuals.SelectMany(residual => residual?.Columns ?? []).Where(column => column < FirstLoopColumn).Distinct().Order()];
        double[][] slopes = [.. unknowns.Select(_ => new double[columns.Length])];
        var (pattern, matrix) = Gradient.Matrix(residuals, FirstLoopColumn);
        ILinearSolver factors = LinearSolvers.For(pattern);
        bool isRegular = factors.Factor(matrix);
        SingularSolver? singular = isRegular || !mayBeSingular || !SlotSpans.AreFinite(matrix) ? null : new SingularSolver(pattern);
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
            this[unknown] = columns.Length == 0 ? null : new Gradient(columns, slopes[index]);
        }

        return isRegular;
    }
}
