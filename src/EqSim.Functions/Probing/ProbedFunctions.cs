using EqSim.Execution.Values;
using EqSim.Functions.Code;
using EqSim.Functions.Tree;
using EqSim.Symbolic;

namespace EqSim.Functions.Probing;

/// <summary>Makes the twins of one plan's functions that note their probes in a <see cref="ProbeTrace"/>.</summary>
public sealed class ProbedFunctions
{
    private static readonly Parameter[] CallInputs = [new("caller", 0, IsReal: false), new("site", 0, IsReal: false)];

    private readonly Dictionary<Routine, Routine?> routines = [];
    private readonly Dictionary<RoutineFunction, (RoutineFunction Twin, int Site)> functions = [];
    private readonly BareLookUps lookUps = new();

    /// <inheritdoc cref="BareLookUps.PlacesOf"/>
    public Expr[]? PlacesOf(Expr call) => lookUps.PlacesOf(call);

    /// <summary>The same call of the twin; null if the function has no probes that can be read.</summary>
    public Expr? TwinOf(Expr call)
    {
        if (
            call.Function is not RoutineFunction { IsPure: true } function
            || TwinOf(function.Routine) is not { } routine
        )
        {
            return null;
        }

        if (!functions.TryGetValue(function, out var known))
        {
            Layout[] added = Layout.Of(CallInputs.Select(_ => new ValueShape([])), call.Arguments.Length);
            known = (
                new RoutineFunction(routine, [.. function.Inputs, .. added], [.. function.Outputs]),
                functions.Count
            );
            functions[function] = known;
        }

        ExprPool pool = call.Pool;
        return pool.Call(known.Twin, [.. call.Arguments, pool.Constant(ProbeTrace.Root), pool.Constant(known.Site)]);
    }

    internal Routine? TwinOf(Routine routine)
    {
        if (routines.TryGetValue(routine, out Routine? known))
        {
            return known;
        }

        bool isProbed = !Iterates.ByRecursion(routine) && Routine.Reach([routine]).Exists(MayHaveProbes);
        Parameter[] inputs = [.. routine.Inputs, .. CallInputs];
        Routine? probed = !isProbed
            ? null
            : new Routine(routine.Name, routine.Span, inputs, routine.Outputs, () =>
                new ProbedBody(routine, this).Build(inputs)
            )
            {
                Original = routine,
            };
        routines[routine] = probed;
        return probed;
    }

    private static bool MayHaveProbes(Routine routine) =>
        routine.AllSteps.Any(step =>
            step.Reads.Any(ProbedBody.MayHaveProbes)
            || (step is ExternalStep call && KnotProbes.For(call.Function).Length > 0)
        );
}
