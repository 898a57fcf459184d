using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Snapshots;
using EqSim.Symbolic;

namespace EqSim.Execution;

/// <summary>
/// Interprets a run of a kernel without branches or calls, each instruction for many rows at once. The rows do not
/// depend on each other.
/// </summary>
[Transient]
internal sealed class RunInterpreter(double[] values)
{
    private const int MostRows = 64;

    // netstandard2.0 has no name for AggressiveOptimization.
    private const MethodImplOptions Hot = (MethodImplOptions)512;

    private double[] registers = [];

    public static bool CanRun(Kernel kernel) =>
        Array.TrueForAll(kernel.Instructions, code =>
            code.Operation
                is Operation.Load
                    or Operation.Store
                    or Operation.Constant
                    or Operation.Unary
                    or Operation.Binary
                    or Operation.Select
        );

    /// <param name="firsts">The slots of the first row.</param>
    [MethodImpl(Hot)]
    public void Run(Kernel kernel, ReadOnlySpan<int> firsts, int count)
    {
        registers =
            registers.Length < kernel.RegisterCount * MostRows
                ? new double[kernel.RegisterCount * MostRows]
                : registers;
        for (int start = 0; start < count; start += MostRows)
        {
            int rows = Math.Min(MostRows, count - start);
            foreach (Instruction code in kernel.Instructions)
            {
                Span<double> target = Register(code.Target, rows);
                switch (code.Operation)
                {
                    case Operation.Load when kernel.Strides[code.A] == 0:
                        target.Fill(values[firsts[code.A]]);
                        break;
                    case Operation.Load:
                        values.AsSpan(firsts[code.A] + start, rows).CopyTo(target);
                        break;
                    case Operation.Store:
                        Register(code.B, rows).CopyTo(values.AsSpan(firsts[code.A] + start, rows));
                        break;
                    case Operation.Constant:
                        target.Fill(kernel.Constants[code.A]);
                        break;
                    case Operation.Select:
                        Select(target, Register(code.A, rows), Register(code.B, rows), Register(code.C, rows));
                        break;
                    default:
                        Apply(code.Op, target, Register(code.A, rows), Register(code.B, rows));
                        break;
                }
            }
        }
    }

    private static void Select(Span<double> target, Span<double> condition, Span<double> then, Span<double> otherwise)
    {
        for (int row = 0; row < target.Length; row++)
        {
            target[row] = condition[row] != 0 ? then[row] : otherwise[row];
        }
    }

    // The common operations each get a loop with nothing else in it.
    [MethodImpl(Hot)]
    private static void Apply(Op op, Span<double> target, Span<double> x, Span<double> y)
    {
        int row = 0;
        for (; op == Op.Multiply && row < target.Length; row++)
        {
            target[row] = x[row] * y[row];
        }

        for (; op == Op.Add && row < target.Length; row++)
        {
            target[row] = x[row] + y[row];
        }

        for (; op == Op.Subtract && row < target.Length; row++)
        {
            target[row] = x[row] - y[row];
        }

        for (; row < target.Length; row++)
        {
            target[row] =
                op == Op.Negate ? -x[row]
                : op.IsUnary() ? Arithmetic.Apply(op, x[row])
                : Arithmetic.Apply(op, x[row], y[row]);
        }
    }

    private Span<double> Register(int number, int rows) => registers.AsSpan(number * MostRows, rows);
}
