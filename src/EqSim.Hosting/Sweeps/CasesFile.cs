using System.Text.RegularExpressions;
using EqSim.CommandLine;
using EqSim.Equations;
using EqSim.Externals;
using EqSim.Runtime;
using EqSim.Studies;

namespace EqSim.Hosting;

/// <summary>Reads the cases of a sweep from CSV: a header of names, then a row of values for each case.</summary>
public static partial class CasesFile
{
    private const string LayoutHint =
        "a row names the parameters, and each row below it has a value for each; quote a cell that holds a comma";
    private const string MarkHint =
        "write numbers with one decimal mark and without separators of thousands; a further zero, as in 1.2000, settles it";

    /// <summary>Titles, delimiters and numbers are read as in the data files of models.</summary>
    /// <exception cref="EqSimException">The file cannot be read, or is malformed.</exception>
    public static SweepCases Read(string path)
    {
        var table = CsvTable.WithHeaderOfNames(WithoutComments(InputFile.Read(path)), IsName, StudyCodes.BadCasesFile);
        string[] written = [.. table.Names];
        if (Array.Find(written, name => !IsName(name)) is { } unfit)
        {
            throw Malformed(
                table.HeaderSpan,
                unfit == "" ? "a column has no name" : $"'{unfit}' is not the name of a parameter"
            );
        }

        string[] names = Array.ConvertAll(written, VariableSelection.Normalized);
        if (names.Where((name, column) => Array.IndexOf(names, name) < column).FirstOrDefault() is { } repeated)
        {
            throw Malformed(table.HeaderSpan, $"{repeated} comes twice");
        }

        string[][] columns = table.Read(written, decimalMark: null, MarkHint);
        Setting[] Case(int row) =>
            [.. names.Select((name, column) => SettingOf(name, columns[column][row], table.SpanOf(row)))];
        return SweepCases.Table([.. Enumerable.Range(0, columns[0].Length).Select(Case)]);
    }

    // Comments may hold quotes, which must not open a cell. Their lines stay, so that the others keep their numbers.
    private static SourceFile WithoutComments(SourceFile file)
    {
        string[] lines = Array.ConvertAll(file.Text.Split('\n'), line => Ignored().IsMatch(line) ? "" : line);
        return new SourceFile(file.Path, string.Join('\n', lines));
    }

    private static bool IsName(string cell) => Name().IsMatch(cell) && !IsTruth(cell);

    private static bool IsTruth(string cell) => cell.ToUpperInvariant() is "TRUE" or "FALSE";

    private static Setting SettingOf(string name, string text, SourceSpan row) =>
        text is "" or ['#', ..] ? throw Malformed(row, $"{name} has no value here")
        : text.Contains('\n') || (text[0] == '"' && text.Count('"') % 2 == 1)
            ? throw Malformed(row, "a quote is not closed on its line")
        : SpreadsheetForm().IsMatch(text)
            ? throw Malformed(
                row,
                $"{text} may be a spreadsheet's way of writing a negative number or a date",
                "write a plain number, with a minus sign if it is negative"
            )
        : new Setting(name, IsTruth(text) ? text.ToLowerInvariant() : text, row.Locate());

    private static EqSimException Malformed(SourceSpan place, string message, string hint = LayoutHint) =>
        new(StudyCodes.BadCasesFile, message, place, hint);

    // Comments, and the line with which Excel is told the separator. A spreadsheet's #N/A or #DIV/0! starts no comment.
    [GeneratedRegex(@"^\s*(#(?!(?-i:[¡¿]?\p{Lu}[\p{Lu}/]))|//)|^""?sep=.""?\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex Ignored();

    [GeneratedRegex(@"\A((\A|\.)\s*([A-Za-z_][A-Za-z_0-9]*|'([^'\\]|\\.)+')\s*(\[[^\]]*\])?\s*)+\z")]
    private static partial Regex Name();

    // As expressions, these would be a positive number, a difference and a quotient.
    [GeneratedRegex(@"^(\([0-9.,]+\)|[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,4}/[0-9]{1,2}/[0-9]{2,4})$")]
    private static partial Regex SpreadsheetForm();
}
