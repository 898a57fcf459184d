using System.Globalization;
using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>
/// Takes to the next configuration which pairs are near, and which of their conditions hold, under the names that they
/// would have if the members were unrolled. The last member in such a name is the partner.
/// </summary>
internal sealed class PairHandover(ValueStore store, VariableNames names)
{
    public void Export(Dictionary<string, PortableValue> values)
    {
        foreach (PairList list in store.Pairs)
        {
            foreach (var (slot, parts) in FlagsOf(list))
            {
                foreach (var (row, pair) in list.Members.Index().Where(entry => store.At(slot, entry.Index) != 0))
                {
                    values[NameFor(pair, parts)] = new PortableValue(1, null);
                }
            }
        }
    }

    /// <summary>Call this when the members are in place.</summary>
    public void Import(Dictionary<string, PortableValue> values)
    {
        foreach (PairList list in store.Pairs)
        {
            List<(MemberPair Pair, int Slot)> raised =
            [
                .. from flag in FlagsOf(list)
                from value in values
                where value.Value.Number == 1
                let pair = PairNamed(value.Key, flag.Parts)
                where pair is not null
                select (pair.Value, flag.Slot),
            ];
            list.Restore([.. raised.Select(flag => flag.Pair).Distinct().Order()]);
            ILookup<MemberPair, int> slotsOf = raised.ToLookup(flag => flag.Pair, flag => flag.Slot);
            foreach (var (row, pair) in list.Members.Index())
            {
                slotsOf[pair].ToList().ForEach(slot => store.At(slot, row) = 1);
            }
        }
    }

    private static string NameFor(MemberPair pair, string[] parts) =>
        string.Join(Subscript(pair.Owner), parts[..^1]) + Subscript(pair.Partner) + parts[^1];

    private static string Subscript(long serial) => string.Create(CultureInfo.InvariantCulture, $"[{serial}]");

    private static MemberPair? PairNamed(string name, string[] parts)
    {
        var pair = new MemberPair(0, 0);
        ReadOnlySpan<char> rest = name;
        foreach (string part in parts.AsSpan(..^1))
        {
            int close = rest.StartsWith(part) ? rest[part.Length..].IndexOf(']') : -1;
            if (
                close < 1
                || !long.TryParse(rest.Slice(part.Length + 1, close - 1), CultureInfo.InvariantCulture, out long serial)
            )
            {
                return null;
            }

            pair = new MemberPair(pair.Partner, serial);
            rest = rest[(part.Length + close + 1)..];
        }

        return NameFor(pair, parts) == name ? pair : null;
    }

    // Each with its name cut at the subscripts of the members.
    private IEnumerable<(int Slot, string[] Parts)> FlagsOf(PairList list) =>
        from variable in names.Of(list.Roster)
        where list.Plan.Flags.Contains(variable.Slot)
        select (variable.Slot, variable.Name.Split(FlatRoster.AnyRow));
}
