using EqSim.Equations;
using EqSim.Execution;

namespace EqSim.Externals;

/// <summary>The functions behind EqSim.Data. A table is its columns, of which column 0 is the abscissa.</summary>
public static class CsvLibrary
{
    private const string MarkHint =
        "Set decimalMark to \".\" or \",\", or save the file with one decimal mark and no thousands separators.";

    /// <summary>File, abscissa, columns, decimal mark, and whether an abscissa may repeat.</summary>
    public static double Open(ExternalArguments call)
    {
        string path = call.Text(0);
        string mark = call.Text(3);
        bool mayJump = call.Boolean(4);
        if (mark is not ("" or "." or ","))
        {
            throw call.Error(
                $"\"{mark}\" is no decimal mark.",
                "Choose \".\" or \",\", or \"\" to tell it from the file."
            );
        }

        FunctionContext context = call.Context;
        string[] names = [call.Text(1), .. call.Array(2).Data.Select(handle => context.Strings[handle])];
        var file = new SourceFile(
            path,
            TextDecoder.Decode(FileLibrary.Access(call, "read", path, () => File.ReadAllBytes(path)))
        );
        var table = CsvTable.WithColumns(file, names, FunctionCodes.BadDataFile);
        EqSimException Error(int row, FormattableString message, string hint) =>
            new(FunctionCodes.BadDataFile, FormattableString.Invariant(message), table.SpanOf(row), hint);
        double Number(string cell, int row, string name) =>
            CsvNumber.ValueOf(cell)
            ?? throw (
                cell == ""
                    ? Error(row, $"The cell in column '{name}' is empty.", "Fill it in, or remove the row.")
                    : Error(
                        row,
                        $"'{cell}' in column '{name}' is not a number.",
                        "Below the header, the column must hold finite numbers only."
                    )
            );
        string[][] cells = table.Read(names, mark == "" ? null : mark[0], MarkHint);
        double[][] columns =
        [
            .. cells.Select((texts, column) => texts.Select((cell, row) => Number(cell, row, names[column])).ToArray()),
        ];
        double[] knots = columns[0];
        for (int row = 1; row < knots.Length; row++)
        {
            if (knots[row] < knots[row - 1] || (knots[row] == knots[row - 1] && !mayJump))
            {
                throw Error(
                    row,
                    $"Column '{names[0]}' must {(mayJump ? "not decrease" : "increase")}, but {knots[row]} follows {knots[row - 1]}.",
                    "Sort the rows by it."
                );
            }
        }

        return call.Keep(columns);
    }

    /// <summary>The least abscissa beyond a value, or the greatest Real.</summary>
    public static double Next(ExternalArguments call)
    {
        double[] knots = call.Object<double[][]>(0)[0];
        int passed = Axis.CountBefore(knots, call.Real(1), inclusive: true);
        return passed < knots.Length ? knots[passed] : double.MaxValue;
    }

    /// <summary>
    /// Table, column, abscissa, whether to hold, and the order of the derivative. At a row, the segment that starts
    /// there counts.
    /// </summary>
    public static double Interpolate(ExternalArguments call)
    {
        double[][] table = call.Object<double[][]>(0);
        int column = call.Integer(1);
        double x = call.Real(2);
        int order = call.Integer(4);
        double[] knots = table[0];
        double[] values =
            column >= 1 && column < table.Length
                ? table[column]
                : throw call.Error(
                    $"The table was opened with {table.Length - 1} column(s), and has no column {column}."
                );
        int passed = Axis.CountBefore(knots, x, inclusive: true);
        int row = Math.Max(0, passed - 1);
        double slope =
            passed == 0 || passed == knots.Length || call.Boolean(3)
                ? 0
                : (values[passed] - values[row]) / (knots[passed] - knots[row]);
        return order == 0 ? values[row] + (slope * (x - knots[row]))
            : order == 1 ? slope
            : 0;
    }
}
