using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Turns clocked partitions into ordinary discrete equations, so that no later phase knows of clocks. A clocked
/// equation may be solved for any of its variables, so each partition is sorted first; its steps then become <c>v = if
/// ticks then … else pre(v)</c>.
/// </summary>
internal sealed class PartitionLowering
{
    private readonly FlatModel model;
    private readonly ExprPool pool;
    private readonly List<FlatVariable> variables;
    private readonly List<FlatAction> actions;
    private readonly List<Expr> rowDivisors = [];
    private readonly List<(int Unknown, FlatEquation Equation, ClockPartition Partition)> written = [];
    private readonly Dictionary<string, int> namesTaken = [];
    private ClockPartition? current;

    private PartitionLowering(FlatModel model)
    {
        this.model = model;
        pool = model.Pool;
        variables = [.. model.Variables];
        actions = [.. model.Actions];
    }

    public static PhaseResult<FlatModel> Run(
        FlatModel model,
        ISituation? situation,
        Decisions decisions,
        CancellationToken cancellation
    )
    {
        var report = new PhaseReport();
        return report.Run(() => new PartitionLowering(model).Lower(situation, decisions, report, cancellation));
    }

    public Expr AddVariable(string name, ScalarType type, Origin origin, Expr? start = null, bool isContinuous = false)
    {
        Domain domain = current!.Domain;
        name = domain.Roster == 0 ? name : FlatRoster.NameOfColumn(name, RosterAt(domain.Roster).Name);
        int number = namesTaken.GetValueOrDefault(name) + 1;
        namesTaken[name] = number;
        variables.Add(
            new FlatVariable(
                FormattableString.Invariant($"{name}|{number}"),
                type == ScalarType.Enumeration ? ScalarType.Integer : type,
                isContinuous ? Variability.Continuous : Variability.Discrete,
                origin.Span
            )
            {
                IsGenerated = true,
                Domain = domain,
                Start = start,
                Fixed = !isContinuous,
            }
        );
        return pool.Variable(variables.Count - 1);
    }

    public void Add(Expr unknown, FlatEquation equation) =>
        written.Add((unknown.Index, equation with { Origin = equation.Origin.MovedTo(current!.Domain) }, current));

    public void Add(FlatAction action) => actions.Add(action with { Origin = action.Origin.MovedTo(current!.Domain) });

    /// <summary>A start value or another parameter expression of a partition, in the model's terms.</summary>
    public Expr StartIn(SortedPartition sorted, Expr start) =>
        start.Op == Op.Variable
            ? sorted.Outside[start.Index]
            : pool.Rebuild(start, Array.ConvertAll(start.Arguments, argument => StartIn(sorted, argument)));

    // All partitions ask for their decisions in one attempt.
    private FlatModel? Lower(
        ISituation? situation,
        Decisions decisions,
        PhaseReport report,
        CancellationToken cancellation
    )
    {
        ILookup<ClockPartition?, FlatEquation> equations = model.Equations.ToLookup(equation => equation.Partition);
        ILookup<ClockPartition?, FlatEquation> initial = model.InitialEquations.ToLookup(equation =>
            equation.Partition
        );
        for (int number = 0; number < model.Partitions.Count && !report.IsStopped; number++)
        {
            current = model.Partitions[number];
            var partition = new SortedPartition(
                model,
                variables,
                current,
                [.. equations[current]],
                [.. initial[current]],
                situation
            );
            PhaseResult<CausalModel> sorted = partition.Sort(new SortingChoices(decisions, number), cancellation);
            if (sorted.Error is { } error)
            {
                Reject(error, current.Variables, report);
            }
            else if (sorted.NeedsDecisions)
            {
                sorted.Decisions.ToList().ForEach(report.Ask);
            }
            else
            {
                Write(current, partition);
            }
        }

        if (report.IsStopped || report.NeedsDecisions)
        {
            return null;
        }

        RefuseLoopsAcrossClocks(report);
        if (report.IsStopped)
        {
            return null;
        }

        return model with
        {
            Variables = variables,
            Equations = [.. equations[null], .. written.Select(entry => entry.Equation)],
            InitialEquations = [.. initial[null]],
            Actions = actions,
            Partitions = [],
            RowDivisors = rowDivisors,
        };
    }

    private FlatRoster RosterAt(int number) => model.Structure!.Rosters[number - 1];

    // A roster's partition is sorted apart from the rest of its clock, which its members need not be.
    private void Reject(Diagnostic error, IEnumerable<int> concerned, PhaseReport report)
    {
        if (RosterTies.Find(model, concerned) is > 0 and int roster)
        {
            report.StopFor(UnrollPopulation.Because(RosterAt(roster).Declaration, error));
        }
        else
        {
            report.Fail(error);
        }
    }

    private void Write(ClockPartition partition, SortedPartition sorted)
    {
        rowDivisors.AddRange(sorted.Causal.System.RowDivisors.Select(divisor => StartIn(sorted, divisor)));

        // Nothing ticks during initialisation, and saying so keeps the partition's loops out of that problem.
        Expr ticks = pool.If(pool.Initial, pool.Zero, partition.Ticks);
        Evaluation final;
        if (partition.Discretisation is null)
        {
            final = new Evaluation(this, sorted, partition.Name, ticks) { IsFinal = true };
            final.Write(sorted.Causal.Running.AtEvents);
        }
        else
        {
            var methods = new SolverMethods(this, sorted, partition, ticks);
            methods.Write();
            final = methods.Final;
        }

        foreach (Symbol own in sorted.Symbols.All.Take(partition.Variables.Count))
        {
            Expr variable = sorted.Outside[own.Index];
            variables[variable.Index] = variables[variable.Index] with
            {
                Fixed = true,
                StateSelect = StateSelect.Default,
            };
            if (own.Alias is not null)
            {
                Add(
                    variable,
                    new FlatEquation(
                        variable,
                        pool.If(ticks, final[own], pool.Apply(Op.Pre, variable)),
                        SystemLoader.OriginOf(own),
                        EquationKind.When
                    )
                );
            }
        }
    }

    /// <summary>Section 16.7.4.</summary>
    private void RefuseLoopsAcrossClocks(PhaseReport report)
    {
        Dictionary<int, int> positions = Enumerable
            .Range(0, written.Count)
            .ToDictionary(position => written[position].Unknown);
        var finder = new VariableFinder();
        var present = new Rewriter(Contents.HybridOperator, (node, _) => node.Op == Op.Pre ? pool.Time : null);
        int[][] needs =
        [
            .. written.Select(entry =>
                finder
                    .All(present.Rewrite(entry.Equation.Right))
                    .Where(positions.ContainsKey)
                    .Select(variable => positions[variable])
                    .ToArray()
            ),
        ];
        foreach (
            int[] loop in StrongComponents
                .Of(needs)
                .Where(loop => Array.Exists(loop, member => written[member].Partition != written[loop[0]].Partition))
        )
        {
            Reject(
                Diagnostic.At(
                    written[loop[0]].Equation.Origin,
                    CausalityCodes.LoopAcrossClocks,
                    "these variables depend on each other within one tick, across sub-clocks or states: "
                        + StructureErrors.List(
                            loop.Select(member => variables[written[member].Unknown])
                                .Where(variable => !variable.IsGenerated)
                                .Select(variable => variable.Name)
                        ),
                    "break the loop with previous(), or give the transition immediate = false"
                ),
                loop.Select(member => written[member].Unknown).Where(variable => variable < model.Variables.Count),
                report
            );
            return;
        }
    }
}
