using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>
/// Passes the values of an instance to the <see cref="Situation"/> when its configuration ends, and takes them from it
/// when it begins.
/// </summary>
internal sealed class Handover(
    ModelPlan plan,
    ValueStore store,
    VariableNames names,
    ScheduleRunner schedules,
    DelayLines delays,
    ExternalObjects objects,
    FailureReports reports
)
{
    private readonly StructurePlan structure = plan.Structure!;
    private readonly ValueStore store = store;
    private readonly VariableNames names = names;
    private readonly DelayHandover pasts = new(plan.Delays, plan.Structure!.DelayNames, delays, store, names);
    private readonly ExternalObjects objects = objects;
    private readonly RosterHandover rosters = new(plan.Structure!, store, names, schedules, delays);
    private readonly Routing routing = new(plan.Structure!, store, schedules, reports);
    private readonly PairHandover pairs = new(store, names);

    /// <summary>The first structural condition that is not as the configuration has it.</summary>
    public SwitchPlan? ChangedSwitch => Array.Find(structure.Switches, condition => condition.HasChanged(store.Values));

    /// <summary>The time at which the next configuration's conditions are to be judged.</summary>
    public double TimeAhead => store.Values[Slots.LooksAhead] != 0 ? Math.BitIncrement(store.Time) : store.Time;

    public void ExportSwitches(Situation situation) =>
        situation.TakeSwitches(
            structure.Switches.ToDictionary(
                condition => names.Identify(condition.Name),
                condition => store.Values[condition.Value] != 0,
                StringComparer.Ordinal
            )
        );

    public void ExportValues(Situation situation)
    {
        var values = new Dictionary<string, PortableValue>((int)plan.Variables.Count, StringComparer.Ordinal);
        foreach (PlanVariable variable in plan.Variables.All.Where(IsExported))
        {
            values[names.Identify(variable.Name)] = store.Portable(
                variable.Read(store.Values),
                variable.Traits.Type == ScalarType.String
            );
        }

        // The next configuration may have them as modes.
        foreach (SwitchPlan condition in structure.Switches)
        {
            values[names.Identify(condition.Name)] = new PortableValue(store.Values[condition.Value], null);
        }

        foreach (string unit in structure.Units)
        {
            values[names.Identify(unit) + FlatStructure.ExistsSuffix] = new PortableValue(1, null);
        }

        rosters.Export(values, situation.Census);
        pairs.Export(values);
        situation.TakeValues(values);
    }

    /// <summary>
    /// Makes terminal() true in the components that are about to go. Tells whether any is yet to have a round with it.
    /// </summary>
    /// <param name="findStaying">Is called only if a component uses terminal().</param>
    public bool AnnounceLeaving(Func<HashSet<string>> findStaying)
    {
        NamedSlot[] watching = Array.FindAll(structure.Leaving, flag => store.Values[flag.Slot] == 0);
        HashSet<string> staying = watching.Length == 0 ? [] : findStaying();
        NamedSlot[] leaving = Array.FindAll(watching, flag => !staying.Contains(names.Identify(flag.Name)));
        Array.ForEach(leaving, flag => store.Values[flag.Slot] = 1);
        return leaving.Length > 0;
    }

    /// <summary>
    /// Puts in what the parameters are computed from: the settings, what is carried, the members and the messages.
    /// </summary>
    /// <param name="previous">Null at the start of the run.</param>
    /// <param name="replaced">The components whose past must not go to others of their names.</param>
    public void Import(Situation situation, Handover? previous, IReadOnlyList<string> replaced, PostOffice post)
    {
        ImportSettings(situation);
        Array.ForEach(structure.Carried, carried => Put(carried.Slot, situation.Carried(carried.Name), isText: true));
        situation.Census.KeepOnly(structure.Populations.Select(situation.Census.Identify));
        names.Census.CopyFrom(situation.Census);
        rosters.Import(situation);
        if (previous is not null)
        {
            pasts.TakeOver(previous.pasts, replaced);
            HashSet<string> carried = [.. structure.Carried.Select(variable => names.Identify(variable.Name))];
            previous.objects.Destroy(except: [.. objects.Held(), .. previous.objects.HeldBy(carried)]);
        }

        post.Bind(structure, store, names, routing);
    }

    /// <summary>Once the parameters are computed, puts in the values of before as guesses.</summary>
    public void ImportGuesses(Situation situation)
    {
        Array.ForEach(structure.Guesses, guess => Put(guess.Slot, situation.Carried(guess.Name), isText: true));
        rosters.Restore(situation);
        pairs.Import(situation.Values ?? []);
    }

    /// <summary>Whether every variable that has a value among these still has it, but for the error of loops.</summary>
    public bool Agrees(Dictionary<string, PortableValue> before)
    {
        const double Tolerance = 1e-7;
        Dictionary<string, PortableValue> values = [];
        foreach (PlanVariable variable in names.Own.All)
        {
            values[variable.Name] = store.Portable(
                variable.Read(store.Values),
                variable.Traits.Type == ScalarType.String
            );
        }

        rosters.Export(values, new Census());
        bool IsSame(PortableValue now, PortableValue old) =>
            now.Text is not null
                ? now.Text == old.Text
                : Math.Abs(now.Number - old.Number) <= Tolerance * (1 + Math.Abs(old.Number));
        return values.All(now =>
            now.Key.Contains('$') || !before.TryGetValue(now.Key, out var old) || IsSame(now.Value, old)
        );
    }

    /// <summary>Joins a post office that has been restored to this instance.</summary>
    public void Attach(PostOffice post) => post.Attach(structure, store, names, routing);

    // The name of a column says that the configuration had it, whoever is alive.
    private bool IsExported(PlanVariable variable) =>
        names.Presence.SlotOf(variable) is var slot
        && (slot < 0 || store.RosterOf(slot) > 0 || store.Values[slot] != 0);

    private void ImportSettings(Situation situation)
    {
        foreach (
            PlanVariable variable in plan.Variables.All.Where(variable =>
                variable.Traits.Variability <= Variability.Parameter || variable.SettingSlot >= 0
            )
        )
        {
            if (variable.SettingSlot >= 0)
            {
                Put(variable.SettingSlot, situation.Setting(variable.Name), variable.Traits.Type == ScalarType.String);
            }
            else if (situation.SettingOf(variable.Name) is { } setting && setting != store.Values[variable.Slot])
            {
                throw new EqSimException(
                    RuntimeCodes.NotSettable,
                    $"{variable.Name} cannot be set: the structure of this configuration depends on it"
                );
            }
        }
    }

    private void Put(int slot, PortableValue? value, bool isText)
    {
        if (value is { } given)
        {
            store.Values[slot] = store.Own(given, isText);
        }
    }
}
