using EqSim.Causality;
using EqSim.Equations;
using EqSim.Language;

namespace EqSim.Compiler;

/// <summary>
/// Runs the phases of translation in order. Each returns its value, its errors, or the decisions that it needs, and
/// the next attempt is given all decisions so far. Those only grow, and a model has only so many populations,
/// if-equations, parameters and settings to decide about, which is why the attempts end.
/// </summary>
public sealed class Driver
{
    private readonly TranslationUnit unit;
    private readonly ISituation situation;
    private readonly bool mayBeFixed;
    private PhaseResult<FlatModel>? lowered;

    /// <param name="situation">Null for the start of a model whose structure may prove to be fixed.</param>
    internal Driver(TranslationUnit unit, ISituation? situation)
    {
        this.unit = unit;
        this.situation = situation ?? Supposition.StartOf(unit);
        mayBeFixed = situation is null;
    }

    /// <summary>Gives a model that takes the host's settings: at run time if its plan allows, or built in.</summary>
    public static PhaseResult<T> Load<T>(IModelHost<T> host)
        where T : class
    {
        Driver? driver = null;
        return Repeat(Decisions.None, TryToLoad);

        PhaseResult<T> TryToLoad(Decisions decisions)
        {
            if (decisions.Restart == Restart.Loading)
            {
                if (host.FindStored(decisions) is { } stored)
                {
                    return host.CheckSettings(new(stored), decisions);
                }

                driver = new Driver(host.Open(decisions), situation: null);
            }

            PhaseResult<PlannedModel> planned = driver!.TryToPlan(decisions);
            PhaseResult<T> loaded = planned.Then<T>(model => new(host.Adopt(driver.unit, model, planned.Diagnostics)));
            return loaded.NeedsDecisions ? loaded : host.CheckSettings(loaded, decisions);
        }
    }

    /// <summary>
    /// Plans a flat model without clocks that was put together elsewhere. Decisions that only another flat model could
    /// obey are left to the caller.
    /// </summary>
    public static PhaseResult<PlannedModel> Plan(FlatModel flat, ISituation situation) =>
        DeepRecursion.Run(() =>
        {
            for (Decisions decisions = Decisions.None; ; )
            {
                PhaseResult<PlannedModel> planned = Causalizer
                    .Sort(flat, situation, decisions, CancellationToken.None)
                    .Then(sorted => Causalizer.Plan(sorted, CancellationToken.None));
                if (!planned.NeedsDecisions || planned.Decisions.Any(decision => decision.Restart < Restart.Sorting))
                {
                    return planned;
                }

                decisions = decisions.With(planned.Decisions);
            }
        });

    internal PhaseResult<FlatModel> Flatten() => Repeat(unit.Cache.Decisions, TryToFlatten);

    internal PhaseResult<PlannedModel> Plan() => Repeat(unit.Cache.Decisions, TryToPlan);

    private static PhaseResult<T> Repeat<T>(Decisions decisions, Func<Decisions, PhaseResult<T>> attempt)
        where T : class
    {
        PhaseResult<T> result = attempt(decisions);
        while (result.NeedsDecisions)
        {
            decisions = decisions.With(result.Decisions);
            result = attempt(decisions);
        }

        List<Decision> taken = [.. decisions.InForce<Decision>(), .. result.Decisions];
        return result with { Decisions = taken };
    }

    // The cache has the flat model for as long as no decision outdates it.
    private PhaseResult<FlatModel> TryToFlatten(Decisions decisions)
    {
        PhaseResult<FlatModel> flat = unit.Cache.FlatModelFor(situation, decisions, structure =>
        {
            FlattenOptions options = unit.OptionsFor(structure, situation);
            return unit.Run(() => Flattener.Flatten(unit.Library, unit.ModelName, options, decisions));
        });
        return OrWithoutModes(flat, decisions).Then(model => SwitchJudge.Judge(model, situation, decisions));
    }

    // An error that no phase has traced to one mode may still be due to a branch that no run reaches.
    private static PhaseResult<T> OrWithoutModes<T>(PhaseResult<T> result, Decisions decisions)
        where T : class
    {
        Decisions all = decisions.With(result.Decisions);
        bool mayHaveModes =
            all.InForce<MergeModes>().Count > 0
            && all.InForce<KeepSwitch>().TrueForAll(kept => kept.Condition is not null);
        return result.Error is { Kind: FailureKind.BadInput } error && mayHaveModes
            ? new(
                null,
                [
                    .. result.Decisions,
                    new KeepSwitch(null, $"with one set of equations for all modes, {error.Message}"),
                ],
                []
            )
            : result;
    }

    private PhaseResult<PlannedModel> TryToPlan(Decisions decisions)
    {
        return OrWithoutModes(TryToFlatten(decisions).Then(PlanOf), decisions);

        PhaseResult<PlannedModel> PlanOf(FlatModel flat) =>
            mayBeFixed && flat.Structure is null
                ? unit.Run(() => Causalize(flat, entry: null, decisions))
                : unit.Cache.PlanFor(flat, situation, () => unit.Run(() => Causalize(flat, situation, decisions)));
    }

    private PhaseResult<PlannedModel> Causalize(FlatModel flat, ISituation? entry, Decisions decisions)
    {
        CancellationToken cancellation = unit.Options.Cancellation;
        if (lowered is null || decisions.Restart <= Restart.LoweringClocks)
        {
            lowered = Causalizer.LowerClocks(flat, entry, decisions, cancellation);
        }

        return lowered
            .Then(unclocked => Causalizer.Sort(unclocked, entry, decisions, cancellation))
            .Then(sorted => Causalizer.Plan(sorted, cancellation));
    }
}
