namespace EqSim.Numerics;

/// <summary>
/// Groups columns that share no row, so that one evaluation gives the derivatives of a whole group (Curtis, Powell and
/// Reid, 1974).
/// </summary>
public static class ColumnColouring
{
    /// <summary>The columns of each colour, in ascending order.</summary>
    public static int[][] Groups(SparsityPattern pattern) => Groups(pattern, int.MaxValue, out _);

    /// <summary>
    /// Lets columns of one colour share the rows that have more than <paramref name="longestRow"/> entries, since each
    /// entry of such a row would need a colour. The column of its diagonal gets a colour of its own.
    /// </summary>
    internal static int[][] Groups(SparsityPattern pattern, int longestRow, out int[] longRows)
    {
        int[] colourOf = Colour(pattern, longestRow, out int colours, out longRows);
        int[] counts = new int[colours];
        foreach (int colour in colourOf)
        {
            counts[colour]++;
        }

        int[][] groups = new int[colours][];
        for (int column = colourOf.Length - 1; column >= 0; column--)
        {
            int colour = colourOf[column];
            (groups[colour] ??= new int[counts[colour]])[--counts[colour]] = column;
        }

        // A colour may have lost all its columns to the long rows.
        return Array.FindAll(groups, group => group is not null);
    }

    private static int[] Colour(SparsityPattern pattern, int longestRow, out int colours, out int[] longRows)
    {
        SparsityPattern byRows = pattern.Transposed();
        longRows = [.. Enumerable.Range(0, pattern.Size).Where(row => byRows.Column(row).Length > longestRow)];
        colours = 0;
        for (int row = 0; row < pattern.Size; row++)
        {
            // A nearly full row leaves little to gain, and would make the search below quadratic.
            int length = byRows.Column(row).Length;
            if (length > 0.9 * pattern.Size && length <= longestRow)
            {
                colours = pattern.Size;
                longRows = [];
                return Patterns.Identity(colours);
            }
        }

        int[] colourOf = new int[pattern.Size];
        int[] takenFor = Patterns.Filled(pattern.Size, -1);
        for (int column = 0; column < pattern.Size; column++)
        {
            foreach (int row in pattern.Column(column))
            {
                ReadOnlySpan<int> others = byRows.Column(row);
                for (int i = 0; others.Length <= longestRow && others[i] < column; i++)
                {
                    takenFor[colourOf[others[i]]] = column;
                }
            }

            colourOf[column] = takenFor.AsSpan().IndexOfAnyExcept(column);
            colours = Math.Max(colours, colourOf[column] + 1);
        }

        foreach (int row in longRows)
        {
            colourOf[row] = colours++;
        }

        return colourOf;
    }
}
