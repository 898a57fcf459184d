using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EqSim.Snapshots;

/// <summary>
/// Either saves what it is shown, or restores it in the same order, so that one list of fields serves for both. A
/// method that returns something gives back its argument while saving, and the saved value while restoring.
/// </summary>
public sealed class StateArchive
{
    private const int NoObject = -1;
    private const int NewObject = -2;

    private readonly BinaryWriter? writer;
    private readonly BinaryReader? reader;
    private readonly List<object?> shared;

    // The objects that have been transferred, numbered in the order in which they were finished.
    private readonly Dictionary<object, int> numbers = new(new ByReference());
    private readonly List<object> objects = [];

    internal StateArchive(BinaryWriter writer, List<object?> shared)
    {
        this.writer = writer;
        this.shared = shared;
    }

    internal StateArchive(BinaryReader reader, List<object?> shared)
    {
        this.reader = reader;
        this.shared = shared;
    }

    public bool IsRestoring => reader is not null;

    internal List<string> Obstacles { get; } = [];

    /// <summary>Notes something that cannot be saved.</summary>
    /// <param name="what">Names it for the user.</param>
    public void Refuse(string what) => Obstacles.Add(what);

    public unsafe void Value<T>(ref T value)
        where T : unmanaged
    {
        fixed (T* address = &value)
        {
            Bytes(new Span<byte>(address, sizeof(T)));
        }
    }

    public T Value<T>(T value)
        where T : unmanaged
    {
        Value(ref value);
        return value;
    }

    /// <summary>Fills an array whose length its owner's constructor has fixed.</summary>
    public void Values<T>(T[] values)
        where T : unmanaged => Values(values.AsSpan());

    public void Values<T>(Span<T> values)
        where T : unmanaged
    {
        if (Value(values.Length) != values.Length)
        {
            throw new InvalidOperationException("The state was saved from a part of another size.");
        }

        Bytes(MemoryMarshal.AsBytes(values));
    }

    /// <summary>For an array whose length changes, or that may be missing.</summary>
    [return: NotNullIfNotNull(nameof(values))]
    public T[]? Array<T>(T[]? values)
        where T : unmanaged
    {
        int length = Value(values?.Length ?? NoObject);
        if (length == NoObject)
        {
            return null;
        }

        T[] array = IsRestoring ? new T[length] : values!;
        Bytes(MemoryMarshal.AsBytes(array.AsSpan()));
        return array;
    }

    [return: NotNullIfNotNull(nameof(text))]
    public string? Text(string? text)
    {
        // Code unit by code unit, since an encoding would change half of a surrogate pair.
        char[]? units = Array(text?.ToCharArray());
        return !IsRestoring ? text
            : units is null ? null
            : new string(units);
    }

    /// <summary>
    /// For what never changes and is not made by the run, such as a program. It is kept beside the data, and not
    /// copied.
    /// </summary>
    public T Shared<T>(T value)
        where T : class?
    {
        int position = Value(shared.Count);
        if (!IsRestoring)
        {
            shared.Add(value);
        }

        return (T)shared[position]!;
    }

    /// <summary>
    /// For an object that may be missing, or be referred to from several places. Only its first mention transfers it.
    /// </summary>
    /// <param name="transfer">
    /// Gives the restored object. While restoring, it is given whatever was in its place.
    /// </param>
    public T? Reference<T>(T? item, Func<T?, T> transfer)
        where T : class
    {
        int number = Value(
            item is null ? NoObject
            : numbers.TryGetValue(item, out int known) ? known
            : NewObject
        );
        if (number != NewObject)
        {
            return number == NoObject ? null : (T)objects[number];
        }

        T transferred = transfer(item);
        T kept = IsRestoring ? transferred : item!;
        numbers[kept] = objects.Count;
        objects.Add(kept);
        return kept;
    }

    /// <summary>The same for a part that lists its own state.</summary>
    /// <param name="create">Constructs it, if it is to be restored and is not there yet.</param>
    public T? Part<T>(T? part, Func<T> create)
        where T : class, IStateful => Reference(part, existing =>
        {
            existing ??= create();
            existing.Transfer(this);
            return existing;
        });

    public void Items<T>(ICollection<T> items)
        where T : unmanaged => Items(items, item => Value(item));

    public void Items(ICollection<string> texts) => Items(texts, text => Text(text)!);

    /// <param name="transfer">Gives the restored item. While restoring, it is given the type's default.</param>
    public void Items<T>(ICollection<T> items, Func<T?, T> transfer) =>
        Sequence(items.Count, items, transfer, items.Clear, items.Add);

    public void Items<TValue>(IDictionary<string, TValue> byName, Func<TValue?, TValue> transfer) =>
        Items<KeyValuePair<string, TValue>>(byName, pair => new(Text(pair.Key)!, transfer(pair.Value)));

    public void Items<TValue>(IDictionary<int, TValue> byNumber, Func<int, TValue?, TValue> transfer) =>
        Items<KeyValuePair<int, TValue>>(byNumber, pair =>
        {
            int number = Value(pair.Key);
            return new(number, transfer(number, pair.Value));
        });

#if NET
    /// <summary>
    /// The items go back in the order of the heap, so none moves, and equal priorities come out as they would have.
    /// </summary>
    public void Items<T, TPriority>(PriorityQueue<T, TPriority> queue, Func<T?, T> transfer)
        where TPriority : unmanaged =>
        Sequence<(T Element, TPriority Priority)>(
            queue.Count,
            queue.UnorderedItems,
            item => (transfer(item.Element), Value(item.Priority)),
            queue.Clear,
            item => queue.Enqueue(item.Element, item.Priority)
        );
#endif

    private void Sequence<T>(int count, IEnumerable<T> items, Func<T?, T> transfer, Action clear, Action<T> add)
    {
        Value(ref count);
        if (!IsRestoring)
        {
            foreach (T item in items)
            {
                transfer(item);
            }

            return;
        }

        clear();
        for (int i = 0; i < count; i++)
        {
            add(transfer(default));
        }
    }

    private void Bytes(Span<byte> bytes)
    {
#if NET
        writer?.Write(bytes);
        reader?.BaseStream.ReadExactly(bytes);
#else
        writer?.Write(bytes.ToArray());
        reader?.ReadBytes(bytes.Length).CopyTo(bytes);
#endif
    }

    private sealed class ByReference : IEqualityComparer<object>
    {
        bool IEqualityComparer<object>.Equals(object? x, object? y) => x == y;

        public int GetHashCode(object obj) => RuntimeHelpers.GetHashCode(obj);
    }
}
