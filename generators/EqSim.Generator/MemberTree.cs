using System.Text.RegularExpressions;
using EqSim.Equations;

namespace EqSim.Generator;

/// <summary>
/// The hierarchy of components, rebuilt from the variables' names. The elements of an array share one node.
/// </summary>
internal sealed class MemberTree(string name, int rank)
{
    private static readonly Regex Part = new(@"('(?:\\.|[^'\\])*'|[^.\[]+)(?:\[((?:'(?:\\.|[^'\\])*'|[^\]])*)\])?");

    private readonly Dictionary<string, MemberTree> byName = [];
    private readonly List<MemberTree> members = [];

    public string Name { get; } = name;

    public int Rank { get; } = rank;

    public IReadOnlyList<MemberTree> Members => members;

    /// <summary>Those of the first element; null for a component.</summary>
    public VariableTraits? Traits { get; private set; }

    /// <summary>Whether any element can be set.</summary>
    public bool IsSettable { get; private set; }

    /// <summary>Leaves out arrays over Booleans and enumerations, which stay within reach by name.</summary>
    public static MemberTree Of(IEnumerable<PlanVariable> variables, Func<VariableTraits, bool> isSettable)
    {
        var root = new MemberTree("", 0);
        foreach (PlanVariable variable in variables)
        {
            List<(string Name, string Subscripts)> path = Split(variable.Name);
            if (path.TrueForAll(part => part.Subscripts.All(character => character is ',' or (>= '0' and <= '9'))))
            {
                MemberTree leaf = path.Aggregate(root, (owner, part) =>
                    owner.Member(part.Name, part.Subscripts.Length == 0 ? 0 : part.Subscripts.Split(',').Length)
                );
                leaf.Traits ??= variable.Traits;
                leaf.IsSettable |= isSettable(variable.Traits);
            }
        }

        return root;
    }

    public static List<(string Name, string Subscripts)> Split(string fullName) =>
        [.. Part.Matches(fullName).Cast<Match>().Select(match => (match.Groups[1].Value, match.Groups[2].Value))];

    private MemberTree Member(string member, int memberRank)
    {
        if (!byName.TryGetValue(member, out MemberTree? found))
        {
            found = new MemberTree(member, memberRank);
            byName[member] = found;
            members.Add(found);
        }

        return found;
    }
}
