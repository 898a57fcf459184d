using System.Collections;
using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Flattening;
using EqSim.Language.Scalars;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>
/// The loops that leave out some members at the ends of a roster. What they make holds in every row, under the
/// condition that the row is in the range. Their equations are put together with those for the members left out.
/// </summary>
internal sealed class PartialLoops(
    ExprPool pool,
    Rosters rosters,
    IEvaluator evaluator,
    MemberPositions positions,
    OtherMembers others,
    FlatOutput output
)
{
    private readonly List<Part> parts = [];

    /// <summary>Null unless the range runs from a constant up to near a roster's size.</summary>
    public (RosterDraft Roster, MemberRange Members)? Over(TypedExpression range, Activation frame)
    {
        if (rosters.All.Count == 0 || range is not RangeExpression { Step: null } written)
        {
            return null;
        }

        Expr stop = evaluator.Evaluate(written.Stop, frame).Scalar;
        return
            rosters.Mentioned(stop) is { Kind: not RosterKind.Messages, Owners: null } roster
            && positions.PlaceOf(stop, roster) is { IsFromEnd: true, Offset: <= 0 } high
            && positions.PlaceOf(evaluator.Evaluate(written.Start, frame).Scalar, roster)
                is { IsFromEnd: false, Offset: >= 1 } low
            ? (roster, new MemberRange(low, high))
            : null;
    }

    /// <param name="made">Where the body puts what it makes.</param>
    /// <param name="sweep">Runs the body once for all rows.</param>
    public void Loop(RosterDraft roster, MemberRange members, Activation frame, IList made, Action sweep)
    {
        int madeBefore = made.Count;
        int equationsBefore = output.Equations.Count;
        int actionsBefore = output.Actions.Count;
        int initialBefore = output.InitialEquations.Count + output.InitialActions.Count;
        Within(members, frame, sweep);
        bool isInBranch =
            made is List<FlatEquation> && !ReferenceEquals(made, output.Equations) && made.Count > madeBefore;
        if (isInBranch || output.InitialEquations.Count + output.InitialActions.Count > initialBefore)
        {
            roster.AskToUnroll("a loop over some of its members is initial, or stands in a branch");
        }

        Expr isInRange = members.HoldsIn(roster);
        for (int i = actionsBefore; i < output.Actions.Count; i++)
        {
            FlatAction action = output.Actions[i];
            output.Actions[i] =
                IsOfPairs(action.Origin) ? action
                : action is ModeAction mode ? mode with { IsReported = isInRange & mode.IsReported }
                : action with { Guard = isInRange & action.Guard };
        }

        List<FlatEquation> equations = output.Equations.GetRange(
            equationsBefore,
            output.Equations.Count - equationsBefore
        );
        output.Equations.RemoveRange(equationsBefore, equations.Count);
        equations.ForEach(equation => Add(equation, roster, members));
    }

    /// <summary>A term of a reduction, which is neutral in the rows that are left out.</summary>
    public SymbolicValue Term(
        Op op,
        RosterDraft roster,
        MemberRange members,
        Activation frame,
        Func<SymbolicValue> term
    )
    {
        SymbolicValue value = default;
        Within(members, frame, () => value = term());
        Expr neutral = Totals.Combine(pool, op, [], PrimitiveType.Real);
        return members == MemberRange.All
            ? value
            : value.Map(scalar => pool.If(members.HoldsIn(roster), scalar, neutral));
    }

    /// <summary>Call this once all equations are made. Leaves one for all rows in place of each set of parts.</summary>
    public void Join()
    {
        foreach (IGrouping<Expr, Part> same in parts.GroupBy(part => part.Equation.Left))
        {
            RosterDraft roster = same.First().Roster;
            List<Part> all = [.. same, .. TakeSingles(same.Key, roster)];
            FlatEquation first = all[0].Equation;

            // The equations of single members show only once their conditions on the size are known to hold.
            roster.Require(1);
            if (
                MemberRange.LeastToDivide(all.ConvertAll(part => part.Members)) is not { } least
                || all.Exists(part => part.Equation.Kind != first.Kind)
            )
            {
                roster.AskToUnroll("a loop gives some of its members an equation that the others have no like of");
                return;
            }

            roster.Require(least);
            Expr value = all.Skip(1)
                .Aggregate(first.Right, (rest, part) =>
                    pool.If(part.Members.HoldsIn(roster), part.Equation.Right, rest)
                );
            output.Equations.Add(first with { Right = value });
        }
    }

    private static void Within(MemberRange members, Activation frame, Action work)
    {
        MemberRange outer = frame.Members;
        frame.Members = members;
        try
        {
            work();
        }
        finally
        {
            frame.Members = outer;
        }
    }

    private static Expr? PickIn(Expr side) =>
        side.Op == Op.Output && DomainFunction.Of(side[0]) is { Access: DomainAccess.Pick } ? side[0] : null;

    // A loop over all pairs leaves out the owners that are not in range by itself.
    private bool IsOfPairs(Origin origin) =>
        origin.Roster > 0 && rosters.All[origin.Roster - 1].Pairing is { Near: null };

    private void Add(FlatEquation equation, RosterDraft roster, MemberRange members)
    {
        Expr left = equation.Left;
        if (IsOfPairs(equation.Origin))
        {
            output.Equations.Add(equation);
        }
        else if (equation.Origin.Domain != roster.Rows)
        {
            roster.AskToUnroll("a loop over some of its members holds another loop");
        }
        else if (equation.Branch is not null)
        {
            roster.AskToUnroll("a loop over some of its members gives them equations under a dynamic if");
        }
        else if (left.Op == Op.Variable && output.IsMode(left))
        {
            output.Equations.Add(equation with { Right = pool.If(members.HoldsIn(roster), equation.Right, pool.Zero) });
        }
        else if (left.Op == Op.Variable && output.IsGenerated(left))
        {
            // The condition of a when-clause is true outside, so that it does not fire as a member comes into range.
            output.Equations.Add(equation with { Right = pool.If(members.HoldsIn(roster), equation.Right, pool.One) });
        }
        else if (
            PickIn(left) is { } pick
            && pick[0] == roster.Size
            && positions.OffsetOf(pick[2], roster) is { } offset
        )
        {
            parts.Add(new Part(roster, members.Shifted(offset), equation.Map(SeenFrom(offset, roster).Rewrite)));
        }
        else
        {
            parts.Add(new Part(roster, members, equation));
        }
    }

    // Rewrites what holds in one row for the row so many places on.
    private Rewriter SeenFrom(int offset, RosterDraft roster) => new(Contents.Variable, (node, self) =>
        {
            Expr own = roster.Position - pool.Constant(offset);
            if (PickIn(node) is { } pick && pick[0] == roster.Size)
            {
                Expr position = self.Rewrite(pick[2]);
                return positions.OffsetOf(position, roster) == 0
                    ? pick[1]
                    : others.Picked(pick[1], new MemberAt(roster, position));
            }

            return node == roster.Position ? own
                : DomainFunction.Of(node) is { Access: DomainAccess.Total or DomainAccess.Fold } ? node
                : rosters.OfValue(node) == roster ? others.Picked(node, new MemberAt(roster, own))
                : null;
        });

    // The equations outside the roster that give the same to one member each.
    private List<Part> TakeSingles(Expr left, RosterDraft roster)
    {
        MemberPlace? PlaceOf(FlatEquation equation) =>
            equation.Origin.Domain == roster.Rows.Outer && PickIn(equation.Left) is { } pick && pick[1] == left
                ? positions.PlaceOf(pick[2], roster)
                : null;
        Part Single(FlatEquation equation)
        {
            // The member's own values need no pick.
            var inRow = new Rewriter(Contents.Call, (node, _) =>
                PickIn(node) is { } pick && pick[0] == roster.Size && pick[2] == PickIn(equation.Left)![2]
                    ? pick[1]
                    : null
            );
            return new Part(roster, MemberRange.Only(PlaceOf(equation)!.Value), equation.Map(inRow.Rewrite));
        }

        List<FlatEquation> singles = output.Equations.FindAll(equation => PlaceOf(equation) is not null);
        output.Equations.RemoveAll(singles.Contains);
        return singles.ConvertAll(Single);
    }

    private sealed record Part(RosterDraft Roster, MemberRange Members, FlatEquation Equation);
}
