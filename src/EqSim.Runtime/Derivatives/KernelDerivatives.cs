using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>
/// Differentiates the kernels of a run as they are needed. That takes only the plan, so executables and cached models
/// can do it too.
/// </summary>
internal sealed class KernelDerivatives(ModelPlan plan, ValueStore store, KernelRunner kernels)
{
    private readonly ExprPool pool = new();
    private readonly PlanFunction[] functions =
    [
        .. plan.OutputCounts.Select((count, number) => new PlanFunction(number, count, kernels.Definitions?[number])),
    ];
    private readonly ChainRule?[] ofKernels = new ChainRule?[plan.Kernels.Length];

    public GradientStore Gradients { get; } = new(store);

    public FunctionDifferences Differences { get; } = new(kernels);

    /// <summary>Runs a kernel's step, and gives its results their gradients.</summary>
    public void Run(ScheduleStep step)
    {
        Kernel kernel = plan.Kernels[step.Index];
        ChainRule chain = ofKernels[step.Index] ??= ChainRuleOf(Read([(kernel, [])]));
        foreach (int[] row in kernel.RowsOf(step.OperandMap))
        {
            chain.LoadOperands(row);
            chain.Run(row);
            chain.StoreResults(row);
        }
    }

    /// <summary>Every row of some kernels' steps as one list, whose operands are slots.</summary>
    public StatementList Read(ScheduleStep[] steps) =>
        Read(
            from step in steps
            let kernel = plan.Kernels[step.Index]
            from row in kernel.RowsOf(step.OperandMap)
            select (kernel, row)
        );

    public ChainRule ChainRuleOf(StatementList statements) => new(statements, store, kernels, Gradients, Differences);

    public StatementRunner RunnerOf(StatementList statements) => new(StatementKernel.Of(statements), store, kernels);

    private StatementList Read(IEnumerable<(Kernel Kernel, int[] Row)> rows)
    {
        var list = new StatementList(pool);
        foreach (var (kernel, row) in rows)
        {
            KernelReader.Read(list, kernel, row, functions);
        }

        return list;
    }
}
