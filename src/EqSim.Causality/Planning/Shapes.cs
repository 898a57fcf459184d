using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Compares integer sequences by their contents.</summary>
internal sealed class SequenceComparer : IEqualityComparer<int[]>
{
    public static SequenceComparer Instance { get; } = new();

    public bool Equals(int[]? x, int[]? y) => x.AsSpan().SequenceEqual(y);

    public int GetHashCode(int[] obj)
    {
        int hash = 0;
        foreach (int value in obj)
        {
            hash = (hash * 1_000_003) + value;
        }

        return hash;
    }
}

/// <summary>
/// Numbers statements by shape: all that is left of one when its variables and constants are taken out.
/// </summary>
internal sealed class Shapes
{
    private readonly Dictionary<int[], int> numbers = new(SequenceComparer.Instance);

    // A key of each length to search with, so that a known shape allocates none.
    private readonly Dictionary<int, int[]> keys = [];
    private readonly ExprMap<int> seenAt = new();
    private readonly List<int> code = [];

    /// <summary>
    /// Those of the last statement, the targets first. Statements of one shape have them in corresponding order.
    /// </summary>
    public List<Expr> Leaves { get; } = [];

    public int Of(Block statement)
    {
        seenAt.Clear();
        code.Clear();
        Leaves.Clear();
        if (statement is Assignment assignment)
        {
            Encode(assignment.Target.Node);
            Encode(assignment.Value);
        }
        else
        {
            statement.Outputs.Select(target => target.Node).Concat(statement.Expressions).ToList().ForEach(Encode);
            code.AddRange((statement as GuardedCall)?.Kept.Select(array => array.Position) ?? []);
        }

        code.Add(
            statement switch
            {
                GuardedCall { Guard.IsConstant: true } => 1,
                GuardedCall => 2,
                _ => 0,
            }
        );
        if (!keys.TryGetValue(code.Count, out int[]? key))
        {
            key = new int[code.Count];
            keys[code.Count] = key;
        }

        code.CopyTo(key);
        if (!numbers.TryGetValue(key, out int shape))
        {
            shape = numbers.Count;
            numbers[[.. key]] = shape;
        }

        return shape;
    }

    // Negative, so that it cannot be taken for an operation.
    private static int ReferenceTo(int position) => ~position;

    private void Encode(Expr node)
    {
        if (!seenAt.TryAdd(node, code.Count))
        {
            code.Add(ReferenceTo(seenAt[node]));
            return;
        }

        code.Add((int)node.Op);
        if (node.Op is Op.Call or Op.Output)
        {
            code.Add(node.Index);
        }
        else if (node.Arguments.Length == 0)
        {
            Leaves.Add(node);
        }

        foreach (Expr argument in node.Arguments)
        {
            Encode(argument);
        }
    }
}
