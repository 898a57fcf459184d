using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// The three phases that turn a flat model into a plan. Each makes one attempt under the decisions that it is given.
/// Expressions are walked recursively, so call them on a thread with a large stack.
/// </summary>
public static class Causalizer
{
    /// <summary>Leaves a model without clocked partitions.</summary>
    /// <param name="situation">From which a run enters this configuration; null if the structure is fixed.</param>
    public static PhaseResult<FlatModel> LowerClocks(
        FlatModel model,
        ISituation? situation,
        Decisions decisions,
        CancellationToken cancellation
    ) =>
        model.Partitions.Count == 0
            ? new PhaseResult<FlatModel>(model)
            : PartitionLowering.Run(model, situation, decisions, cancellation);

    /// <summary>
    /// Needs a model without clocked partitions. Leaves its states chosen, and its equations sorted and solved.
    /// </summary>
    public static PhaseResult<CausalModel> Sort(
        FlatModel model,
        ISituation? situation,
        Decisions decisions,
        CancellationToken cancellation
    ) =>
        SetSplitter
            .Run(model, situation, decisions)
            .Then(split =>
                Sort(
                    split.Model,
                    situation,
                    new SortingChoices(decisions, partition: null),
                    cancellation,
                    split.Remedies
                )
            );

    /// <summary>Leaves kernels, schedules and slots.</summary>
    public static PhaseResult<PlannedModel> Plan(CausalModel model, CancellationToken cancellation) =>
        model.System.Obstacles.Run(() => new PlanBuilder(model, cancellation).Build());

    internal static PhaseResult<CausalModel> Sort(
        FlatModel model,
        ISituation? situation,
        SortingChoices choices,
        CancellationToken cancellation,
        SetRemedies? sets = null
    )
    {
        var obstacles = new Obstacles(model, choices, sets);
        return obstacles.Run(() =>
            Sort(SystemLoader.Load(model, situation, choices.Frozen, obstacles), choices, cancellation)
        );
    }

    // Gives null once an obstacle has been noted.
    private static CausalModel? Sort(EquationSystem system, SortingChoices choices, CancellationToken cancellation)
    {
        Obstacles obstacles = system.Obstacles;
        bool IsInVain() => ShouldGiveUp(system, cancellation);

        if (IsInVain())
        {
            return null;
        }

        AliasElimination.Run(system);
        if (ConstantConditions.Apply(system))
        {
            AliasElimination.Run(system);
        }

        if (new VanishingStorage(system).Remove())
        {
            AliasElimination.Run(system);
        }

        if (IsInVain())
        {
            return null;
        }

        if (choices.Remedy == Remedy.HiddenConstraints)
        {
            new HiddenConstraints(system).Reveal();
        }

        SemiLinearChains.Rewrite(system);
        RowSamples.Lower(system);
        OperatorLowering.Run(system);
        RowViews.Lower(system);
        if (obstacles.IsStopped)
        {
            return null;
        }

        Recombining.Apply(system, choices.Recombinations);
        Rewriter forRun = Specialisation.ForRun(system.Pool);
        List<Equation> equations = [.. system.Equations.Select(equation => equation.Map(forRun))];
        system.Parameters.FindZeroVariables(equations);
        var inlining = new LateInlining();
        IndexReduction.Run(system, equations, inlining, choices.HonoursPreferOf);
        if (obstacles.IsStopped)
        {
            return null;
        }

        new DummyDerivatives(system).Select(equations);
        if (system.Model.HasSets && !obstacles.Any)
        {
            ConstraintsAcrossSets.Check(system, equations);
        }

        Separability.CheckStateSets(system);
        EquationSystem.MapAll(equations, inlining.Inline);
        EquationSystem.MapAll(system.Equations, inlining.Inline);
        if (choices.Remedy != Remedy.None && !IsInVain())
        {
            new DependentUnknowns(system, equations, isForStorageOnly: choices.Remedy == Remedy.SharedStorage).Find(
                choices.Recombinations
            );
        }

        if (system.Modes.Any && !IsInVain())
        {
            new ModeAnalysis(system, equations, inlining).Run();
        }

        return IsInVain() ? null : SortIntoBlocks(system, equations, cancellation);
    }

    private static CausalModel? SortIntoBlocks(
        EquationSystem system,
        List<Equation> equations,
        CancellationToken cancellation
    )
    {
        var sorter = new BlockSorter(system);
        var running = RunningSystem.Sort(
            system,
            [.. equations, .. system.StateSets.SelectMany(set => set.Equations)],
            sorter
        );
        if (running is null || ShouldGiveUp(system, cancellation))
        {
            return null;
        }

        sorter.IsForRun = false;
        List<Match> matches = running.Matches.GetRange(0, equations.Count);
        var constraints = ShiftingConstraints.Find(system, matches);
        if (ShouldGiveUp(system, cancellation))
        {
            return null;
        }

        var impulses = Impulses.Of(system, constraints, matches, sorter);
        if (impulses is not null)
        {
            ModeJumps.CheckArrival(system, impulses);
        }

        ModeProbes? probes = system.Modes.Any ? new ModeProbes(system, running.Matches, sorter) : null;
        Dictionary<int, InitialSystem> initial = InitialSystem.Sort(
            system,
            matches,
            running.Matches.Skip(equations.Count),
            impulses,
            sorter
        );
        if (system.Modes.Any && !system.Obstacles.Any)
        {
            ModeDefaults.Check(system, matches, initial[0].Defaulted);
        }

        if (ShouldGiveUp(system, cancellation))
        {
            return null;
        }

        sorter.WholeNumbers.Watch(running.AtEvents, system.Actions);
        sorter.WholeNumbers.Watch(initial.Values.SelectMany(part => part.Blocks), system.InitialActions);
        long differentiated = equations
            .Skip(system.Equations.Count)
            .Sum(equation => equation.DefinesView ? 0 : equation.Origin.Domain.Box.Count);
        return new CausalModel(system, running, initial, (int)differentiated) { Impulses = impulses, Probes = probes };
    }

    private static bool ShouldGiveUp(EquationSystem system, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        return system.Obstacles.Any;
    }
}
