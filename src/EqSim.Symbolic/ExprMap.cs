using System.Diagnostics.CodeAnalysis;

namespace EqSim.Symbolic;

/// <summary>A map from the nodes of one pool, as fast as an array and cleared in constant time.</summary>
public sealed class ExprMap<T>
{
    private (int Generation, T Value)[] entries = [];
    private int generation = 1;

    public T this[Expr node]
    {
        get => TryGet(node, out T? value) ? value : throw new KeyNotFoundException();
        set
        {
            if (node.Id >= entries.Length)
            {
                Array.Resize(ref entries, node.Pool.Count + (node.Pool.Count / 2));
            }

            entries[node.Id] = (generation, value);
        }
    }

    public bool Contains(Expr node) => node.Id < entries.Length && entries[node.Id].Generation == generation;

    public bool TryGet(Expr node, [MaybeNullWhen(false)] out T value)
    {
        bool found = Contains(node);
        value = found ? entries[node.Id].Value : default;
        return found;
    }

    public T? GetOrDefault(Expr node) => Contains(node) ? entries[node.Id].Value : default;

    /// <summary>Sets the value unless the node has one, and tells whether it did.</summary>
    public bool TryAdd(Expr node, T value)
    {
        if (Contains(node))
        {
            return false;
        }

        this[node] = value;
        return true;
    }

    public void Clear() => generation++;
}
