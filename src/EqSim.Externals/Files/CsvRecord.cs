namespace EqSim.Externals;

/// <summary>One row of a CSV file, with its cells unquoted, and trimmed unless they span lines.</summary>
/// <param name="Start">Its offset in the text.</param>
internal sealed record CsvRecord(int Start, List<string> Cells)
{
    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Width => Cells.FindLastIndex(cell => cell != "") + 1;

    public IEnumerable<string> Filled => Cells.Where(cell => cell != "");

    /// <summary>
    /// The rows that are not empty. Quoting is that of RFC 4180; a quote that does not enclose a whole cell is text.
    /// </summary>
    public static IEnumerable<CsvRecord> Split(string text, char delimiter, int start = 0)
    {
        char[] ends = [delimiter, '\n'];
        for (int position = start; position < text.Length; )
        {
            var record = new CsvRecord(position, []);
            do
            {
                string cell = Quoted(text, ref position, delimiter) ?? Plain(text, ref position, ends);
                record.Cells.Add(cell.Contains('\n') ? cell : cell.Trim());
            } while (position++ < text.Length && text[position - 1] == delimiter);

            if (record.Width > 0)
            {
                yield return record;
            }
        }
    }

    private static string Plain(string text, ref int position, char[] ends)
    {
        int start = position;
        position = text.IndexOfAny(ends, start) is >= 0 and var end ? end : text.Length;
        return text.Substring(start, position - start);
    }

    private static string? Quoted(string text, ref int position, char delimiter)
    {
        int opening = SkipSpaces(text, position);
        if (opening == text.Length || text[opening] != '"')
        {
            return null;
        }

        int closing = text.IndexOf('"', opening + 1);
        while (closing >= 0 && closing + 1 < text.Length && text[closing + 1] == '"')
        {
            closing = text.IndexOf('"', closing + 2);
        }

        int end = SkipSpaces(text, closing + 1);
        if (closing < 0 || (end < text.Length && text[end] != delimiter && text[end] != '\n'))
        {
            return null;
        }

        position = end;
        return text.Substring(opening + 1, closing - opening - 1).Replace("\"\"", "\"");
    }

    private static int SkipSpaces(string text, int position)
    {
        while (position < text.Length && text[position] == ' ')
        {
            position++;
        }

        return position;
    }
}
