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
    RowArrays rowArrays,
    SetLoops setLoops,
    PairLoops pairLoops,
    AllPairs allPairs,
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
        if (allPairs.TryLoop(loop, frame, made, body))
        {
            return;
        }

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

    /// <summary>The roster along whose rows some arrays run, if a loop over it can stand here.</summary>
    public RosterDraft? Along(IEnumerable<TypedExpression> arrays, Activation frame) =>
        rowArrays.Common(arrays, frame) is { } roster && frame.Roster == roster.Owners && frame.Pair is null
            ? roster
            : null;

    /// <summary>Does some work once for all rows, and gives it the position of the row at hand.</summary>
    public void ForEachRow(RosterDraft roster, Activation frame, SourceSpan span, Action<TypedExpression> work)
    {
        var iterator = new Local("row", DataType.Integer);
        frame.Bind(iterator, roster.Position);
        In(roster, frame, () => work(new LocalExpression(iterator, span)));
    }

    /// <inheritdoc cref="AllPairs.TryChoose"/>
    public bool TryChoose(IfStatement choice, Activation frame, Action<IReadOnlyList<TypedStatement>> visit) =>
        allPairs.TryChoose(choice, frame, visit);

    /// <summary>A sum, a product, a least or a greatest value; none unless it runs over a roster.</summary>
    public SymbolicValue Total(Op op, ReductionExpression node, Activation frame) =>
        Total(op, node.Iterator, node.Range, node.Body, frame);

    /// <summary>The same of an array with an element for each row, as in <c>sum(cars.m)</c>.</summary>
    public SymbolicValue Total(Op op, TypedExpression array, Activation frame) =>
        rowArrays.RosterOf(array, frame) is null
            ? default(SymbolicValue)
            : Totals.Combine(
                pool,
                op,
                TotalAlong(op, array, position => RowArrays.ElementOf(array, position), frame).Scalars(),
                array.Type.Element
            );

    /// <summary>The product of such a vector with another, or with such a matrix; none for other factors.</summary>
    public SymbolicValue Product(BuiltinExpression product, Activation frame)
    {
        TypedExpression Term(TypedExpression position) =>
            new OperationExpression(
                Op.Multiply,
                [.. product.Arguments.Select(factor => RowArrays.ElementOf(factor, position))],
                product.Type,
                product.Span
            );
        return product.Arguments[0].Type.Rank == 1 && rowArrays.Common(product.Arguments, frame) is not null
            ? TotalAlong(Op.Add, product.Arguments[0], Term, frame)
            : default;
    }

    private SymbolicValue TotalAlong(
        Op op,
        TypedExpression array,
        Func<TypedExpression, TypedExpression> term,
        Activation frame
    )
    {
        var iterator = new Local("row", DataType.Integer);
        TypedExpression range = Build.OneTo(Build.Size(array, 1));
        return Total(op, iterator, range, term(new LocalExpression(iterator, array.Span)), frame);
    }

    private SymbolicValue Total(Op op, Local iterator, TypedExpression range, TypedExpression term, Activation frame) =>
        allPairs.Total(op, iterator, range, term, frame) is { IsNone: false } ofPairs ? ofPairs
        : Over(range, frame) is { } roster ? Total(roster, MemberRange.All, op, iterator, term, frame)
        : partialLoops.Over(range, frame) is var (some, members) ? Total(some, members, op, iterator, term, frame)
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
