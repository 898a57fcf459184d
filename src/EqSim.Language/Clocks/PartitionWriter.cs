using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Language.Clocks;

/// <summary>Makes the flat model's partitions of a sub-clock: one for each state and each roster in it.</summary>
internal sealed class PartitionWriter(ClockedModel model, ClockInference inference, TickSchedule schedule)
{
    private readonly ExprPool pool = model.Pool;
    private readonly ExprProperty hasInitial = new(Contents.HybridOperator, node => node.Op == Op.Initial);
    private readonly ExprProperty needsStart = new(Contents.HybridOperator, node => node.Op is Op.Initial or Op.Pre);
    private readonly ExprProperty needsEvents = new(Contents.HybridOperator, node =>
        node.Op is Op.Sample or Op.Delay or Op.Terminal
    );

    public List<ClockPartition> Write(SubClock subClock)
    {
        Ticker ticker = schedule[subClock];
        foreach (
            Boundary use in subClock.Boundaries.Where(use =>
                use.Operation is ClockOperation.Interval or ClockOperation.FirstTick
            )
        )
        {
            Add(
                subClock,
                new FlatEquation(
                    pool.Variable(use.Result),
                    use.Operation == ClockOperation.Interval ? ticker.Interval : ticker.IsFirst,
                    use.Origin
                )
            );
        }

        RemoveClocks(subClock);
        CopyInputs(subClock);
        ILookup<Place, Clause> clauses = subClock.Clauses.ToLookup(clause => new Place(
            clause.State,
            clause.Origin.Domain
        ));
        ILookup<Place, int> variables = subClock.Variables.ToLookup(variable => new Place(
            model.StateOf.GetValueOrDefault(variable),
            model.Variables[variable].Domain
        ));
        List<ClockPartition> partitions = [];
        IEnumerable<Place> places = variables.Select(group => group.Key).Union(clauses.Select(group => group.Key));
        foreach (IGrouping<State?, Place> ofState in places.GroupBy(place => place.State))
        {
            string name = model.Unique(ticker.Name + "|" + ofState.Key?.Instance.Name);
            partitions.AddRange(
                ofState.Select(place =>
                    Write(subClock, ticker, name, place, [.. variables[place]], [.. clauses[place]])
                )
            );
        }

        return partitions;
    }

    private ClockPartition Write(
        SubClock subClock,
        Ticker ticker,
        string name,
        Place place,
        List<int> variables,
        List<Clause> clauses
    )
    {
        State? state = place.State;
        clauses.ForEach(RefuseEvents);
        List<Expr> parts =
        [
            .. clauses
                .Where(clause => !clause.IsInitial && !clause.IsCrossing)
                .SelectMany(clause => clause.Expressions),
        ];
        bool hasStates = parts.Exists(part => part.Has(Contents.Der));
        if (!hasStates && !parts.Exists(needsStart.HoldsIn))
        {
            RefuseInitialEquations(clauses);
        }

        if (hasStates && subClock.Method == SolverMethod.None)
        {
            inference.InferMethod(subClock);
        }

        bool isDiscretised =
            hasStates
            || parts.Exists(hasInitial.HoldsIn)
            || clauses.Exists(clause => clause is { IsInitial: true, Equation: not null });
        Expr isFirst = state?.IsReset ?? ticker.IsFirst;
        var partition = new ClockPartition(
            name,
            ticker.Ticks & (state?.IsActive ?? pool.One),
            variables,
            schedule.Origin
        )
        {
            Domain = place.Domain,
            Discretisation = isDiscretised
                ? new Discretisation(hasStates ? subClock.Method : SolverMethod.None, isFirst, ticker.Interval)
                : null,
        };
        model.Clocked.UnionWith(variables);
        variables.ForEach(model.MakeDiscrete);

        // Relations cause no events here (section 16.8.1).
        Rewriter Literal(bool isAction) => new(Contents.HybridOperator | Contents.Call, (node, self) => node.Op switch
                {
                    Op.Event or Op.Homotopy => self.Rewrite(node[0]),
                    Op.Initial when isAction => isFirst,
                    _ when ClockOperator.Of(node) is { } previous => isDiscretised && !isAction
                        ? Outside(previous, node[0][0])
                        : model.Pre(node[0][0]),
                    _ => null,
                });

        Rewriter inEquations = Literal(isAction: false);
        Rewriter inActions = Literal(isAction: true);
        foreach (Clause clause in clauses)
        {
            clause.Map((clause.Equation is null ? inActions : inEquations).Rewrite);
            clause.Assign(partition, isFirst);
        }

        return partition;
    }

    private static void RefuseInitialEquations(List<Clause> clauses)
    {
        if (clauses.Find(clause => clause is { IsInitial: true, Equation: not null }) is { } initial)
        {
            throw new EqSimException(
                ClockCodes.InvalidClockUse,
                "A clocked variable cannot be used in an initial section.",
                initial.Origin,
                "Give it a start value, which previous() returns at the first tick."
            );
        }
    }

    /// <summary>The initial equations of a partition may determine pre(x), but not previous(x).</summary>
    private Expr Outside(ClockOperator previous, Expr variable)
    {
        // Section 16.9: with previous(x), fixed says no more than that x starts at its start value.
        model.Variables[variable.Index] = model.Variables[variable.Index] with { Fixed = false };
        Expr copy = model.AddVariable(previous.Site, previous.Type, previous.Origin);
        model.MakeDiscrete(copy.Index);
        model.Clauses.Add(
            new Clause(new FlatEquation(copy, model.Pre(variable), previous.Origin, EquationKind.Assignment))
        );
        return copy;
    }

    private void RefuseEvents(Clause clause)
    {
        if (
            clause.Action is ReinitAction
            || clause.Expressions.Exists(part =>
                needsEvents.HoldsIn(part) || (clause.Action is not null && part.Has(Contents.Der))
            )
        )
        {
            throw new EqSimException(
                SemanticCodes.UnsupportedOperator,
                "On a clock, reinit(), delay(), terminal(), sample(start, interval), and der() outside an equation are not supported.",
                clause.Origin,
                "Keep this in continuous time with sample() and hold(), or write it with previous()."
            );
        }
    }

    private void Add(SubClock subClock, FlatEquation equation)
    {
        var clause = new Clause(equation) { IsCrossing = true };
        subClock.Clauses.Add(clause);
        model.Clauses.Add(clause);
    }

    /// <summary>
    /// The clocks have done their work, and leave the model once it is clear that each had one equation.
    /// </summary>
    private void RemoveClocks(SubClock subClock)
    {
        List<int> clocks = subClock.Variables.FindAll(model.IsClock);
        List<Clause> equations = subClock.Clauses.FindAll(clause =>
            clause.Equation is { Left.Op: Op.Variable } equation && model.IsClock(equation.Left.Index)
        );
        List<int> declared = clocks.FindAll(clock =>
            model.Variables[clock] is { IsGenerated: false, Direction: not PortDirection.Input }
        );
        if (equations.Count != declared.Count)
        {
            throw new EqSimException(
                ClockCodes.InvalidClockUse,
                FormattableString.Invariant($"{equations.Count} equation(s) define these {declared.Count} clock(s): ")
                    + string.Join(", ", declared.Take(5).Select(clock => model.Variables[clock].Name))
                    + ".",
                declared.Count > 0
                    ? subClock.Reason.Origin with
                    {
                        Span = model.Variables[declared[0]].Span,
                    }
                    : equations[0].Origin,
                "Connect each clock input once. For a clock that is inferred, write Clock()."
            );
        }

        subClock.Variables.RemoveAll(model.IsClock);
        equations.ForEach(clause => clause.Equation = null);
        subClock.Clauses.RemoveAll(clause => clause is { Equation: null, Action: null });
        clocks.ForEach(clock =>
            model.Variables[clock] = new FlatVariable(
                model.Variables[clock].Name,
                ScalarType.Boolean,
                Variability.Constant,
                model.Variables[clock].Span
            )
            {
                IsGenerated = true,
                Domain = model.Variables[clock].Domain,
                Binding = pool.Zero,
                Fixed = true,
            }
        );
    }

    /// <summary>
    /// An input of the model can be set at any time, so its partition works on a copy that it takes at each tick.
    /// </summary>
    private void CopyInputs(SubClock subClock)
    {
        foreach (
            int input in subClock.Variables.FindAll(variable =>
                model.Variables[variable].Direction == PortDirection.Input
            )
        )
        {
            FlatVariable declared = model.Variables[input];
            var origin = new Origin(declared.Span, "");
            Expr copy = model.AddVariable(declared.Name + "|clocked", declared.Type, origin, declared.Start);
            subClock.Variables[subClock.Variables.IndexOf(input)] = copy.Index;
            var rewriter = new Rewriter(Contents.Variable, (node, _) => node == pool.Variable(input) ? copy : null);
            model.Clauses.ForEach(clause => clause.Map(rewriter.Rewrite));
            Add(subClock, new FlatEquation(copy, pool.Variable(input), origin));
        }
    }

    private readonly record struct Place(State? State, Domain Domain);
}
