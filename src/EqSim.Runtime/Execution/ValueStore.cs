using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Snapshots;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>A value as another configuration can take it, in which strings have other handles.</summary>
/// <param name="Text">What the number stands for if it is a string's handle.</param>
internal readonly record struct PortableValue(double Number, string? Text)
{
    public PortableValue Transfer(StateArchive archive) => new(archive.Value(Number), archive.Text(Text));
}

/// <summary>
/// The values of one configuration: its slots, the rows of its rosters, and the strings that their handles stand for.
/// </summary>
internal sealed class ValueStore : IStateful
{
    private readonly double[] values;
    private readonly Rows[] rows;
    private readonly ColumnPlace[] places;

    public ValueStore(ModelPlan plan)
    {
        RosterPlan[] plans = plan.Structure?.Rosters ?? [];
        values = plan.NewValues();
        Strings = new StringPool(plan.Strings);
        places = new ColumnPlace[plans.Length == 0 ? 0 : values.Length];
        foreach (var (index, roster) in plans.Index())
        {
            for (int column = 0; column < roster.Columns.Length; column++)
            {
                places[roster.Columns[column]] = new ColumnPlace(index + 1, column);
            }
        }

        ILookup<int, ScheduleStep> StepsIn(Phase phase) =>
            (plans.Length == 0 ? [] : plan[phase]).ToLookup(step => step.Rows?.Roster ?? 0);
        ILookup<int, ScheduleStep> parameters = StepsIn(Phase.Parameters);
        ILookup<int, ScheduleStep> invariants = StepsIn(Phase.Invariants);
        ILookup<int, PrePlan> pres = (plans.Length == 0 ? [] : plan.DiscretePres.Concat(plan.ContinuousPres)).ToLookup(
            pre => RosterOf(pre.Slot)
        );
        ILookup<int, DestructorPlan> objects = (plans.Length == 0 ? [] : plan.Destructors).ToLookup(holder =>
            RosterOf(holder.Slot)
        );
        HashSet<int>? inputs = plan.DerivativeInputs is { } known ? [.. plans.Length == 0 ? [] : known] : null;
        Rosters =
        [
            .. plans.Select(
                (roster, index) =>
                    new Roster(index + 1, roster, values)
                    {
                        ParameterSteps = [.. parameters[index + 1]],
                        InvariantSteps = [.. invariants[index + 1]],
                        Pres = [.. pres[index + 1]],
                        Objects = [.. objects[index + 1]],
                        FeedsDerivatives =
                            roster.States.Length > 0
                            || inputs?.Contains(roster.Size) != false
                            || (roster.Nesting is { } nesting && inputs.Contains(nesting.Size)),
                    }
            ),
        ];
        rows = [new Rows(0), .. Rosters.Select(roster => roster.Rows)];
        Nests = [.. Rosters.Where(roster => roster.Plan.Nesting is not null).Select(roster => new Nest(roster, this))];
        foreach (Nest nest in Nests)
        {
            nest.Roster.Nest = nest;
            nest.Owners.Nests.Add(nest);
        }

        StateSets = Array.ConvertAll(plan.StateSets, set => new StateSetSelector(this, set));
        Pairs =
        [
            .. Rosters.Where(roster => roster.Plan.Pairs is not null).Select(roster => new PairList(roster, this)),
        ];
    }

    /// <summary>By slot.</summary>
    public double[] Values => values;

    public double Time
    {
        get => values.Slot(Slots.Time);
        set => values.Slot(Slots.Time) = value;
    }

    public StringPool Strings { get; }

    /// <summary>The slots as they were before initialisation, if there are loops that may need them.</summary>
    public double[]? StartValues { get; set; }

    /// <summary>Is told of each value that is set. Null while events evaluate everything.</summary>
    public Agenda? Agenda { get; set; }

    public Roster[] Rosters { get; }

    /// <summary>For each nested roster, the owners first.</summary>
    public Nest[] Nests { get; }

    /// <summary>For each roster whose rows are pairs of members.</summary>
    public PairList[] Pairs { get; }

    public StateSetSelector[] StateSets { get; }

    /// <summary>As a <see cref="Frame"/> takes them.</summary>
    public Rows[] Rows => rows;

    public ColumnPlace[] Places => places;

    /// <summary>Counts the times that members have come or gone. Messages are not counted.</summary>
    public long Edits { get; set; }

    /// <summary>Counts those of them that have changed the derivatives.</summary>
    public long DerivativeEdits { get; set; }

    public Roster RosterAt(int number) => Rosters[number - 1];

    /// <summary>The roster for one of whose columns a slot stands, or 0.</summary>
    public int RosterOf(int slot) => places.Length == 0 ? 0 : places[slot].Roster;

    /// <summary>The value of a slot in a row. One that stands for no column has the same in all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref double At(int slot, int row)
    {
        if (places.Length == 0 || places[slot] is not { Roster: > 0 } place)
        {
            return ref values[slot];
        }

        Rows roster = rows[place.Roster];
        return ref roster.Cells[(place.Column * roster.Stride) + row];
    }

    /// <summary>All the values of a slot: one, unless it stands for a column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> ValuesOf(int slot) =>
        RosterOf(slot) == 0 ? values.AsSpan(slot, 1) : rows[places[slot].Roster].Column(places[slot].Column);

    public double Read(PlanVariable variable, int row) =>
        variable.IsNegated ? 0 - At(variable.Slot, row) : At(variable.Slot, row);

    /// <summary>Writes a value from outside the equations.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int slot, double value, int row = 0)
    {
        At(slot, row) = value;
        if (RosterOf(slot) is > 0 and int roster)
        {
            rows[roster].NoteWritten(row, row + 1);
        }

        Agenda?.Touch(slot, row);
    }

    public PortableValue Portable(double value, bool isText) =>
        new(value, isText && double.IsFinite(value) ? Strings[value] : null);

    public double Own(PortableValue value, bool isText) =>
        isText && value.Text is not null ? Strings.Intern(value.Text) : value.Number;

    /// <summary>The agenda is transferred by the event iteration, which makes it.</summary>
    public void Transfer(StateArchive archive)
    {
        archive.Values(values);
        StartValues = archive.Array(StartValues);
        Edits = archive.Value(Edits);
        DerivativeEdits = archive.Value(DerivativeEdits);
        Array.ForEach(Rosters, roster => roster.Transfer(archive));
        Array.ForEach(Pairs, pairs => pairs.Transfer(archive));
        List<string> texts = [.. Strings.Texts];
        archive.Items(texts);
        texts.ForEach(text => Strings.Intern(text));
    }
}
