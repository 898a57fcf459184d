using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>Follows the derivative schedule through its kernels' rows, and notes which operation feeds which.</summary>
internal sealed class ScheduleReader
{
    private readonly ModelPlan plan;
    private readonly DerivativeGraph graph = new();

    /// <summary>The node whose value each slot holds at this point of the schedule.</summary>
    private readonly int?[] nodeOfSlot;
    private readonly Stack<(int Condition, int OuterGuard, int Then)> branches = new();
    private readonly int always;

    /// <summary>The node that is true when the present branch is taken.</summary>
    private int guard;

    private ScheduleReader(ModelPlan plan)
    {
        this.plan = plan;
        nodeOfSlot = new int?[plan.SlotCount];
        for (int state = 0; state < plan.StateCount; state++)
        {
            nodeOfSlot[Slots.FirstState + state] = graph.Add(new GraphNode(NodeKind.State, A: state));
        }

        nodeOfSlot[Slots.Time] = graph.Add(new GraphNode(NodeKind.Time));
        always = graph.AddConstant(1);
        guard = always;
    }

    /// <summary>Gives null if the schedule holds a kind of step or of instruction that cannot be taken apart.</summary>
    public static DerivativeGraph? Read(ModelPlan plan)
    {
        var reader = new ScheduleReader(plan);
        if (
            !plan[Phase.Derivatives]
                .All(step =>
                    step.Kind == StepKind.Kernel
                        ? reader.ReadKernel(step)
                        : step.Kind == StepKind.Loop && reader.ReadLoop(step)
                )
        )
        {
            return null;
        }

        for (int state = 0; state < plan.StateCount; state++)
        {
            int value = reader.Load(Slots.FirstState + plan.StateCount + state);
            reader.graph.Derivatives.Add(
                reader.graph.Add(new GraphNode(NodeKind.Derivative, A: value, B: state), value)
            );
        }

        return reader.graph;
    }

    private static int SlotOf(Instruction code, int[] row) => row.Length == 0 ? code.A : row[code.A];

    private static bool IsKnown(Instruction code) =>
        code.Operation
            is Operation.Load
                or Operation.Store
                or Operation.Constant
                or Operation.Unary
                or Operation.Binary
                or Operation.Select
                or Operation.If
                or Operation.Else
                or Operation.EndIf
                or Operation.Call
                or Operation.History;

    private int Load(int slot) => nodeOfSlot[slot] ??= graph.Add(new GraphNode(NodeKind.Slot, A: slot));

    private int Binary(Op op, int left, int right) =>
        graph.Add(new GraphNode(NodeKind.Binary, op, left, right), left, right);

    private int Select(int condition, int then, int otherwise) =>
        graph.Add(new GraphNode(NodeKind.Select, default, condition, then, otherwise), condition, then, otherwise);

    private bool ReadKernel(ScheduleStep step)
    {
        Kernel kernel = plan.Kernels[step.Index];
        if (!kernel.Instructions.All(IsKnown))
        {
            return false;
        }

        int[] registers = new int[kernel.RegisterCount];
        int[] constants = Array.ConvertAll(kernel.Constants, graph.AddConstant);
        foreach (int[] row in kernel.RowsOf(step.OperandMap))
        {
            foreach (Instruction code in kernel.Instructions)
            {
                ReadInstruction(kernel, code, row, registers, constants);
            }
        }

        return true;
    }

    /// <summary>
    /// Both arms of a branch become nodes. Arithmetic in the arm not taken does no harm, and calls are guarded.
    /// </summary>
    private void ReadInstruction(Kernel kernel, Instruction code, int[] row, int[] r, int[] constants)
    {
        switch (code.Operation)
        {
            case Operation.Store:
                nodeOfSlot[SlotOf(code, row)] =
                    guard == always ? r[code.B] : Select(guard, r[code.B], Load(SlotOf(code, row)));
                break;
            case Operation.If:
                branches.Push((r[code.A], guard, 0));
                guard = Binary(Op.And, guard, r[code.A]);
                break;
            case Operation.Else:
                var (condition, outer, _) = branches.Pop();
                branches.Push((condition, outer, r[code.A]));
                guard = Binary(Op.And, outer, graph.Add(new GraphNode(NodeKind.Unary, Op.Not, condition), condition));
                break;
            case Operation.EndIf:
                (int taken, guard, int then) = branches.Pop();
                r[code.Target] = Select(taken, then, r[code.A]);
                break;
            case Operation.Call:
                int outputs = plan.OutputCounts[code.A];
                int call = graph.Add(
                    new GraphNode(NodeKind.Call, default, code.A, outputs),
                    [guard, .. kernel.RegistersReadBy(code).Select(argument => r[argument])]
                );
                r[code.Target] = call;
                for (int output = 0; output < outputs; output++)
                {
                    r[code.Target + output] = graph.Add(new GraphNode(NodeKind.Given), call);
                }

                break;
            default:
                r[code.Target] = code.Operation switch
                {
                    Operation.Load => Load(SlotOf(code, row)),
                    Operation.Constant => constants[code.A],
                    Operation.Unary => graph.Add(new GraphNode(NodeKind.Unary, code.Op, r[code.A]), r[code.A]),
                    Operation.Binary => Binary(code.Op, r[code.A], r[code.B]),
                    Operation.Select => Select(r[code.A], r[code.B], r[code.C]),
                    _ => graph.Add(
                        new GraphNode(NodeKind.History, default, r[code.A], r[code.B], guard),
                        r[code.A],
                        r[code.B],
                        guard
                    ),
                };
                break;
        }
    }

    /// <summary>A loop stays whole: all that it writes depends on all that it reads.</summary>
    private bool ReadLoop(ScheduleStep step)
    {
        LoopPlan loop = plan.Loops[step.Index];
        SortedSet<int> read = [];
        SortedSet<int> written = [.. loop.Unknowns];
        bool readsHistory = false;
        foreach (ScheduleStep inner in loop.Body.Concat(loop.Matrix))
        {
            Kernel? kernel = inner.Kind == StepKind.Kernel ? plan.Kernels[inner.Index] : null;
            if (kernel is null || !kernel.Instructions.All(IsKnown))
            {
                return false;
            }

            readsHistory |= kernel.Instructions.Any(code => code.Operation == Operation.History);
            foreach (int[] row in kernel.RowsOf(inner.OperandMap))
            {
                read.UnionWith(
                    kernel
                        .Instructions.Where(code => code.Operation == Operation.Load)
                        .Select(code => SlotOf(code, row))
                );
                written.UnionWith(
                    kernel
                        .Instructions.Where(code => code.Operation == Operation.Store)
                        .Select(code => SlotOf(code, row))
                );
            }
        }

        int[] inputs = [.. read.Where(slot => !written.Contains(slot) && nodeOfSlot[slot] is not null)];
        int node = graph.Add(
            new GraphNode(NodeKind.Loop, A: graph.Loops.Count),
            readsHistory,
            Array.ConvertAll(inputs, Load)
        );
        graph.Loops.Add(new GraphLoop([step], inputs, [.. written]));
        foreach (int slot in written)
        {
            nodeOfSlot[slot] = graph.Add(new GraphNode(NodeKind.Given), node);
        }

        return true;
    }
}
