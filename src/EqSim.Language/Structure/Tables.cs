using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>The populations and inboxes that are tables, and the loops and reductions over them, which are flattened once for all rows.</summary>
internal sealed class Tables(Translation translation)
{
    private readonly Dictionary<Expr, Table> bySize = [];
    private readonly VariableFinder finder = new();
    private int sweeps;

    public List<Table> All { get; } = [];

    /// <summary>Makes a population or an inbox a table, unless it is unrolled. Tells which.</summary>
    public bool TryOpen(Slot slot)
    {
        if (slot.Parent.Table is { } enclosing)
        {
            enclosing.AskToUnroll(slot.Component.IsInbox ? "its members receive messages" : "its members have populations of their own");
            return false;
        }

        if (slot.Parent.IsStatic || translation.Unrolling.TemplateOf(slot.Component.FullName) is not { } template)
        {
            return false;
        }

        var table = new Table(All.Count + 1, slot, template, translation.RunVariables.Size(slot), translation.Unrolling);
        table.Position = translation.RunVariables.Position(table);
        All.Add(slot.Table = bySize[table.Size] = table);
        return true;
    }

    /// <summary>The table of which a variable is a column.</summary>
    public Table? Of(Expr variable) =>
        variable.Op != Op.Variable ? null
        : variable.Index < translation.Tree.VariableCount ? translation.Tree.OwnerOf(variable.Index).EnclosingTable
        : All.ElementAtOrDefault(translation.Output.Generated[variable.Index - translation.Tree.VariableCount].Table - 1);

    /// <summary>The table over all of whose positions a range runs.</summary>
    public Table? Over(TypedExpression range, Activation frame) =>
        All.Count > 0 && range is RangeExpression { Start: NumberLiteral { Value: 1 }, Step: null } positions
            ? bySize.GetValueOrDefault(translation.Scalariser.Evaluate(positions.Stop, frame).Scalar)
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
            frame.Loop(loop.Iterator, translation.Scalariser.Evaluate(loop.Range, frame).Elements, body, translation.Options.Cancellation);
        }
    }

    public void Sweep(Table table, Local iterator, Activation frame, Action body)
    {
        if (frame.Table is { } enclosing)
        {
            (enclosing.Kind < table.Kind ? enclosing : table).AskToUnroll("a loop runs over it and another, or over it twice");
            return;
        }

        In(table, frame, () => frame.Loop(iterator, [table.Position], body, translation.Options.Cancellation));
    }

    /// <summary>A sum, a product, a least or a greatest value.</summary>
    public Value Total(Table table, Op op, Local iterator, TypedExpression term, Activation frame)
    {
        // One member stands for all, so it cannot be told from another.
        if (frame.Table == table && (frame.Scope.Table == table || frame.HasAssignments || TreeWalker.Descendants(term)
            .Any(part => part is LocalExpression local && frame[local.Local].Scalars().Exists(value => translation.Tables.Mentioned(value) == table))))
        {
            table.AskToUnroll("its members act on each other in pairs");
        }

        Value value = default;
        frame.Bind(iterator, table.Position);
        In(table, frame, () => value = translation.Scalariser.Evaluate(term, frame));
        frame.Bind(iterator, default);
        Expr isEmpty = translation.Pool.Apply(Op.Equal, table.Size, translation.Pool.Zero), ofNone = translation.Builtins.Combine(op, [], term.Type.Element);
        return value.Map(scalar => TableFunction.Total(op, table.Size, scalar) is var total && op is Op.Min or Op.Max ? translation.Pool.If(isEmpty, ofNone, total) : total);
    }

    /// <summary>The same of an array with an element for each row, as in <c>sum(cars.m)</c>; none for any other array.</summary>
    public Value Total(Op op, TypedExpression array, Activation frame)
    {
        if (All.Count == 0 || array is not ComponentReference reference || SizeOf(reference, 1, frame) is not { } size || !bySize.TryGetValue(size, out Table? table))
        {
            return default;
        }

        var iterator = new Local("row", DataType.Integer);
        ReferenceStep[] steps = [.. reference.Steps];
        int open = Array.FindIndex(steps, step => step.Rank > 0);
        steps[open] = steps[open] with { Subscripts = [new LocalExpression(iterator, array.Span)] };
        return translation.Builtins.Combine(op, Total(table, op, iterator, ComponentReference.To(steps, array.Span), frame).Scalars(), array.Type.Element);
    }

    /// <summary>The size in a dimension that is a population's, an inbox's or an array of ports'; null for any other.</summary>
    public Expr? SizeOf(ComponentReference array, int dimension, Activation frame)
    {
        int open = array.Steps.TakeWhile(step => step.Rank == 0).Count();
        if (open == array.Steps.Count)
        {
            return null;
        }

        ComponentReference whole = ComponentReference.To([.. array.Steps.Take(open + 1)], array.Span);
        return array.Steps[open] switch
        {
            { Component.IsPopulation: true, Subscripts: [] or [null] } when dimension == 1 => translation.References.Read(whole, frame, ReadMode.Count).Scalar,
            { Component.IsPort: true } port when dimension <= port.Rank => translation.Pool.Constant(translation.Builtins.SizesOf(whole, frame)[dimension - 1]),
            _ => null,
        };
    }

    /// <summary>A table whose size or columns an expression reads.</summary>
    public Table? Mentioned(Expr value) => All.Count == 0 ? null : finder.All(value).Select(translation.Pool.Variable)
        .Select(variable => Of(variable) ?? bySize.GetValueOrDefault(variable)).FirstOrDefault(table => table is not null);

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
