using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Keeps, for each variable, the columns of the Jacobian that it depends on. Where there are sets, that is known only
/// point by point, which is left to the layout. Here a state then counts once for all its points, and what a view reads
/// counts as so many columns of its own, which gives a bound on the number at any point.
/// </summary>
internal sealed class StateReach(SymbolCatalog symbols, Symbol[] states)
{
    private readonly int[]?[] columnsOf = new int[symbols.Count][];
    private readonly List<int> union = [];

    // By column, the number of the last union that took it in.
    private readonly List<int> lastUnion = [.. new int[states.Length]];
    private readonly long stateCount = states.Sum(state => state.Domain.Box.Count);
    private int unions;

    /// <summary>Null for a variable that counts as fixed.</summary>
    public int[]? this[int variable]
    {
        get => columnsOf[variable];
        set => columnsOf[variable] = value;
    }

    /// <summary>How many states some columns can be at one point.</summary>
    public int CountOf(int[] columns) => (int)Math.Min(columns.Length, stateCount);

    public int[] Of(Assignment assignment) =>
        Gather.Of(assignment.Value) is null
            ? Of(symbols.Finder.Smooth(assignment.Value))
            : OfView(assignment.Value[0].Arguments);

    public int[] Of(List<int> variables)
    {
        union.Clear();
        unions++;
        int[] last = [];
        foreach (int variable in variables)
        {
            last = columnsOf[variable] ?? last;
            foreach (int column in columnsOf[variable] ?? [])
            {
                if (lastUnion[column] != unions)
                {
                    lastUnion[column] = unions;
                    union.Add(column);
                }
            }
        }

        return union.Count == last.Length ? last : [.. union];
    }

    /// <summary>
    /// A point can depend on what all the points before it read. No more columns than a limit are given.
    /// </summary>
    public int[] Of(Recurrence recurrence, int limit)
    {
        List<int> read = [.. symbols.Finder.Smooth([.. recurrence.Expressions])];
        long ofEachPoint = Of(read.FindAll(variable => symbols[variable].Domain.HasAxes)).Length;
        long shared = Of(read.FindAll(variable => !symbols[variable].Domain.HasAxes)).Length;
        long views = recurrence.Steps.Count(step => Gather.Of(step.Value) is not null);
        return Fresh((int)Math.Min(limit, shared + (ofEachPoint * views * recurrence.Domain.Box.Count)));
    }

    private int[] OfView(Expr[] arguments) =>
        Fresh(arguments.Max(leaf => leaf.Op == Op.Variable ? CountOf(columnsOf[leaf.Index] ?? []) : 0));

    private int[] Fresh(int count)
    {
        int[] columns = [.. Enumerable.Range(lastUnion.Count, count)];
        lastUnion.AddRange(new int[count]);
        return columns;
    }
}
