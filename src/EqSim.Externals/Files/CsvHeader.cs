namespace EqSim.Externals;

/// <summary>
/// The row that names the columns of a CSV file, which also tells the delimiter. What stands above it is a title.
/// </summary>
internal sealed record CsvHeader(char Delimiter, CsvRecord Record)
{
    private const string Delimiters = ",;\t";

    /// <summary>
    /// Of the rows that hold the most of the names, the first of the widest. Null if there are no rows.
    /// </summary>
    public static CsvHeader? Holding(string text, IReadOnlyList<string> names)
    {
        int Found(CsvRecord record) => names.Count(record.Cells.Contains);
        IEnumerable<CsvHeader> UpToTheFirstFit(char delimiter)
        {
            foreach (CsvRecord record in CsvRecord.Split(text, delimiter))
            {
                yield return new CsvHeader(delimiter, record);
                if (Found(record) == names.Count)
                {
                    break;
                }
            }
        }

        return Delimiters
            .SelectMany(UpToTheFirstFit)
            .OrderByDescending(header => (Found(header.Record), header.Record.Width))
            .FirstOrDefault();
    }

    /// <summary>
    /// The first of the widest rows of names above the numbers; without such a row, the widest. Null if there are no
    /// rows.
    /// </summary>
    public static CsvHeader? OfNames(string text, Func<string, bool> isName)
    {
        bool AreNames(CsvRecord record) => record.Filled.All(isName);
        IEnumerable<CsvHeader> Candidates(char delimiter)
        {
            CsvRecord? names = null;
            foreach (CsvRecord record in CsvRecord.Split(text, delimiter))
            {
                if (names is not null && record.Filled.All(cell => CsvNumber.Of(cell).Exists))
                {
                    break;
                }

                names = AreNames(record) ? record : names;
                yield return new CsvHeader(delimiter, record);
            }
        }

        // A value can be a name too, so a row of names is taken for a title only if it is narrower, or set apart by an
        // empty row.
        return Delimiters
            .SelectMany(Candidates)
            .OrderByDescending(header =>
                (AreNames(header.Record), header.Record.Filled.Count(isName), !header.IsTitleOf(text, AreNames))
            )
            .FirstOrDefault();
    }

    private bool IsTitleOf(string text, Func<CsvRecord, bool> areNames)
    {
        int end = text.IndexOf('\n', Record.Start) + 1;
        return end > 0
            && CsvRecord.Split(text, Delimiter, end).Take(2).ToList() is [var next, var values]
            && next.Start > end
            && areNames(next)
            && !areNames(values);
    }
}
