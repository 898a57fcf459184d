using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// The names of those members of a roster that are components of a live system, whose run is never copied.
/// </summary>
[Transient]
internal sealed class GivenNames
{
    private readonly Dictionary<long, string> bySerial = [];
    private readonly Dictionary<string, long> byName = new(StringComparer.Ordinal);

    public void Add(long serial, string name)
    {
        bySerial[serial] = name;
        byName[name] = serial;
    }

    public void Remove(long serial)
    {
        if (bySerial.Remove(serial, out string? name))
        {
            byName.Remove(name);
        }
    }

    public string? NameOf(long serial) => bySerial.Count == 0 ? null : bySerial.GetValueOrDefault(serial);

    public long? SerialOf(string name) => byName.TryGetValue(name, out long serial) ? serial : null;
}
