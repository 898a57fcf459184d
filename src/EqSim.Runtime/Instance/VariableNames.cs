using System.Globalization;
using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>A variable of the model, or of one member of a roster.</summary>
/// <param name="Variable">Under the name that the user knows.</param>
internal readonly record struct Located(PlanVariable Variable, Roster? Roster = null, long Serial = 0)
{
    /// <summary>-1 if the member has gone.</summary>
    public int Row => Roster?.RowOf(Serial) ?? 0;
}

/// <summary>
/// The variables of a configuration under the names that the user knows, in which members have their serial numbers.
/// </summary>
internal sealed class VariableNames(ModelPlan plan, ValueStore store)
{
    /// <summary>
    /// Who was alive when the configuration began, which gives its plan's names their meaning. It is filled before any
    /// name is asked for.
    /// </summary>
    public Census Census { get; } = new();

    [field: Transient]
    public Presence Presence => field ??= new Presence(plan.Structure?.Modes, store, Census);

    /// <summary>Those outside the rosters.</summary>
    [field: Transient]
    public VariableCatalog Own =>
        field ??=
            !HasMembers ? plan.Variables
            : plan.Variables.Arrays.Count == 0 ? new VariableCatalog([.. ByRoster[0]])
            : Identified(variable => OwnerOf(variable) == 0, array => OwnerOf(array[0]) == 0);

    /// <summary>By name.</summary>
    [field: Transient]
    public IReadOnlyDictionary<string, Roster> Rosters =>
        field ??= store.Rosters.ToDictionary(roster => Identify(roster.Plan.Name), StringComparer.Ordinal);

    private bool HasMembers => plan.Structure is { Populations.Count: > 0 } || store.Rosters.Length > 0;

    // The arrays outside the rosters are left out, so that their names are not built.
    [field: Transient]
    private ILookup<int, PlanVariable> ByRoster =>
        field ??= (HasMembers ? Identified(_ => true, array => OwnerOf(array[0]) != 0).All : []).ToLookup(OwnerOf);

    /// <summary>Turns a name of the plan into the one that the user knows.</summary>
    public string Identify(string name) => Census.Identify(name);

    public string NameOfMember(Roster roster, int row) =>
        roster.NameInRow(Identify(roster.Plan.Name) + FlatRoster.AnyRow, row);

    /// <summary>The members and dynamic components that exist.</summary>
    /// <param name="isEntering">Whether the configuration is yet to have its first round.</param>
    public List<string> DynamicParts(bool isEntering = false) =>
        [
            .. (plan.Structure?.Units ?? []).Select(Identify),
            .. Presence.Parts(isEntering),
            .. from roster in store.Rosters
            where roster.Plan.Template is not null && !roster.HasGivenNames
            from position in Enumerable.Range(0, roster.Count)
            select NameOfMember(roster, roster.Rows.RowAt(position)),
        ];

    /// <summary>
    /// What each member has, with <c>[:]</c> in its name. An alias may have a slot outside the roster.
    /// </summary>
    public IEnumerable<PlanVariable> Of(Roster roster) => ByRoster[roster.Number];

    /// <exception cref="EqSimException">There is no such variable.</exception>
    public Located Locate(string name) =>
        Find(name)
        ?? new Located(
            VariableSelection.Find(
                plan.Name,
                Own.WhereName("", other => other != VariableSelection.Normalized(name)),
                name
            )
        );

    /// <summary>Null if it does not exist now.</summary>
    public Located? Find(string name) =>
        FindInPlan(name) is { } found && Presence.Has(found.Variable, found.Row) ? found : null;

    private Located? FindInPlan(string name)
    {
        if (VariableSelection.TryFind(Own, name) is { } own)
        {
            return new Located(own);
        }

        name = VariableSelection.Normalized(name);
        if (store.Rosters is [{ HasGivenNames: true }, ..])
        {
            return FindInComponent(name);
        }

        return
            Resolve(name) is (var general, { Row: >= 0 } member)
            && ByRoster[member.Roster.Number].Where(variable => variable.Name == general).ToList() is [var found, ..]
            ? new Located(found with { Name = name }, member.Roster, member.Roster.Rows.SerialOf(member.Row))
            : null;
    }

    /// <summary>
    /// Finds the innermost member of a roster that a name is in, with a row of -1 if that is not alive. The name comes
    /// back with <c>[:]</c> for the subscripts of such members.
    /// </summary>
    public (string General, RosterRow? Member) Resolve(string name)
    {
        RosterRow? member = null;
        for (
            int open = name.IndexOf('[');
            open >= 0 && name.IndexOf(']', open) is > 0 and int close;
            open = name.IndexOf('[', open + 1)
        )
        {
            if (
                RosterBefore(name, open) is { } roster
                && long.TryParse(name.AsSpan(open + 1, close - open - 1), CultureInfo.InvariantCulture, out long serial)
            )
            {
                member = new RosterRow(roster, RowOf(roster, member, serial));
                name = string.Concat(name.AsSpan(0, open), FlatRoster.AnyRow, name.AsSpan(close + 1));
            }
        }

        return (name, member);
    }

    private static int RowOf(Roster roster, RosterRow? owner, long serial)
    {
        if (roster.Nest is not { } nest)
        {
            return roster.RowOf(serial);
        }

        foreach (int row in owner is { Row: >= 0 } alive && alive.Roster == nest.Owners ? nest.RowsOf(alive.Row) : [])
        {
            if (nest.SerialOf(row) == serial)
            {
                return row;
            }
        }

        return -1;
    }

    private Roster? RosterBefore(string name, int bracket) =>
        Rosters.GetValueOrDefault(name[(name.StartsWith("der(", StringComparison.Ordinal) ? 4 : 0)..bracket]);

    private Located? FindInComponent(string name)
    {
        int start = name.LastIndexOf('(') + 1;
        int end = IndexedText.EndOfFirstPart(name, start);
        foreach (Roster roster in store.Rosters)
        {
            if (roster.GivenNames.SerialOf(name[start..end]) is { } serial)
            {
                string general = name[..start] + roster.Plan.Name + FlatRoster.AnyRow + name[end..];
                return Of(roster).Where(variable => variable.Name == general).ToList() is [var found, ..]
                    ? new Located(found with { Name = name }, roster, serial)
                    : null;
            }
        }

        return null;
    }

    // No whole array lies within a member that has equations of its own, so its names are those that the user knows.
    private VariableCatalog Identified(Predicate<PlanVariable> keepsScalar, Func<PlanArray, bool> keepsArray)
    {
        VariableCatalog all = plan.Variables;
        List<PlanVariable> scalars = new(all.Scalars.Length);
        List<long> places = [];
        for (int i = 0; i < all.Scalars.Length; i++)
        {
            PlanVariable scalar = all.Scalars[i] with { Name = Identify(all.Scalars[i].Name) };
            if (keepsScalar(scalar))
            {
                scalars.Add(scalar);
                places.Add(all.PlaceOf(i));
            }
        }

        return new VariableCatalog([.. scalars], [.. places], [.. all.Arrays.Where(keepsArray)]);
    }

    private int OwnerOf(PlanVariable variable) =>
        store.RosterOf(variable.Slot) is > 0 and int roster ? roster : OwnerByName(variable.Name);

    private int OwnerByName(string name)
    {
        int owner = 0;
        int open = store.Rosters.Length == 0 ? -1 : name.IndexOf(FlatRoster.AnyRow, StringComparison.Ordinal);
        for (; open > 0; open = name.IndexOf(FlatRoster.AnyRow, open + 1, StringComparison.Ordinal))
        {
            owner = RosterBefore(name, open)?.Number ?? owner;
        }

        return owner;
    }
}
