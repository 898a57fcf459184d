using System.Runtime.CompilerServices;
using EqSim.Functions.Linking;
using EqSim.Functions.Tree;

namespace EqSim.Functions.Code;

/// <summary>What a routine and all that it calls may do besides computing.</summary>
/// <param name="Purity">
/// Unmarked only if it reaches external code that may keep state, and no function on the way is declared pure.
/// </param>
internal sealed record Effects(Purity Purity, IReadOnlyList<ExternalFunction> Externals)
{
    private static readonly ConditionalWeakTable<Routine, Effects> Known = new();

    /// <summary>Makes every body that can be reached, and so throws their errors.</summary>
    public static Effects Of(Routine routine) => Known.GetValue(routine, root =>
        {
            List<Routine> reached = Routine.Reach([root]);
            List<ExternalFunction> externals = [.. reached.SelectMany(ExternalsIn)];
            Purity purity =
                reached.Any(callee => callee.Source?.IsImpure == true) ? Purity.Impure
                : externals.Exists(external => external.MayKeepState) && ReachesUnmarkedState(root, [])
                    ? Purity.Unmarked
                : Purity.Pure;
            return new Effects(purity, externals);
        });

    private static IEnumerable<ExternalFunction> ExternalsIn(Routine routine) =>
        routine.AllSteps.OfType<ExternalStep>().Select(call => call.Function);

    // A constructor is called once for each object in any case.
    private static bool ReachesUnmarkedState(Routine routine, HashSet<Routine> seen) =>
        seen.Add(routine)
        && routine.Function is not ({ Purity: Purity.Pure } or { Destructor: not null })
        && (
            ExternalsIn(routine).Any(external => external.MayKeepState)
            || routine.Callees.Any(callee => ReachesUnmarkedState(callee, seen))
        );
}
