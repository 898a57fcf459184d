namespace EqSim;

/// <summary>
/// A message of any type, by the names of its scalars: <c>born</c>, <c>stamps[2]</c>, <c>place.x</c>, or <c>value</c>
/// if it is no record. Build one as <c>new Fields { ["born"] = Now }</c>.
/// </summary>
public sealed class Fields
{
    private readonly OrderedDictionary<string, FieldValue> values;

    public Fields() => values = [];

    internal Fields(IEnumerable<KeyValuePair<string, FieldValue>> values) => this.values = new(values);

    public IReadOnlyList<string> Names => values.Keys;

    public FieldValue this[string name]
    {
        get =>
            values.TryGetValue(name, out FieldValue value)
                ? value
                : throw new KeyNotFoundException($"The message has no field {name}, only {string.Join(", ", Names)}.");
        init => values[name] = value;
    }

    /// <summary>A copy with one field set.</summary>
    public Fields With(string name, FieldValue value) => new(values) { [name] = value };

    public override string ToString() =>
        $"({string.Join(", ", values.Select(field => $"{field.Key} = {field.Value}"))})";
}
