using System.Runtime.CompilerServices;

namespace EqSim.Numerics;

/// <summary>
/// The symbolic side of sparse LU with pivots on the diagonal: the order of elimination, and the dense fronts into
/// which it falls (Liu, The multifrontal method for sparse matrix solution, 1992). Children come straight before their
/// parent.
/// </summary>
internal sealed class AssemblyTree
{
    [MethodImpl(Hot)]
    public AssemblyTree(SparsityPattern pattern)
    {
        int[] columnOfRow = Transversal.Of(pattern);
        SparsityPattern graph = new SparsityPattern(
            pattern.ColumnStarts,
            pattern.Places((row, _) => columnOfRow[row])
        ).Graph();
        int[] order = MinimumDegree.Order(graph);
        ColumnOrder = Array.ConvertAll(Postorder(Parents(graph, order)), position => order[position]);
        ColumnPositions = Patterns.Inverse(ColumnOrder);
        RowPositions = Array.ConvertAll(columnOfRow, column => ColumnPositions[column]);
        FindFronts(graph);
    }

    public int[] ColumnOrder { get; }

    public int[] ColumnPositions { get; }

    public int[] RowPositions { get; }

    public List<Front> Fronts { get; } = [];

    /// <summary>The entries of one triangular factor, with the fronts' pivot blocks counted whole.</summary>
    public long FactorCount { get; private set; }

    [MethodImpl(Hot)]
    private void FindFronts(SparsityPattern graph)
    {
        int size = graph.Size;
        int[] parents = Parents(graph, ColumnOrder);
        int[] marks = Patterns.Filled(size, -1);
        var waiting = new List<Front>();
        var border = new List<int>();
        for (int first = 0, column = 0; column < size; first = column)
        {
            border.Clear();
            int children = 0;
            while (children < waiting.Count && waiting[^(children + 1)].Border[0] == first)
            {
                children++;
                Extend(waiting[^children].Border, first, first);
            }

            // A column joins the front when its only child is the column before, and it brings no row of its own.
            do
            {
                foreach (int neighbour in graph.Column(ColumnOrder[column]))
                {
                    Extend([ColumnPositions[neighbour]], column, first);
                }

                column++;
            } while (parents[column - 1] == column && Joins(column, first, children));

            border.RemoveAll(row => row < column);
            border.Sort();
            var front = new Front(first, column - first, [.. border], [.. waiting[^children..]]);
            waiting.RemoveRange(waiting.Count - children, children);
            Fronts.Add(front);
            FactorCount += front.Width * (long)front.Height;
            if (border.Count > 0)
            {
                waiting.Add(front);
            }
        }

        void Extend(ReadOnlySpan<int> rows, int column, int first)
        {
            foreach (int row in rows)
            {
                if (row > column && marks[row] != first)
                {
                    marks[row] = first;
                    border.Add(row);
                }
            }
        }

        bool Joins(int column, int first, int children)
        {
            foreach (int neighbour in graph.Column(ColumnOrder[column]))
            {
                if (ColumnPositions[neighbour] > column && marks[ColumnPositions[neighbour]] != first)
                {
                    return false;
                }
            }

            return waiting.Count == children || waiting[^(children + 1)].Border[0] != column;
        }
    }

    /// <summary>The elimination tree, over positions in the order.</summary>
    [MethodImpl(Hot)]
    private static int[] Parents(SparsityPattern graph, int[] order)
    {
        int[] positions = Patterns.Inverse(order);
        int[] parents = Patterns.Filled(order.Length, -1);
        int[] shortcuts = Patterns.Filled(order.Length, -1);
        for (int k = 0; k < order.Length; k++)
        {
            foreach (int neighbour in graph.Column(order[k]))
            {
                for (int node = positions[neighbour]; node >= 0 && node < k; )
                {
                    int above = shortcuts[node];
                    shortcuts[node] = k;
                    parents[node] = above < 0 ? k : parents[node];
                    node = above;
                }
            }
        }

        return parents;
    }

    private static int[] Postorder(int[] parents)
    {
        int[] sizes = Patterns.Filled(parents.Length, 1);
        int[] ends = new int[parents.Length];
        int[] order = new int[parents.Length];
        for (int node = 0; node < parents.Length; node++)
        {
            if (parents[node] >= 0)
            {
                sizes[parents[node]] += sizes[node];
            }
        }

        int rootsEnd = parents.Length;
        for (int node = parents.Length - 1; node >= 0; node--)
        {
            ref int end = ref parents[node] < 0 ? ref rootsEnd : ref ends[parents[node]];
            ends[node] = end - 1;
            order[end - 1] = node;
            end -= sizes[node];
        }

        return order;
    }

    /// <summary>Consecutive pivots, and the later rows and columns that they touch.</summary>
    internal sealed record Front(int First, int Width, int[] Border, Front[] Children)
    {
        public int Height => Width + Border.Length;

        /// <summary>Where a position in the order lies within the front.</summary>
        public int IndexOf(int position) =>
            position < First + Width ? position - First : Width + Array.BinarySearch(Border, position);
    }
}
