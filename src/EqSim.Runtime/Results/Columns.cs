using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>The columns of a result, and where the present configuration holds those that it has.</summary>
/// <param name="isLimited">Whether <see cref="VariableSelection.Limited"/> applies if there is no pattern.</param>
internal sealed class Columns(IReadOnlyList<string> patterns, bool isLimited) : IStateful
{
    private readonly List<PlanVariable> all = [];
    private readonly Dictionary<string, int> positions = new(StringComparer.Ordinal);
    private readonly HashSet<string> unmatched = [.. patterns.Where(pattern => pattern != "time")];
    private Source[]? present;
    private MemberColumns[] members = [];

    [Transient]
    private (int Position, int Exists)[] conditional = [];

    [Transient]
    private long edits;

    public IReadOnlyList<PlanVariable> All => all;

    public bool HasMembers => members.Length > 0;

    public IEnumerable<string> Unmatched => unmatched;

    /// <summary>How many variables the limit has left out.</summary>
    public long LeftOut { get; private set; }

    /// <summary>Tells whether this is the first binding, or there are new columns.</summary>
    public bool Bind(ModelVariables model)
    {
        int known = present is null ? -1 : all.Count;
        if (model.Plan.Structure is null)
        {
            if (isLimited && patterns.Count == 0)
            {
                VariableCatalog due = VariableSelection.ByDefault(model.Plan.Variables);
                all.AddRange(VariableSelection.Limited(due, model.Plan.Variables).All);
                LeftOut = due.Count - all.Count;
            }
            else
            {
                all.AddRange(VariableSelection.Select(model.Plan, patterns));
            }

            unmatched.Clear();
            present = [.. all.Select((variable, position) => new Source(position, variable))];
            return true;
        }

        (int Position, PlanVariable Variable)[] own = Place(model.Names.Own);
        present = Array.ConvertAll(own, column => new Source(column.Position, column.Variable));
        conditional =
        [
            .. own.Select(column => (column.Position, Exists: model.Names.Presence.SlotOf(column.Variable)))
                .Where(column => column.Exists >= 0),
        ];
        edits = -1;
        members =
        [
            .. model
                .Names.Rosters.Where(roster => MemberColumns.MaySelect(model.Names, roster.Key, roster.Value, patterns))
                .Select(roster => new MemberColumns(model, roster.Value)),
        ];
        AddNewMembers(model);
        return all.Count > known;
    }

    /// <summary>Tells whether there are new columns.</summary>
    public bool AddNewMembers(ModelVariables model)
    {
        int known = all.Count;
        for (int i = 0; edits != model.Edits && i < members.Length; i++)
        {
            members[i].AddNewMembers(Place);
        }

        edits = model.Edits;
        return all.Count > known;
    }

    /// <summary>A variable that does not exist reads as NaN. One that exists must be finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Read(ModelVariables model, double[] row)
    {
        if (!TryRead(model, row))
        {
            RequireFinite(model);
        }
    }

    /// <summary>Tells whether all that exist are finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRead(ModelVariables model, double[] row)
    {
        if (present!.Length < row.Length)
        {
            Array.Fill(row, double.NaN);
        }

        bool isFinite = true;
        ReadOnlySpan<double> values = model.BySlot;
        foreach (Source column in present)
        {
            double value = column.IsNegated ? 0 - values[column.Slot] : values[column.Slot];
            row[column.Position] = value;
            isFinite &= double.IsFinite(value);
        }

        foreach (var (position, exists) in conditional)
        {
            row[position] = values[exists] != 0 ? row[position] : double.NaN;
        }

        foreach (MemberColumns roster in members)
        {
            isFinite &= roster.Read(row);
        }

        return isFinite;
    }

    /// <summary>Once they are restored, <see cref="Bind"/> must follow.</summary>
    public void Transfer(StateArchive archive)
    {
        archive.Items(all, column => new PlanVariable(
            archive.Text(column.Name),
            archive.Value(column.Slot),
            archive.Value(column.IsNegated),
            archive.Value(column.SettingSlot),
            archive.Shared(column.Traits)
        ));
        archive.Items(positions, position => archive.Value(position));
        archive.Items(unmatched);
    }

    private void RequireFinite(ModelVariables model) =>
        model.RequireFinite(present!.Select(column => all[column.Position] with { Slot = column.Slot }));

    private (int Position, PlanVariable Variable)[] Place(VariableCatalog variables)
    {
        PlanVariable[] selected = VariableSelection.Select(variables, patterns, (pattern, count) =>
            unmatched.RemoveWhere(other => count > 0 && other == pattern)
        );
        all.AddRange(selected.Where(variable => positions.TryAdd(variable.Name, positions.Count)));
        return Array.ConvertAll(selected, variable => (positions[variable.Name], variable));
    }

    private readonly struct Source(int position, PlanVariable variable)
    {
        public int Position { get; } = position;

        public int Slot { get; } = variable.Slot;

        public bool IsNegated { get; } = variable.IsNegated;
    }
}
