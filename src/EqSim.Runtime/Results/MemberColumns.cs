using EqSim.Equations;
using EqSim.Execution;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>The columns of a result that belong to the members of one roster.</summary>
internal sealed class MemberColumns(ModelVariables model, Roster roster)
{
    [Transient]
    private readonly Dictionary<long, (int Position, PlanVariable Variable)[]> bySerial = [];

    [Transient]
    private long lastSerial;

    [Transient]
    private readonly Presence presence = model.Names.Presence;

    /// <summary>Whether any pattern could select a variable of any member, so that most rosters cost nothing.</summary>
    public static bool MaySelect(VariableNames names, string name, Roster roster, IReadOnlyList<string> patterns) =>
        roster.Plan.Template is not null
        && (
            patterns.Count == 0
                ? VariableSelection.ByDefault(new VariableCatalog([.. names.Of(roster)])).Count > 0
                : roster.HasGivenNames
                    || patterns
                        .Select(pattern => VariableSelection.Normalized(pattern).Split('*'))
                        .Any(parts =>
                            new[] { Outermost(name) + "[", $"der({Outermost(name)}[" }.Any(start =>
                                parts[0].StartsWith(start, StringComparison.Ordinal)
                                || (parts.Length > 1 && start.StartsWith(parts[0], StringComparison.Ordinal))
                            )
                        )
        );

    /// <param name="place">Selects among the variables of a new member, and gives their columns.</param>
    public void AddNewMembers(Func<VariableCatalog, (int Position, PlanVariable Variable)[]> place)
    {
        Rows rows = roster.Rows;
        int first = rows.Count;
        while (first > 0 && rows.SerialOf(rows.RowAt(first - 1)) > lastSerial)
        {
            first--;
        }

        for (int position = first; position < rows.Count; position++)
        {
            int row = rows.RowAt(position);
            long serial = rows.SerialOf(row);
            lastSerial = serial;
            bySerial[serial] = place(
                new VariableCatalog([
                    .. model
                        .Names.Of(roster)
                        .Select(variable => variable with { Name = roster.NameInRow(variable.Name, row) }),
                ])
            );
        }

        if (bySerial.Count > 2 * rows.Count)
        {
            bySerial
                .Keys.Where(serial => rows.PositionOf(serial) < 0)
                .ToList()
                .ForEach(serial => bySerial.Remove(serial));
        }
    }

    /// <summary>Tells whether all are finite.</summary>
    public bool Read(double[] target)
    {
        bool isFinite = true;
        for (int row = 0; row < roster.Count; row++)
        {
            foreach (var (position, variable) in bySerial[roster.Rows.SerialOf(row)])
            {
                double value = model.Read(variable, row);
                target[position] = presence.Has(variable, row) ? value : double.NaN;
                isFinite &= double.IsFinite(value);
            }
        }

        return isFinite;
    }

    private static string Outermost(string roster) => roster.Split(FlatRoster.AnyRow)[0];
}
