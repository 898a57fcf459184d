using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>One store of one row of a kernel, traced back for an error message.</summary>
internal sealed class StoredValue(Kernel kernel, int[] row, Instruction store, int source)
{
    public int Slot => SlotOf(store.A);

    public int Source => source;

    /// <summary>All that a phase stores, in order.</summary>
    public static IEnumerable<StoredValue> In(ModelPlan plan, Phase phase) =>
        from step in plan.KernelSteps(plan[phase])
        let kernel = plan.Kernels[step.Index]
        from row in kernel.RowsOf(step.OperandMap).Index()
        from store in kernel.Instructions
        where store.Operation == Operation.Store
        select new StoredValue(
            kernel,
            row.Item,
            store,
            step.OperandMap.Sources.Length > 0 ? step.OperandMap.Sources[row.Index] : store.C
        );

    /// <summary>The slots that it was computed from.</summary>
    public List<int> Inputs()
    {
        List<int> slots = [];
        HashSet<int> wanted = [store.B];
        foreach (Instruction code in kernel.Instructions.TakeWhile(code => code != store).Reverse())
        {
            if (code.Operation is Operation.Load or Operation.Store)
            {
                slots.InsertRange(
                    0,
                    wanted.Remove(code.Operation == Operation.Load ? code.Target : code.B) ? [SlotOf(code.A)] : []
                );
            }
            else if (code.HasOperand && wanted.Contains(code.Target))
            {
                slots.Insert(0, SlotOf(code.A));
            }
            else if (wanted.Contains(code.Target))
            {
                wanted.UnionWith(kernel.RegistersReadBy(code));
            }
        }

        return slots;
    }

    private int SlotOf(int operand) => kernel.IsFused ? operand : row[operand];
}
