using System.Runtime.CompilerServices;

namespace EqSim.Numerics;

/// <summary>
/// A fill-reducing order of elimination by approximate minimum degree (Amestoy, Davis and Duff, 1996). An eliminated
/// node becomes an element, which stands for the clique of its neighbours, and nodes with the same neighbours merge.
/// </summary>
internal sealed class MinimumDegree
{
    private readonly int size;

    /// <summary>For a node, its elements and then its neighbours; for an element, its nodes.</summary>
    private readonly int[][] lists;
    private readonly int[] lengths;
    private readonly int[] elementCounts;

    /// <summary>How many original nodes a node stands for; zero once it is merged, eliminated or put off.</summary>
    private readonly int[] weights;

    /// <summary>
    /// For a node, a bound on its external degree; for an element, its weight, or -1 once it is absorbed.
    /// </summary>
    private readonly int[] degrees;
    private readonly int[] outside;
    private readonly int[] marks;
    private readonly int[] bucketHeads;
    private readonly int[] next;
    private readonly int[] previous;
    private readonly int[] nextMerged;
    private readonly int[] lastMerged;
    private readonly int[] hashHeads;
    private readonly int[] scratch;
    private int mark;
    private int lowestDegree;
    private int remaining;

    private MinimumDegree(int size)
    {
        this.size = size;
        lists = new int[size][];
        lengths = new int[size];
        elementCounts = new int[size];
        weights = new int[size];
        degrees = new int[size];
        outside = new int[size];
        marks = new int[size];
        next = new int[size];
        previous = new int[size];
        scratch = new int[size];
        bucketHeads = Patterns.Filled(size + 1, -1);
        hashHeads = Patterns.Filled(size, -1);
        nextMerged = Patterns.Filled(size, -1);
        lastMerged = Patterns.Identity(size);
    }

    /// <summary>The nodes in the order of elimination, for a graph from <see cref="Patterns.Graph"/>.</summary>
    public static int[] Order(SparsityPattern graph) => new MinimumDegree(graph.Size).Run(graph);

    [MethodImpl(Hot)]
    private int[] Run(SparsityPattern graph)
    {
        var order = new int[size];
        int crowded = 16 + (int)(10 * Math.Sqrt(size));
        int done = 0;
        remaining = size;
        for (int node = 0; node < size; node++)
        {
            lists[node] = graph.Column(node).ToArray();
            lengths[node] = lists[node].Length;
            if (lengths[node] > crowded)
            {
                // A node next to nearly all others would make every update slow, and comes last anyway.
                order[--remaining] = node;
            }
            else
            {
                weights[node] = 1;
                Insert(node, lengths[node] - 1);
            }
        }

        while (remaining > 0)
        {
            while (bucketHeads[lowestDegree] < 0)
            {
                lowestDegree++;
            }

            int pivot = bucketHeads[lowestDegree];
            Eliminate(pivot);
            for (int node = pivot; node >= 0; node = nextMerged[node])
            {
                order[done++] = node;
            }
        }

        return order;
    }

    [MethodImpl(Hot)]
    private void Eliminate(int pivot)
    {
        Remove(pivot);
        remaining -= weights[pivot];
        weights[pivot] = 0;
        int[] clique = FormElement(pivot);

        // The weight of each neighbouring element that lies outside the new one.
        foreach (int node in clique)
        {
            foreach (int element in lists[node].AsSpan(0, elementCounts[node]))
            {
                outside[element] = (marks[element] == mark ? outside[element] : degrees[element]) - weights[node];
                marks[element] = mark;
            }
        }

        foreach (int node in clique)
        {
            Prune(node, pivot);
        }

        foreach (int node in clique)
        {
            MergeTwins(previous[node]);
        }

        foreach (int node in clique)
        {
            if (weights[node] > 0)
            {
                Insert(node, Math.Min(degrees[node] + degrees[pivot], remaining) - weights[node]);
            }
        }
    }

    [MethodImpl(Hot)]
    private int[] FormElement(int pivot)
    {
        mark++;
        int count = 0;
        int weight = 0;
        for (int i = 0; i <= elementCounts[pivot]; i++)
        {
            ReadOnlySpan<int> nodes = lists[pivot].AsSpan(i..lengths[pivot]);
            if (i < elementCounts[pivot])
            {
                int element = nodes[0];
                nodes = degrees[element] < 0 ? [] : lists[element];
                degrees[element] = -1;
            }

            foreach (int node in nodes)
            {
                if (weights[node] > 0 && marks[node] != mark)
                {
                    marks[node] = mark;
                    scratch[count++] = node;
                    weight += weights[node];
                    Remove(node);
                }
            }
        }

        degrees[pivot] = weight;
        lists[pivot] = scratch[..count];
        return lists[pivot];
    }

    /// <summary>
    /// Drops what the new element covers, bounds the degree outside it, and files the node under a hash of what is
    /// left.
    /// </summary>
    [MethodImpl(Hot)]
    private void Prune(int node, int pivot)
    {
        int[] list = lists[node];
        int kept = 0;
        int degree = 0;
        uint hash = 0;
        foreach (int element in list.AsSpan(0, elementCounts[node]))
        {
            if (degrees[element] >= 0 && outside[element] > 0)
            {
                list[kept++] = element;
                degree = Math.Min(degree + outside[element], size);
                hash += (uint)element;
            }
        }

        int elements = kept;
        foreach (int neighbour in list.AsSpan(elementCounts[node]..lengths[node]))
        {
            if (weights[neighbour] > 0 && marks[neighbour] != mark)
            {
                list[kept++] = neighbour;
                degree += weights[neighbour];
                hash += (uint)neighbour;
            }
        }

        // There is room, since the pivot or one of its elements was dropped.
        list[kept] = list[elements];
        list[elements] = pivot;
        elementCounts[node] = elements + 1;
        lengths[node] = kept + 1;
        degrees[node] = Math.Min(degrees[node], degree);
        int bucket = (int)(hash % (uint)size);
        previous[node] = bucket;
        next[node] = hashHeads[bucket];
        hashHeads[bucket] = node;
    }

    [MethodImpl(Hot)]
    private void MergeTwins(int bucket)
    {
        for (int node = hashHeads[bucket]; node >= 0 && next[node] >= 0; node = next[node])
        {
            mark++;
            foreach (int item in lists[node].AsSpan(0, lengths[node]))
            {
                marks[item] = mark;
            }

            for (int other = next[node]; other >= 0 && weights[node] > 0; other = next[other])
            {
                bool isTwin = weights[other] > 0 && lengths[other] == lengths[node];
                for (int i = 0; isTwin && i < lengths[other]; i++)
                {
                    isTwin = marks[lists[other][i]] == mark;
                }

                if (isTwin)
                {
                    weights[node] += weights[other];
                    weights[other] = 0;
                    nextMerged[lastMerged[node]] = other;
                    lastMerged[node] = lastMerged[other];
                }
            }
        }

        hashHeads[bucket] = -1;
    }

    [MethodImpl(Inline)]
    private void Insert(int node, int degree)
    {
        degrees[node] = degree;
        previous[node] = -1;
        next[node] = bucketHeads[degree];
        if (next[node] >= 0)
        {
            previous[next[node]] = node;
        }

        bucketHeads[degree] = node;
        lowestDegree = Math.Min(lowestDegree, degree);
    }

    [MethodImpl(Inline)]
    private void Remove(int node)
    {
        (previous[node] < 0 ? ref bucketHeads[degrees[node]] : ref next[previous[node]]) = next[node];
        if (next[node] >= 0)
        {
            previous[next[node]] = previous[node];
        }
    }
}
