namespace EqSim.Equations;

/// <summary>Finds what a full name lies within.</summary>
public static class NamesWithin
{
    /// <summary>The innermost of some components that is named, or holds what is; null if none does.</summary>
    public static T? Innermost<T>(string name, Dictionary<string, T> components)
        where T : class
    {
        // A generated name may end in what it is for, after a bar.
        int length = name.IndexOf('|') is var bar and >= 0 ? bar : name.Length;
        for (int end = components.Count == 0 ? 0 : length; end > 0; end--)
        {
            if (
                (end == length || name[end] is '.' or '[')
                && components.TryGetValue(name.Substring(0, end), out T? found)
            )
            {
                return found;
            }
        }

        return null;
    }
}
