using System.Text.RegularExpressions;
using EqSim.Equations;
using EqSim.Runtime;
using EqSim.Runtime.CommandLine;
using nietras.SeparatedValues;

namespace EqSim.Hosting;

/// <summary>Reads the cases of a sweep from CSV: a header of names, then a row of values for each case.</summary>
public static partial class CasesFile
{
    /// <summary>Commas, semicolons or tabs separate, as the header has them. With the latter two, a comma in a number is its decimal mark.</summary>
    /// <exception cref="EqSimException">The file cannot be read, or is malformed.</exception>
    public static SweepCases Read(string path)
    {
        string[] lines = InputFile.Read(path).Text.Split('\n');
        SourceLocation At(int line) => new(path, line + 1, 1, Math.Max(1, lines[line].Length), lines[line]);
        static EqSimException Malformed(SourceLocation place, string message, string hint = "the first row names the parameters, and each further row has a value for each; quote a cell that holds a comma") =>
            new(new Diagnostic(StudyCodes.BadCasesFile, message, place, hint));

        // Comments may hold quotes, which must not open a cell.
        string[] kept = Array.ConvertAll(lines, line => Ignored().IsMatch(line) ? "" : line);
        char separator = Enclosed().Replace(Array.Find(kept, line => line.Length > 0) ?? "", "").Where(",;\t".Contains).FirstOrDefault(',');
        if (Array.FindIndex(kept, line => line.Count('"') % 2 == 1) is >= 0 and int open)
        {
            throw Malformed(At(open), "a quote is not closed on its line");
        }

        List<(SourceLocation Place, string[] Cells)> rows = [.. Rows(string.Join('\n', kept), separator).Select(row => (At(row.Line), row.Cells))];
        if (rows is not [var (header, names), _, ..])
        {
            throw Malformed(At(0), "this file holds no cases");
        }

        names = Array.ConvertAll(names, VariableSelection.Normalized);
        if (names.Where((name, column) => !Name().IsMatch(name) || Array.IndexOf(names, name) < column).FirstOrDefault() is { } unfit)
        {
            throw Malformed(header, Name().IsMatch(unfit) ? $"{unfit} comes twice" : $"'{unfit}' is not the name of a parameter");
        }

        bool hasDecimalCommas = separator != ',' && rows.Skip(1).Any(row => row.Cells.Any(DecimalComma().IsMatch));
        bool areCommasPlain = rows.Skip(1).Any(row => row.Cells.Any(cell => DecimalComma().IsMatch(cell) && !Grouped().IsMatch(cell)));
        Setting Cell(SourceLocation place, string name, string text) =>
            text is "" or ['#', ..] ? throw Malformed(place, $"{name} has no value here")
            : SpreadsheetForm().IsMatch(text)
                ? throw Malformed(place, $"{text} may be a spreadsheet's way of writing a negative number or a date", "write a plain number, with a minus sign if it is negative")
            : Grouped().IsMatch(text) && (text.Contains(',') ? !(separator == ';' || areCommasPlain) || text.Contains('.') : hasDecimalCommas)
                ? throw Malformed(place, $"{text} may hold a decimal mark or a separator of thousands", "write numbers with a point for decimals, and without separators")
            : new Setting(name, text.ToUpperInvariant() is "TRUE" or "FALSE" ? text.ToLowerInvariant() : hasDecimalCommas && DecimalComma().IsMatch(text) ? text.Replace(',', '.') : text, place);
        return SweepCases.Table([.. rows.Skip(1).Select(row => row.Cells.Length <= names.Length
            ? names.Select((name, column) => Cell(row.Place, name, row.Cells.ElementAtOrDefault(column) ?? "")).ToArray()
            : throw Malformed(row.Place, $"this row has {Text.Of(row.Cells.Length)} values, and the header {Text.Of(names.Length)} {(names.Length == 1 ? "name" : "names")}"))]);
    }

    // Without empty cells at their ends, which spreadsheets leave.
    private static List<(int Line, string[] Cells)> Rows(string text, char separator)
    {
        using SepReader reader = Sep.New(separator).Reader(options => options with { HasHeader = false, Unescape = true, Trim = SepTrim.All, DisableColCountCheck = true }).FromText(text);
        List<(int, string[])> rows = [];
        foreach (SepReader.Row row in reader)
        {
            string[] cells = Array.ConvertAll(row[..].ToStringsArray(), cell => cell.Trim());
            rows.AddRange(Array.FindLastIndex(cells, cell => cell.Length > 0) is >= 0 and int last ? [(row.RowIndex, cells[..(last + 1)])] : []);
        }

        return rows;
    }

    // Comments, empty rows, and the line with which Excel is told the separator. A spreadsheet's #N/A or #DIV/0! starts no comment.
    [GeneratedRegex(@"^\s*(#(?!(?-i:[¡¿]?\p{Lu}[\p{Lu}/]))|//)|^[\s,;]*$|^""?sep=.""?\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex Ignored();

    [GeneratedRegex(@"""[^""]*""|\[[^\]]*\]")]
    private static partial Regex Enclosed();

    [GeneratedRegex(@"^['A-Za-z_][^\[]*(\[[^\]]*\][^\[]*)*$")]
    private static partial Regex Name();

    [GeneratedRegex(@"^[-+]?[0-9]*,[0-9]+([eE][-+]?[0-9]+)?$")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([.,][0-9]{3})+([.,][0-9]+)?$")]
    private static partial Regex Grouped();

    // As expressions, these would be a positive number, a difference and a quotient.
    [GeneratedRegex(@"^(\([0-9.,]+\)|[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,4}/[0-9]{1,2}/[0-9]{2,4})$")]
    private static partial Regex SpreadsheetForm();
}
