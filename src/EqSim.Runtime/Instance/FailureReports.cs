using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>Puts failures into words, with the time, the equations and the values.</summary>
internal sealed class FailureReports(
    ModelPlan plan,
    ValueStore store,
    VariableNames names,
    EvaluationMode mode,
    Action<Diagnostic> warn
)
{
    public const int MostListed = 8;

    [Transient]
    private List<Diagnostic>? held;

    /// <summary>
    /// Describes the last failure of a schedule. Most are recovered from, so it is put into words only on demand.
    /// </summary>
    [field: Transient]
    public Func<Diagnostic>? Last { get; set; }

    /// <summary>As they are when they are enumerated.</summary>
    public IEnumerable<PlanVariable> NotFiniteVariables => plan.Variables.WhereSlot(IsNotFinite);

    private string When =>
        !mode.IsInitializing ? $"at time {Text.Of(store.Time)}"
        : mode.Occasion is null ? "during initialisation"
        : $"at time {Text.Of(store.Time)}, after {mode.Occasion}";

    public void Warn(Diagnostic warning) =>
        (held is null ? warn : held.Add)(warning with { Severity = Severity.Warning });

    /// <summary>Makes an attempt, and drops its warnings if it gives false.</summary>
    public bool WarnOnlyIf(Func<bool> attempt)
    {
        List<Diagnostic> warnings = [];
        held = warnings;
        try
        {
            bool succeeds = attempt();
            warnings.RemoveAll(_ => !succeeds);
            return succeeds;
        }
        finally
        {
            held = null;
            warnings.ForEach(warn);
        }
    }

    /// <inheritdoc cref="VariableNames.Identify"/>
    public string Identify(string name) => names.Identify(name);

    public Diagnostic At(int code, int source, string message, string? hint = null) =>
        new(code, $"{When}, {message}", source < 0 ? null : plan.Sources[source].Location, hint);

    public string NameOf(int slot) => OfShown(NameOfPlan(slot), store.RosterOf(slot));

    /// <summary>That of a column stands for any row.</summary>
    public string NameOfPlan(int slot) => Identify(plan.Variables.NameOf(slot) ?? "an intermediate value");

    /// <summary>A text of the plan, as it is for the member of a roster that was shown last.</summary>
    public string OfShown(string text, int roster) =>
        roster == 0 || store.RosterAt(roster) is not { Shown: > 0 } shown ? text
        : shown.RowOf(shown.Shown) is >= 0 and int row ? shown.NameInRow(text, row)
        : Roster.NameIn(text, shown.Shown);

    public string TextOf(int source) => plan.Sources[source].Text;

    public Diagnostic NothingToRemove(string population, double position, int count, int source) =>
        At(
            RuntimeCodes.NoSuchMember,
            source,
            $"member {Text.Of(position)} of {population} is to be removed, and there are {count}",
            "guard the remove with size()"
        );

    /// <summary>The time is added as it is to the failure of a function.</summary>
    public Exception NoSuchMember(int roster, double position, int source) =>
        new EqSimException(
            new Diagnostic(
                RuntimeCodes.NoSuchMember,
                $"'{Identify(store.RosterAt(roster).Plan.Name)}[{Text.Of(position)}]' does not exist now: there are {store.RosterAt(roster).Count}",
                source < 0 ? null : plan.Sources[source].Location,
                "guard its use with size()"
            )
        );

    /// <summary>The equation that computes a slot in a phase, or -1.</summary>
    public int SourceOf(int slot, Phase phase) =>
        Stores([phase]).Where(stored => stored.Slot == slot).Select(stored => stored.Source).FirstOrDefault(-1);

    public static string Listed(IEnumerable<string> items)
    {
        string[] first = [.. items.Take(MostListed + 1)];
        return string.Join(", ", first.Take(MostListed)) + (first.Length > MostListed ? ", …" : "");
    }

    public Func<Diagnostic> FromFunction(Diagnostic error)
    {
        string when = When;
        return () => error with { Message = $"{when}, {error.Message}" };
    }

    public Func<Diagnostic> Unsolved(
        LoopPlan loop,
        double[] unknowns,
        double[] residuals,
        NonlinearOutcome outcome,
        Func<Diagnostic>? cause
    )
    {
        string when = When;
        string why = outcome switch
        {
            NonlinearOutcome.Singular => "their Jacobian is singular",
            NonlinearOutcome.Undefined => "they are undefined at the values tried",
            _ => "the iteration does not converge",
        };
        string hint = mode.IsInitializing
            ? "check that a solution exists, and give these variables start values near it"
            : "check that a solution still exists at this point, and that it does not jump";
        return () =>
        {
            int[] worst =
            [
                .. Enumerable
                    .Range(0, residuals.Length)
                    .OrderBy(i => double.IsNaN(residuals[i]) ? double.MinValue : -Math.Abs(residuals[i]))
                    .Take(MostListed),
            ];
            List<DiagnosticNote> notes =
            [
                new(
                    "last tried: "
                        + Listed(loop.Unknowns.Select((slot, i) => $"{NameOf(slot)} = {Text.Of(unknowns[i])}"))
                ),
                .. worst.Select(i => Note(loop.Sources[i], $" is off by {Text.Of(residuals[i])}")),
                .. cause?.Invoke() is { } inner
                    ? [new DiagnosticNote(inner.Message, inner.Location)]
                    : Array.Empty<DiagnosticNote>(),
            ];
            return new Diagnostic(
                RuntimeCodes.LoopNotSolved,
                $"{when}, the equations for {Listed(loop.Unknowns.Select(NameOf))} cannot be solved: {why}",
                plan.Sources[loop.Sources[worst[0]]].Location,
                hint
            )
            {
                Notes = notes,
            };
        };
    }

    public Func<Diagnostic> Singular(LoopPlan loop, Severity severity, string? what = null)
    {
        string when = When;
        what ??= severity == Severity.Error ? "have no solution" : "have many solutions, of which one is taken";
        return () =>
            new Diagnostic(
                RuntimeCodes.SingularLoop,
                $"{when}, the linear equations for {Listed(loop.Unknowns.Select(NameOf))} {what}",
                plan.Sources[loop.Sources[0]].Location,
                "look for a coefficient that has become zero, such as an ideal switch that cuts a part off or shorts a source"
            )
            {
                Severity = severity,
                Notes = [.. loop.Sources.Take(MostListed).Select(source => Note(source))],
            };
    }

    public Func<Diagnostic> Inaccurate(LoopPlan loop, int equation, double residual)
    {
        string when = When;
        return () =>
            new Diagnostic(
                RuntimeCodes.InaccurateLoop,
                $"{when}, the best solution for {Listed(loop.Unknowns.Select(NameOf))} leaves this equation wrong by {Text.Of(residual)}",
                plan.Sources[loop.Sources[equation]].Location,
                "the equations are nearly singular: look for coefficients that differ by more than 15 digits"
            );
    }

    public Func<Diagnostic> NoConsistentMode(MixedLoopPlan loop)
    {
        Diagnostic error = At(
            RuntimeCodes.NoConsistentMode,
            loop.Sources[0],
            $"no values of {Listed(loop.Values.Select(NameOf))} agree with the solution that they lead to",
            "these conditions depend on their own effect: break the loop with pre(), or with a state"
        );
        return () =>
            error with
            {
                Notes = [.. loop.Sources.Distinct().Take(MostListed).Select(source => Note(source))],
            };
    }

    /// <summary>
    /// Throws if a variable is NaN or infinite, naming the first equation of these phases that gave such a value.
    /// </summary>
    public void RequireFinite(IEnumerable<PlanVariable> variables, params Phase[] phases)
    {
        ShowRowsThatAreNotFinite();
        foreach (PlanVariable variable in variables)
        {
            if (!double.IsFinite(store.Values[variable.Slot]) && !variable.Traits.IsGenerated)
            {
                throw new EqSimException(
                    NotFinite(phases)
                        ?? At(
                            RuntimeCodes.NotFinite,
                            -1,
                            $"{OfShown(variable.Name, store.RosterOf(variable.Slot))} is {Text.Of(variable.Read(store.Values))}"
                        )
                );
            }
        }
    }

    /// <summary>The same for every variable. Mostly all slots are finite, which is quicker to see.</summary>
    public void RequireAllFinite(params Phase[] phases)
    {
        if (store.Rosters.Length > 0 || !SlotSpans.AreFinite(store.Values))
        {
            VariableCatalog all = plan.Variables;
            bool areArraysFinite =
                store.Rosters.Length == 0 && all.Arrays.All(array => ArrayValues.AreFinite(store.Values, array));
            RequireFinite(areArraysFinite ? all.Outline : NotFiniteVariables, phases);
        }
    }

    public Diagnostic? NotFinite(params Phase[] phases)
    {
        ShowRowsThatAreNotFinite();
        HashSet<int> named =
        [
            .. plan.Variables.Where(traits => !IsGeneratedParameter(traits)).AllSlots.Where(IsNotFinite),
            // An input of a roster is NaN in the members whose create leaves it out.
            .. plan
                .Variables.Where(IsGeneratedParameter)
                .AllSlots.Where(slot => IsNotFinite(slot) && store.RosterOf(slot) <= 0),
        ];

        // A start value that was overwritten is not to blame.
        var overwritten = Stores([Phase.Initial]).Select(stored => stored.Slot).ToHashSet();
        IEnumerable<StoredValue> stores = phases.SelectMany(phase =>
            Stores([phase]).Where(stored => phase != Phase.Parameters || !overwritten.Contains(stored.Slot))
        );
        if (stores.FirstOrDefault(stored => named.Contains(stored.Slot)) is not { } first)
        {
            return null;
        }

        string inputs = Listed(
            first
                .Inputs()
                .Where(slot => plan.Variables.NameOf(slot) is not null)
                .Select(slot => $"{NameOf(slot)} = {Text.Of(store.Values[slot])}")
        );
        Diagnostic error = At(
            RuntimeCodes.NotFinite,
            first.Source,
            $"{NameOf(first.Slot)} is {Text.Of(store.Values[first.Slot])}",
            "look for a division by zero, an overflow, or an argument of sqrt, log, asin, acos or ^ outside its domain"
                + (
                    first.Inputs().Intersect(plan.Indicators.Select(indicator => indicator.Value)).Any()
                        ? "; a condition keeps its value until its event, so one that guards a domain needs noEvent()"
                        : ""
                )
        );
        return inputs.Length > 0 ? error with { Notes = [new DiagnosticNote("with " + inputs)] } : error;
    }

    private static bool IsGeneratedParameter(VariableTraits traits) =>
        traits is { IsGenerated: true, Variability: Variability.Parameter };

    private bool IsNotFinite(int slot) => !double.IsFinite(store.Values[slot]);

    private void ShowRowsThatAreNotFinite()
    {
        foreach (Roster roster in store.Rosters.Where(roster => roster.Count > 0))
        {
            int[] slots =
            [
                .. names.Of(roster).Where(variable => !variable.Traits.IsGenerated).Select(variable => variable.Slot),
            ];
            roster.Show(
                Enumerable
                    .Range(0, roster.Count)
                    .FirstOrDefault(row => Array.Exists(slots, slot => !double.IsFinite(store.At(slot, row))))
            );
        }
    }

    private IEnumerable<StoredValue> Stores(Phase[] phases) => phases.SelectMany(phase => StoredValue.In(plan, phase));

    private DiagnosticNote Note(int source, string more = "") =>
        new(plan.Sources[source].Text + more, plan.Sources[source].Location);
}
