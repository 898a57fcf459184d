using EqSim.Functions.Tree;
using EqSim.Language.Instances;
using EqSim.Language.Typing;

namespace EqSim.Language.Connections;

/// <summary>
/// Sizes the arrays in expandable connectors that are only ever subscripted: each reaches as far as any connection to
/// the same bus does.
/// </summary>
internal sealed class OpenSizes
{
    private readonly Dictionary<Instance, int> numbers = [];
    private readonly DisjointSets buses = new();
    private readonly Dictionary<(Instance Connector, string Name), int[]> reached = [];
    private readonly Dictionary<(Instance Connector, string Name), int[]> settled = [];

    public void Join(Instance first, Instance second) => buses.Join(NumberOf(first), NumberOf(second));

    /// <summary>
    /// Null until they are settled, for which the subscripts are noted. Those are written with literals.
    /// </summary>
    public int[]? Of(Instance connector, string name, IReadOnlyList<TypedExpression?> subscripts)
    {
        if (!settled.TryGetValue((connector, name), out int[]? sizes))
        {
            int[] greatest =
            [
                .. subscripts.Select(subscript =>
                    subscript is null
                        ? 0
                        : (int)
                            TreeWalker
                                .Descendants(subscript)
                                .OfType<NumberLiteral>()
                                .Select(position => position.Value)
                                .Append(0)
                                .Max()
                ),
            ];
            reached[(connector, name)] = Cover(reached.GetValueOrDefault((connector, name), greatest), greatest);
        }

        return sizes;
    }

    /// <summary>Settles all that have been asked for, and tells whether there were any.</summary>
    public bool Settle()
    {
        int count = settled.Count;
        foreach (var uses in reached.GroupBy(use => (buses.Find(NumberOf(use.Key.Connector)), use.Key.Name)))
        {
            int[] sizes = uses.Select(use => use.Value).Aggregate(Cover);
            uses.ToList().ForEach(use => settled[use.Key] = sizes);
        }

        reached.Clear();
        return settled.Count > count;
    }

    private static int[] Cover(int[] first, int[] second) =>
        [
            .. Enumerable
                .Range(0, Math.Max(first.Length, second.Length))
                .Select(i => Math.Max(first.ElementAtOrDefault(i), second.ElementAtOrDefault(i))),
        ];

    private int NumberOf(Instance connector)
    {
        if (!numbers.TryGetValue(connector, out int number))
        {
            number = numbers.Count;
            numbers[connector] = number;
        }

        return number;
    }
}
