using System.Diagnostics.CodeAnalysis;
using System.Globalization;

namespace EqSim;

/// <summary>Members of today's base library that netstandard2.0 lacks.</summary>
internal static class NetStandardShims
{
    extension(double)
    {
        public static bool IsFinite(double value) => !double.IsNaN(value) && !double.IsInfinity(value);

        public static bool TryParse(
            ReadOnlySpan<char> text,
            NumberStyles style,
            IFormatProvider provider,
            out double value
        ) => double.TryParse(text.ToString(), style, provider, out value);
    }

    extension(Array)
    {
        public static void Fill<T>(T[] array, T value) => array.AsSpan().Fill(value);
    }

    public static void Deconstruct<TKey, TValue>(
        this KeyValuePair<TKey, TValue> pair,
        out TKey key,
        out TValue value
    ) => (key, value) = (pair.Key, pair.Value);

    public static bool TryAdd<TKey, TValue>(this Dictionary<TKey, TValue> map, TKey key, TValue value)
    {
        if (map.ContainsKey(key))
        {
            return false;
        }

        map.Add(key, value);
        return true;
    }

    public static TValue? GetValueOrDefault<TKey, TValue>(this IReadOnlyDictionary<TKey, TValue> map, TKey key) =>
        map.TryGetValue(key, out var value) ? value : default;

    public static TValue GetValueOrDefault<TKey, TValue>(
        this IReadOnlyDictionary<TKey, TValue> map,
        TKey key,
        TValue fallback
    ) => map.TryGetValue(key, out var value) ? value : fallback;

    public static T? MaxBy<T, TKey>(this IEnumerable<T> items, Func<T, TKey> key) =>
        items.OrderByDescending(key).FirstOrDefault();

    public static HashSet<T> ToHashSet<T>(this IEnumerable<T> items) => [.. items];

    public static bool TryPop<T>(this Stack<T> stack, [MaybeNullWhen(false)] out T item)
    {
        bool any = stack.Count > 0;
        item = any ? stack.Pop() : default;
        return any;
    }

    public static bool TryDequeue<T>(this Queue<T> queue, [MaybeNullWhen(false)] out T item)
    {
        bool any = queue.Count > 0;
        item = any ? queue.Dequeue() : default;
        return any;
    }
}
