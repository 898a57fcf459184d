using EqSim.Equations;

namespace EqSim.Language.Loading;

/// <summary>
/// The libraries that a project pins: a section for each, with lines of <c>key = value</c>. A change keeps the comments
/// and the other sections as they are.
/// </summary>
public sealed class PinFile
{
    public const string FileName = "eqsim-libraries.ini";

    internal const string FormatLine = "format = 1\n";

    private readonly SourceFile file;
    private readonly List<PinSection> sections;

    /// <exception cref="EqSimException">The text is malformed.</exception>
    public PinFile(string path, string text)
    {
        file = new SourceFile(path, TextDecoder.Normalise(text));
        sections = PinReader.Read(file);
    }

    public string Path => file.Path;

    public string Text => file.Text;

    internal IEnumerable<Pin> Pins => sections.Select(section => section.Pin);

    /// <summary>The full path of the pin file in this folder or the nearest above it, if there is one.</summary>
    public static string? Above(string path)
    {
        string? folder = System.IO.Path.GetFullPath(path);
        for (; folder is not null; folder = System.IO.Path.GetDirectoryName(folder))
        {
            string candidate = System.IO.Path.Combine(folder, FileName);
            if (File.Exists(candidate))
            {
                return candidate;
            }
        }

        return null;
    }

    /// <summary>That of the project in which the paths lie; failing that, that of the working folder.</summary>
    /// <exception cref="EqSimException">It is malformed, or the paths lie in several projects.</exception>
    public static PinFile? For(IEnumerable<string> paths)
    {
        List<string> found = [.. paths.Where(path => path.Length > 0).Select(Above).OfType<string>().Distinct()];
        return found.Count > 1
                ? throw new EqSimException(
                    ToolCodes.BadArgument,
                    $"the paths lie in projects that each pin their libraries: {string.Join(" and ", found)}",
                    hint: "name the paths of one project, and the folder of the other with -L"
                )
            : (found.FirstOrDefault() ?? Above(".")) is { } path ? Read(path)
            : null;
    }

    /// <exception cref="EqSimException">It cannot be read, or is malformed.</exception>
    public static PinFile Read(string path) => new(path, new SourceReader(FileStore.Disk).Read(path).Text);

    /// <summary>With this pin in place of any of the same name.</summary>
    internal PinFile With(Pin pin)
    {
        if (sections.Find(section => section.Pin.Name == pin.Name) is not { } old)
        {
            return new PinFile(Path, $"{Text.TrimEnd('\n')}\n\n[{pin.Name}]\n{string.Join("\n", LinesOf(pin))}\n");
        }

        // Lines that stay true stay as they are, with their comments.
        List<string> lines = [.. Text.Split('\n')];
        Dictionary<string, string> before = ValuesOf(old.Pin).ToDictionary(entry => entry.Key, entry => entry.Value);
        List<(string Key, string Value)> after = [.. ValuesOf(pin)];
        List<string> written =
        [
            .. after.Select(entry =>
                before.GetValueOrDefault(entry.Key) == entry.Value ? lines[old.KeyLines[entry.Key]] : LineOf(entry)
            ),
        ];
        int first = old.KeyLines.Values.DefaultIfEmpty(old.HeaderLine + 1).Min();
        lines = [.. lines.Where((_, line) => !old.KeyLines.ContainsValue(line))];
        lines.InsertRange(first, written);
        return new PinFile(Path, string.Join("\n", lines).TrimEnd('\n') + "\n");
    }

    internal PinFile Without(string name)
    {
        PinSection old = sections.Single(section => section.Pin.Name == name);
        string[] lines = Text.Split('\n');
        int first = lines[old.HeaderLine - 1].Length == 0 ? old.HeaderLine - 1 : old.HeaderLine;
        int last = old.KeyLines.Values.DefaultIfEmpty(old.HeaderLine).Max();
        return new PinFile(Path, string.Join("\n", lines.Where((_, line) => line < first || line > last)));
    }

    private static IEnumerable<(string Key, string Value)> ValuesOf(Pin pin) =>
        from entry in new (string Key, string? Value)[]
        {
            ("version", pin.Version),
            ("zip", pin.Zip),
            ("mirror", pin.Mirror),
            ("git", pin.Git),
            ("commit", pin.Commit),
            ("path", pin.Path),
            ("hash", pin.Hash),
        }
        where !string.IsNullOrEmpty(entry.Value)
        select (entry.Key, entry.Value!);

    private static IEnumerable<string> LinesOf(Pin pin) => ValuesOf(pin).Select(LineOf);

    private static string LineOf((string Key, string Value) entry) =>
        entry.Value.Any(character => char.IsControl(character) || character == '"')
            ? throw new EqSimException(
                LibraryCodes.BadPinFile,
                $"a library's {entry.Key} cannot be recorded, since it has a quote or a control character",
                hint: "rename the file or folder"
            )
        : PinReader.WithoutComment(" " + entry.Value) == entry.Value ? $"{entry.Key} = {entry.Value}"
        : $"{entry.Key} = \"{entry.Value}\"";
}
