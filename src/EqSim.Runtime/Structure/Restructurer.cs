using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>Takes a run from one configuration to the next: applies creations and removals, and fills and initialises the new machine.</summary>
internal sealed class Restructurer(IConfigurations configurations, RunSettings settings, StructureHooks hooks)
{
    private const int MostChangesInOneInstant = 200;
    private const int CrowdSize = 5000;

    private readonly Crowding crowding = new(CrowdSize, settings);
    private readonly List<string> causes = [];
    private readonly List<string> replaced = [];
    private int source = -1;
    private int changesNow;
    private double lastChange = double.NaN;

    public PostOffice Post { get; } = new();

    public Situation Situation => field ??= new Situation(Post) { Time = settings.StartTime };

    public StructureHooks Hooks => hooks;

    /// <summary>Whether something has happened that needs another configuration.</summary>
    public bool IsDue => causes.Count > 0;

    /// <summary>Who was alive when the present machine was made, which gives its names their meaning.</summary>
    public Census Named { get; private set; } = new();

    public bool IsRequested { get; private set; }

    /// <summary>Asks for a change from outside the model.</summary>
    /// <param name="removed">A component whose values must not pass to another of its name.</param>
    public void Request(string cause, string? removed = null)
    {
        causes.Add(cause);
        replaced.AddRange(removed is null ? [] : [removed]);
        IsRequested = true;
    }

    public void Unroll(TablePlan table)
    {
        configurations.Unroll(table.Declaration, "a member has a coefficient of zero that the equations of the others divide by");
        causes.Add($"a new member of {table.Name} needs equations of its own");
    }

    /// <summary>Initialises the configuration whose switches agree with its own initial solution.</summary>
    public Machine Begin(Machine prototype)
    {
        replaced.ForEach(Situation.Forget);
        for (int attempt = 0; ; attempt++)
        {
            Machine machine = Enter(prototype, configurations.Formulate(Situation));
            SwitchPlan? differing = Array.Find(machine.Plan.Structure!.Switches, condition => Differs(machine, condition));
            if (differing is null)
            {
                return machine;
            }

            Situation.TakeSwitches(machine, Named);
            if (attempt == MostChangesInOneInstant)
            {
                throw new EqSimException(machine.Reports.At(
                    RuntimeCodes.EndlessRestructuring, differing.Source, "no configuration agrees with its own structural conditions", "make the condition depend on a state, or on pre()"));
            }
        }
    }

    public static Diagnostic Endless(Machine machine, int source, IEnumerable<string> causes) => machine.Reports.At(
        RuntimeCodes.EndlessRestructuring, source, $"the structure changes without end, last because of {FailureReports.Listed(causes.Distinct())}",
        "each change brings about the next: add hysteresis, or let time pass between them");

    /// <summary>Whether a switch is no longer as its configuration has it.</summary>
    public static bool Differs(Machine machine, SwitchPlan condition) => machine.Values[condition.Value] != 0 != condition.Holds;

    public void NoteSwitches(Machine machine)
    {
        foreach (SwitchPlan condition in machine.Plan.Structure!.Switches)
        {
            if (Differs(machine, condition))
            {
                Note($"{machine.Plan.Sources[condition.Source].Text} became {(condition.Holds ? "false" : "true")}", condition.Source);
            }
        }
    }

    /// <summary>Notes a create or a remove in a population whose members are part of the configuration.</summary>
    /// <param name="row">That for which it is done, if it is one of a table's.</param>
    public void Note(Machine machine, ChangePlan change, int row)
    {
        string population = Named.Identify(change.Population);
        Situation.AreSwitchesStale = true;
        if (change.Site is not null)
        {
            (double, string?) Read(int slot) => machine.Tables.At(slot, row) is var value ? machine.Portable(value, value >= 0 && value < machine.Context.Strings.Texts.Count) : default;
            Note("create " + Census.NameOf(population, Situation.Census.Create(population, change.Site, Array.ConvertAll(change.Values, Read))), change.Source);
            return;
        }

        // Positions are those of the round's beginning, whatever else it removes.
        double position = machine.Tables.At(change.Values[0], row);
        IReadOnlyList<Member> members = Named[population];
        Member member = position >= 1 && position <= members.Count ? members[(int)position - 1]
            : throw new EqSimException(machine.Reports.NothingToRemove(population, position, members.Count, change.Source));
        if (Situation.Census.Remove(population, member))
        {
            Note("remove " + Census.NameOf(population, member), change.Source);
        }
    }

    /// <summary>Formulates what comes next. Until <see cref="Enter"/>, the present machine is as good as before.</summary>
    /// <param name="lastRound">Solves the present configuration once more, for the components that are about to go. Null for a trial.</param>
    public ModelProgram Prepare(Machine machine, Action? lastRound)
    {
        Count(machine);
        try
        {
            do
            {
                Situation.Time = machine.Values[Slots.LooksAhead] != 0 ? Math.BitIncrement(machine.Time) : machine.Time;
                Situation.TakeSwitches(machine, Named);
                Situation.TakeValues(machine, Named);
                replaced.ForEach(Situation.Forget);
            }
            while (lastRound is not null && TakeLeave(machine, lastRound));
            return configurations.Formulate(Situation);
        }
        catch (EqSimException failure) when (failure.Kind == FailureKind.BadInput)
        {
            Diagnostic cause = failure.Error;
            Diagnostic error = machine.Reports.At(RuntimeCodes.BadConfiguration, source, $"after {FailureReports.Listed(causes.DefaultIfEmpty("a delivery of messages").Distinct())}, {cause.Message}", cause.Hint);
            throw new EqSimException(error with { Notes = cause.Notes.Count > 0 ? cause.Notes : [new DiagnosticNote(cause.Id, cause.Location)] });
        }
    }

    /// <summary>Throws if a requested change cannot be formulated, and leaves the run as it is.</summary>
    public void Try(Machine machine, bool isStarted)
    {
        if (isStarted)
        {
            machine.Run(Phase.Outputs);
        }

        _ = isStarted ? Prepare(machine, lastRound: null) : configurations.Formulate(Situation);
    }

    public StructureChange Describe(Machine machine) => new(machine.Time, [.. causes.Distinct()]);

    public Machine Enter(Machine previous, ModelProgram program)
    {
        StringTable textsBefore = previous.Context.Strings;
        var machine = new Machine(program, previous);
        StructurePlan structure = program.Plan.Structure!;
        void Put(int slot, (double Number, string? Text)? value, bool isText) =>
            machine.Values[slot] = value is { } given ? machine.Own(given, isText) : machine.Values[slot];
        foreach (PlanVariable variable in program.Plan.Variables.All.Where(variable => variable.Traits.Variability <= Variability.Parameter || variable.SettingSlot >= 0))
        {
            if (variable.SettingSlot >= 0)
            {
                Put(variable.SettingSlot, Situation.Setting(variable.Name), variable.Traits.Type == ScalarType.String);
            }
            else if (Situation.SettingOf(variable.Name) is { } setting && setting != machine.Values[variable.Slot])
            {
                throw new EqSimException(RuntimeCodes.NotSettable, $"{variable.Name} cannot be set: the structure of this configuration depends on it");
            }
        }

        Array.ForEach(structure.Carried, carried => Put(carried.Slot, Situation.Carried(carried.Name), isText: true));
        if (!Situation.IsStart)
        {
            machine.Delays.TakeOver(previous, Named, Situation.Census, replaced);
            previous.DestroyObjects(except: [.. structure.Carried.Select(carried => Situation.Census.Identify(carried.Name))]);
        }

        Situation.Census.KeepOnly(structure.Populations.Select(Situation.Census.Identify));
        machine.Reports.Occasion = Situation.IsStart ? null : FailureReports.Listed(causes.Distinct());
        machine.Reports.Identify = Situation.Census.Identify;
        TableHandover.Import(machine, Situation);
        (Named, Situation.AreSwitchesStale, IsRequested) = (Situation.Census.Copy(), false, false);
        machine.Reports.Identify = Named.Identify;
        Post.Bind(machine, textsBefore);
        causes.Clear();
        replaced.Clear();
        Initializer.Run(machine, () =>
        {
            Array.ForEach(structure.Guesses, guess => Put(guess.Slot, Situation.Carried(guess.Name), isText: true));
            TableHandover.Restore(machine, Situation);
        });
        return machine;
    }

    private void Note(string cause, int place)
    {
        causes.Add(cause);
        source = place;
    }

    private bool TakeLeave(Machine machine, Action lastRound)
    {
        NamedSlot[] watching = Array.FindAll(machine.Plan.Structure!.Leaving, flag => machine.Values[flag.Slot] == 0);
        var staying = (watching.Length == 0 ? [] : configurations.UnitsOf(Situation)).Select(Situation.Census.Identify).Except(replaced).ToHashSet();
        NamedSlot[] leaving = Array.FindAll(watching, flag => !staying.Contains(Named.Identify(flag.Name)));
        Array.ForEach(leaving, flag => machine.Values[flag.Slot] = 1);
        if (leaving.Length > 0)
        {
            lastRound();
        }

        return leaving.Length > 0;
    }

    private void Count(Machine machine)
    {
        (changesNow, lastChange) = (machine.Time == lastChange ? changesNow + 1 : 1, machine.Time);
        bool isCrowded = crowding.Add(machine.Time);
        if (!IsRequested && (isCrowded || changesNow > MostChangesInOneInstant))
        {
            throw new EqSimException(causes.Count == 0 && Post.Due.Count > 0 ? Post.Endless(source, Post.Ways) : Endless(machine, source, causes));
        }
    }
}
