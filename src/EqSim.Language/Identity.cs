using System.Runtime.CompilerServices;

namespace EqSim.Language;

/// <summary>Compares tree nodes as objects, where their own equality would walk the whole tree.</summary>
internal sealed class Identity<T> : IEqualityComparer<T>
    where T : class
{
    public static Identity<T> Comparer { get; } = new();

    public bool Equals(T? x, T? y) => ReferenceEquals(x, y);

    public int GetHashCode(T obj) => RuntimeHelpers.GetHashCode(obj);
}
