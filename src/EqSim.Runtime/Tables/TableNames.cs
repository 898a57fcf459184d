using System.Globalization;
using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>A variable of the model, or of one member of a table.</summary>
/// <param name="Variable">Under the name that the user knows.</param>
internal readonly record struct Located(PlanVariable Variable, Table? Table = null, long Serial = 0)
{
    /// <summary>-1 if the member has gone.</summary>
    public int Row => Table is null ? 0 : Table.Rows.PositionOf(Serial) is >= 0 and int position ? Table.Rows.RowAt(position) : -1;
}

/// <summary>The variables of a machine under the names that the user knows, in which members have their serial numbers.</summary>
internal sealed class TableNames
{
    private readonly string model;
    private readonly ILookup<int, PlanVariable> byTable;
    private readonly Dictionary<string, Table> tables;

    public TableNames(Machine machine, Func<string, string> identify)
    {
        model = machine.Plan.Name;
        VariableTable planned = machine.Plan.Variables;
        bool hasMembers = machine.Plan.Structure is { Populations.Count: > 0 } || machine.Tables.All.Length > 0;
        tables = machine.Tables.All.ToDictionary(table => identify(table.Plan.Name), StringComparer.Ordinal);
        byTable = (hasMembers ? planned.All : []).Select(variable => variable with { Name = identify(variable.Name) })
            .ToLookup(variable => machine.Tables.NumberOf(variable.Slot) is > 0 and int table ? table : OwnerByName(variable.Name));
        Own = hasMembers ? new VariableTable([.. byTable[0]]) : planned;
    }

    /// <summary>Those outside the tables.</summary>
    public VariableTable Own { get; }

    /// <summary>By name.</summary>
    public IReadOnlyDictionary<string, Table> Tables => tables;

    /// <summary>What each member has, with <c>[:]</c> in its name. An alias may have a slot outside the table.</summary>
    public IEnumerable<PlanVariable> Of(Table table) => byTable[table.Number];

    /// <exception cref="EqSimException">There is no such variable.</exception>
    public Located Locate(string name) => Find(name) ?? new Located(VariableSelection.Find(model, Own, name));

    public Located? Find(string name)
    {
        if (VariableSelection.TryFind(Own, name) is { } own)
        {
            return new Located(own);
        }

        name = VariableSelection.Normalized(name);
        for (int open = name.IndexOf('['); open >= 0 && name.IndexOf(']', open) is > 0 and int close; open = name.IndexOf('[', close))
        {
            string general = string.Concat(name.AsSpan(0, open), FlatTable.AnyRow, name.AsSpan(close + 1));
            if (OwnerByName(general) is > 0 and int number && long.TryParse(name.AsSpan(open + 1, close - open - 1), CultureInfo.InvariantCulture, out long serial)
                && byTable[number].Where(variable => variable.Name == general).ToList() is [var found, ..]
                && new Located(found with { Name = name }, tables[TableIn(general)], serial) is { Row: >= 0 } member)
            {
                return member;
            }
        }

        return null;
    }

    private static string TableIn(string name) =>
        name.IndexOf(FlatTable.AnyRow, StringComparison.Ordinal) is > 0 and int end ? name[(name.StartsWith("der(", StringComparison.Ordinal) ? 4 : 0)..end] : "";

    private int OwnerByName(string name) => tables.Count == 0 ? 0 : tables.GetValueOrDefault(TableIn(name))?.Number ?? 0;
}
