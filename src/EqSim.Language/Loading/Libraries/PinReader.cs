using EqSim.Equations;

namespace EqSim.Language.Loading;

/// <summary>A pin, and the lines that it stands on, counted from 0.</summary>
internal sealed record PinSection(Pin Pin, int HeaderLine, Dictionary<string, int> KeyLines);

/// <summary>Reads the text of a pin file.</summary>
internal sealed class PinReader
{
    private const string Keys = "version, zip, mirror, git, commit, path, hash";

    private readonly List<PinSection> sections = [];
    private bool hasFormat;
    private int line;
    private SourceSpan place;

    /// <exception cref="EqSimException">A line is malformed.</exception>
    public static List<PinSection> Read(SourceFile file)
    {
        var reader = new PinReader();
        int start = 0;
        foreach (string text in file.Text.Split('\n'))
        {
            reader.place = new SourceSpan(file, start, text.Length);
            reader.ReadLine(WithoutComment(text));
            reader.line++;
            start += text.Length + 1;
        }

        reader.place = new SourceSpan(file, 0, 0);
        reader.RequireFormat();
        reader.sections.ForEach(section => CheckSource(section.Pin));
        return reader.sections;
    }

    /// <summary>A comment starts a line or follows a space, so an address may hold # and ;.</summary>
    public static string WithoutComment(string text)
    {
        bool isQuoted = false;
        for (int index = 0; index < text.Length; index++)
        {
            isQuoted ^= text[index] == '"';
            if (!isQuoted && text[index] is '#' or ';' && (index == 0 || char.IsWhiteSpace(text[index - 1])))
            {
                return text.Substring(0, index).Trim();
            }
        }

        return text.Trim();
    }

    private static void CheckSource(Pin pin)
    {
        string? fault = pin switch
        {
            { Zip: not null, Git: not null } => "has both a zip and a git line",
            { Commit: not null, Git: null, Zip: null } => "has a commit line, but no git line",
            { Mirror: not null, Zip: null } => "has a mirror line, but no zip line",
            _ => null,
        };
        if (fault is not null)
        {
            throw new EqSimException(LibraryCodes.BadPinFile, $"{pin.Name} {fault}.", pin.Place, "Keep one source.");
        }
    }

    private void ReadLine(string text)
    {
        if (text is ['[', .., ']'])
        {
            RequireFormat();
            Begin(text.Substring(1, text.Length - 2).Trim());
        }
        else if (text.Split(['='], 2) is [var key, var value] && key.Trim().Length > 0)
        {
            Set(key.Trim().ToLowerInvariant(), Unquoted(value.Trim()));
        }
        else if (text.Length > 0)
        {
            throw Bad("This line is neither [Name] nor key = value.", "Start a comment with #.");
        }
    }

    private string Unquoted(string value)
    {
        string bare = value is ['"', .., '"'] ? value.Substring(1, value.Length - 2) : value;
        return bare.Any(character => character == '"' || char.IsControl(character))
            ? throw Bad("This value has a stray quote or a control character.", "Remove it.")
            : bare;
    }

    private void Begin(string name)
    {
        if (!LibraryNames.IsName(name))
        {
            throw Bad("This is not the name of a library.", "Write [Name], and below it: version = 1.0.0");
        }

        if (sections.Exists(section => section.Pin.Name == name))
        {
            throw Bad($"{name} is pinned twice.", "A project uses one version of a library: remove the other.");
        }

        sections.Add(new PinSection(new Pin(name, "") { Place = place }, line, []));
    }

    private void Set(string key, string value)
    {
        if (sections.Count == 0)
        {
            SetFormat(key, value);
            return;
        }

        PinSection section = sections[sections.Count - 1];
        string? given = value.Length == 0 ? null : value;
        Pin pin = key switch
        {
            "version" => section.Pin with { Version = VersionIn(value) },
            "zip" => section.Pin with { Zip = given },
            "mirror" => section.Pin with { Mirror = given },
            "git" => section.Pin with { Git = given },
            "commit" => section.Pin with { Commit = given },
            "path" => section.Pin with { Path = given },
            "hash" => section.Pin with { Hash = given is null ? null : HashIn(given.ToLowerInvariant()) },
            _ => throw Bad($"A pin has no key '{key}'.", $"The keys are: {Keys}."),
        };
        if (!section.KeyLines.TryAdd(key, line))
        {
            throw Bad($"{pin.Name} has a second {key} line.", "Remove one of the two.");
        }

        sections[sections.Count - 1] = section with { Pin = pin };
    }

    private void SetFormat(string key, string value)
    {
        if (key != "format")
        {
            RequireFormat();
            throw Bad("This line belongs to no library.", "Write [Name], and below it: version = 1.0.0");
        }

        if (value != "1")
        {
            throw Bad($"This file has format {value}, and this EqSim reads format 1.", "Update EqSim.");
        }

        hasFormat = true;
    }

    private string VersionIn(string value) =>
        LibraryNames.Label(value) is var label && label == value.Replace(' ', '-')
            ? label
            : throw Bad("This is not a version.", "Name exactly one, as in: version = 1.0.0");

    private string HashIn(string value) =>
        ContentHash.IsWellFormed(value)
            ? value
            : throw Bad(
                "A hash is sha256: and 64 hexadecimal digits.",
                "Take the line from version control, or remove it to trust what is fetched next."
            );

    private void RequireFormat()
    {
        if (!hasFormat)
        {
            throw Bad("A pin file starts with its format.", "Write: format = 1");
        }
    }

    private EqSimException Bad(string message, string hint) => new(LibraryCodes.BadPinFile, message, place, hint);
}
