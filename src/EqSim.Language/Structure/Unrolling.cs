using EqSim.Equations;

namespace EqSim.Language.Structure;

/// <summary>
/// The one member that stands for all of a population's must suit more of its creates than was known.
/// </summary>
internal sealed record WidenTemplate(string Declaration, Template Template) : Decision(Restart.Flattening);

/// <summary>
/// Tells which populations and inboxes are rosters, and from which templates, and asks for the decisions that change
/// this. Each starts as a roster. Where the equations cannot be written once for all members, it is unrolled for good.
/// </summary>
internal sealed class Unrolling
{
    private readonly PhaseReport report;
    private readonly bool unrollsAll;
    private readonly HashSet<string> unrolled;
    private readonly Dictionary<string, Template> templates = [];
    private readonly List<RequireMembers> required;
    private readonly List<TurnTies> turned;
    private RosterDraft? suspect;

    public Unrolling(Decisions decisions, PhaseReport report, bool unrollsAll)
    {
        this.report = report;
        this.unrollsAll = unrollsAll;
        unrolled = [.. decisions.InForce<UnrollPopulation>().Select(decision => decision.Declaration)];
        required = decisions.InForce<RequireMembers>();
        turned = decisions.InForce<TurnTies>();
        foreach (WidenTemplate decision in decisions.InForce<WidenTemplate>())
        {
            templates[decision.Declaration] = decision.Template;
        }
    }

    /// <summary>Whether a decision is wanting, so that this attempt can only show what else is.</summary>
    public bool IsOutdated => report.NeedsDecisions;

    /// <summary>Null if it is unrolled.</summary>
    public Template? TemplateOf(string declaration) =>
        unrollsAll || unrolled.Contains(declaration) ? null : templates.GetValueOrDefault(declaration, Template.Unused);

    /// <inheritdoc cref="FlatRoster.LeastMembers"/>
    public int LeastMembersOf(string declaration) =>
        required.FindLast(decision => decision.Declaration == declaration)?.Count ?? 0;

    /// <summary>Stops the attempt at its next checkpoint, unless the roster is known to have so many members.</summary>
    public void Require(RosterDraft roster, int members)
    {
        if (LeastMembersOf(roster.Declaration) < members)
        {
            report.StopFor(new RequireMembers(roster.Declaration, Math.Max(members, RequireMembers.Few)));
        }
    }

    /// <summary>The same as <see cref="Unroll"/>, unless turning the roster's ties is yet to be tried.</summary>
    public void Turn(RosterDraft roster, string reason) =>
        report.StopFor(
            roster is { HasTurnableTies: true, AreTiesTurned: false }
                ? new TurnTies(roster.Declaration)
                : new UnrollPopulation(roster.Declaration, reason)
        );

    public bool AreTiesTurned(string declaration) => turned.Exists(decision => decision.Declaration == declaration);

    /// <summary>Asks for a template that also suits this create, unless the present one does.</summary>
    public void Learn(string declaration, CreationSite site)
    {
        if (TemplateOf(declaration) is not { } known)
        {
            return;
        }

        Template? wider = known.With(site);
        if (wider is null)
        {
            report.StopFor(new UnrollPopulation(declaration, "its creates give arrays of different sizes"));
        }
        else if (wider != known)
        {
            // A first create that gives no values leaves the member as it is, but later creates must allow for it.
            templates[declaration] = wider;
            Action<Decision> take = wider.Values.Count == 0 ? report.Note : report.Ask;
            take(new WidenTemplate(declaration, wider));
        }
    }

    /// <summary>Stops the attempt at its next checkpoint.</summary>
    /// <param name="reason">Completes "it is unrolled because …".</param>
    public void Unroll(RosterDraft roster, string reason) =>
        report.StopFor(new UnrollPopulation(roster.Declaration, reason));

    /// <summary>
    /// Notes that the present clause or declaration belongs to a roster, or reads one. Only there can an error be due
    /// to the roster: its one member has no values but the template's, and its size is not a constant.
    /// </summary>
    public void Suspect(RosterDraft roster) => suspect = suspect?.Kind <= roster.Kind ? suspect : roster;

    /// <summary>
    /// Call this between clauses, declarations and passes. Ends the suspicion, and tells whether to go on.
    /// </summary>
    public bool Checkpoint()
    {
        suspect = null;
        return !report.IsStopped;
    }

    /// <summary>Fails with an error, or asks to unroll the roster that is under suspicion.</summary>
    public void Reject(Diagnostic error)
    {
        if (suspect is not null && !report.NeedsDecisions)
        {
            report.StopFor(UnrollPopulation.Because(suspect.Declaration, error));
        }
        else
        {
            report.Fail(error);
        }
    }
}
