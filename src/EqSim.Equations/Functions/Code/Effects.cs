using System.Runtime.CompilerServices;
using EqSim.Equations.Externals;

namespace EqSim.Equations.Code;

/// <summary>What a routine and all that it calls may do besides computing.</summary>
internal sealed record Effects(bool IsImpure, IReadOnlyList<ExternalFunction> Externals)
{
    private static readonly ConditionalWeakTable<Routine, Effects> Known = new();

    /// <summary>Makes every body that can be reached, and so throws their errors.</summary>
    public static Effects Of(Routine routine) => Known.GetValue(routine, root =>
    {
        List<Routine> reached = Routine.Reach([root]);
        return new Effects(
            reached.Any(callee => callee.Source?.IsImpure == true),
            [.. reached.SelectMany(callee => callee.AllSteps).OfType<ExternalStep>().Select(call => call.Function)]);
    });
}
