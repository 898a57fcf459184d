namespace EqSim.Language.Connections;

/// <summary>
/// Union-find with path halving (Tarjan and van Leeuwen 1984), on numbers from zero. A set is named by its least
/// member.
/// </summary>
internal sealed class DisjointSets
{
    private readonly List<int> parents = [];

    public int Find(int member)
    {
        while (member < parents.Count && parents[member] != member)
        {
            parents[member] = parents[parents[member]];
            member = parents[member];
        }

        return member;
    }

    /// <summary>False if they were in one set already.</summary>
    public bool Join(int left, int right)
    {
        left = Find(left);
        right = Find(right);
        while (parents.Count <= Math.Max(left, right))
        {
            parents.Add(parents.Count);
        }

        parents[Math.Max(left, right)] = Math.Min(left, right);
        return left != right;
    }
}
