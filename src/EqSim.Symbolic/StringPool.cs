namespace EqSim.Symbolic;

/// <summary>Gives equal strings equal handles. Handle 0 is the empty string.</summary>
public sealed class StringPool
{
    private readonly List<string> texts = [];
    private readonly Dictionary<string, int> handles = new(StringComparer.Ordinal);

    public StringPool(IEnumerable<string>? initial = null)
    {
        Intern("");
        foreach (string text in initial ?? [])
        {
            Intern(text);
        }
    }

    public IReadOnlyList<string> Texts => texts;

    public string this[double handle] => texts[(int)handle];

    public int Intern(string text)
    {
        if (!handles.TryGetValue(text, out int handle))
        {
            handle = texts.Count;
            handles[text] = handle;
            texts.Add(text);
        }

        return handle;
    }
}
