using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Instances;
using EqSim.Symbolic;

namespace EqSim.Language.Flattening;

/// <summary>Makes one equation of each pair from the two branches of an if-equation whose condition varies.</summary>
internal sealed class BranchMerger(ExprPool pool, InstanceTree tree, Expr condition, SourceSpan span, bool isInWhen)
{
    /// <param name="around">
    /// The domain of the if-equation. The sets within it pair only with those of their own domain.
    /// </param>
    public IEnumerable<FlatEquation> Merge(List<FlatEquation> then, List<FlatEquation> otherwise, Domain around)
    {
        Domain SetOf(FlatEquation equation) =>
            equation.Origin.Domain is { HasAxes: true, Roster: 0 } ? equation.Origin.Domain : around;
        ILookup<Domain, FlatEquation> others = otherwise.Select(Oriented).ToLookup(SetOf);
        foreach (var set in then.Select(Oriented).GroupBy(SetOf))
        {
            if (
                set.Count() != others[set.Key].Count()
                || (set.Key != around && !AreAligned([.. set], [.. others[set.Key]]))
            )
            {
                throw Unbalanced(
                    "The branches of this if-equation have loops or arrays that do not match.",
                    "Give both the same ranges."
                );
            }
        }

        return then.Select(Oriented).GroupBy(SetOf).SelectMany(set => Merge([.. set], [.. others[set.Key]]));
    }

    public static FlatEquation Oriented(FlatEquation equation) =>
        equation.Left.IsConstant && equation.Right.Op == Op.Variable
            ? equation with
            {
                Left = equation.Right,
                Right = equation.Left,
            }
            : equation;

    /// <summary>
    /// Whether the sets that are for one array in both branches are for the same element at each point.
    /// </summary>
    private bool AreAligned(List<FlatEquation> then, List<FlatEquation> otherwise)
    {
        IEnumerable<int> Unpaired(List<FlatEquation> own, List<FlatEquation> other) =>
            own.Select(equation => equation.Left)
                .Except(other.Select(equation => equation.Left))
                .Where(left => left.Op == Op.Variable)
                .Select(left => tree.Variables.ArrayOf(left.Index));
        return !Unpaired(then, otherwise).Intersect(Unpaired(otherwise, then)).Any();
    }

    /// <summary>Pairs equations that set the same variable, then the others of one kind in order.</summary>
    private IEnumerable<FlatEquation> Merge(List<FlatEquation> then, List<FlatEquation> otherwise)
    {
        Dictionary<Expr, Queue<int>> byLeft = Enumerable
            .Range(0, otherwise.Count)
            .GroupBy(i => otherwise[i].Left)
            .ToDictionary(group => group.Key, group => new Queue<int>(group));
        int[] partners =
        [
            .. then.Select(equation =>
                !equation.Left.IsConstant && byLeft.TryGetValue(equation.Left, out Queue<int>? same) && same.Count > 0
                    ? same.Dequeue()
                    : -1
            ),
        ];
        var unpaired = new Queue<int>(
            Enumerable.Range(0, otherwise.Count).Except(partners).OrderBy(i => IsDiscrete(otherwise[i].Left))
        );
        foreach (
            int i in Enumerable
                .Range(0, then.Count)
                .Where(i => partners[i] < 0)
                .OrderBy(i => IsDiscrete(then[i].Left))
                .ToList()
        )
        {
            partners[i] = !isInWhen
                ? unpaired.Dequeue()
                : throw Unbalanced(
                    "The branches of this if-equation set different variables.",
                    "In a when-clause, all must set the same."
                );
        }

        return then.Select((first, i) => Merge(first, otherwise[partners[i]]));
    }

    private FlatEquation Merge(FlatEquation first, FlatEquation second) =>
        first.Left == second.Left || IsDiscrete(first.Left) || first.Right == second.Right
            ? first with
            {
                Left = pool.If(condition, first.Left, second.Left),
                Right = pool.If(condition, first.Right, second.Right),
            }
            : first with
            {
                Left = pool.Zero,
                Right = pool.If(condition, first.Right - first.Left, second.Right - second.Left),
            };

    private bool IsDiscrete(Expr left) =>
        left.Op == Op.Variable && tree.Variables.OwnerOf(left.Index)?.Component.Type.Element != PrimitiveType.Real;

    private EqSimException Unbalanced(string message, string hint) =>
        new(SemanticCodes.UnbalancedBranches, message, span, hint);
}
