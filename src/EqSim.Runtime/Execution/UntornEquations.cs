using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>
/// A loop's equations as they were before tearing, read from its kernels. Each step's variable is an unknown too, and its
/// residual is what the step would change it by. The loop's own unknowns and residuals come first.
/// </summary>
internal sealed class UntornEquations : INonlinearSystem
{
    private readonly ModelPlan plan;
    private readonly double[] slotValues;
    private readonly KernelRunner kernels;
    private readonly Tangents tangents;
    private readonly LoopPlan loop;
    private readonly (Kernel Kernel, int[] Operands)[] statements;
    private readonly Dictionary<int, int> rowOfStep;
    private readonly Dictionary<int, double> sizeOfSlot = [];
    private readonly double[] changes;
    private readonly double[] sizeOfRegister;

    public UntornEquations(ModelPlan plan, LoopPlan loop, double[] slotValues, KernelRunner kernels, Tangents tangents)
    {
        this.plan = plan;
        this.slotValues = slotValues;
        this.kernels = kernels;
        this.tangents = tangents;
        this.loop = loop;
        Slots = [.. loop.Unknowns, .. loop.Tearing.Steps];
        rowOfStep = loop.Tearing.Steps.Index().ToDictionary(step => step.Item, step => loop.Unknowns.Length + step.Index);
        statements = [.. loop.Body.SelectMany(Statements)];
        changes = new double[Slots.Length];
        Sizes = new double[Slots.Length];
        sizeOfRegister = new double[statements.Max(statement => statement.Kernel.RegisterCount)];
    }

    public int[] Slots { get; }

    /// <summary>The sum of the magnitudes of each residual's terms, as of the last evaluation.</summary>
    public double[] Sizes { get; }

    public SparsityPattern Pattern => field ??= FindPattern();

    public bool Residuals(ReadOnlySpan<double> x, Span<double> residuals)
    {
        slotValues.Scatter(Slots, x);
        Func<int, double, double> hold = Hold;
        try
        {
            foreach (var (kernel, operands) in statements)
            {
                Measure(kernel, operands, kernels.Trace(kernel, operands, hold));
            }
        }
        catch (EqSimException error) when (error.Kind == FailureKind.RunFailed)
        {
            return false;
        }

        foreach (var (row, slot) in loop.Residuals.Index())
        {
            changes[row] = slotValues[slot];
            Sizes[row] = sizeOfSlot.GetValueOrDefault(slot, Math.Abs(changes[row]));
        }

        changes.CopyTo(residuals);
        return SlotSpans.AreFinite(residuals);
    }

    public bool Jacobian(ReadOnlySpan<double> x, Span<double> values)
    {
        Gradient?[] rows = tangents.OfUntorn(loop);
        for (int column = 0; column < Slots.Length; column++)
        {
            for (int entry = Pattern.ColumnStarts[column]; entry < Pattern.ColumnStarts[column + 1]; entry++)
            {
                values[entry] = rows[Pattern.Rows[entry]]?[Tangents.FirstLoopColumn + column] ?? 0;
            }
        }

        return SlotSpans.AreFinite(values);
    }

    private static int SlotOf(Kernel kernel, int[] operands, Instruction code) => kernel.IsFused ? code.A : operands[code.A];

    private IEnumerable<(Kernel, int[])> Statements(ScheduleStep step)
    {
        Kernel kernel = plan.Kernels[step.Index];
        return (kernel.IsFused ? [[]] : step.Table.AllRows(kernel.Strides)).Select(operands => (kernel, operands));
    }

    private double Hold(int slot, double computed)
    {
        if (!rowOfStep.TryGetValue(slot, out int row))
        {
            return computed;
        }

        changes[row] = computed - slotValues[slot];
        return slotValues[slot];
    }

    private void Measure(Kernel kernel, int[] operands, ReadOnlySpan<double> values)
    {
        double[] sizes = sizeOfRegister;
        for (int next = 0; next < kernel.Instructions.Length; next++)
        {
            Instruction now = kernel.Instructions[next];
            switch (now.Operation)
            {
                case Operation.Store when rowOfStep.TryGetValue(SlotOf(kernel, operands, now), out int row):
                    Sizes[row] = sizes[now.B] + Math.Abs(values[now.B]);
                    sizes[now.B] = Math.Abs(values[now.B]);
                    break;
                case Operation.Store:
                    sizeOfSlot[SlotOf(kernel, operands, now)] = sizes[now.B];
                    break;
                case Operation.If:
                    next = values[now.A] != 0 ? next : now.B;
                    break;
                case Operation.Else:
                    sizes[now.Target] = sizes[now.A];
                    next = now.B;
                    break;
                case Operation.Call:
                    for (int output = now.Target; output < now.Target + plan.OutputCounts[now.A]; output++)
                    {
                        sizes[output] = Math.Abs(values[output]);
                    }

                    break;
                default:
                    sizes[now.Target] = SizeOf(now, values);
                    break;
            }
        }
    }

    private double SizeOf(Instruction now, ReadOnlySpan<double> values) => now switch
    {
        { Operation: Operation.Binary, Op: Op.Add or Op.Subtract } => sizeOfRegister[now.A] + sizeOfRegister[now.B],
        { Operation: Operation.Binary, Op: Op.Multiply } => sizeOfRegister[now.A] * sizeOfRegister[now.B],
        { Operation: Operation.Binary, Op: Op.Divide } => sizeOfRegister[now.A] / Math.Abs(values[now.B]),
        { Operation: Operation.Unary, Op: Op.Negate } or { Operation: Operation.EndIf } => sizeOfRegister[now.A],
        { Operation: Operation.Select } => sizeOfRegister[values[now.A] != 0 ? now.B : now.C],
        _ => Math.Abs(values[now.Target]),
    };

    // Both branches of each choice count.
    private SparsityPattern FindPattern()
    {
        Dictionary<int, int[]> ofSlot = Slots.Index().ToDictionary(unknown => unknown.Item, unknown => new[] { unknown.Index });
        int[][] rows = new int[Slots.Length][];
        foreach (var (kernel, operands) in statements)
        {
            int[]?[] of = new int[kernel.RegisterCount][];
            foreach (Instruction now in kernel.Instructions.Where(code => code.Operation != Operation.If))
            {
                int[] read = now.Operation == Operation.Load ? ofSlot.GetValueOrDefault(SlotOf(kernel, operands, now), [])
                    : [.. kernel.RegistersReadBy(now).SelectMany(register => of[register] ?? []).Distinct()];
                if (now.Operation != Operation.Store)
                {
                    int count = now.Operation == Operation.Call ? plan.OutputCounts[now.A] : 1;
                    Array.Fill(of, now.Operation == Operation.EndIf ? [.. read.Union(of[now.Target] ?? [])] : read, now.Target, count);
                }
                else if (rowOfStep.TryGetValue(SlotOf(kernel, operands, now), out int row))
                {
                    rows[row] = [.. read.Union([row])];
                    of[now.B] = [row];
                }
                else
                {
                    ofSlot[SlotOf(kernel, operands, now)] = read;
                }
            }
        }

        foreach (var (row, slot) in loop.Residuals.Index())
        {
            rows[row] = [.. ofSlot.GetValueOrDefault(slot, []).Union([row])];
        }

        var pattern = MatrixPattern.FromRows(rows, rows.Length);
        return new SparsityPattern(pattern.ColumnStarts, pattern.Rows);
    }
}
