using System.Runtime.CompilerServices;
using EqSim.Execution;
using EqSim.Execution.Values;

namespace EqSim.Externals;

/// <summary>
/// The ModelicaStandardTables functions behind the CombiTable blocks. <see cref="TableConstructor"/> makes the tables.
/// </summary>
public static class TableLibrary
{
    internal static double CreateTimeTable(ExternalArguments call, Tensor data) =>
        call.Keep(
            new TimeTable(
                Curves(call, data, columns: 6, options: 8, mayJump: true),
                call.Real(5),
                call.Real(10),
                Option(call, 11, TableEvents.None)
            )
        );

    /// <summary>Like components, made one after the other, share their table, which then stays in the cache.</summary>
    internal static double CreateCurveTable(ExternalArguments call, Tensor data)
    {
        CurveTable table = Curves(call, data, columns: 5, options: 7, mayJump: false);
        call.Memory.LatestCurves = call.Memory.LatestCurves is { } latest && latest.IsLike(table) ? latest : table;
        return call.Keep(call.Memory.LatestCurves);
    }

    internal static double CreateSurfaceTable(ExternalArguments call, Tensor data)
    {
        if (Option(call, 5, Smoothness.ModifiedAkima) > Smoothness.Constant)
        {
            throw call.Error(
                $"A two-dimensional table cannot have this smoothness.",
                "Choose LinearSegments, ContinuousDerivative or ConstantSegments."
            );
        }

        if (data.Sizes[0] < 2 || data.Sizes[1] < 2)
        {
            throw call.Error(
                $"A two-dimensional table needs at least two rows and two columns: the first of each holds its grid."
            );
        }

        double[][] rows =
        [
            .. Enumerable
                .Range(0, data.Sizes[0])
                .Select(row => data.Data.AsSpan((row * data.Sizes[1]) + 1, data.Sizes[1] - 1).ToArray()),
        ];
        return call.Keep(
            new SurfaceTable(
                AxisOf(call, [.. Column(data, 0).Skip(1)], "first column", options: 5, mayJump: false),
                AxisOf(call, rows[0], "first row", options: 5, mayJump: false),
                [.. rows.Skip(1)]
            )
        );
    }

    public static double Close(ExternalArguments call)
    {
        call.Context.Objects.Remove(call.Real(0));
        return 0;
    }

    /// <summary>A table is read when it is made, so this only reports success.</summary>
    public static double Read(ExternalArguments call) =>
        call.Boolean(1)
            ? throw Place.Error(
                call.Place,
                FunctionCodes.UnsupportedExternalOption,
                $"Reading a table again, with forceRead = true, is not supported.",
                "Use one table for each state of the file."
            )
            : 1;

    public static double FirstTime(ExternalArguments call) => call.Object<TimeTable>(0).Axis.First;

    public static double LastTime(ExternalArguments call) => call.Object<TimeTable>(0).Axis.Last;

    public static double NextEvent(ExternalArguments call) => call.Object<TimeTable>(0).NextEvent(call.Real(1));

    public static double TimeValue(ExternalArguments call) => OverTime(call, 0);

    public static double TimeDerivative(ExternalArguments call) => OverTime(call, 1) * call.Real(5);

    public static double TimeSecondDerivative(ExternalArguments call) =>
        (OverTime(call, 2) * call.Real(5) * call.Real(5)) + (OverTime(call, 1) * call.Real(6));

    public static double CurveStart(ExternalArguments call) => call.Object<CurveTable>(0).Axis.First;

    public static double CurveEnd(ExternalArguments call) => call.Object<CurveTable>(0).Axis.Last;

    public static double CurveValue(ExternalArguments call) => OnCurve(call, 0, 0);

    public static double CurveDerivative(ExternalArguments call) => OnCurve(call, call.Real(3), 1) * call.Real(3);

    public static double CurveSecondDerivative(ExternalArguments call) =>
        (OnCurve(call, call.Real(3), 2) * call.Real(3) * call.Real(3))
        + (OnCurve(call, call.Real(3), 1) * call.Real(4));

    public static double SurfaceStart(ExternalArguments call) =>
        SetPair(call, call.Object<SurfaceTable>(0).First.First, call.Object<SurfaceTable>(0).Second.First);

    public static double SurfaceEnd(ExternalArguments call) =>
        SetPair(call, call.Object<SurfaceTable>(0).First.Last, call.Object<SurfaceTable>(0).Second.Last);

    public static double SurfaceValue(ExternalArguments call)
    {
        (SurfaceTable table, Position x, Position y) = OnSurface(call, 0, 0);
        return table.Evaluate(x, y, 0, 0);
    }

    public static double SurfaceDerivative(ExternalArguments call)
    {
        double dx = call.Real(3);
        double dy = call.Real(4);
        (SurfaceTable table, Position x, Position y) = OnSurface(call, dx, dy);
        return (table.Evaluate(x, y, 1, 0) * dx) + (table.Evaluate(x, y, 0, 1) * dy);
    }

    public static double SurfaceSecondDerivative(ExternalArguments call)
    {
        double dx = call.Real(3);
        double dy = call.Real(4);
        (SurfaceTable table, Position x, Position y) = OnSurface(call, dx, dy);
        return (table.Evaluate(x, y, 2, 0) * dx * dx)
            + (2 * table.Evaluate(x, y, 1, 1) * dx * dy)
            + (table.Evaluate(x, y, 0, 2) * dy * dy)
            + (table.Evaluate(x, y, 1, 0) * call.Real(5))
            + (table.Evaluate(x, y, 0, 1) * call.Real(6));
    }

    private static double OverTime(in ExternalArguments call, int order) =>
        call.Object<TimeTable>(0).Evaluate(call, call.Real(2), call.Real(3), order);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double OnCurve(in ExternalArguments call, double heading, int order)
    {
        var table = call.Object<CurveTable>(0);
        return table.Evaluate(call, table.Axis.Locate(call, call.Real(2), heading), order);
    }

    private static (SurfaceTable Table, Position X, Position Y) OnSurface(
        in ExternalArguments call,
        double dx,
        double dy
    )
    {
        var table = call.Object<SurfaceTable>(0);
        return (table, table.First.Locate(call, call.Real(1), dx), table.Second.Locate(call, call.Real(2), dy));
    }

    private static double SetPair(ExternalArguments call, double first, double second)
    {
        double[] pair = call.Array(1, 2).Data;
        pair[0] = first;
        pair[1] = second;
        return 0;
    }

    private static T Option<T>(ExternalArguments call, int position, T last)
        where T : struct, Enum =>
        call.Integer(position) is >= 1 and var number && number <= (int)(object)last
            ? (T)(object)number
            : throw call.Misdeclared(position, "one of the table's options");

    private static CurveTable Curves(ExternalArguments call, Tensor data, int columns, int options, bool mayJump)
    {
        double[] chosen = call.Array(columns).Data;
        foreach (double column in chosen)
        {
            if (column < 1 || column > data.Sizes[1])
            {
                throw call.Error(
                    $"The table has {data.Sizes[1]} columns, and no column {column}.",
                    "Check the parameter 'columns'."
                );
            }
        }

        return new CurveTable(
            AxisOf(call, Column(data, 0), "first column", options, mayJump),
            Array.ConvertAll(chosen, column => Column(data, (int)column - 1))
        );
    }

    /// <param name="options">The position of the smoothness, which the extrapolation follows.</param>
    private static Axis AxisOf(ExternalArguments call, double[] knots, string where, int options, bool mayJump)
    {
        var axis = new Axis(
            knots,
            Option(call, options, Smoothness.ModifiedAkima),
            Option(call, options + 1, Extrapolation.None)
        );
        mayJump &= !axis.IsCubic;
        for (int index = 1; index < knots.Length; index++)
        {
            if (knots[index] < knots[index - 1] || (knots[index] == knots[index - 1] && !mayJump))
            {
                throw call.Error(
                    $"The table's {where} must {(mayJump ? "not decrease" : "increase")}, but {knots[index]} follows {knots[index - 1]}.",
                    "Sort the table."
                );
            }
        }

        return axis.Extrapolation == Extrapolation.Periodic && knots.Length > 1 && axis.First == axis.Last
            ? throw call.Error($"A periodic table needs a period greater than zero.")
            : axis;
    }

    private static double[] Column(Tensor data, int column)
    {
        double[] values = new double[data.Sizes[0]];
        for (int row = 0; row < values.Length; row++)
        {
            values[row] = data.Data[(row * data.Sizes[1]) + column];
        }

        return values;
    }
}
