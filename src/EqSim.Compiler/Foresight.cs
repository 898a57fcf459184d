using EqSim.Causality;
using EqSim.Equations;

namespace EqSim.Compiler;

/// <summary>
/// Lists the configurations that a run may reach, nearest first: each differs from an earlier one by a switch or by a
/// member.
/// </summary>
internal static class Foresight
{
    public const int MostConfigurations = 32;

    private const int MostUnrolledMembers = 6;
    private const int MostVariables = 100_000;

    public static IEnumerable<PlannedModel> Configurations(PlannedModel first, TranslationUnit unit)
    {
        // A configuration that no run reaches may be wrong, and what is decided for that must not reach the others.
        Formulator NewFormulator() => new(unit.Library, unit.ModelName, unit.Options with { OnFlattened = null });

        yield return first;
        Formulator formulator = NewFormulator();
        Supposition start = Supposition.StartOf(unit);
        var pending = new Queue<Supposition>([start]);
        HashSet<string> seen = new(StringComparer.Ordinal);
        int variables = 0;
        for (int tried = 0; tried < MostConfigurations && variables < MostVariables; tried++)
        {
            if (!pending.TryDequeue(out Supposition? situation))
            {
                break;
            }

            int GivenUp() => formulator.Unrolled.Count + formulator.Switched.Count;
            int givenUp = GivenUp();
            PlannedModel? planned = TryFormulate(formulator, situation);
            formulator = planned is null && GivenUp() > givenUp ? NewFormulator() : formulator;
            if (planned?.Plan is not { Structure: { } structure } plan)
            {
                continue;
            }

            variables += (int)plan.Variables.Count;
            yield return planned;
            foreach (
                Supposition next in Neighbours(situation, plan, structure).Where(next => seen.Add(next.ToString()))
            )
            {
                pending.Enqueue(next);
            }
        }
    }

    // A configuration that is wrong needs no code, but a bug must come to light.
    private static PlannedModel? TryFormulate(Formulator formulator, Supposition situation)
    {
        PhaseResult<PlannedModel> planned = formulator.TryFormulate(situation);
        return planned.Error?.Kind == FailureKind.Bug ? planned.OrThrow() : planned.Value;
    }

    private static IEnumerable<Supposition> Neighbours(
        Supposition situation,
        ModelPlan plan,
        StructurePlan structure
    ) =>
        [
            .. structure.Switches.Select(condition => situation.Next(plan).With(condition.Name, !condition.Holds)),
            .. structure
                .InitialChanges.Concat(structure.Changes)
                .Where(change =>
                    change is { Kind: ChangeKind.Create, Target: 0 } && situation.MemberCount < MostUnrolledMembers
                )
                .Select(create => situation.Next(plan).With(create.Population, create.Site!)),
        ];
}
