using EqSim.Equations;
using EqSim.Language.Connections;
using EqSim.Symbolic;

namespace EqSim.Language.Clocks;

/// <summary>A sub-clock partition. Its timing is in units of its base clock.</summary>
internal sealed class SubClock(ClockOperator reason)
{
    /// <summary>One of the operators that make it clocked.</summary>
    public ClockOperator Reason { get; } = reason;

    public List<int> Variables { get; } = [];

    public List<Clause> Clauses { get; } = [];

    /// <summary>The operators whose results lie in it.</summary>
    public List<Boundary> Boundaries { get; } = [];

    public Timing? Timing { get; set; }

    public SolverMethod Method { get; set; }
}

/// <summary>Ticks at <c>Offset + k * Interval</c>, for k from zero.</summary>
internal readonly record struct Timing(Fraction Interval, Fraction Offset);

/// <summary>Finds the sub-clock partitions and groups them by base clock (sections 16.7.3 and 16.7.4).</summary>
internal sealed class Partitioning
{
    private readonly ClockedModel model;
    private readonly DisjointSets sets = new();
    private readonly Dictionary<int, SubClock> subClocks = [];

    public Partitioning(ClockedModel model, Boundaries boundaries)
    {
        this.model = model;
        List<(Clause Clause, int Variable)> members = JoinClauses();
        model.Joined.ForEach(pair => sets.Join(pair.First, pair.Second));
        foreach (var (variable, reason) in boundaries.Clocked)
        {
            subClocks.TryAdd(sets.Find(variable), new SubClock(reason));
        }

        foreach (var (variable, reason) in boundaries.Continuous.Where(entry => Of(entry.Variable) is not null))
        {
            throw Mixed(variable, reason);
        }

        for (int variable = 0; variable < model.Variables.Count; variable++)
        {
            Of(variable)?.Variables.Add(variable);
        }

        members.ForEach(member => Of(member.Variable)?.Clauses.Add(member.Clause));
        boundaries.All.ForEach(Place);
        model.Clauses.FindAll(clause => clause.IsInitial).ForEach(PlaceInitial);
    }

    /// <summary>Null for a variable in continuous time.</summary>
    public SubClock? Of(int variable) => subClocks.GetValueOrDefault(sets.Find(variable));

    public IEnumerable<List<SubClock>> ByBaseClock()
    {
        var bases = new DisjointSets();
        foreach (
            Boundary link in subClocks
                .Values.SelectMany(subClock => subClock.Boundaries)
                .Where(ClockInference.IsConversion)
        )
        {
            bases.Join(sets.Find(link.Result), sets.Find(link.Arguments[0].Index));
        }

        return subClocks.GroupBy(
            entry => bases.Find(entry.Key),
            (_, group) => group.Select(entry => entry.Value).ToList()
        );
    }

    private List<(Clause, int)> JoinClauses()
    {
        List<(Clause, int)> members = [];
        Dictionary<Origin, int> algorithms = [];
        foreach (Clause clause in model.Clauses.Where(clause => !clause.IsInitial))
        {
            List<int> named = clause.IsCrossing ? [] : model.Unknowns(clause.Expressions);
            if (named.Exists(model.IsClock) && clause.Equation is not { Left.Op: Op.Variable, Right.Op: Op.Variable })
            {
                throw new EqSimException(
                    ClockCodes.InvalidClockUse,
                    "A clock has no value, and the choice between clocks must not change during the run.",
                    clause.Origin,
                    "Pass it to sample() or a when-clause, or choose by parameters only."
                );
            }

            named.AddRange(clause.Ties);
            if (named.Count == 0)
            {
                continue;
            }

            // All that one algorithm section assigns has one clock.
            if (
                clause.Equation?.Kind is EquationKind.Assignment or EquationKind.When
                && !clause.IsCrossing
                && !algorithms.TryAdd(clause.Origin, named[0])
            )
            {
                named.Add(algorithms[clause.Origin]);
            }

            named.ForEach(variable => sets.Join(named[0], variable));
            members.Add((clause, named[0]));
        }

        return members;
    }

    private void Place(Boundary boundary)
    {
        if (Of(boundary.Result) is { } subClock)
        {
            subClock.Boundaries.Add(boundary);
        }
        else if (boundary.Operation != ClockOperation.Hold)
        {
            throw new EqSimException(
                ClockCodes.InvalidClockUse,
                $"'{boundary.Operator.Name}' needs a clock, and this equation has none.",
                boundary.Origin,
                "Use it among clocked variables, or in a clocked when-clause."
            );
        }
    }

    private void PlaceInitial(Clause clause)
    {
        List<SubClock?> touched = [.. model.Unknowns(clause.Expressions).Select(Of).Distinct()];
        (
            touched.Count <= 1
                ? touched.FirstOrDefault()
                : throw new EqSimException(
                    ClockCodes.MixedTime,
                    "This initial equation relates variables of different clocks, or clocked and continuous-time ones.",
                    clause.Origin,
                    "Give the clocked variables start values instead."
                )
        )?.Clauses.Add(clause);
    }

    private EqSimException Mixed(int variable, ClockOperator reason)
    {
        SubClock subClock = Of(variable)!;
        string subject =
            reason.Operation == ClockOperation.Hold ? "The result of 'hold'"
            : model.Variables[variable].IsGenerated ? $"The argument of '{reason.Name}'"
            : $"'{model.Variables[variable].Name}', the argument of '{reason.Name}',";
        return new EqSimException(
            new Diagnostic(
                ClockCodes.MixedTime,
                $"{subject} is in continuous time, but the equations tie it to a clock.",
                reason.Origin.Span.Locate(),
                "Pass continuous-time values to clocked equations through sample(), and clocked values back through hold()."
            )
            {
                Instance = reason.Origin.Component,
                Notes =
                [
                    new DiagnosticNote(
                        $"'{subClock.Reason.Name}' makes it clocked",
                        subClock.Reason.Origin.Span.Locate()
                    ),
                ],
            }
        );
    }
}
