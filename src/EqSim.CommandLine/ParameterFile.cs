using System.Text;
using EqSim.Equations;
using EqSim.Runtime;

namespace EqSim.CommandLine;

/// <summary>
/// Reads <c>name = value</c> entries, each ended by its line or a semicolon. A value goes on while a bracket is open.
/// Comments are Modelica's, or start with #.
/// </summary>
public sealed class ParameterFile
{
    private readonly SourceFile file;
    private readonly OrderedDictionary<string, Setting> settings = [];
    private readonly StringBuilder entry = new();
    private int entryStart;

    private ParameterFile(SourceFile file) => this.file = file;

    /// <exception cref="EqSimException">
    /// An entry is malformed, a name comes twice, or the file is empty, as a failed export leaves it.
    /// </exception>
    public static IReadOnlyList<Setting> Parse(SourceFile file) => new ParameterFile(file).ReadAll();

    private List<Setting> ReadAll()
    {
        string text = file.Text;
        if (string.IsNullOrWhiteSpace(text))
        {
            throw Malformed(0, "this parameter file is empty");
        }

        int depth = 0;
        for (int position = 0; position < text.Length; )
        {
            char character = text[position];
            ReadOnlySpan<char> rest = text.AsSpan(position);
            if (character == '#' || rest.StartsWith("//"))
            {
                position += rest.IndexOf('\n') is >= 0 and var end ? end : rest.Length;
            }
            else if (rest.StartsWith("/*"))
            {
                position += rest[2..].IndexOf("*/") is >= 0 and var end
                    ? end + 4
                    : throw Malformed(position, "this comment never ends");
                Append(" ", position);
            }
            else if (character is '\n' or ';' && depth <= 0)
            {
                EndEntry();
                depth = 0;
                position = position + 1;
            }
            else
            {
                int length = character is '"' or '\'' ? QuotedLength(position) : 1;
                depth +=
                    character is '(' or '[' or '{' ? 1
                    : character is ')' or ']' or '}' ? -1
                    : 0;
                Append(char.IsWhiteSpace(character) ? " " : rest[..length], position);
                position += length;
            }
        }

        if (depth > 0)
        {
            throw Malformed(entryStart, "a bracket in this entry is never closed");
        }

        EndEntry();
        return [.. settings.Values];
    }

    private void Append(ReadOnlySpan<char> part, int position)
    {
        if (entry.Length > 0 || !part.IsWhiteSpace())
        {
            entryStart = entry.Length == 0 ? position : entryStart;
            entry.Append(part);
        }
    }

    private int QuotedLength(int start)
    {
        string text = file.Text;
        for (int i = start + 1; i < text.Length && text[i] != '\n'; i += text[i] == '\\' ? 2 : 1)
        {
            if (text[i] == text[start])
            {
                return i + 1 - start;
            }
        }

        throw Malformed(start, "this quote is not closed on its line");
    }

    private void EndEntry()
    {
        if (entry.Length == 0)
        {
            return;
        }

        Setting setting = Setting.TryParse(entry.ToString())
            ?? throw Malformed(entryStart, "this is not of the form name = value");
        if (settings.TryGetValue(setting.Name, out Setting? first))
        {
            throw Malformed(
                entryStart,
                FormattableString.Invariant($"{setting.Name} already has a value, from line {first.Location!.Line}")
            );
        }

        settings.Add(
            setting.Name,
            setting with
            {
                Location = file.Locate(entryStart, entry.ToString().TrimEnd().Length),
            }
        );
        entry.Clear();
    }

    private EqSimException Malformed(int position, string message) =>
        new(
            ToolCodes.BadParameterFile,
            message,
            new SourceSpan(file, position, 1),
            "each line sets one parameter, as in resistor.R = 4.7e3; comments start with // or #"
        );
}
