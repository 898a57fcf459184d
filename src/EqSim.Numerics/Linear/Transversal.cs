namespace EqSim.Numerics;

/// <summary>Finds a row for each column that puts entries on the diagonal, by augmenting paths (Duff, 1981).</summary>
internal static class Transversal
{
    /// <summary>
    /// The column of each row. Rows left over in a structurally singular pattern get the columns left over.
    /// </summary>
    public static int[] Of(SparsityPattern pattern)
    {
        int size = pattern.Size;
        int[] columnOf = Patterns.Filled(size, -1);
        int[] rowOf = Patterns.Filled(size, -1);
        int[] seenFrom = Patterns.Filled(size, -1);
        int[] cameFrom = new int[size];
        int[] queue = new int[size];
        for (int column = 0; column < size; column++)
        {
            if (pattern.Column(column).Contains(column))
            {
                columnOf[column] = column;
                rowOf[column] = column;
            }
        }

        for (int root = 0; root < size; root++)
        {
            int free = -1;
            int count = rowOf[root] < 0 ? 1 : 0;
            queue[0] = root;
            for (int head = 0; head < count && free < 0; head++)
            {
                foreach (int row in pattern.Column(queue[head]))
                {
                    if (seenFrom[row] != root)
                    {
                        seenFrom[row] = root;
                        cameFrom[row] = queue[head];
                        if (columnOf[row] < 0)
                        {
                            free = row;
                            break;
                        }

                        queue[count++] = columnOf[row];
                    }
                }
            }

            while (free >= 0)
            {
                int column = cameFrom[free];
                columnOf[free] = column;
                (rowOf[column], free) = (free, rowOf[column]);
            }
        }

        for (int row = 0, spare = -1; row < size; row++)
        {
            if (columnOf[row] < 0)
            {
                spare = Array.IndexOf(rowOf, -1, spare + 1);
                columnOf[row] = spare;
            }
        }

        return columnOf;
    }
}
