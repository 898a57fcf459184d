using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Flattening;
using EqSim.Language.Scalars;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>
/// A for-statement over a roster. What its body assigns passes from row to row, so the body is executed once, on a
/// column for each such value.
/// </summary>
internal sealed class RosterFold(
    ExprPool pool,
    RosterLoops rosterLoops,
    FlatOutput output,
    RosterDraft roster,
    Activation frame,
    ForStatement loop
)
{
    private readonly List<Expr> columns = [];

    /// <param name="assigned">The keys in the frame of what the body may assign.</param>
    /// <param name="guard">When the loop is reached.</param>
    /// <param name="body">Executes the body.</param>
    public void Run(IReadOnlyList<object> assigned, Expr guard, List<FlatAction> actions, Action body)
    {
        List<Expr> firsts = [.. assigned.Select(key => frame[key].Scalar)];
        foreach (object key in assigned)
        {
            columns.Add(
                output.Generate(
                    Variable(roster.Slot.Name + FlatRoster.AnyRow) with
                    {
                        Direction = PortDirection.Input,
                        Domain = roster.Rows,
                        IsFinal = true,
                    }
                )
            );
            frame[key] = columns[^1];
        }

        int equationCount = output.Equations.Count;
        int actionCount = actions.Count;
        rosterLoops.Sweep(roster, loop.Iterator, frame, body);
        List<Expr> steps = [.. assigned.Select(key => frame[key].Scalar)];
        List<FlatAction> reading =
        [
            .. actions.Skip(actionCount).Where(action => action.Expressions().Exists(IsCarried)),
        ];
        if (
            output.Equations.Skip(equationCount).Any(equation => IsCarried(equation.Right))
            || reading.Exists(action => !action.IsInWhen)
            || steps
                .Concat(reading.SelectMany(action => action.Expressions()))
                .Any(value => Contains(value, NeedsAllRowsFirst))
        )
        {
            roster.AskToUnroll("a loop over it watches or sums something that the loop itself assigns");
        }

        Expr fold = DomainFunction.Fold(roster.Rows, roster.Size, firsts, columns, steps);
        for (int i = 0; i < assigned.Count; i++)
        {
            frame[assigned[i]] = pool.Output(fold, i);
        }

        // The actions read the columns, so the loop must run even if nothing reads its results.
        if (reading.Count > 0)
        {
            Expr result = output.Generate(
                Variable(frame.Scope.Name) with
                {
                    Domain = frame.Roster?.Rows ?? frame.Domain,
                }
            );
            output.Equations.Add(
                new FlatEquation(
                    result,
                    pool.If(guard, pool.Output(fold, 0), pool.Zero),
                    frame.OriginOf(loop.Span),
                    EquationKind.When
                )
            );
        }
    }

    private static bool Contains(Expr root, Func<Expr, bool> test)
    {
        HashSet<Expr> seen = [];
        bool Visit(Expr node) => seen.Add(node) && (test(node) || node.Arguments.Any(Visit));
        return Visit(root);
    }

    private FlatVariable Variable(string owner) =>
        new(
            FormattableString.Invariant(
                $"{owner}{(owner == "" ? "" : ".")}$loop{loop.Span.Start}|{output.GeneratedCount}"
            ),
            ScalarType.Real,
            Variability.Discrete,
            loop.Span
        );

    private bool IsCarried(Expr value) => Contains(value, columns.Contains);

    private bool NeedsAllRowsFirst(Expr node) =>
        DomainFunction.Of(node) is { Access: not DomainAccess.Pick }
        || (node.Op is Op.Event or Op.Der or Op.Delay && IsCarried(node));
}
