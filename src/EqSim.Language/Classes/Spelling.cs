namespace EqSim.Language.Classes;

/// <summary>Suggests the name that was probably meant.</summary>
internal static class Spelling
{
    public static string? Hint(string name, IEnumerable<string> candidates)
    {
        int allowed =
            name.Length < 3 ? 0
            : name.Length < 7 ? 1
            : 2;
        string? best = candidates
            .Where(candidate => candidate != name && Math.Abs(candidate.Length - name.Length) <= allowed)
            .Select(candidate =>
                (Name: candidate, Distance: Distance(name.ToUpperInvariant(), candidate.ToUpperInvariant()))
            )
            .Where(entry => entry.Distance <= allowed)
            .OrderBy(entry => entry.Distance)
            .Select(entry => entry.Name)
            .FirstOrDefault();
        return best is null ? null : $"Did you mean '{best}'?";
    }

    /// <summary>Edits, of which swapping two neighbours is one (Damerau 1964).</summary>
    private static int Distance(string left, string right)
    {
        int[][] cost =
        [
            .. Enumerable.Range(0, left.Length + 1).Select(row => Enumerable.Range(row, right.Length + 1).ToArray()),
        ];
        for (int i = 1; i <= left.Length; i++)
        {
            for (int j = 1; j <= right.Length; j++)
            {
                cost[i][j] = Math.Min(
                    Math.Min(cost[i - 1][j], cost[i][j - 1]) + 1,
                    cost[i - 1][j - 1] + (left[i - 1] == right[j - 1] ? 0 : 1)
                );
                if (i > 1 && j > 1 && left[i - 1] == right[j - 2] && left[i - 2] == right[j - 1])
                {
                    cost[i][j] = Math.Min(cost[i][j], cost[i - 2][j - 2] + 1);
                }
            }
        }

        return cost[left.Length][right.Length];
    }
}
