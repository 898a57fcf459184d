using System.Globalization;
using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>A variable of the model, or of one member of a table.</summary>
/// <param name="Variable">Under the name that the user knows.</param>
internal readonly record struct Located(PlanVariable Variable, Table? Table = null, long Serial = 0)
{
    /// <summary>-1 if the member has gone.</summary>
    public int Row => Table is null ? 0 : Table.Rows.PositionOf(Serial) is >= 0 and int position ? Table.Rows.RowAt(position) : -1;
}

/// <summary>The variables of a configuration under the names that the user knows, in which members have their serial numbers.</summary>
internal sealed class VariableNames(ModelPlan plan, ValueStore store)
{
    /// <summary>Who was alive when the configuration began, which gives its plan's names their meaning. It is filled before any name is asked for.</summary>
    public Census Census { get; } = new();

    /// <summary>Those outside the tables.</summary>
    [field: Transient]
    public VariableTable Own => field ??= HasMembers ? new VariableTable([.. ByTable[0]]) : plan.Variables;

    /// <summary>By name.</summary>
    [field: Transient]
    public IReadOnlyDictionary<string, Table> Tables => field ??= store.Tables.ToDictionary(table => Identify(table.Plan.Name), StringComparer.Ordinal);

    private bool HasMembers => plan.Structure is { Populations.Count: > 0 } || store.Tables.Length > 0;

    [field: Transient]
    private ILookup<int, PlanVariable> ByTable => field ??= (HasMembers ? plan.Variables.All : []).Select(variable => variable with { Name = Identify(variable.Name) })
        .ToLookup(variable => store.TableOf(variable.Slot) is > 0 and int table ? table : OwnerByName(variable.Name));

    /// <summary>Turns a name of the plan into the one that the user knows.</summary>
    public string Identify(string name) => Census.Identify(name);

    public string NameOfMember(Table table, long serial) => string.Create(CultureInfo.InvariantCulture, $"{Identify(table.Plan.Name)}[{serial}]");

    /// <summary>The members and dynamic components that exist.</summary>
    public List<string> DynamicParts() =>
    [
        .. (plan.Structure?.Units ?? []).Select(Identify),
        .. from table in store.Tables
           where table.Plan.Template is not null
           from position in Enumerable.Range(0, table.Count)
           select NameOfMember(table, table.Rows.SerialOf(table.Rows.RowAt(position))),
    ];

    /// <summary>What each member has, with <c>[:]</c> in its name. An alias may have a slot outside the table.</summary>
    public IEnumerable<PlanVariable> Of(Table table) => ByTable[table.Number];

    /// <exception cref="EqSimException">There is no such variable.</exception>
    public Located Locate(string name) => Find(name) ?? new Located(VariableSelection.Find(plan.Name, Own, name));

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
                && ByTable[number].Where(variable => variable.Name == general).ToList() is [var found, ..]
                && new Located(found with { Name = name }, Tables[TableIn(general)], serial) is { Row: >= 0 } member)
            {
                return member;
            }
        }

        return null;
    }

    private static string TableIn(string name) =>
        name.IndexOf(FlatTable.AnyRow, StringComparison.Ordinal) is > 0 and int end ? name[(name.StartsWith("der(", StringComparison.Ordinal) ? 4 : 0)..end] : "";

    private int OwnerByName(string name) => store.Tables.Length == 0 ? 0 : Tables.GetValueOrDefault(TableIn(name))?.Number ?? 0;
}
