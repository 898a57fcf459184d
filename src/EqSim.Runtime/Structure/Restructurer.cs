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
    private Situation? situation;

    [Transient]
    private StructureChange? unfinished;
    private int source = -1;
    private int changesNow;
    private double lastChange = double.NaN;

    public PostOffice Post { get; } = new();

    public Situation Situation => situation ??= new Situation(Post, files) { Time = settings.StartTime };

    public StructureHooks Hooks => hooks;

    private IEnumerable<string> AllCauses => (unfinished?.Causes ?? []).Union(causes);

    /// <summary>Whether something has happened that needs another configuration.</summary>
    public bool IsDue => causes.Count > 0;

    /// <summary>Whether a change has been begun in place, which only another configuration can complete.</summary>
    [field: Transient]
    public bool IsUnfinished { get; private set; }

    public bool IsRequested { get; private set; }

    /// <summary>Asks for a change from outside the model.</summary>
    /// <param name="removed">A component whose values must not pass to another of its name.</param>
    public void Request(string cause, string? removed = null)
    {
        causes.Add(cause);
        replaced.AddRange(removed is null ? [] : [removed]);
        IsRequested = true;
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
    public void Try(ModelInstance instance, bool isStarted)
    {
        if (isStarted)
        {
            instance.Variables.Update();
        }

        _ = isStarted ? Prepare(instance, lastRound: null) : configurations.Formulate(Situation);
    }

    public StructureChange Describe(ModelInstance instance) => new(instance.Time, [.. causes.Distinct()]);

    /// <summary>
    /// Gives the next configuration's instance, initialised. Null if that cannot be done in its modes, which are then
    /// given up: it must be prepared again.
    /// </summary>
    public ModelInstance? TryEnter(ModelInstance previous, ModelProgram program)
    {
        ModelInstance instance = previous.Successor(program);
        string? occasion = Situation.IsStart ? null : FailureReports.Listed(AllCauses);
        instance.Handover.Import(Situation, Situation.IsStart ? null : previous.Handover, replaced, Post);
        if (!instance.TryInitialize(occasion, () => instance.Handover.ImportGuesses(Situation)))
        {
            GiveUpModes(program.Plan.Structure!, [], "the model cannot be initialised in all its modes alike");
            return null;
        }

        Situation.AreSwitchesStale = false;
        IsRequested = false;
        IsUnfinished = false;
        unfinished = null;
        causes.Clear();
        replaced.Clear();
        return instance;
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref source);
        archive.Value(ref changesNow);
        archive.Value(ref lastChange);
        IsRequested = archive.Value(IsRequested);
        archive.Items(causes);
        archive.Items(replaced);
        crowding.Transfer(archive);
        Post.Transfer(archive);
        situation = archive.Part(situation, () => Situation);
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
