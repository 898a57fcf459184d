using EqSim.Equations;

namespace EqSim.Externals;

/// <summary>
/// A CSV file as people save it: a header, which may have titles above it, and rows that fit the header.
/// </summary>
public sealed class CsvTable
{
    private readonly SourceFile file;
    private readonly int code;
    private readonly CsvHeader header;
    private readonly List<CsvRecord> rows;

    private CsvTable(SourceFile file, CsvHeader? found, int code)
    {
        this.file = file;
        this.code = code;
        header = found
            ?? throw new EqSimException(
                code,
                "The file is empty.",
                new SourceSpan(file, 0, 0),
                "It needs a header that names the columns, and rows of values."
            );
        rows = [.. CsvRecord.Split(file.Text, header.Delimiter).Where(record => record.Start > header.Record.Start)];
    }

    /// <summary>The cells of the header, apart from those of columns that are empty throughout.</summary>
    public IReadOnlyList<string> Names =>
        field ??= [
            .. header
                .Record.Cells.Take(header.Record.Width)
                .Where(
                    (name, column) =>
                        name != "" || rows.Exists(row => column < row.Cells.Count && row.Cells[column] != "")
                ),
        ];

    public SourceSpan HeaderSpan => SpanOf(header.Record);

    /// <summary>For a file whose columns are not known beforehand. Its header is a row of names.</summary>
    /// <param name="code">Of the errors.</param>
    /// <exception cref="EqSimException">The file is empty.</exception>
    public static CsvTable WithHeaderOfNames(SourceFile file, Func<string, bool> isName, int code) =>
        new(file, CsvHeader.OfNames(file.Text, isName), code);

    /// <summary>The header is the row that holds the names.</summary>
    /// <exception cref="EqSimException">No row holds them all.</exception>
    internal static CsvTable WithColumns(SourceFile file, IReadOnlyList<string> names, int code)
    {
        var table = new CsvTable(file, CsvHeader.Holding(file.Text, names), code);
        if (names.FirstOrDefault(name => !table.Names.Contains(name)) is { } missing)
        {
            string present = string.Join(", ", table.Names.Take(20).Select(cell => $"'{cell}'"));
            throw table.Error(
                table.header.Record,
                $"There is no column named '{missing}'. The row most like a header has {present}.",
                "Upper and lower case differ. Commas, semicolons or tabs must separate the cells."
            );
        }

        return table;
    }

    public SourceSpan SpanOf(int row) => SpanOf(rows[row]);

    /// <summary>
    /// The cells of each named column. A number comes with a decimal point and without separators; other text is as it
    /// is.
    /// </summary>
    /// <param name="decimalMark">Null to tell it from the numbers.</param>
    /// <param name="markHint">What to do about a number whose decimal mark is unclear.</param>
    /// <exception cref="EqSimException">The rows do not fit the header, or a number is ambiguous.</exception>
    public string[][] Read(IReadOnlyList<string> names, char? decimalMark, string markHint)
    {
        CheckShape(names);
        CsvCell[][] columns = [.. names.Select(CellsOf)];
        IEnumerable<CsvCell> numbers = rows.SelectMany((_, row) => columns.Select(column => column[row]))
            .Where(cell => cell.Number.Exists);
        char mark = decimalMark ?? FindMark(numbers, markHint);
        if (numbers.FirstOrDefault(cell => cell.Number.With(mark) is null) is { } other)
        {
            throw Error(
                other.Row,
                $"'{other.Text}' in column '{other.Column}' does not fit the decimal mark '{mark}' of this file.",
                markHint
            );
        }

        return Array.ConvertAll(columns, column =>
            Array.ConvertAll(column, cell => cell.Number.With(mark) ?? cell.Text)
        );
    }

    private CsvCell[] CellsOf(string name)
    {
        int position = header.Record.Cells.IndexOf(name);
        return [.. rows.Select(row => new CsvCell(row, name, row.Cells[position], CsvNumber.Of(row.Cells[position])))];
    }

    private void CheckShape(IReadOnlyList<string> names)
    {
        CsvRecord head = header.Record;
        if (names.FirstOrDefault(name => head.Cells.IndexOf(name) != head.Cells.LastIndexOf(name)) is { } twice)
        {
            throw Error(head, $"Two columns are named '{twice}'.", "Rename one of them.");
        }

        if (rows.Count == 0)
        {
            throw Error(head, $"No rows follow the header.", "Give the table at least one row.");
        }

        if (rows.Find(row => row.Cells.Exists(HoldsRow)) is { } swallowing)
        {
            throw Error(
                swallowing,
                $"A quoted cell starts here that takes in what looks like further rows.",
                "Remove the quote, or close it on this line."
            );
        }

        // Between commas even an empty cell too many may be the trace of a decimal comma.
        bool hasCommas = header.Delimiter == ',';
        if (
            rows.Find(row =>
                row.Width > head.Width
                || row.Cells.Count < head.Width
                || (hasCommas && row.Cells.Count > head.Cells.Count && row.Cells.Count != rows[0].Cells.Count)
            ) is
            { } misfit
        )
        {
            throw Error(
                misfit,
                $"This row has {misfit.Cells.Count} cell(s), and the header names {head.Width}.",
                hasCommas && misfit.Cells.Count > head.Width
                    ? "Where commas separate the cells, a value with a comma must be in quotes."
                    : "Give each row a cell for each column, and keep notes above the header."
            );
        }
    }

    private bool HoldsRow(string cell) => cell.Contains('\n') && cell.Split('\n').Skip(1).Any(LooksLikeRow);

    private bool LooksLikeRow(string line)
    {
        string[] cells = line.Split(header.Delimiter);
        return cells.Length >= header.Record.Width && cells.Any(text => CsvNumber.Of(text).Exists);
    }

    private char FindMark(IEnumerable<CsvCell> numbers, string hint)
    {
        char? shown = numbers.Select(cell => cell.Number.NeededMark).FirstOrDefault(mark => mark is not null);
        char mark = shown ?? '.';
        char group = mark == '.' ? ',' : '.';

        // The other mark is taken for a thousands separator only if some number proves that the file has them.
        bool hasGroups = numbers.Any(cell => cell.Number.NeededMark == mark && cell.Text.Contains(group));
        bool isMarkKnown = shown is not null || header.Delimiter == ',';
        return
            numbers.FirstOrDefault(cell =>
                cell.Number.IsAmbiguous && !(cell.Text.Contains(group) ? hasGroups : isMarkKnown)
            )
                is { } unclear
            ? throw Error(
                unclear.Row,
                $"'{unclear.Text}' in column '{unclear.Column}' may mean {Shown(unclear.Number.WithPoint)} or {Shown(unclear.Number.WithComma)}.",
                hint
            )
            : mark;

        static double? Shown(string? plain) => CsvNumber.ValueOf(plain!);
    }

    private SourceSpan SpanOf(CsvRecord record) => new(file, record.Start, file.Text.Length - record.Start);

    private EqSimException Error(CsvRecord record, FormattableString message, string hint) =>
        new(code, FormattableString.Invariant(message), SpanOf(record), hint);

    private sealed record CsvCell(CsvRecord Row, string Column, string Text, CsvNumber Number);
}
