using System.ComponentModel;
using System.Globalization;
using EqSim.Equations;

namespace EqSim.Runtime.Typed;

/// <summary>Holds the values that a generated class shows.</summary>
internal interface IModelValues
{
    EmbeddedModel Embedded { get; }

    PortableValue Read(string name);

    void Write(string name, double number, string? text);
}

/// <summary>A component, an array or a variable of a model. Generated properties are written in terms of it.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct ModelPart
{
    private readonly IModelValues values;
    private readonly string name;

    internal ModelPart(IModelValues values, string name)
    {
        this.values = values;
        this.name = name;
    }

    public double Number => values.Read(name).Number;

    public string Text => values.Read(name).Text!;

    public ModelPart Member(string member) => new(values, name.Length == 0 ? member : $"{name}.{member}");

    public void Set(double value) => values.Write(name, value, null);

    public void Set(string value) => values.Write(name, 0, value ?? throw new ArgumentNullException(nameof(value)));

    /// <param name="rank">How many subscripts are still to come, this one included.</param>
    public IReadOnlyList<T> Elements<T>(int rank, Func<ModelPart, T> read) => new ElementList<T>(this, rank, read);

    /// <exception cref="EqSimException">The sizes differ.</exception>
    public void SetElements<T>(int rank, IReadOnlyList<T> given, Action<ModelPart, T> write)
    {
        int size = Size;
        if (given.Count != size)
        {
            throw new EqSimException(
                RuntimeCodes.BadValue,
                FormattableString.Invariant($"{Prefix}:] has {size} elements, and cannot take {given.Count}"),
                hint: "sizes are fixed when the model is translated; change them in the .mo file"
            );
        }

        for (int i = 0; i < size; i++)
        {
            write(Element(rank, i), given[i]);
        }
    }

    // A name that ends in a comma lacks its later subscripts.
    private string Prefix => name.EndsWith(',') ? name : name + "[";

    private int Size => values.Embedded.SizeAfter(Prefix);

    private ModelPart Element(int rank, int index) =>
        new(values, string.Create(CultureInfo.InvariantCulture, $"{Prefix}{index + 1}{(rank > 1 ? ',' : ']')}"));

    private sealed class ElementList<T>(ModelPart array, int rank, Func<ModelPart, T> read) : IReadOnlyList<T>
    {
        public int Count { get; } = array.Size;

        public T this[int index] =>
            index >= 0 && index < Count
                ? read(array.Element(rank, index))
                : throw new ArgumentOutOfRangeException(nameof(index), "Lists count from 0.");

        public IEnumerator<T> GetEnumerator() =>
            Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

        System.Collections.IEnumerator System.Collections.IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
