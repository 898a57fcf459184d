using EqSim.Equations;
using EqSim.Execution;
using EqSim.Symbolic;

namespace EqSim.Runtime.Tests;

/// <summary>The tangent of a fused kernel without calls, in one direction.</summary>
internal sealed class TangentKernelProbe
{
    private readonly StatementList statements = new(new ExprPool());
    private readonly TangentKernel tangent;
    private readonly int[] seeds;

    public TangentKernelProbe(Kernel kernel, params int[] seedSlots)
    {
        KernelReader.Read(statements, kernel, [], []);
        seeds = Array.ConvertAll(seedSlots, slot => statements.OperandOf(slot).Variable);
        tangent = TangentKernel.Of(statements, seeds);
    }

    public Kernel[] Pieces => tangent.Partials.Pieces;

    /// <summary>A slot's value and change, for the values and changes of the seeds.</summary>
    /// <param name="code">Null for the interpreter.</param>
    public (double Value, double Change) Run(int slot, double[] point, double[] direction, KernelCode? code = null)
    {
        double[] values = new double[tangent.Partials.SlotCount];
        double[] changes = new double[values.Length];
        values.Scatter(seeds, point);
        changes.Scatter(seeds, direction);
        var frame = new Frame(values, new FunctionContext(new StringPool()), (_, _) => double.NaN);
        code ??= (_, operandMap) =>
            Array.ForEach(Pieces, piece => new KernelInterpreter(frame, [], []).Run(piece, operandMap));
        code(frame, OperandMap.None);

        var evaluator = new Evaluator(leaf => values[leaf.Index]);
        foreach (var (statement, terms) in tangent.Tangents.Where(each => evaluator.Evaluate(each.Original.Guard) != 0))
        {
            changes[statement.Target] = terms.Sum(term => evaluator.Evaluate(term.Partial!) * changes[term.Variable]);
        }

        int result = statements.OperandOf(slot).Variable;
        return (values[result], changes[result]);
    }
}
