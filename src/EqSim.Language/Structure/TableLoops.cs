using EqSim.Equations;
using EqSim.Functions.Code;
using EqSim.Functions.Tree;
using EqSim.Language.Scalars;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>The loops and reductions over tables, which are flattened once for all rows.</summary>
internal sealed class TableLoops(
    ExprPool pool,
    Tables tables,
    IEvaluator evaluator,
    SizeEvaluator arraySizes,
    CancellationToken cancellation)
{
    private int sweeps;

    /// <summary>The table over all of whose positions a range runs.</summary>
    public Table? Over(TypedExpression range, Activation frame) =>
        tables.All.Count > 0 && range is RangeExpression { Start: NumberLiteral { Value: 1 }, Step: null } positions
            ? tables.Measured(evaluator.Evaluate(positions.Stop, frame).Scalar)
            : null;

    /// <summary>Runs the body of a for-clause: for each element of its range, or once for all the rows of a table.</summary>
    public void Loop(ForStatement loop, Activation frame, Action body)
    {
        if (Over(loop.Range, frame) is { } table)
        {
            Sweep(table, loop.Iterator, frame, body);
        }
        else
        {
            frame.Loop(loop.Iterator, evaluator.Evaluate(loop.Range, frame).Elements, body, cancellation);
        }
    }

    public void Sweep(Table table, Local iterator, Activation frame, Action body)
    {
        if (frame.Table is { } enclosing)
        {
            (enclosing.Kind < table.Kind ? enclosing : table).AskToUnroll("a loop runs over it and another, or over it twice");
            return;
        }

        In(table, frame, () => frame.Loop(iterator, [table.Position], body, cancellation));
    }

    /// <summary>A sum, a product, a least or a greatest value.</summary>
    public Value Total(Table table, Op op, Local iterator, TypedExpression term, Activation frame)
    {
        // One member stands for all, so it cannot be told from another.
        if (frame.Table == table && (frame.Scope.Table == table || frame.HasAssignments || TreeWalker.Descendants(term)
            .Any(part => part is LocalExpression local && frame[local.Local].Scalars().Exists(value => tables.Mentioned(value) == table))))
        {
            table.AskToUnroll("its members act on each other in pairs");
        }

        Value value = default;
        frame.Bind(iterator, table.Position);
        In(table, frame, () => value = evaluator.Evaluate(term, frame));
        frame.Bind(iterator, default);
        Expr isEmpty = pool.Apply(Op.Equal, table.Size, pool.Zero), ofNone = Totals.Combine(pool, op, [], term.Type.Element);
        return value.Map(scalar => TableFunction.Total(op, table.Size, scalar) is var total && op is Op.Min or Op.Max ? pool.If(isEmpty, ofNone, total) : total);
    }

    /// <summary>The same of an array with an element for each row, as in <c>sum(cars.m)</c>; none for any other array.</summary>
    public Value Total(Op op, TypedExpression array, Activation frame)
    {
        if (tables.All.Count == 0 || array is not ComponentReference reference || arraySizes.OfMembersOrPorts(reference, 1, frame) is not { } size
            || tables.Measured(size) is not { } table)
        {
            return default;
        }

        var iterator = new Local("row", DataType.Integer);
        ReferenceStep[] steps = [.. reference.Steps];
        int open = Array.FindIndex(steps, step => step.Rank > 0);
        steps[open] = steps[open] with { Subscripts = [new LocalExpression(iterator, array.Span)] };
        return Totals.Combine(pool, op, Total(table, op, iterator, ComponentReference.To(steps, array.Span), frame).Scalars(), array.Type.Element);
    }

    private void In(Table table, Activation frame, Action work)
    {
        var (outerTable, outerSweep) = (frame.Table, frame.Sweep);
        (frame.Table, frame.Sweep) = (table, ++sweeps);
        try
        {
            work();
        }
        finally
        {
            (frame.Table, frame.Sweep) = (outerTable, outerSweep);
        }
    }
}
