using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Snapshots;
using EqSim.Symbolic;

namespace EqSim.Execution;

/// <summary>Runs kernels without compiling them, to the same last bit as their code.</summary>
[Transient]
public sealed class KernelInterpreter(Frame frame, FunctionCode[] functions, int[] outputCounts)
{
    // A step of an interpreted function costs about as much as this many instructions.
    private const int WorkOfFunctionStep = 30;

    private readonly RunInterpreter runs = new(frame.Values);

    // The stretches of the next call's arguments that have been handed over as kept arrays.
    private readonly List<(int Position, int Count)> handed = [];

    private double[] registers = [];

    private double[] arguments = [];

    /// <summary>Instructions run so far.</summary>
    public long Work { get; private set; }

    public FunctionCode[] Functions { get; } = functions;

    public void Run(Kernel kernel, OperandMap operandMap)
    {
        Reserve(ref registers, kernel.RegisterCount);
        int width = kernel.Strides.Length;
        if (kernel.IsFused)
        {
            RunRow(kernel, []);
            return;
        }

        if (kernel.IsOverRows)
        {
            for (int row = frame.From; row < frame.To; row++)
            {
                RunRow(kernel, operandMap.Rows, row);
            }

            return;
        }

        bool isStraight = operandMap.Runs.Length > 0 && RunInterpreter.CanRun(kernel);
        for (int run = 0; run < operandMap.Runs.Length; run += width + 1)
        {
            if (isStraight)
            {
                runs.Run(kernel, operandMap.Runs.AsSpan(run + 1, width), operandMap.Runs[run]);
                Work += (long)operandMap.Runs[run] * kernel.Instructions.Length;
                continue;
            }

            for (int step = 0; step < operandMap.Runs[run]; step++)
            {
                RunRow(kernel, operandMap.Runs.AsSpan(run + 1, width), step);
            }
        }

        for (int row = 0; row < operandMap.Rows.Length; row += width)
        {
            RunRow(kernel, operandMap.Rows.AsSpan(row, width));
        }
    }

    private static void Reserve<T>(ref T[] buffer, int length)
    {
        if (buffer.Length < length)
        {
            buffer = new T[length];
        }
    }

    // An operand is a slot, or a cell of the roster. One int holds either: a cell as its complement, which is negative.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int EncodeCell(int cell) => ~cell;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int DecodeCell(int encoded) => ~encoded;

    // Worked out as they are needed, since a kernel may have many operands that it skips.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SlotOf(Kernel kernel, ReadOnlySpan<int> row, int step, int operand) =>
        row.IsEmpty ? operand
        : step < 0 || kernel.Strides[operand] == 0 ? row[operand]
        : kernel.IsOverRows ? EncodeCell((frame.Places[row[operand]].Column * frame.Rows.Stride) + step)
        : row[operand] + step;

    // The slot that stands for a whole column, even for one of the roster that the kernel runs over.
    private int ColumnSlot(Kernel kernel, ReadOnlySpan<int> row, int step, int operand) =>
        kernel.IsOverRows ? row[operand] : SlotOf(kernel, row, step, operand);

    private ref double Operand(double[] values, int slot) =>
        ref slot >= 0 ? ref values[slot] : ref frame.Rows.Cells[DecodeCell(slot)];

    /// <param name="step">
    /// Along a run or the rows of a roster; negative where the row holds the slots themselves.
    /// </param>
    private void RunRow(Kernel kernel, ReadOnlySpan<int> row, int step = -1)
    {
        double[] values = frame.Values;
        double[] r = registers;
        Instruction[] code = kernel.Instructions;
        Work += kernel.ExecutedCount;
        for (int next = 0; next < code.Length; next++)
        {
            ref readonly Instruction now = ref code[next];
            switch (now.Operation)
            {
                case Operation.Load when now.B > 0:
                    frame.HandOver(SlotOf(kernel, row, step, now.A), now.C);
                    handed.Add((now.C, now.B));
                    next += now.B;
                    break;
                case Operation.Load:
                    r[now.Target] = Operand(values, SlotOf(kernel, row, step, now.A));
                    break;
                case Operation.Store:
                    Operand(values, SlotOf(kernel, row, step, now.A)) = r[now.B];
                    break;
                case Operation.Constant:
                    r[now.Target] = kernel.Constants[now.A];
                    break;
                case Operation.Unary:
                    r[now.Target] = now.Op == Op.Negate ? -r[now.A] : Arithmetic.Apply(now.Op, r[now.A]);
                    break;
                case Operation.Binary:
                    double a = r[now.A];
                    double b = r[now.B];
                    r[now.Target] =
                        now.Op == Op.Multiply ? a * b
                        : now.Op == Op.Add ? a + b
                        : now.Op == Op.Subtract ? a - b
                        : Arithmetic.Apply(now.Op, a, b);
                    break;
                case Operation.Select:
                    r[now.Target] = r[r[now.A] != 0 ? now.B : now.C];
                    break;
                case Operation.If:
                    next = r[now.A] != 0 ? next : now.B;
                    break;
                case Operation.Else:
                    r[now.Target] = r[now.A];
                    next = now.B;
                    break;
                case Operation.EndIf:
                    r[now.Target] = r[now.A];
                    break;
                case Operation.History:
                    r[now.Target] = frame.History(r[now.A], r[now.B]);
                    break;
                case Operation.Total:
                    r[now.Target] = frame.Total(now.Op, ColumnSlot(kernel, row, step, now.A));
                    break;
                case Operation.Pick:
                    r[now.Target] = frame.Pick(ColumnSlot(kernel, row, step, now.A), r[now.B], now.C);
                    break;
                case Operation.Column:
                    r[now.Target] = frame.Places[ColumnSlot(kernel, row, step, now.A)].Column;
                    break;
                case Operation.TotalBy:
                    r[now.Target] = frame.TotalBy(now.Op, ColumnSlot(kernel, row, step, now.A), r[now.B], r[now.C]);
                    break;
                default:
                    Call(kernel, now);
                    break;
            }
        }
    }

    private void Call(Kernel kernel, in Instruction call)
    {
        long stepsBefore = frame.Context.Work;
        Reserve(ref arguments, call.C);
        for (int i = 0, gap = 0; i < call.C; )
        {
            if (gap < handed.Count && handed[gap].Position == i)
            {
                i += handed[gap++].Count;
            }
            else
            {
                arguments[i] = registers[kernel.CallArguments[call.B + i++]];
            }
        }

        handed.Clear();
        registers[call.Target] = 0;
        Functions[call.A]
            (frame.Context, arguments.AsSpan(0, call.C), registers.AsSpan(call.Target, outputCounts[call.A]));
        Work += WorkOfFunctionStep * (frame.Context.Work - stepsBefore);
    }
}
