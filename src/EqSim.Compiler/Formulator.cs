using EqSim.Causality;
using EqSim.Equations;
using EqSim.Language;

namespace EqSim.Compiler;

/// <summary>
/// Gives a run the configurations of a model: from the cache of recent ones, which the <see cref="Driver"/> fills as
/// they are reached. Thread-safe. Each method throws an <see cref="EqSimException"/> if the configuration is wrong.
/// </summary>
public sealed class Formulator(TranslationUnit unit)
{
    private readonly ConfigurationCache cache = unit.Cache;

    public Formulator(ModelLibrary library, string modelName, FlattenOptions options)
        : this(new TranslationUnit(library, modelName, options)) { }

    /// <summary>How many configurations have been causalised.</summary>
    public int TranslationCount => cache.PlansMade;

    /// <summary>
    /// The populations and inboxes that are translated again at each size, in the order of their names.
    /// </summary>
    public IReadOnlyList<UnrollPopulation> Unrolled =>
        [
            .. cache
                .Decisions.InForce<UnrollPopulation>()
                .OrderBy(unrolled => unrolled.Declaration, StringComparer.Ordinal),
        ];

    /// <summary>The populations that have one set of equations only from some size on.</summary>
    public IReadOnlyList<RequireMembers> LeastSizes =>
        [
            .. cache
                .Decisions.InForce<RequireMembers>()
                .Where(least => !Unrolled.Any(unrolled => unrolled.Declaration == least.Declaration))
                .GroupBy(least => least.Declaration, (_, same) => same.OrderBy(least => least.Count).Last())
                .OrderBy(least => least.Declaration, StringComparer.Ordinal),
        ];

    /// <summary>
    /// The structural conditions that could not be modes, so that each change enters a configuration.
    /// </summary>
    public IReadOnlyList<KeepSwitch> Switched => cache.Decisions.InForce<KeepSwitch>();

    /// <summary>The configuration that the start values suggest.</summary>
    public PlannedModel FormulateFirst() => Formulate(Supposition.StartOf(unit));

    public FlatModel FlattenFirst() => Flatten(Supposition.StartOf(unit));

    public PlannedModel Formulate(ISituation situation) => TryFormulate(situation).OrThrow();

    public FlatModel Flatten(ISituation situation)
    {
        lock (cache)
        {
            return new Driver(unit, situation).Flatten().OrThrow();
        }
    }

    /// <summary>Takes a decision that a run has found the need of.</summary>
    public void Unroll(UnrollPopulation decision)
    {
        lock (cache)
        {
            // Runs that share the model may all ask.
            if (!Unrolled.Any(earlier => earlier.Declaration == decision.Declaration))
            {
                cache.Obey(cache.Decisions.With([decision]));
            }
        }
    }

    /// <inheritdoc cref="Unroll"/>
    public void Keep(KeepSwitch decision)
    {
        lock (cache)
        {
            if (!Switched.Any(earlier => earlier.IsOf(decision.Condition)))
            {
                cache.Obey(cache.Decisions.With([decision]));
            }
        }
    }

    internal PhaseResult<PlannedModel> TryFormulate(ISituation situation)
    {
        lock (cache)
        {
            return new Driver(unit, situation).Plan();
        }
    }
}
