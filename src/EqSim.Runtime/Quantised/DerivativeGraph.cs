using System.Runtime.InteropServices;
using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>What a node does. A, B and C are nodes unless stated.</summary>
internal enum NodeKind : byte
{
    /// <summary>Its value never changes, or is put there by the call or the loop that it follows.</summary>
    Given,
    Time,

    /// <summary>State number A.</summary>
    State,

    /// <summary>Slot A, which only events change.</summary>
    Slot,
    Unary,
    Binary,

    /// <summary>A ? B : C.</summary>
    Select,

    /// <summary>Derivative number B is A.</summary>
    Derivative,

    /// <summary>If C is true, what delay buffer A held B seconds ago.</summary>
    History,

    /// <summary>
    /// If its first operand is true, calls function number A on the others. Its B outputs are the nodes that follow.
    /// </summary>
    Call,

    /// <summary>Solves the graph's loop number A. Its outputs are the nodes that follow.</summary>
    Loop,
}

internal readonly record struct GraphNode(NodeKind Kind, Op Op = default, int A = 0, int B = 0, int C = 0);

/// <summary>
/// An algebraic loop, which is solved in its slots: the slots that its node's operands go to, and those that its
/// outputs come from.
/// </summary>
internal sealed record GraphLoop(ScheduleStep[] Schedule, int[] Inputs, int[] Outputs);

/// <summary>
/// The derivatives as one node for each operation on each row. A node comes after its operands, and the states come
/// first.
/// </summary>
internal sealed class DerivativeGraph
{
    private readonly List<int> operands = [];
    private readonly List<int> operandStarts = [0];

    public List<GraphNode> Nodes { get; } = [];

    public List<Dependence> Dependences { get; } = [];

    public List<(int Node, double Value)> Constants { get; } = [];

    public List<GraphLoop> Loops { get; } = [];

    /// <summary>The node of each derivative.</summary>
    public List<int> Derivatives { get; } = [];

    public ReadOnlySpan<int> OperandsOf(int node) =>
        CollectionsMarshal.AsSpan(operands)[operandStarts[node]..operandStarts[node + 1]];

    public int AddConstant(double value)
    {
        Constants.Add((Add(new GraphNode(NodeKind.Given)), value));
        return Nodes.Count - 1;
    }

    public int Add(GraphNode node, params ReadOnlySpan<int> reads) =>
        Add(node, readsTime: node.Kind is NodeKind.Time or NodeKind.History, reads);

    public int Add(GraphNode node, bool readsTime, ReadOnlySpan<int> reads)
    {
        Dependence dependence =
            readsTime ? Dependence.TimeVarying
            : node.Kind == NodeKind.State ? Dependence.Affine
            : Dependence.Fixed;
        foreach (int operand in reads)
        {
            dependence = Dependences[operand] > dependence ? Dependences[operand] : dependence;
        }

        Nodes.Add(node);
        Dependences.Add(dependence == Dependence.Affine && !KeepsAffine(node) ? Dependence.Nonlinear : dependence);
        operands.AddRange(reads);
        operandStarts.Add(operands.Count);
        return Nodes.Count - 1;
    }

    private bool KeepsAffine(GraphNode node) =>
        node.Kind switch
        {
            NodeKind.State or NodeKind.Derivative => true,
            NodeKind.Select => IsFixed(node.A),
            NodeKind.Unary or NodeKind.Binary => node.Op switch
            {
                Op.Negate or Op.Add or Op.Subtract => true,
                Op.Multiply => IsFixed(node.A) || IsFixed(node.B),
                Op.Divide => IsFixed(node.B),
                _ => false,
            },
            _ => false,
        };

    private bool IsFixed(int node) => Dependences[node] == Dependence.Fixed;
}
