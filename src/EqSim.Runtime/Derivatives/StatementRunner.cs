using EqSim.Equations;
using EqSim.Execution;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>
/// Runs a <see cref="StatementKernel"/> on slots of its own. Its operands are copied from the run's slots, and its
/// results back.
/// </summary>
internal sealed class StatementRunner
{
    private readonly StatementKernel kernel;
    private readonly ValueStore store;
    private readonly ColumnPlace[] places;
    private readonly Frame frame;
    private readonly KernelInterpreter interpreter;
    private readonly Promotion promotion;

    public StatementRunner(StatementKernel kernel, ValueStore store, KernelRunner kernels)
    {
        this.kernel = kernel;
        this.store = store;
        Values = new double[kernel.SlotCount];
        places = new ColumnPlace[store.Places.Length == 0 ? 0 : kernel.SlotCount];
        var functions = new CalledFunctions(
            Array.ConvertAll(kernel.Functions, function => CodeOf(function, kernels)),
            Array.ConvertAll(kernel.Functions, function => function.OutputCount)
        );
        frame = kernels.FrameOn(Values, places);
        interpreter = new KernelInterpreter(frame, functions.Code, functions.OutputCounts);
        promotion = kernels.PromotionOf(kernel.Pieces, functions);
    }

    /// <summary>By variable, as of the last run.</summary>
    public double[] Values { get; }

    /// <summary>Of a constant, a variable or a negated one.</summary>
    public double ValueOf(Expr leaf) =>
        leaf.Op == Op.Negate ? -ValueOf(leaf[0])
        : leaf.IsConstant ? leaf.Value
        : Values[leaf.Index];

    /// <param name="row">The slot of each operand; empty if operands are slots.</param>
    /// <exception cref="EqSimException">One of the plan's functions fails.</exception>
    public void Run(int[] row)
    {
        foreach (OperandVariable operand in kernel.Operands)
        {
            Values[operand.Variable] = store.Values[operand.SlotIn(row)];
            if (places.Length > 0)
            {
                places[operand.Variable] = store.Places[operand.SlotIn(row)];
            }
        }

        for (int piece = 0; piece < kernel.Pieces.Length; piece++)
        {
            RunPiece(piece);
        }

        foreach (OperandVariable operand in kernel.Operands)
        {
            if (operand.IsResult)
            {
                store.Values[operand.SlotIn(row)] = Values[operand.Variable];
            }
        }
    }

    private void RunPiece(int piece)
    {
        if (promotion.Code[piece] is { } compiled)
        {
            compiled(frame, OperandMap.None);
            return;
        }

        long workBefore = interpreter.Work;
        interpreter.Run(kernel.Pieces[piece], OperandMap.None);
        if (promotion.CanCompile)
        {
            promotion.Count(
                piece,
                OperandMap.None,
                interpreter.Work - workBefore,
                foresight: 1,
                frame.Context.Compiling
            );
        }
    }

    private static FunctionCode CodeOf(Callable function, KernelRunner kernels) =>
        function switch
        {
            PlanFunction { HasOutputs: true } own => kernels.Functions[own.Number],
            PlanFunction own => (context, inputs, outputs) =>
            {
                outputs.Clear();
                kernels.Functions[own.Number](context, inputs, []);
            },
            _ => (context, inputs, outputs) => CallTangent((ScalarFunction)function, context, inputs, outputs),
        };

    // Where a function's tangent fails, the model still has its values, and only that derivative is undefined.
    private static void CallTangent(
        ScalarFunction tangent,
        FunctionContext context,
        ReadOnlySpan<double> inputs,
        Span<double> outputs
    )
    {
        try
        {
            tangent.Invoke(context, inputs, outputs);
        }
        catch (EqSimException failure) when (failure.Kind == FailureKind.RunFailed)
        {
            outputs.Fill(double.NaN);
        }
    }
}
