using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Where the passes note what keeps them from going on. Each obstacle becomes the decision that may remove it, or an
/// error if there is none left. A pass that has noted one returns what it has, and the phase stops at its next
/// checkpoint.
/// </summary>
internal sealed class Obstacles(FlatModel model, SortingChoices choices, SetRemedies? sets = null)
{
    private readonly HashSet<int> frozen = [];
    private readonly List<DomainPoint> suspects = [];
    private PhaseReport report = new();
    private bool needsNewSplit;

    public DiagnosticBag Diagnostics => report.Diagnostics;

    /// <summary>Whether this attempt will give no result.</summary>
    public bool Any => report.IsStopped || report.NeedsDecisions;

    /// <summary>Whether it is also of no use to look for more parameters to freeze.</summary>
    public bool IsStopped => report.IsStopped;

    /// <summary>Whether a model that looks singular gets another attempt, which may find a hidden constraint.</summary>
    public bool HasRemedyLeft => sets is null && choices.Remedy < Remedy.HiddenConstraints;

    /// <summary>Runs a phase whose passes report here.</summary>
    public PhaseResult<T> Run<T>(Func<T?> phase)
        where T : class
    {
        report = new PhaseReport();
        PhaseResult<T> result = report.Run(phase);
        return sets?.WithMessagesByElement(result) ?? result;
    }

    public void Freeze(int parameter, double value)
    {
        if (choices.Frozen.ContainsKey(parameter))
        {
            throw new InvalidOperationException($"The parameter {model.Variables[parameter].Name} is frozen already.");
        }

        // Another split numbers the variables anew.
        if (!needsNewSplit && frozen.Add(parameter))
        {
            report.Ask(new FreezeParameter(choices.Partition, parameter, value));
        }
    }

    public void Recombine(Recombination recombination)
    {
        // Freezing a parameter may change the numbers by which it names equations.
        if (frozen.Count == 0)
        {
            report.Ask(new RecombineUnknowns(choices.Partition, recombination));
        }
    }

    /// <param name="reason">Completes "it is unrolled because …".</param>
    public void Unroll(int roster, string reason) =>
        GiveUp(roster, new UnrollPopulation(DeclarationOf(roster), reason));

    /// <param name="conditions">Of modes.</param>
    /// <param name="reason">Completes "it is a switch because …".</param>
    public void KeepSwitches(IEnumerable<SourceSpan> conditions, string reason)
    {
        if (!report.NeedsDecisions)
        {
            report.StopFor([
                .. conditions.Distinct().Select(condition => new KeepSwitch(condition, IndexedText.Show(reason))),
            ]);
        }
    }

    /// <summary>The equations are right only while these rosters have members.</summary>
    public void RequireMembers(IEnumerable<int> rosters)
    {
        Decision For(int roster) =>
            model.Structure!.Rosters[roster - 1] is { Nesting: null, Kind: not RosterKind.Pairs }
                ? new RequireMembers(DeclarationOf(roster), Equations.RequireMembers.Few)
                : new UnrollPopulation(
                    DeclarationOf(roster),
                    "the equations need its members to have members or partners"
                );
        List<Decision> needed =
        [
            .. rosters.Where(roster => model.Structure!.Rosters[roster - 1].LeastMembers == 0).Select(For),
        ];
        if (needed.Count > 0)
        {
            report.StopFor(needed);
        }
    }

    /// <summary>What must be solved together lies in different domains, or at different points of one.</summary>
    /// <param name="reason">Completes "it is made scalar because …", should it come to that.</param>
    public void Entangled(IEnumerable<Symbol> involved, IEnumerable<Domain> domains, string reason) =>
        StopForAny(sets!.ToUntangle([.. involved], domains, reason));

    /// <summary>The same for the unknowns of a loop. Sorting may go on, to find the other such loops.</summary>
    public void InLoop(IEnumerable<Symbol> unknowns, string reason)
    {
        needsNewSplit = true;
        sets!.InFewAttempts(sets.ToUntangle([.. unknowns], [], reason)).ForEach(report.Ask);
    }

    /// <summary>Stops if any of these views can be aligned.</summary>
    public void Align(IEnumerable<Symbol> views) => StopForAny(sets!.ToAlign(views));

    /// <summary>Stops unless the elements that these views read are pieces of their own.</summary>
    public void CutOut(IEnumerable<Symbol> views) => StopForAny(sets!.ToCutOut(views));

    /// <summary>Stops to make scalars of some points, unless too many have been cut out already.</summary>
    public void CutOut(IEnumerable<DomainPoint> points) => StopForAny(sets!.ToCutOut(points));

    /// <summary>Notes a point that differs from the rest of its set, and may be the cause of a later flaw.</summary>
    public void Suspect(DomainPoint point) => suspects.Add(point);

    /// <param name="reason">Completes "it is made scalar because …".</param>
    public void SpellOut(IEnumerable<Domain> domains, string reason) => Entangled([], domains, reason);

    /// <summary>No one sorting suits all the branches of an if-equation.</summary>
    public void BranchesDiffer(SourceSpan ifEquation, Origin origin)
    {
        if (report.NeedsDecisions || choices.DynamicIfs.Exists(dynamic => dynamic.IsOf(ifEquation)))
        {
            report.Fail(
                Diagnostic.At(
                    origin with
                    {
                        Span = ifEquation,
                    },
                    CausalityCodes.ChangingStructure,
                    "the branches of this if-equation cannot be solved for the same variables",
                    "write dynamic if"
                )
            );
        }
        else
        {
            report.StopFor(new MakeIfDynamic(ifEquation));
        }
    }

    /// <summary>Index reduction needs a derivative that is not known.</summary>
    public void NotDifferentiable(Flaw flaw)
    {
        if (!TryIgnoringPrefer())
        {
            Reject(flaw);
        }
    }

    /// <summary>Asks for an attempt without stateSelect = prefer, unless this is one.</summary>
    public bool TryIgnoringPrefer()
    {
        if (choices.HonoursPrefer)
        {
            report.StopFor(new IgnorePrefer(choices.Partition));
        }

        return choices.HonoursPrefer;
    }

    /// <summary>
    /// The run would have to choose among these. If they are candidates only by preference, the states that the text
    /// differentiates serve better: those are never singular, and keep their values at events.
    /// </summary>
    public void ChoiceInRun(Symbol[] candidates)
    {
        if (
            Array.TrueForAll(candidates, symbol =>
                symbol is { StateSelect: StateSelect.Prefer, IsDifferentiated: false }
            ) && Array.Exists(candidates, choices.HonoursPreferOf)
        )
        {
            report.StopFor(new IgnorePreferOf(choices.Partition, Array.ConvertAll(candidates, symbol => symbol.Name)));
        }
    }

    /// <summary>There are as many equations as unknowns, yet they do not determine them all.</summary>
    public void Singular(Flaw flaw)
    {
        if (HasRemedyLeft && !report.NeedsDecisions)
        {
            report.StopFor(new TryRemedy(choices.Partition, flaw));
        }
        else
        {
            Reject(choices.Singularity ?? flaw);
        }
    }

    /// <summary>
    /// A flaw that no other way of sorting removes. While parameters wait to be frozen, it may be due to them. If
    /// it is tied to a roster, it may be due to that.
    /// </summary>
    public void Reject(Flaw flaw)
    {
        if (sets is not null && !report.NeedsDecisions && sets.MayRemove(flaw, suspects) is [_, ..] remedies)
        {
            StopForAny(remedies);
            return;
        }

        if (!report.NeedsDecisions && ModesNear(flaw) is [_, ..] conditions)
        {
            KeepSwitches(conditions, $"with one set of equations for both branches, {flaw.Error.Message}");
            return;
        }

        int roster =
            flaw.Roster > 0 ? flaw.Roster : RosterTies.Find(model, flaw.Variables.Select(symbol => symbol.Root.Index));
        if (roster > 0 && !report.NeedsDecisions)
        {
            GiveUp(roster, UnrollPopulation.Because(DeclarationOf(roster), flaw.Error));
        }
        else
        {
            report.Fail(sets is null ? flaw.Error : SetRemedies.Unconfirmed(flaw));
        }
    }

    // The conditions of the modes that decide an equation of the flaw's variables.
    private List<SourceSpan> ModesNear(Flaw flaw)
    {
        HashSet<int> concerned = [.. flaw.Variables.Select(symbol => symbol.Root.Index)];
        var finder = new VariableFinder();
        return
        [
            .. model
                .Equations.Where(equation =>
                    equation.Right.Has(Contents.HybridOperator) && equation.Kind != EquationKind.Assignment
                )
                .Select(equation => finder.All(equation.Left, equation.Right))
                .Where(read => read.Exists(concerned.Contains))
                .SelectMany(read => read.Select(index => model.Variables[index]))
                .Where(variable => variable.IsMode)
                .Select(variable => variable.Span),
        ];
    }

    private void GiveUp(int roster, UnrollPopulation last) =>
        report.StopFor(model.Structure!.Rosters[roster - 1].MayTurnTies ? new TurnTies(last.Declaration) : last);

    private void StopForAny(List<Decision> remedies)
    {
        if (remedies.Count > 0)
        {
            report.StopFor(sets!.InFewAttempts(remedies));
        }
    }

    private string DeclarationOf(int roster) => model.Structure!.Rosters[roster - 1].Declaration;
}
