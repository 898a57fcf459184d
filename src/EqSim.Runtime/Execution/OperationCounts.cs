using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>Estimates what a schedule costs from its plan alone, so that no result depends on the executor.</summary>
internal static class OperationCounts
{
    // A function's body is not at hand. Most are look-ups in tables, or properties of a medium.
    private const int OfCall = 100;

    // How often a loop's body and matrix are evaluated for one solution, and what its solver adds.
    private const int PassesOfLinearLoop = 2;
    private const int PassesOfIteration = 3;
    private const int OfLoopSolver = 100;

    /// <summary>A roster counts as one row.</summary>
    public static double Of(ModelPlan plan, ScheduleStep[] schedule) => schedule.Sum(step => Of(plan, step));

    private static double Of(ModelPlan plan, ScheduleStep step) =>
        step.Kind switch
        {
            StepKind.Kernel => Of(plan.Kernels[step.Index], step.OperandMap),
            StepKind.Loop => Of(plan, plan.Loops[step.Index]),
            _ => Of(plan, plan.MixedLoops[step.Index].Body),
        };

    private static double Of(Kernel kernel, OperandMap map)
    {
        // Loads and constants are operands of the others.
        double ofRow = kernel.Instructions.Sum(code =>
            code.Operation switch
            {
                Operation.Load or Operation.Constant => 0,
                Operation.Call or Operation.History => OfCall,
                _ => 1,
            }
        );
        return kernel.IsFused ? ofRow : ofRow * Math.Max(1, map.RowCount(kernel.Strides.Length));
    }

    private static double Of(ModelPlan plan, LoopPlan loop)
    {
        double pass = Of(plan, loop.Body) + OfLoopSolver + (2 * loop.Pattern.Rows.Length);
        return loop.Kind switch
        {
            LoopKind.Nonlinear or LoopKind.Fit => PassesOfIteration * (pass + Of(plan, loop.Matrix)),
            LoopKind.Linear => (PassesOfLinearLoop * pass) + Of(plan, loop.Matrix),
            _ => PassesOfLinearLoop * pass,
        };
    }
}
