using System.Collections;
using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>The loops and reductions over rosters, which are flattened once for all rows.</summary>
internal sealed class RosterLoops(
    ExprPool pool,
    Rosters rosters,
    IEvaluator evaluator,
    SizeEvaluator arraySizes,
    SetLoops setLoops,
    PairLoops pairLoops,
    PartialLoops partialLoops,
    CancellationToken cancellation
)
{
    private int sweeps;

    /// <summary>The roster over all of whose positions a range runs.</summary>
    public RosterDraft? Over(TypedExpression range, Activation frame) =>
        rosters.All.Count > 0 && range is RangeExpression { Start: NumberLiteral { Value: 1 }, Step: null } positions
            ? rosters.Measured(evaluator.Evaluate(positions.Stop, frame).Scalar)
            : null;

    /// <summary>
    /// Runs the body of a for-clause: for each element of its range, or once for all the rows of a roster or all points
    /// of a set.
    /// </summary>
    /// <param name="made">Where the body puts what it makes.</param>
    public void Loop(ForStatement loop, Activation frame, IList made, Action body)
    {
        if (loop.Range is NearRange near)
        {
            pairLoops.Loop(loop.Iterator, near, frame, body);
        }
        else if (Over(loop.Range, frame) is { } roster)
        {
            Sweep(roster, loop.Iterator, frame, body);
        }
        else if (partialLoops.Over(loop.Range, frame) is var (some, members))
        {
            partialLoops.Loop(some, members, frame, made, () => Sweep(some, loop.Iterator, frame, body));
        }
        else
        {
            setLoops.Loop(loop, evaluator.Evaluate(loop.Range, frame), frame, made, body);
        }
    }

    public void Sweep(RosterDraft roster, Local iterator, Activation frame, Action body)
    {
        if (frame.Roster is { } enclosing && enclosing != roster.Owners)
        {
            (enclosing.Kind < roster.Kind ? enclosing : roster).AskToUnroll(
                "a loop runs over it and another, or over it twice"
            );
            return;
        }

        In(roster, frame, () => frame.Loop(iterator, [roster.Position], body, cancellation));
    }

    /// <summary>A sum, a product, a least or a greatest value; none unless it runs over a roster.</summary>
    public SymbolicValue Total(Op op, ReductionExpression node, Activation frame) =>
        Over(node.Range, frame) is { } roster ? Total(roster, MemberRange.All, op, node.Iterator, node.Body, frame)
        : partialLoops.Over(node.Range, frame) is var (some, members)
            ? Total(some, members, op, node.Iterator, node.Body, frame)
        : default;

    private SymbolicValue Total(
        RosterDraft roster,
        MemberRange members,
        Op op,
        Local iterator,
        TypedExpression term,
        Activation frame
    )
    {
        if (
            members == MemberRange.All
            && pairLoops.TotalOfAll(roster, op, iterator, term, frame) is { IsNone: false } ofPairs
        )
        {
            return ofPairs;
        }

        // One member stands for all, so it cannot be told from another.
        if (
            frame.Roster is not null
            && (
                frame.Scope.Roster?.IsWithin(roster) == true
                || (frame.Roster.IsWithin(roster) && frame.HasAssignments)
                || TreeWalker
                    .Descendants(term)
                    .Any(part =>
                        part is LocalExpression local
                        && frame[local.Local]
                            .Scalars()
                            .Exists(value => rosters.Mentioned(value)?.IsWithin(roster) == true)
                    )
            )
        )
        {
            roster.AskToUnroll("its members act on each other in pairs");
        }

        SymbolicValue value = default;
        frame.Bind(iterator, roster.Position);
        In(roster, frame, () =>
            value = partialLoops.Term(op, roster, members, frame, () => evaluator.Evaluate(term, frame))
        );
        frame.Bind(iterator, default);
        Expr isEmpty = members.IsEmptyIn(roster);
        Expr ofNone = Totals.Combine(pool, op, [], term.Type.Element);

        // The rows of an owner must be told of the condition that protects a call.
        Expr isReached = roster.Owners is null ? pool.One : frame.Reached(pool);
        return value.Map(scalar =>
        {
            Expr total = rosters.Total(
                op,
                roster,
                scalar.Has(Contents.Call) ? pool.If(isReached, scalar, ofNone) : scalar
            );
            return op is Op.Min or Op.Max ? pool.If(isEmpty, ofNone, total) : total;
        });
    }

    /// <summary>
    /// The same of an array with an element for each row, as in <c>sum(cars.m)</c>; none for any other array.
    /// </summary>
    public SymbolicValue Total(Op op, TypedExpression array, Activation frame)
    {
        if (
            rosters.All.Count == 0
            || array is not ComponentReference reference
            || arraySizes.OfMembersOrPorts(reference, 1, frame) is not { } size
            || rosters.Measured(size) is not { } roster
        )
        {
            return default;
        }

        var iterator = new Local("row", DataType.Integer);
        ReferenceStep[] steps = [.. reference.Steps];
        int open = Array.FindIndex(steps, step => step.Rank > 0);
        steps[open] = steps[open] with { Subscripts = [new LocalExpression(iterator, array.Span)] };
        return Totals.Combine(
            pool,
            op,
            Total(roster, MemberRange.All, op, iterator, ComponentReference.To(steps, array.Span), frame).Scalars(),
            array.Type.Element
        );
    }

    private void In(RosterDraft roster, Activation frame, Action work)
    {
        frame.RequireDomain(roster.Slot.Parent.Domain, "it holds a loop over a population");

        RosterDraft? outerRoster = frame.Roster;
        int outerSweep = frame.Sweep;
        frame.Roster = roster;
        frame.Sweep = ++sweeps;
        try
        {
            work();
        }
        finally
        {
            frame.Roster = outerRoster;
            frame.Sweep = outerSweep;
        }
    }
}
