using System.Collections;

namespace EqSim.Language.Syntax;

/// <summary>A list that is parsed when it is first looked at. Safe for use from several threads.</summary>
internal sealed class DeferredList<T>(Func<IReadOnlyList<T>> parse) : IReadOnlyList<T>
{
    private readonly Lazy<IReadOnlyList<T>> items = new(parse);

    public int Count => items.Value.Count;

    public T this[int index] => items.Value[index];

    public IEnumerator<T> GetEnumerator() => items.Value.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
