using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// Takes a run from one configuration to the next: collects the causes, has it formulated, and fills and initialises
/// the new instance.
/// </summary>
internal sealed class Restructurer(
    IConfigurations configurations,
    RunSettings settings,
    StructureHooks hooks,
    IFileWatch? files
) : IStateful
{
    private const int MostChangesInOneInstant = 200;
    private const int CrowdSize = 5000;

    private readonly Crowding crowding = new(CrowdSize, settings);
    private readonly List<string> causes = [];
    private readonly List<string> replaced = [];
    private readonly List<string> retuned = [];
    private readonly IEditedConfigurations? edits = configurations as IEditedConfigurations;
    private Situation? situation;
    private bool hasSetting;

    [Transient]
    private StructureChange? unfinished;

    [Transient]
    private string[] lastCauses = [];
    private int source = -1;
    private int changesNow;
    private double lastChange = double.NaN;

    public PostOffice Post { get; } = new();

    public Situation Situation => situation ??= new Situation(Post, files) { Time = settings.StartTime };

    public StructureHooks Hooks => hooks;

    private IEnumerable<string> AllCauses => (unfinished?.Causes ?? (IsUnfinished ? lastCauses : [])).Union(causes);

    /// <summary>Whether something has happened that needs another configuration.</summary>
    public bool IsDue => causes.Count > 0;

    /// <summary>Whether a change has been begun in place, which only another configuration can complete.</summary>
    [field: Transient]
    public bool IsUnfinished { get; private set; }

    public bool IsRequested { get; private set; }

    /// <summary>Whether all that is asked for from outside may be done in place.</summary>
    public bool MayRewire => IsRequested && !IsUnfinished && !hasSetting && edits?.MayRewire == true;

    /// <summary>Whether the run is to go over to a form in which edits are made in place.</summary>
    public bool FindsRows => edits?.FindsRows(Situation) == true;

    /// <summary>Asks for a change from outside the model, because its configurations now give another.</summary>
    /// <param name="removed">A component whose values must not pass to another of its name.</param>
    public void Request(string cause, string? removed = null)
    {
        causes.Add(cause);
        replaced.AddRange(removed is null ? [] : [removed]);
        IsRequested = true;
    }

    /// <summary>The same because the settings have changed.</summary>
    public void RequestForSetting(string parameter)
    {
        Request("set " + parameter);
        NoteRetuned(parameter);
        hasSetting = true;
    }

    /// <summary>Notes a parameter that has another value after the change that is requested.</summary>
    public void NoteRetuned(string parameter) => retuned.Add(parameter);

    /// <summary>Makes the requested edits in place, or leaves them to the next configuration. Tells which.</summary>
    /// <param name="apply">Gives false if only a whole translation can complete them.</param>
    public bool TryRewire(StructureChange change, Func<Rewiring, bool> apply)
    {
        causes.Clear();
        replaced.ForEach(Situation.ForgetSettings);
        if (!hasSetting && edits!.Rewire() is { } rewiring)
        {
            // What has gone is gone, and a row that is left unborn exports nothing.
            replaced.Clear();
            if (apply(rewiring))
            {
                IsRequested = false;
                retuned.Clear();
                return true;
            }

            edits.GiveUpRows();
        }

        FinishElsewhere(change, source: -1);
        return false;
    }

    public void Unroll(RosterPlan roster)
    {
        configurations.Unroll(
            roster.Declaration,
            "a member has a coefficient of zero that the equations of the others divide by"
        );
        causes.Add($"a new member of {roster.Name} needs equations of its own");
    }

    /// <summary>Has those modes or else populations translated whole that may have made a jump fail.</summary>
    /// <param name="changed">The conditions of the modes that have just changed.</param>
    public void GiveUpJumps(StructurePlan plan, List<SourceSpan> changed)
    {
        const string Reason = "a change made states jump in a way that is not linear";
        RosterPlan[] rosters = Array.FindAll(plan.Rosters, roster => roster.CausesJumps);
        if (rosters.Length == 0 || changed.Intersect(plan.Modes?.Doubtful ?? []).Any())
        {
            GiveUpModes(plan, changed, Reason);
            return;
        }

        Array.ForEach(rosters, roster => configurations.Unroll(roster.Declaration, Reason));
    }

    /// <summary>Makes switches of the modes that are most likely to be at fault.</summary>
    /// <param name="changed">The conditions of those that have just changed.</param>
    /// <param name="reason">Completes "it is a switch because …".</param>
    public void GiveUpModes(StructurePlan plan, IEnumerable<SourceSpan> changed, string reason)
    {
        SourceSpan[] doubtful = plan.Modes?.Doubtful ?? [];
        SourceSpan[] suspects = doubtful.Intersect(changed).ToArray() is [_, ..] both ? both : doubtful;
        foreach (SourceSpan? condition in suspects.Cast<SourceSpan?>().DefaultIfEmpty())
        {
            configurations.Keep(new KeepSwitch(condition, reason));
        }
    }

    /// <summary>Counts a change, and tells whether there have been too many in too short a time.</summary>
    public bool IsEndless(double time)
    {
        changesNow = time == lastChange ? changesNow + 1 : 1;
        lastChange = time;
        return crowding.Add(time) || changesNow > MostChangesInOneInstant;
    }

    /// <summary>
    /// Leaves the rest of a change, which the hooks have been told is coming, to the next configuration.
    /// </summary>
    /// <param name="change">Null for the one that has led here.</param>
    public void FinishElsewhere(StructureChange? change, int source)
    {
        IsUnfinished = true;
        unfinished = change;
        this.source = source < 0 ? this.source : source;
        Situation.AreSwitchesStale = true;
    }

    /// <summary>The change that was begun in place, if the hooks are yet to be told of its end.</summary>
    public StructureChange? Unannounced => IsUnfinished ? unfinished : null;

    /// <summary>Initialises the configuration whose switches agree with its own initial solution.</summary>
    public ModelInstance Begin(ModelInstance prototype)
    {
        replaced.ForEach(Situation.Forget);
        for (int attempt = 0; ; attempt++)
        {
            if (TryEnter(prototype, configurations.Formulate(Situation)) is not { } instance)
            {
                continue;
            }

            if (instance.Handover.ChangedSwitch is not { } differing)
            {
                return instance;
            }

            instance.Handover.ExportSwitches(Situation);
            if (attempt == MostChangesInOneInstant)
            {
                throw new EqSimException(
                    instance.Reports.At(
                        RuntimeCodes.EndlessRestructuring,
                        differing.Source,
                        "no configuration agrees with its own structural conditions",
                        "make the condition depend on a state, or on pre()"
                    )
                );
            }
        }
    }

    public static Diagnostic Endless(FailureReports reports, int source, IEnumerable<string> causes) =>
        reports.At(
            RuntimeCodes.EndlessRestructuring,
            source,
            $"the structure changes without end, last because of {FailureReports.Listed(causes.Distinct())}",
            "each change brings about the next: add hysteresis, or let time pass between them"
        );

    /// <summary>Notes something in the model that needs another configuration.</summary>
    public void Note(string cause, int place)
    {
        causes.Add(cause);
        source = place;
    }

    /// <summary>
    /// Formulates what comes next. Until <see cref="TryEnter"/>, the present instance is as good as before.
    /// </summary>
    /// <param name="lastRound">
    /// Solves the present configuration once more, for the components that are about to go. Null for a trial.
    /// </param>
    public ModelProgram Prepare(ModelInstance instance, Action? lastRound)
    {
        Count(instance);
        try
        {
            do
            {
                Situation.Time = instance.Handover.TimeAhead;
                instance.Handover.ExportSwitches(Situation);
                instance.Handover.ExportValues(Situation);
                replaced.ForEach(Situation.Forget);
            } while (lastRound is not null && TakeLeave(instance, lastRound));
            ForgetWhatRetuningOutdates(instance.Plan);
            return configurations.Formulate(Situation);
        }
        catch (EqSimException failure) when (failure.Kind == FailureKind.BadInput)
        {
            Diagnostic cause = failure.Error;
            Diagnostic error = instance.Reports.At(
                RuntimeCodes.BadConfiguration,
                source,
                $"after {FailureReports.Listed(AllCauses.DefaultIfEmpty("a delivery of messages"))}, {cause.Message}",
                cause.Hint
            );
            throw new EqSimException(
                error with
                {
                    Notes = cause.Notes.Count > 0 ? cause.Notes : [new DiagnosticNote(cause.Id, cause.Location)],
                }
            );
        }
    }

    /// <summary>Throws if a requested change cannot be formulated, and leaves the run as it is.</summary>
    /// <param name="isBrokenOff">Whether the run stands in the middle of a change that has failed.</param>
    public void Try(ModelInstance instance, bool isStarted, bool isBrokenOff)
    {
        if (MayRewire)
        {
            return;
        }

        if (isStarted && !isBrokenOff)
        {
            instance.Variables.Update();
        }

        _ = isStarted ? Prepare(instance, lastRound: null) : configurations.Formulate(Situation);
    }

    public StructureChange Describe(double time) => new(time, [.. causes.Distinct()]);

    /// <summary>
    /// Gives the next configuration's instance, initialised. Null if that cannot be done in its modes, which are then
    /// given up: it must be prepared again.
    /// </summary>
    public ModelInstance? TryEnter(ModelInstance previous, ModelProgram program)
    {
        ModelInstance instance = previous.Successor(program);
        string? occasion = Situation.IsStart ? null : FailureReports.Listed(AllCauses);

        // Importing takes the members of rosters out of the census, and another attempt would need them again.
        var census = new Census();
        census.CopyFrom(Situation.Census);
        instance.Handover.Import(Situation, Situation.IsStart ? null : previous.Handover, replaced, Post);
        bool Initialize() => instance.TryInitialize(occasion, () => instance.Handover.ImportGuesses(Situation));
        bool isOfRows = edits?.IsOfRows(program) == true;
        bool holds = isOfRows ? HoldsInRows(instance, Initialize) : Initialize();
        if (!holds)
        {
            if (isOfRows)
            {
                edits!.GiveUpRows();
            }
            else
            {
                GiveUpModes(program.Plan.Structure!, [], "the model cannot be initialised in all its modes alike");
            }

            Situation.Census.CopyFrom(census);
            return null;
        }

        edits?.NoteEntered(program);
        lastCauses = [.. AllCauses];
        Situation.AreSwitchesStale = false;
        IsRequested = false;
        hasSetting = false;
        IsUnfinished = false;
        unfinished = null;
        causes.Clear();
        replaced.Clear();
        retuned.Clear();
        return instance;
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref source);
        archive.Value(ref hasSetting);
        archive.Value(ref changesNow);
        archive.Value(ref lastChange);
        IsRequested = archive.Value(IsRequested);
        archive.Items(causes);
        archive.Items(replaced);
        archive.Items(retuned);
        crowding.Transfer(archive);
        Post.Transfer(archive);
        situation = archive.Part(situation, () => Situation);
    }

    // What is not carried is worked out anew: the ticks that each sample has had, and external objects.
    private void ForgetWhatRetuningOutdates(ModelPlan plan)
    {
        if (retuned.Count == 0)
        {
            return;
        }

        Situation.ForgetValues(name => name.Contains(FlatRoster.TicksMark, StringComparison.Ordinal));
        foreach (string parameter in plan.Destructors.Length > 0 ? retuned.Distinct() : [])
        {
            if (Situation.ForgetValues(configurations.ObjectsMadeFrom(parameter, Situation)))
            {
                edits?.GiveUpRows();
            }
        }
    }

    // An error is left for the whole translation to give. Going over to rows without an edit must change no value.
    private bool HoldsInRows(ModelInstance instance, Func<bool> initialize)
    {
        try
        {
            return initialize() && (IsRequested || instance.Handover.Agrees(Situation.Values!));
        }
        catch (EqSimException failure) when (failure.Kind != FailureKind.Bug)
        {
            return false;
        }
    }

    private bool TakeLeave(ModelInstance instance, Action lastRound)
    {
        bool anyLeaves = instance.Handover.AnnounceLeaving(() =>
            [.. configurations.UnitsOf(Situation).Select(Situation.Census.Identify).Except(replaced)]
        );
        if (anyLeaves)
        {
            lastRound();
        }

        return anyLeaves;
    }

    private void Count(ModelInstance instance)
    {
        if (IsEndless(instance.Time) && !IsRequested)
        {
            throw new EqSimException(
                causes.Count == 0 && Post.Due.Count > 0
                    ? PostOffice.Endless(instance.Reports, source, Post.Ways)
                    : Endless(instance.Reports, source, AllCauses)
            );
        }
    }
}
