using EqSim.Equations;
using EqSim.Execution;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>The columns of a result that belong to the members of one table.</summary>
internal sealed class MemberColumns(ModelVariables model, Table table)
{
    [Transient] private readonly Dictionary<long, (int Position, PlanVariable Variable)[]> bySerial = [];
    [Transient] private long lastSerial;

    /// <summary>Whether any pattern could select a variable of any member, so that most tables cost nothing.</summary>
    public static bool MaySelect(VariableNames names, string name, Table table, IReadOnlyList<string> patterns) => table.Plan.Template is not null && (patterns.Count == 0
        ? VariableSelection.Select(new VariableTable([.. names.Of(table)]), [], (_, _) => { }).Length > 0
        : patterns.Select(pattern => VariableSelection.Normalized(pattern).Split('*')).Any(parts => new[] { name + "[", $"der({name}[" }.Any(start =>
            parts[0].StartsWith(start, StringComparison.Ordinal) || (parts.Length > 1 && start.StartsWith(parts[0], StringComparison.Ordinal)))));

    /// <param name="place">Selects among the variables of a new member, and gives their columns.</param>
    public void AddNewMembers(Func<VariableTable, (int Position, PlanVariable Variable)[]> place)
    {
        Rows rows = table.Rows;
        int first = rows.Count;
        while (first > 0 && rows.SerialOf(rows.RowAt(first - 1)) > lastSerial)
        {
            first--;
        }

        for (int position = first; position < rows.Count; position++)
        {
            long serial = lastSerial = rows.SerialOf(rows.RowAt(position));
            bySerial[serial] = place(new VariableTable([.. model.Names.Of(table).Select(variable => variable with { Name = Table.NameIn(variable.Name, serial) })]));
        }

        if (bySerial.Count > 2 * rows.Count)
        {
            bySerial.Keys.Where(serial => rows.PositionOf(serial) < 0).ToList().ForEach(serial => bySerial.Remove(serial));
        }
    }

    /// <summary>Tells whether all are finite.</summary>
    public bool Read(double[] target)
    {
        bool isFinite = true;
        for (int row = 0; row < table.Count; row++)
        {
            foreach (var (position, variable) in bySerial[table.Rows.SerialOf(row)])
            {
                isFinite &= double.IsFinite(target[position] = model.Read(variable, row));
            }
        }

        return isFinite;
    }
}
