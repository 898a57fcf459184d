using EqSim.Equations;
using EqSim.Functions.Tree;

namespace EqSim.Functions.Code;

/// <summary>
/// An input or an output of a routine: one scalar or array of a value whose records have been taken apart.
/// </summary>
public sealed record Parameter(string Name, int Rank, bool IsReal);

/// <param name="Variables">The inputs, then the outputs, then all others. The inputs are never changed.</param>
public sealed record RoutineBody(IReadOnlyList<Variable> Variables, Step[] Steps);

/// <summary>
/// A function as both executors and the differentiation see it. Its only values are doubles and arrays of them: each
/// field of a record is a variable of its own, an array of records is an array for each field, and a function that
/// takes a function has one routine for each that it is given.
/// </summary>
public sealed class Routine
{
    private readonly Lazy<RoutineBody> body;
    private RoutineUsage? inRuns;
    private RoutineUsage? atTranslation;

    internal Routine(
        string name,
        SourceSpan span,
        IReadOnlyList<Parameter> inputs,
        IReadOnlyList<Parameter> outputs,
        Func<RoutineBody> makeBody
    )
    {
        Name = name;
        Span = span;
        Inputs = inputs;
        Outputs = outputs;
        body = new Lazy<RoutineBody>(makeBody);
    }

    public string Name { get; }

    public SourceSpan Span { get; }

    /// <summary>For errors that concern the function as a whole.</summary>
    public string Place
    {
        get => field ??= Execution.Values.Place.Of(Span);
        internal init;
    }

    public IReadOnlyList<Parameter> Inputs { get; }

    public IReadOnlyList<Parameter> Outputs { get; }

    /// <summary>Made when first read, which lets routines be recursive.</summary>
    public RoutineBody Body => body.Value;

    /// <summary>The function that it was made from; null for a derivative.</summary>
    internal TypedFunction? Source { get; init; }

    /// <summary>The function that it, or what it is a derivative of, was made from.</summary>
    internal TypedFunction? Function => Source ?? Original?.Function;

    /// <summary>
    /// Set if its derivative is not that of its steps. It is told which inputs vary, and the derivative's inputs and
    /// outputs.
    /// </summary>
    internal Func<bool[], Parameter[], Parameter[], RoutineBody>? MakeDerivative { get; init; }

    /// <summary>
    /// Whether the tangent at this position is one that a derivative annotation leaves out, so that nobody need compute
    /// it.
    /// </summary>
    internal Func<int, bool> IgnoresInput { get; init; } = _ => false;

    /// <summary>Of a derivative: what it is the derivative of.</summary>
    internal Routine? Original { get; init; }

    /// <summary>
    /// Whether it is to be replaced by expressions after index reduction. A derivative follows its function.
    /// </summary>
    internal bool IsInlinedLate => Function?.AsksForInlining == true;

    /// <summary>For the calls that inlining leaves behind, by the sizes of their arguments.</summary>
    internal Dictionary<string, RoutineFunction> Callables { get; } = [];

    /// <summary>Those made so far, by what they were asked for.</summary>
    internal Dictionary<string, Routine> Derivatives { get; } = [];

    internal IReadOnlyList<Step> AllSteps => field ??= Step.Flatten(Body.Steps);

    public IReadOnlyList<Routine> Callees =>
        field ??= [.. AllSteps.OfType<CallStep>().Select(call => call.Routine).Distinct()];

    /// <summary>Whether it calls itself, directly or not.</summary>
    public bool IsRecursive => Reach(Callees).Contains(this);

    /// <summary>Whether its own steps make arrays, or get some from a call.</summary>
    internal bool MakesArrays =>
        AllSteps.Any(step =>
            step.Reads.Any(MakesArray) || (step is CallStep call && call.Routine.Outputs.Any(output => output.Rank > 0))
        );

    /// <summary>
    /// Whether it makes arrays and gives only scalars, so that an <see cref="Execution.Values.ArrayScope"/> can take
    /// the arrays back.
    /// </summary>
    public bool ReleasesArrays => Outputs.All(output => output.Rank == 0) && MakesArrays;

    /// <summary>Whether it may go on after one of its steps has failed, if only to clean up.</summary>
    internal bool CanCatch => AllSteps.Any(step => step is TryStep);

    /// <param name="isCounted">Whether the calls are held to an allowance, as they are at translation.</param>
    internal RoutineUsage Usage(bool isCounted)
    {
        ref RoutineUsage? usage = ref isCounted ? ref atTranslation : ref inRuns;
        if (usage is null)
        {
            Interlocked.CompareExchange(ref usage, new RoutineUsage(this), null);
        }

        return usage;
    }

    /// <summary>These routines and all that they call, directly or not.</summary>
    public static List<Routine> Reach(IEnumerable<Routine> roots)
    {
        HashSet<Routine> seen = [];
        List<Routine> reached = [.. roots.Where(seen.Add)];
        for (int index = 0; index < reached.Count; index++)
        {
            reached.AddRange(reached[index].Callees.Where(seen.Add));
        }

        return reached;
    }

    private static bool MakesArray(Term term) =>
        term is { Rank: > 0 } and (PrimitiveTerm or MapTerm) || term.Operands.Any(MakesArray);
}
