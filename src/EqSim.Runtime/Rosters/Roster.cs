using System.Globalization;
using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// The members of a population, or this round's messages at a port, as the rows of one configuration.
/// </summary>
internal sealed class Roster : IStateful
{
    private readonly double[] values;
    private readonly List<object> sites = [];
    private readonly double[] defaults;
    private readonly int serialColumn;

    [Transient]
    private bool? isPlain;

    public Roster(int number, RosterPlan plan, double[] values)
    {
        Number = number;
        Plan = plan;
        this.values = values;

        // The last column numbers the site that created each member.
        defaults = [.. plan.Columns.Select(slot => values[slot]), 0];
        serialColumn = Array.IndexOf(plan.Columns, plan.Serial);
        Rows = new Rows(defaults.Length);
    }

    public int Number { get; }

    public RosterPlan Plan { get; }

    public Rows Rows { get; }

    public int Count => Rows.Count;

    /// <summary>Null unless its rows belong to the members of another roster.</summary>
    public Nest? Nest { get; set; }

    /// <summary>Those of the rosters whose rows belong to its own.</summary>
    public List<Nest> Nests { get; } = [];

    /// <summary>
    /// Whether its members are the components of a live system, under their <see cref="GivenNames"/>.
    /// </summary>
    public bool HasGivenNames => Plan.Name.StartsWith(FlatRoster.KindPrefix, StringComparison.Ordinal);

    [field: Transient]
    public GivenNames GivenNames { get; } = new();

    /// <summary>The last serial number given.</summary>
    public long Created { get; set; }

    /// <summary>While it is being edited, the first row that is new, or else its size; -1 at other times.</summary>
    public int FirstNew { get; set; } = -1;

    /// <summary>
    /// The rows from this one on wait for a configuration that can initialise them.
    /// </summary>
    public int FirstUnborn { get; set; } = int.MaxValue;

    /// <summary>If it has states: the rows that another member has taken since the solver was last told.</summary>
    public List<int> ReplacedRows { get; } = [];

    public ScheduleStep[] ParameterSteps { get; init; } = [];

    public ScheduleStep[] InvariantSteps { get; init; } = [];

    /// <summary>Those of the plan that are its columns.</summary>
    public PrePlan[] Pres { get; init; } = [];

    /// <summary>Its columns that hold external objects.</summary>
    public DestructorPlan[] Objects { get; init; } = [];

    /// <summary>Whether a new row is ready once its inputs are filled, as in most inboxes.</summary>
    public bool IsPlain =>
        isPlain ??=
            ParameterSteps.Length + InvariantSteps.Length + Pres.Length == 0
            && Plan
                is {
                    Position: < 0,
                    Nesting: null,
                    LeastMembers: 0,
                    Birth: { Screening: [], Initial: [], Surroundings: [], ActionSteps: [], Actions: [], Changes: [] },
                };

    /// <summary>Whether the derivatives change when a member comes or goes.</summary>
    public bool FeedsDerivatives { get; init; }

    /// <summary>
    /// The member whose values are in the slots that stand for the columns, for messages to name; 0 if there is none.
    /// </summary>
    public long Shown { get; private set; }

    /// <summary>A name of the plan, as it is for one member of a roster that is not nested.</summary>
    public static string NameIn(string name, long serial) =>
        name.Replace(FlatRoster.AnyRow, Subscript(serial), StringComparison.Ordinal);

    /// <summary>The same for a row of any roster, and for its owners.</summary>
    public string NameInRow(string name, int row)
    {
        if (Nest is not { } nest)
        {
            return GivenNames.NameOf(Rows.SerialOf(row)) is { } given
                ? name.Replace(Plan.Name + FlatRoster.AnyRow, given, StringComparison.Ordinal)
                : NameIn(name, Rows.SerialOf(row));
        }

        string path = FlatRoster.AnyRow + nest.Suffix;
        name = name.Replace(path + FlatRoster.AnyRow, path + Subscript(nest.SerialOf(row)), StringComparison.Ordinal);
        return nest.OwnerOf(row) is >= 0 and int owner ? nest.Owners.NameInRow(name, owner) : name;
    }

    /// <summary>-1 if the member has gone.</summary>
    public int RowOf(long serial) => Rows.PositionOf(serial) is >= 0 and int position ? Rows.RowAt(position) : -1;

    /// <summary>Whether it is the other, or nested in it.</summary>
    public bool IsWithin(Roster other) => other == this || Nest?.Owners.IsWithin(other) == true;

    /// <summary>Orders two rows as loops within loops would reach them.</summary>
    public int Compare(int first, int second)
    {
        int byOwner = Nest?.Owners.Compare(Nest.OwnerOf(first), Nest.OwnerOf(second)) ?? 0;
        return byOwner != 0 ? byOwner : Rows.SerialOf(first).CompareTo(Rows.SerialOf(second));
    }

    public int NumberOf(object site)
    {
        sites.Add(site);
        return sites.Count - 1;
    }

    public object SiteOf(int row) => sites[(int)Rows.Column(defaults.Length - 1)[row]];

    /// <summary>Gives the new row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(long serial, int site)
    {
        defaults[^1] = site;
        if (serialColumn >= 0)
        {
            defaults[serialColumn] = serial;
        }

        return Replaced(Rows.Add(serial, defaults));
    }

    /// <inheritdoc cref="Rows.RemoveAt"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int RemoveAt(int position) => Replaced(Rows.RemoveAt(position));

    /// <summary>Copies a row into the slots that stand for the columns.</summary>
    public void Show(int row)
    {
        Shown = Rows.SerialOf(row);
        for (int column = 0; column < Plan.Columns.Length; column++)
        {
            values[Plan.Columns[column]] = Rows.Cells[(column * Rows.Stride) + row];
        }
    }

    /// <summary>Copies those slots back.</summary>
    public void Keep(int row)
    {
        for (int column = 0; column < Plan.Columns.Length; column++)
        {
            Rows.Cells[(column * Rows.Stride) + row] = values[Plan.Columns[column]];
        }

        Rows.NoteWritten(row, row + 1);
    }

    public void Transfer(StateArchive archive)
    {
        Created = archive.Value(Created);
        FirstNew = archive.Value(FirstNew);
        FirstUnborn = archive.Value(FirstUnborn);
        Shown = archive.Value(Shown);
        archive.Values(defaults);
        archive.Items(sites, site => archive.Shared(site)!);
        archive.Items(ReplacedRows);
        Rows.Transfer(archive);
        Nest?.Transfer(archive);
    }

    private static string Subscript(long serial) => string.Create(CultureInfo.InvariantCulture, $"[{serial}]");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Replaced(int row)
    {
        if (Plan.States.Length > 0)
        {
            ReplacedRows.Add(row);
        }

        return row;
    }
}
