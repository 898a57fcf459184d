using EqSim.Causality;
using EqSim.Equations;

namespace EqSim.Compiler;

/// <summary>The flat models of one model's recent configurations, and their plans.</summary>
/// <param name="onFlattened">Told of each new flat model for the start of a run.</param>
internal sealed class ConfigurationCache(Action<FlatModel>? onFlattened)
{
    // The least recently used configurations are forgotten beyond either of these.
    private const int MostConfigurations = 256;
    private const int MostVariables = 500_000;
    private const int MostPlansEach = 8;

    private readonly List<KeptConfiguration> recent = [];

    /// <summary>
    /// The lasting decisions that all its configurations obey. The next translation starts from them.
    /// </summary>
    public Decisions Decisions { get; private set; } = Decisions.None;

    public int PlansMade { get; private set; }

    /// <summary>Forgets all that was made under other decisions.</summary>
    public void Obey(Decisions decisions)
    {
        Decisions lasting = decisions.Lasting;
        if (!lasting.IsSameAs(Decisions))
        {
            recent.Clear();
            Decisions = lasting;
        }
    }

    /// <param name="flatten">Makes the flat model if none fits the situation.</param>
    public PhaseResult<FlatModel> FlatModelFor(
        ISituation situation,
        Decisions decisions,
        Func<IStructure, PhaseResult<FlatModel>> flatten
    )
    {
        Obey(decisions);
        int index = recent.FindLastIndex(candidate => candidate.Answers.Fit(situation));
        if (index >= 0)
        {
            KeptConfiguration known = recent[index];
            recent.RemoveAt(index);
            recent.Add(known);
            return known.Flat;
        }

        var answers = new Answers();
        PhaseResult<FlatModel> flat = flatten(answers.Recording(situation));
        if (flat.Value is not null)
        {
            Decisions = Decisions.With(flat.Decisions);
            Add(new KeptConfiguration(flat with { Decisions = [] }, answers));
            if (situation.IsStart)
            {
                onFlattened?.Invoke(flat.Value);
            }
        }

        return flat;
    }

    /// <param name="flat">One that <see cref="FlatModelFor"/> has just given.</param>
    /// <param name="plan">Makes the plan if none suits the way in which the situation enters the configuration.</param>
    public PhaseResult<PlannedModel> PlanFor(FlatModel flat, ISituation situation, Func<PhaseResult<PlannedModel>> plan)
    {
        List<KeptPlan> plans = recent.FindLast(entry => ReferenceEquals(entry.Flat.Value, flat))!.Plans;
        int[] fresh = situation.IsStart ? [] : [.. Enumerable.Range(0, flat.Variables.Count).Where(IsFresh)];
        if (plans.Find(kept => kept.Suits(situation, fresh)) is { } known)
        {
            return known.Planned;
        }

        PhaseResult<PlannedModel> planned = plan();
        if (planned.Value is not null)
        {
            PlansMade++;
            plans.RemoveRange(0, plans.Count < MostPlansEach ? 0 : 1);
            plans.Add(new KeptPlan(planned, situation, fresh));
        }

        return planned;

        bool IsFresh(int variable) => situation.ValueOf(flat.Variables[variable].Name) is null;
    }

    private void Add(KeptConfiguration configuration)
    {
        while (
            recent.Count >= MostConfigurations
            || (recent.Count > 2 && recent.Sum(kept => kept.Flat.Value!.Variables.Count) > MostVariables)
        )
        {
            recent.RemoveAt(0);
        }

        recent.Add(configuration);
    }

    private sealed record KeptConfiguration(PhaseResult<FlatModel> Flat, Answers Answers)
    {
        public List<KeptPlan> Plans { get; } = [];
    }

    /// <summary>A plan depends on which variables are new, and on the settings that went into its structure.</summary>
    private sealed class KeptPlan(PhaseResult<PlannedModel> planned, ISituation madeFor, int[] freshVariables)
    {
        private readonly bool isForStart = madeFor.IsStart;
        private readonly List<(string Name, double? Value)> settings = StructuralSettings(planned.Value!.Plan, madeFor);

        public PhaseResult<PlannedModel> Planned { get; } = planned;

        public bool Suits(ISituation situation, int[] fresh) =>
            situation.IsStart == isForStart
            && fresh.AsSpan().SequenceEqual(freshVariables)
            && settings.TrueForAll(setting => situation.SettingOf(setting.Name) == setting.Value);

        private static List<(string, double?)> StructuralSettings(ModelPlan plan, ISituation situation) =>
            [
                .. plan
                    .Variables.Where(traits => traits.Settability == Settability.Structural)
                    .All.Select(variable => (variable.Name, situation.SettingOf(variable.Name))),
            ];
    }
}
