using System.Runtime.CompilerServices;
using EqSim.Numerics;

namespace EqSim.Runtime;

/// <summary>
/// Finds the nodes that some derivatives need, in time proportional to their number. Slices are kept while their total
/// stays proportional to the graph; in a model where everything depends on everything, the rest are found again each
/// time.
/// </summary>
internal sealed class SliceCache
{
    private const int KeptPerNode = 12;
    private const int KeptAnyway = 1 << 20;

    // A slice beyond this size and this share of the whole stands for all the derivatives.
    private const int LargestAlwaysAlone = 64;
    private const double LargestShareAlone = 0.25;

    private readonly DerivativeGraph graph;
    private readonly int[] userStarts;
    private readonly int[] users;

    /// <summary>For the dependents of each state, then for each derivative, then for all.</summary>
    private readonly Slice?[] kept;
    private readonly int[] store;
    private readonly int room;
    private readonly long[] visits;
    private readonly (int Node, int NextOperand)[] stack;
    private readonly int[] statesRead;
    private long visit;
    private int used;

    public SliceCache(DerivativeGraph graph)
    {
        int nodes = graph.Nodes.Count;
        int size = graph.Derivatives.Count;
        int largest = nodes + (2 * size);
        this.graph = graph;
        kept = new Slice?[(2 * size) + 1];
        statesRead = new int[size];
        visits = new long[nodes];
        stack = new (int, int)[nodes];
        userStarts = new int[nodes + 1];
        room = (int)
            Math.Min(
                Math.Min((long)kept.Length * largest, KeptAnyway + ((long)KeptPerNode * nodes)),
                Array.MaxLength - largest
            );
        store = GC.AllocateUninitializedArray<int>(room + largest);
        for (int node = 0; node < nodes; node++)
        {
            foreach (int operand in graph.OperandsOf(node))
            {
                userStarts[operand]++;
            }
        }

        for (int node = 0; node < nodes; node++)
        {
            userStarts[node + 1] += userStarts[node];
        }

        users = new int[userStarts[nodes]];
        for (int node = 0; node < nodes; node++)
        {
            foreach (int operand in graph.OperandsOf(node))
            {
                users[--userStarts[operand]] = node;
            }
        }

        All = Range(kept.Length - 1, 0, size);
    }

    public Slice All { get; }

    public Slice Dependents(int state) => kept[state] ?? Complete(state, FindDependents(state));

    /// <summary>Derivatives that share most of their work tend to be due together, and would each repeat it.</summary>
    public Slice One(int derivative)
    {
        int key = statesRead.Length + derivative;
        Slice alone = Range(key, derivative, 1);
        if (alone.Nodes > Math.Max(LargestAlwaysAlone, LargestShareAlone * All.Nodes))
        {
            kept[key] = All;
            return All;
        }

        return alone;
    }

    public ReadOnlySpan<int> NodesOf(Slice slice) => store.AsSpan(slice.Start + slice.Derivatives, slice.Nodes);

    public Selection SelectionOf(Slice slice) =>
        new(
            store.AsSpan(slice.Start, slice.Derivatives),
            store.AsSpan(slice.Start + slice.Derivatives + slice.Nodes, slice.States),
            slice.IsArithmetic
        );

    private Slice Range(int key, int first, int count)
    {
        if (kept[key] is { } slice)
        {
            return slice;
        }

        for (int i = 0; i < count; i++)
        {
            store[used + i] = first + i;
        }

        return Complete(key, count);
    }

    /// <summary>Writes the derivatives to the free end of the store, and gives their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FindDependents(int state)
    {
        int count = 0;
        int depth = 1;
        stack[0].Node = state;
        visit++;
        while (depth > 0)
        {
            int node = stack[--depth].Node;
            if (graph.Nodes[node].Kind == NodeKind.Derivative)
            {
                store[used + count++] = graph.Nodes[node].B;
            }

            foreach (int user in users.AsSpan(userStarts[node]..userStarts[node + 1]))
            {
                if (visits[user] != visit)
                {
                    visits[user] = visit;
                    stack[depth++].Node = user;
                }
            }
        }

        return count;
    }

    /// <summary>
    /// Follows the derivatives at the free end of the store with their nodes, each after its operands, and the states.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Slice Complete(int key, int derivatives)
    {
        int next = used + derivatives;
        int states = 0;
        bool isArithmetic = true;
        visit++;
        foreach (int derivative in store.AsSpan(used, derivatives))
        {
            stack[0] = (graph.Derivatives[derivative], 0);
            for (int top = 0; top >= 0; )
            {
                int node = stack[top].Node;
                ReadOnlySpan<int> operands = graph.OperandsOf(node);
                if (stack[top].NextOperand < operands.Length)
                {
                    int operand = operands[stack[top].NextOperand++];
                    if (visits[operand] != visit)
                    {
                        visits[operand] = visit;
                        stack[++top] = (operand, 0);
                    }

                    continue;
                }

                top--;
                NodeKind kind = graph.Nodes[node].Kind;
                isArithmetic &=
                    kind is not (NodeKind.Call or NodeKind.Loop or NodeKind.History)
                    || graph.Dependences[node] == Dependence.Fixed;
                if (kind == NodeKind.State)
                {
                    statesRead[states++] = node;
                }

                if (kind != NodeKind.Given)
                {
                    store[next++] = node;
                }
            }
        }

        statesRead.AsSpan(0, states).CopyTo(store.AsSpan(next));
        var slice = new Slice(used, derivatives, next - used - derivatives, states, isArithmetic);
        if (next + states <= room)
        {
            kept[key] = slice;
            used = next + states;
        }

        return slice;
    }

    /// <summary>A place in the store, which holds the derivatives, the nodes and the states in turn.</summary>
    /// <param name="IsArithmetic">
    /// Whether no call, loop or delay lies between the derivatives and the states or the time.
    /// </param>
    internal readonly record struct Slice(int Start, int Derivatives, int Nodes, int States, bool IsArithmetic);
}
