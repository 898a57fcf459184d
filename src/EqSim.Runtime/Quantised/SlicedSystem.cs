using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Snapshots;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>
/// The model as a quantised-state solver sees it: it runs only the operations that the selected derivatives need.
/// </summary>
[Transient]
internal sealed class SlicedSystem : IPartialSystem
{
    private readonly ValueStore store;
    private readonly ScheduleRunner schedules;
    private readonly KernelRunner kernels;
    private readonly DelayLines delays;
    private readonly SimulationStatistics statistics;
    private readonly DerivativeGraph graph;
    private readonly GraphNode[] nodes;
    private readonly SliceCache slices;
    private readonly double[] values;
    private readonly double[] arguments;
    private readonly Taylor[] series;
    private SliceCache.Slice selected;

    public SlicedSystem(
        DerivativeGraph graph,
        ValueStore store,
        ScheduleRunner schedules,
        KernelRunner kernels,
        DelayLines delays,
        SimulationStatistics statistics
    )
    {
        this.graph = graph;
        this.store = store;
        this.schedules = schedules;
        this.kernels = kernels;
        this.delays = delays;
        this.statistics = statistics;
        nodes = [.. graph.Nodes];
        slices = new SliceCache(graph);
        values = new double[nodes.Length];
        series = new Taylor[nodes.Length];
        arguments = new double[Enumerable.Range(0, nodes.Length).Max(node => graph.OperandsOf(node).Length)];
        foreach (var (node, value) in graph.Constants)
        {
            values[node] = value;
            series[node] = new Taylor(value);
        }
    }

    public Dependence DependenceOf(int derivative) => graph.Dependences[graph.Derivatives[derivative]];

    public Selection SelectAll()
    {
        selected = slices.All;
        return slices.SelectionOf(selected);
    }

    public Selection SelectOne(int derivative)
    {
        selected = slices.One(derivative);
        return slices.SelectionOf(selected);
    }

    public Selection SelectDependents(int state)
    {
        selected = slices.Dependents(state);
        return slices.SelectionOf(selected);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Evaluate(double time, ReadOnlySpan<double> states, Span<double> derivatives)
    {
        double[] v = values;
        double[] slots = store.Values;
        foreach (int index in Begin())
        {
            ref readonly GraphNode node = ref nodes[index];
            switch (node.Kind)
            {
                case NodeKind.Time:
                    v[index] = time;
                    break;
                case NodeKind.State:
                    v[index] = states[node.A];
                    break;
                case NodeKind.Slot:
                    v[index] = slots[node.A];
                    break;
                case NodeKind.Unary:
                    v[index] = node.Op == Op.Negate ? -v[node.A] : Arithmetic.Apply(node.Op, v[node.A]);
                    break;
                case NodeKind.Binary:
                    double a = v[node.A];
                    double b = v[node.B];
                    v[index] =
                        node.Op == Op.Multiply ? a * b
                        : node.Op == Op.Add ? a + b
                        : node.Op == Op.Subtract ? a - b
                        : Arithmetic.Apply(node.Op, a, b);
                    break;
                case NodeKind.Select:
                    v[index] = v[v[node.A] != 0 ? node.B : node.C];
                    break;
                case NodeKind.Derivative:
                    derivatives[node.B] = v[node.A];
                    break;
                default:
                    if (!RunInSlots(index, time))
                    {
                        return false;
                    }

                    break;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Expand(double time, ReadOnlySpan<Taylor> states, Span<Taylor> derivatives)
    {
        Taylor[] s = series;
        double[] slots = store.Values;
        foreach (int index in Begin())
        {
            ref readonly GraphNode node = ref nodes[index];
            switch (node.Kind)
            {
                case NodeKind.Time:
                    s[index] = new Taylor(time, 1);
                    break;
                case NodeKind.State:
                    s[index] = states[node.A];
                    break;
                case NodeKind.Slot:
                    s[index] = new Taylor(slots[node.A]);
                    break;
                case NodeKind.Unary:
                    s[index] = node.Op == Op.Negate ? -s[node.A] : TaylorArithmetic.Apply(node.Op, s[node.A]);
                    break;
                case NodeKind.Binary:
                    Taylor a = s[node.A];
                    Taylor b = s[node.B];
                    s[index] =
                        node.Op == Op.Add ? a + b
                        : node.Op == Op.Subtract ? a - b
                        : node.Op == Op.Multiply && double.IsFinite(a.Value * b.Value) ? a * b
                        : TaylorArithmetic.Apply(node.Op, a, b);
                    break;
                case NodeKind.Select:
                    s[index] = s[s[node.A].Value != 0 ? node.B : node.C];
                    break;
                case NodeKind.Derivative:
                    derivatives[node.B] = s[node.A];
                    break;
                default:
                    if (!RunOnConstants(index, time))
                    {
                        return false;
                    }

                    break;
            }
        }

        return true;
    }

    private ReadOnlySpan<int> Begin()
    {
        statistics.Evaluations++;
        statistics.PartialOperations += selected.Nodes;
        return slices.NodesOf(selected);
    }

    /// <summary>In a slice that can be expanded, calls and loops read nothing that moves.</summary>
    private bool RunOnConstants(int index, double time)
    {
        foreach (int operand in graph.OperandsOf(index))
        {
            values[operand] = series[operand].Value;
        }

        bool isDefined = RunInSlots(index, time);
        int outputs = nodes[index].Kind == NodeKind.Loop ? graph.Loops[nodes[index].A].Outputs.Length : nodes[index].B;
        for (int output = index + 1; output <= index + outputs; output++)
        {
            series[output] = new Taylor(values[output]);
        }

        return isDefined;
    }

    private bool RunInSlots(int index, double time)
    {
        GraphNode node = nodes[index];
        ReadOnlySpan<int> operands = graph.OperandsOf(index);
        for (int i = 0; i < operands.Length; i++)
        {
            arguments[i] = values[operands[i]];
        }

        store.Time = time;
        if (node.Kind == NodeKind.Loop)
        {
            var (schedule, inputs, outputs) = graph.Loops[node.A];
            store.Values.Scatter(inputs, arguments.AsSpan(0, inputs.Length));
            bool isSolved = schedules.TryRun(schedule);
            store.Values.Gather(outputs, values.AsSpan(index + 1, outputs.Length));
            return isSolved;
        }

        try
        {
            if (node.Kind == NodeKind.History)
            {
                values[index] = values[node.C] != 0 ? delays.Read(values[node.A], values[node.B]) : 0;
            }
            else if (arguments[0] != 0)
            {
                kernels.Functions[node.A](
                    kernels.Context,
                    arguments.AsSpan(1, operands.Length - 1),
                    values.AsSpan(index + 1, node.B)
                );
            }

            return true;
        }
        catch (EqSimException error) when (error.Kind == FailureKind.RunFailed)
        {
            // If no shorter horizon helps, the solver evaluates the whole model, which reports the error.
            return false;
        }
    }
}
