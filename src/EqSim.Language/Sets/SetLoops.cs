using System.Collections;
using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Scalars;
using EqSim.Symbolic;

namespace EqSim.Language.Sets;

/// <summary>
/// Evaluates the body of a loop once, with an iterator that has no value. That is kept if the loop is long, or runs
/// along an axis of an array.
/// </summary>
internal sealed class SetLoops(
    ExprPool pool,
    Indexer indexer,
    SetDependencies dependencies,
    WholeArrays wholeArrays,
    SetDomains domains,
    SetAttempts attempts,
    SetPolicy policy,
    CancellationToken cancellation
)
{
    private readonly HashSet<int> alongAxes = [];

    /// <summary>Whole numbers that ascend in equal steps; null for any other vector.</summary>
    public static IndexRange? AsRange(SymbolicValue vector)
    {
        if (vector.Sizes is not [> 1 and var count] || !vector.Stored[0].IsScalar)
        {
            return null;
        }

        if (vector.Layout is { } layout)
        {
            var parts = new IndexExpressions(layout.Iterators).Resolve(layout.Box, [vector.Stored[0].Scalar]);
            return parts is [var (box, values)] && values[0] is { Factor: > 0 } line && IsInteger(line, count)
                ? line.Over(box)
                : null;
        }

        List<Expr> all = vector.Scalars();
        int step = all[1].Index - all[0].Index;
        return
            step > 0
            && Enumerable.Range(0, count).All(i => all[i].Is(all[0].Index + ((double)i * step)))
            && all[^1].Value < int.MaxValue
            ? new IndexRange(all[0].Index, count, step)
            : null;

        static bool IsInteger(Subscript line, int count) =>
            Math.Abs((double)line.Factor * count) + Math.Abs(line.Offset) < int.MaxValue;
    }

    /// <summary>Notes that a subscript runs along an axis.</summary>
    public void NoteAlongAxis(Expr subscript) => alongAxes.UnionWith(dependencies.IteratorsIn(subscript));

    /// <summary>Runs the body of a for-clause: once for all its rounds if it can, and otherwise for each.</summary>
    /// <param name="made">Where the body puts what it makes.</param>
    public void Loop(ForStatement loop, SymbolicValue range, Activation frame, IList made, Action body)
    {
        if (!TryLoop(loop, range, frame, made, body))
        {
            frame.Loop(loop.Iterator, Rounds(range, loop.Range.Span), body, cancellation);
        }
    }

    /// <summary>The array of a term's values over a range, with that as an axis; none if it must be unrolled.</summary>
    public SymbolicValue TryTabulate(
        ReductionExpression node,
        SymbolicValue range,
        Activation frame,
        Func<SymbolicValue> term
    )
    {
        if (!MayBeSet(range, frame))
        {
            return default;
        }

        AxisLayout layout = indexer.NewLayout(range.Sizes, [true], node.Span);
        Domain domain = frame.Domain.WithAxes(layout.Box, layout.Iterators);
        SymbolicValue outer = frame[node.Iterator];
        SymbolicValue array = default;
        try
        {
            string? obstacle = attempts.Try(frame, domain, made: null, () =>
            {
                Expr position = pool.Variable(layout.Iterators[0]);
                frame.Bind(
                    node.Iterator,
                    AsRange(range) is { } numbers ? ValueAt(numbers, position) : wholeArrays.At(range, [position])
                );
                SymbolicValue value = term();
                array = wholeArrays.Stack(layout, [value], node.Span);
                return alongAxes.Contains(position.Index)
                    || policy.IsLong((double)domain.Box.Count * (value.Layout?.Box.Count ?? 1));
            });
            return Succeeded(obstacle, range, node.Span) ? array : default;
        }
        finally
        {
            frame.Bind(node.Iterator, outer);
        }
    }

    /// <summary>The number at a position of a range, counted from 1.</summary>
    public Expr ValueAt(IndexRange range, Expr position) =>
        (range.Step * position) + pool.Constant((double)range.First - range.Step);

    /// <summary>Maps the scalars of a value, each while the frame's domain has the axes around it.</summary>
    public SymbolicValue Map(SymbolicValue value, Activation frame, Func<Expr, Expr> map)
    {
        if (!value.HasAxes || !wholeArrays.AreAllowedIn(frame))
        {
            return value.Map(map);
        }

        Domain outer = frame.Domain;
        try
        {
            frame.Domain = value.Layout is { } layout ? outer.WithAxes(layout.Box, layout.Iterators) : outer;
            return value.MapParts(part => Map(part, frame, map));
        }
        catch (ElementsDifferException obstacle) when (obstacle.Concerns(value.Layout?.Iterators ?? []))
        {
            frame.Domain = outer;
            return value.Map(map);
        }
        finally
        {
            frame.Domain = outer;
        }
    }

    /// <summary>One by one, so that an error in the first round costs no more than that.</summary>
    private IEnumerable<SymbolicValue> Rounds(SymbolicValue range, SourceSpan span) =>
        range.Layout is null
            ? range.Elements
            : Enumerable
                .Range(1, ValueShapes.Count(range.Sizes, span))
                .Select(position => wholeArrays.At(range, [pool.Constant(position)]));

    private bool TryLoop(ForStatement loop, SymbolicValue range, Activation frame, IList made, Action body)
    {
        if (!MayBeSet(range, frame))
        {
            return false;
        }

        IndexRange? numbers = AsRange(range);
        Domain domain = domains.WithAxes(frame.Domain, new IndexBox(numbers ?? new IndexRange(1, range.Sizes[0])));
        Expr iterator = pool.Variable(domain.Iterators[^1]);
        alongAxes.Remove(iterator.Index);
        string? obstacle = attempts.Try(frame, domain, made, () =>
        {
            frame.Loop(
                loop.Iterator,
                [numbers is null ? wholeArrays.At(range, [iterator]) : iterator],
                body,
                cancellation
            );
            return alongAxes.Contains(iterator.Index) || policy.IsLong(domain.Box.Count);
        });
        return Succeeded(obstacle, range, loop.Span);
    }

    private bool MayBeSet(SymbolicValue range, Activation frame) =>
        wholeArrays.AreAllowedIn(frame)
        && !policy.IsShort(range.Sizes[0])
        && (policy.HasSets || policy.IsLong(range.Sizes[0]))
        && (range.Layout is not null || AsRange(range) is not null)
        && (double)frame.Domain.Box.Count * range.Sizes[0] <= Budget.MostElementsInSets;

    private bool Succeeded(string? obstacle, SymbolicValue range, SourceSpan span)
    {
        if (obstacle is not null && policy.IsLong(range.Sizes[0]))
        {
            policy.Note($"the loop at {span.Locate()}", obstacle);
        }

        return obstacle is null;
    }
}
