using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>Two members, by their serial numbers. Pairs are listed in this order.</summary>
internal readonly record struct MemberPair(long Owner, long Partner) : IComparable<MemberPair>
{
    public int CompareTo(MemberPair other) =>
        Owner != other.Owner ? Owner.CompareTo(other.Owner) : Partner.CompareTo(other.Partner);
}

/// <summary>The pairs that are about to become the rows of a roster, by their members' positions from 0.</summary>
[Transient]
internal sealed class PairBuffer(string partners)
{
    private const int MostPairs = 1 << 24;

    private readonly List<(int Owner, int Partner)> pairs = [];

    public int Count => pairs.Count;

    public (int Owner, int Partner) this[int index] => pairs[index];

    public void Clear() => pairs.Clear();

    public void Add(int owner, int partner)
    {
        if (pairs.Count == MostPairs)
        {
            throw new EqSimException(
                LimitCodes.RunOutOfMemory,
                $"the members of {partners} make more than {MostPairs} pairs",
                hint: "let only those act on each other that are near(), within a short distance"
            );
        }

        pairs.Add((owner, partner));
    }
}
