using System.Diagnostics.CodeAnalysis;

namespace EqSim.Symbolic;

/// <summary>A map from the nodes of one pool, nearly as fast as an array and cleared in constant time.</summary>
public sealed class ExprMap<T>
{
    // A pass meets a small part of a large pool, and nodes that were made together are met together.
    private const int PageBits = 9;
    private const int PageMask = (1 << PageBits) - 1;

    private (int Generation, T Value)[]?[] pages = [];
    private int generation = 1;

    public T this[Expr node]
    {
        get => TryGet(node, out T? value) ? value : throw new KeyNotFoundException();
        set => Entry(node) = (generation, value);
    }

    public bool Contains(Expr node) => TryGet(node, out _);

    public bool TryGet(Expr node, [MaybeNullWhen(false)] out T value)
    {
        int number = node.Id >> PageBits;
        if (number < pages.Length && pages[number] is { } page && page[node.Id & PageMask].Generation == generation)
        {
            value = page[node.Id & PageMask].Value;
            return true;
        }

        value = default;
        return false;
    }

    public T? GetOrDefault(Expr node) => TryGet(node, out T? value) ? value : default;

    /// <summary>Sets the value unless the node has one, and tells whether it did.</summary>
    public bool TryAdd(Expr node, T value)
    {
        ref var entry = ref Entry(node);
        if (entry.Generation == generation)
        {
            return false;
        }

        entry = (generation, value);
        return true;
    }

    public void Clear() => generation++;

    private ref (int Generation, T Value) Entry(Expr node)
    {
        int number = node.Id >> PageBits;
        if (number >= pages.Length)
        {
            Array.Resize(ref pages, 2 * (number + 1));
        }

        return ref (pages[number] ??= new (int, T)[PageMask + 1])[node.Id & PageMask];
    }
}
