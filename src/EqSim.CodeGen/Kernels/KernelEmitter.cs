using System.Text;
using EqSim.Equations;

namespace EqSim.CodeGen;

/// <summary>
/// Writes the method of a kernel: straight-line code if it is fused, and otherwise loops over its operand map.
/// </summary>
/// <param name="plainArguments">As <see cref="FunctionEmitter.PlainArguments"/> gives them.</param>
internal sealed class KernelEmitter(ModelPlan plan, int[]?[] plainArguments, StringBuilder text)
{
    private const string Optimized =
        "[global::System.Runtime.CompilerServices.MethodImpl(global::System.Runtime.CompilerServices.MethodImplOptions.AggressiveOptimization)]";

    public void Emit(int number, bool hasRuns)
    {
        Kernel kernel = plan.Kernels[number];
        Line(1, Optimized);
        Line(
            1,
            $"private void Kernel{number}(global::EqSim.Execution.Frame frame, global::EqSim.Equations.OperandMap operandMap)"
        );
        Line(1, "{");
        if (kernel.IsFused)
        {
            // A span of constant length lets the JIT drop every bounds check.
            int length =
                1
                + kernel
                    .Instructions.Where(code => code.Operation is Operation.Load or Operation.Store)
                    .Max(code => code.A);
            Line(2, $"var v = new global::System.Span<double>(frame.Values, 0, {length});");
            new StatementWriter(plan, plainArguments, kernel, new ScalarSyntax(slot => $"v[{slot}]"), text, 2)
            {
                NameOf = plan.Variables.NameOf,
                SlotOf = slot => $"{slot}",
            }.Write();
        }
        else if (kernel.IsOverRows)
        {
            EmitOverRows(kernel);
        }
        else
        {
            Line(2, "double[] v = frame.Values;");
            if (hasRuns)
            {
                EmitRuns(number, kernel);
            }
            else
            {
                // A phase that is not compiled for, such as initialisation, may still bring runs to a shared kernel.
                Line(2, $"operandMap = operandMap.AsRows([{string.Join(", ", kernel.Strides)}]);");
            }

            EmitRows(kernel);
        }

        Line(1, "}");
        if (hasRuns && kernel is { IsFused: false, IsOverRows: false, IsVectorisable: true })
        {
            EmitVectorMethod($"Vectors{number}", kernel);
        }
    }

    private static IEnumerable<int> UsedOperands(Kernel kernel) =>
        kernel.Executed().Where(code => code.HasOperand).Select(code => code.A).Distinct();

    private void EmitRuns(int number, Kernel kernel)
    {
        int width = kernel.Strides.Length;
        Line(2, "int[] runs = operandMap.Runs;");
        Line(2, $"for (int run = 0; run < runs.Length; run += {width + 1})");
        Line(2, "{");
        Line(3, $"var s = new global::System.ReadOnlySpan<int>(runs, run, {width + 1});");
        if (kernel.IsVectorisable)
        {
            EmitVectorCall(number, kernel);
        }
        else
        {
            EmitScalarRun(kernel);
        }

        Line(2, "}");
        text.Append('\n');
    }

    private void EmitScalarRun(Kernel kernel)
    {
        string Slot(int operand) => kernel.Strides[operand] == 0 ? $"s{operand}" : $"s{operand} + i";
        Line(
            3,
            "int count = s[0], "
                + string.Join(", ", UsedOperands(kernel).Select(operand => $"s{operand} = s[{operand + 1}]"))
                + ";"
        );
        Line(3, "for (int i = 0; i < count; i++)");
        Line(3, "{");
        new StatementWriter(plan, plainArguments, kernel, new ScalarSyntax(operand => $"v[{Slot(operand)}]"), text, 4)
        {
            SlotOf = Slot,
        }.Write();
        Line(3, "}");
    }

    private void EmitVectorCall(int number, Kernel kernel)
    {
        IEnumerable<string> arguments = kernel.Strides.Select(
            (stride, operand) => $"{(stride == 0 ? "" : "ref ")}{VectorSyntax.Lanes}.At(frame, s[{operand + 1}])"
        );
        Line(3, $"Vectors{number}(s[0], {string.Join(", ", arguments)});");
    }

    // A method of its own, so that the loop has all the registers. Only the branch for the machine at hand becomes
    // machine code.
    private void EmitVectorMethod(string name, Kernel kernel)
    {
        IEnumerable<string> parameters = kernel.Strides.Select(
            (stride, operand) => stride == 0 ? $"double shared{operand}" : $"ref double s{operand}"
        );
        text.Append('\n');
        Line(1, Optimized);
        Line(1, $"private static void {name}(nint count, {string.Join(", ", parameters)})");
        Line(1, "{");
        Line(2, $"if ({VectorSyntax.NarrowLanes}.SuitMachine)");
        EmitVectorLoop(kernel, VectorSyntax.NarrowLanes, $"{VectorSyntax.NarrowLanes}.Count");
        Line(2, "else");
        EmitVectorLoop(kernel, VectorSyntax.Lanes, $"{OperandMap.ShortestRun}");
        Line(1, "}");
    }

    private void EmitVectorLoop(Kernel kernel, string lanes, string width)
    {
        Line(2, "{");
        foreach (
            int operand in Enumerable.Range(0, kernel.Strides.Length).Where(operand => kernel.Strides[operand] == 0)
        )
        {
            Line(3, $"var s{operand} = {lanes}.All(shared{operand});");
        }

        Line(3, $"for (nint i = 0, last = count - {width}; i < count;)");
        Line(3, "{");
        Line(4, "i = i < last ? i : last; // The last vector overlaps the one before it.");
        Line(4, "do");
        Line(4, "{");
        new StatementWriter(plan, plainArguments, kernel, new VectorSyntax(lanes, kernel.Strides), text, 5).Write();
        Line(4, "}");
        Line(4, $"while ((i += {width}) <= last);");
        Line(3, "}");
        Line(2, "}");
    }

    private void EmitOverRows(Kernel kernel)
    {
        string Start(int operand) =>
            kernel.Strides[operand] == 0
                ? $"operandMap.Rows[{operand}]"
                : $"frame.Places[operandMap.Rows[{operand}]].Column * rows.Stride";
        Line(2, "global::EqSim.Execution.Rows rows = frame.Rows;");
        Line(2, "double[] v = frame.Values, cells = rows.Cells;");
        Line(
            2,
            "int i = frame.From, end = frame.To, "
                + string.Join(", ", UsedOperands(kernel).Select(operand => $"s{operand} = {Start(operand)}"))
                + ";"
        );
        foreach (
            int picked in kernel
                .Executed()
                .Where(code => code.Operation == Operation.Pick)
                .Select(code => code.A)
                .Distinct()
        )
        {
            Line(2, $"int slot{picked} = operandMap.Rows[{picked}];");
            Line(2, $"var column{picked} = frame.ColumnOf(slot{picked});");
            Line(2, $"var order{picked} = frame.OrderOf(slot{picked});");
        }

        void Loop(string header, OperationSpelling syntax)
        {
            Line(2, header);
            Line(2, "{");
            new StatementWriter(plan, plainArguments, kernel, syntax, text, 3)
            {
                SlotOf = operand => kernel.Strides[operand] == 0 ? $"s{operand}" : $"operandMap.Rows[{operand}]",
                PickedColumn = operand => $"slot{operand}, column{operand}, order{operand}",
            }.Write();
            Line(2, "}");
        }

        if (kernel.IsVectorisable)
        {
            Loop(
                $"for (; i + {OperandMap.ShortestRun} <= end; i += {OperandMap.ShortestRun})",
                new VectorSyntax(VectorSyntax.Lanes, kernel.Strides, "cells")
            );
        }

        Loop(
            "for (; i < end; i++)",
            new ScalarSyntax(operand => kernel.Strides[operand] == 0 ? $"v[s{operand}]" : $"cells[s{operand} + i]")
        );
    }

    private void EmitRows(Kernel kernel)
    {
        Line(2, $"for (int row = 0; row < operandMap.Rows.Length; row += {kernel.Strides.Length})");
        Line(2, "{");
        Line(3, $"var s = new global::System.ReadOnlySpan<int>(operandMap.Rows, row, {kernel.Strides.Length});");
        new StatementWriter(plan, plainArguments, kernel, new ScalarSyntax(operand => $"v[s[{operand}]]"), text, 3)
        {
            SlotOf = operand => $"s[{operand}]",
        }.Write();
        Line(2, "}");
    }

    private void Line(int depth, string line) => text.Append(' ', 4 * depth).Append(line).Append('\n');
}
