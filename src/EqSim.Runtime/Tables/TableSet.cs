using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Execution;

namespace EqSim.Runtime;

/// <summary>The tables of one machine, and where each slot's values are.</summary>
internal sealed class TableSet
{
    private readonly double[] values;
    private readonly Rows[] rows;
    private readonly ColumnPlace[] places;

    public TableSet(ModelPlan plan, double[] values)
    {
        TablePlan[] plans = plan.Structure?.Tables ?? [];
        (this.values, places) = (values, new ColumnPlace[plans.Length == 0 ? 0 : values.Length]);
        foreach (var (index, table) in plans.Index())
        {
            for (int column = 0; column < table.Columns.Length; column++)
            {
                places[table.Columns[column]] = new ColumnPlace(index + 1, column);
            }
        }

        ILookup<int, ScheduleStep> StepsIn(Phase phase) => (plans.Length == 0 ? [] : plan[phase]).ToLookup(step => step.Rows?.Table ?? 0);
        ILookup<int, ScheduleStep> parameters = StepsIn(Phase.Parameters), invariants = StepsIn(Phase.Invariants);
        ILookup<int, int[]> pres = (plans.Length == 0 ? [] : plan.DiscretePres.Concat(plan.ContinuousPres)).Chunk(2).ToLookup(pair => NumberOf(pair[0]));
        HashSet<int>? inputs = plan.DerivativeInputs is { } known ? [.. plans.Length == 0 ? [] : known] : null;
        All = [.. plans.Select((table, index) => new Table(index + 1, table, values)
        {
            ParameterSteps = [.. parameters[index + 1]],
            InvariantSteps = [.. invariants[index + 1]],
            Pres = [.. pres[index + 1].SelectMany(pair => pair).Select(slot => places[slot].Column)],
            FeedsDerivatives = table.States.Length > 0 || inputs?.Contains(table.Size) != false,
        })];
        rows = [new Rows(0), .. All.Select(table => table.Rows)];
    }

    public Table[] All { get; }

    /// <summary>As a <see cref="Frame"/> takes them.</summary>
    public Rows[] Rows => rows;

    public ColumnPlace[] Places => places;

    /// <summary>Counts the times that members have come or gone. Messages are not counted.</summary>
    public long Edits { get; set; }

    /// <summary>Counts those of them that have changed the derivatives.</summary>
    public long DerivativeEdits { get; set; }

    public Table this[int number] => All[number - 1];

    /// <summary>The table for one of whose columns a slot stands, or 0.</summary>
    public int NumberOf(int slot) => places.Length == 0 ? 0 : places[slot].Table;

    /// <summary>The value of a slot in a row. One that stands for no column has the same in all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref double At(int slot, int row)
    {
        if (places.Length == 0 || places[slot] is not { Table: > 0 } place)
        {
            return ref values[slot];
        }

        Rows table = rows[place.Table];
        return ref table.Cells[(place.Column * table.Stride) + row];
    }

    /// <summary>All the values of a slot: one, unless it stands for a column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> ValuesOf(int slot) => NumberOf(slot) == 0 ? values.AsSpan(slot, 1) : rows[places[slot].Table].Column(places[slot].Column);
}
