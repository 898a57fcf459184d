using EqSim.Execution;
using EqSim.Execution.Values;

namespace EqSim.Externals;

/// <summary>
/// An init function of ModelicaStandardTables. It finds the matrix: among its arguments, in a file, or in the model's
/// C.
/// </summary>
/// <param name="isOldestForm">Whether it is init, as called up to version 3.2.2, and not init2 or init3.</param>
public sealed class TableConstructor(TableKind kind, bool isOldestForm)
{
    private UserTableSource? userTables;

    public TableKind Kind { get; } = kind;

    public bool IsOldestForm { get; } = isOldestForm;

    /// <summary>
    /// Does what <see cref="NativeFunction.Link"/> does, and lets the model's tables ask those functions for data.
    /// </summary>
    public static IReadOnlyList<NativeFunction> Link(
        IReadOnlyList<NativeFunction> functions,
        IReadOnlyList<TableConstructor> tables
    )
    {
        if (functions.Count == 0 || tables.Count == 0)
        {
            return NativeFunction.Link(functions);
        }

        var source = new UserTables();
        foreach (TableConstructor table in tables)
        {
            table.userTables = source.Find;
        }

        return NativeFunction.Link([.. functions, source.Function]);
    }

    public double Call(ExternalArguments call)
    {
        call = IsOldestForm ? InLaterForm(call) : call;
        return Kind switch
        {
            TableKind.Time => TableLibrary.CreateTimeTable(call, Data(call, verbose: 12)),
            TableKind.Curves => TableLibrary.CreateCurveTable(call, Data(call, verbose: 9)),
            _ => TableLibrary.CreateSurfaceTable(call, Data(call, verbose: 7)),
        };
    }

    private static bool IsGiven(string name) => name.Trim() is not ("" or "NoName");

    /// <summary>The oldest form has the table's name before the file's, and lacks the last options.</summary>
    private ExternalArguments InLaterForm(ExternalArguments call)
    {
        Value[] options =
            Kind == TableKind.Time ? [call.Real(5), (double)TableEvents.Always] : [(double)Extrapolation.Slope];
        Value[] arguments = [call.Real(1), call.Real(0), .. call.Values.Slice(2), .. options];
        return new ExternalArguments(call.Context, call.Place, arguments);
    }

    /// <param name="verbose">The position of that flag. A CSV file's delimiter and header length may follow it.</param>
    private Tensor Data(ExternalArguments call, int verbose)
    {
        string file = call.Text(0);
        string name = call.Text(1);
        bool hasFormat = call.Count > verbose + 2;
        Tensor data =
            !IsGiven(name) ? call.Matrix(2)
            : !IsGiven(file) ? FromUser(call, name)
            : MatrixFiles.Read(
                call,
                file,
                name,
                hasFormat ? call.Text(verbose + 1) : ",",
                hasFormat ? call.Integer(verbose + 2) : 0
            );
        return data.Data.Length == 0 ? throw call.Error($"The table is empty.", "Give it at least one row.")
            : data.Data.Any(double.IsNaN) ? throw call.Error($"The table holds a value that is not a number.")
            : data;
    }

    private Tensor FromUser(ExternalArguments call, string name) =>
        userTables?.Invoke(call, name, Kind)
        ?? throw call.Error(
            $"The table {name} has no file, and no usertab function in the model's C gives it.",
            "Set fileName, or give the table as a parameter."
        );
}
