using EqSim.Equations;

namespace EqSim.Causality;

/// <summary>What is tried, one after the other, on a model that looks singular.</summary>
internal enum Remedy
{
    None,

    /// <summary>Unknowns are recombined where the matrix of the derivatives is singular.</summary>
    SharedStorage,

    /// <summary>Equations are summed to bring out constraints, and then unknowns of any kind are recombined.</summary>
    HiddenConstraints,
}

/// <param name="Partition">
/// The number of the clocked partition whose sorting it is about; null for the model's own.
/// </param>
internal abstract record SortingDecision(int? Partition)
    : Decision(Partition is null ? Restart.Sorting : Restart.LoweringClocks);

/// <summary>The structure depends on a parameter's value, so the parameter is structural.</summary>
internal sealed record FreezeParameter(int? Partition, int Variable, double Value) : SortingDecision(Partition);

/// <summary>To honour stateSelect = prefer takes a derivative that is not known, or that of a singular loop.</summary>
internal sealed record IgnorePrefer(int? Partition) : SortingDecision(Partition);

/// <summary>To honour stateSelect = prefer of these variables would leave the choice of states to the run.</summary>
internal sealed record IgnorePreferOf(int? Partition, IReadOnlyList<string> Variables) : SortingDecision(Partition);

/// <summary>The model looks singular, so the next <see cref="Remedy"/> is tried.</summary>
/// <param name="Singularity">What to report if none helps.</param>
internal sealed record TryRemedy(int? Partition, Flaw Singularity) : SortingDecision(Partition);

/// <summary>A loop sees some unknowns only in fixed combinations, which become variables.</summary>
internal sealed record RecombineUnknowns(int? Partition, Recombination Recombination) : SortingDecision(Partition);

/// <summary>What the decisions so far come to, for the sorting of a model or of one clocked partition.</summary>
internal sealed class SortingChoices
{
    private readonly HashSet<string> notPreferred = [];

    public SortingChoices(Decisions decisions, int? partition)
    {
        Partition = partition;
        DynamicIfs = decisions.InForce<MakeIfDynamic>();
        foreach (
            SortingDecision decision in decisions
                .InForce<SortingDecision>()
                .Where(decision => decision.Partition == partition)
        )
        {
            Apply(decision);
        }
    }

    public int? Partition { get; }

    public List<MakeIfDynamic> DynamicIfs { get; }

    /// <summary>The values of the frozen parameters, by variable.</summary>
    public Dictionary<int, double> Frozen { get; } = [];

    public bool HonoursPrefer { get; private set; } = true;

    public Remedy Remedy { get; private set; }

    /// <summary>How the model looked singular before any remedy.</summary>
    public Flaw? Singularity { get; private set; }

    public List<Recombination> Recombinations { get; } = [];

    public bool HonoursPreferOf(Symbol symbol) =>
        HonoursPrefer && (notPreferred.Count == 0 || !notPreferred.Contains(symbol.Name));

    // Recombinations name equations and unknowns by number, which a frozen parameter or another remedy may change.
    private void Apply(SortingDecision decision)
    {
        switch (decision)
        {
            case FreezeParameter freeze:
                Frozen[freeze.Variable] = freeze.Value;
                Recombinations.Clear();
                break;
            case TryRemedy remedy:
                Remedy++;
                Singularity ??= remedy.Singularity;
                Recombinations.Clear();
                break;
            case IgnorePrefer:
                HonoursPrefer = false;
                break;
            case IgnorePreferOf ignored:
                notPreferred.UnionWith(ignored.Variables);
                Recombinations.Clear();
                break;
            case RecombineUnknowns recombine:
                Recombinations.Add(recombine.Recombination);
                break;
        }
    }
}
