using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>Executes statements on expressions: loops are unrolled, and both branches of an if-statement are run and then merged.</summary>
internal abstract class SymbolicExecutor(Translation translation, Activation frame)
{
    private const int MostRounds = 64;

    // Whether the loop or the function has been left is state like any other, so that merging handles it.
    protected static readonly object HasBroken = new();
    protected static readonly object HasReturned = new();

    protected Translation Translation { get; } = translation;

    protected Activation Frame { get; } = frame;

    protected ExprPool Pool { get; } = translation.Pool;

    /// <summary>The condition under which the present statement is reached.</summary>
    protected Expr Guard
    {
        get => Frame.Guard ?? Pool.One;
        private set => Frame.Guard = value;
    }

    /// <summary>Where assertions and calls without results go.</summary>
    protected virtual List<FlatAction> Actions => Translation.Output.Actions;

    /// <summary>Whether a parameter may become structural to rule out a branch that holds an error.</summary>
    protected virtual bool SelectsBranches => true;

    protected Expr HasLeft => Flag(HasBroken) | Flag(HasReturned);

    public void Execute(IReadOnlyList<TypedStatement> statements)
    {
        foreach (TypedStatement statement in statements)
        {
            Branch(HasLeft, () => { }, () => Execute(statement), statement.Span);
        }
    }

    protected virtual void Execute(TypedStatement statement)
    {
        switch (statement)
        {
            case AssignStatement assignment:
                Assign(assignment.Target, Evaluate(assignment.Value), assignment.Span);
                break;
            case CallStatement call:
                Value[] results = Translation.Calls.Evaluate(call.Call, Frame);
                foreach (var (target, result) in call.Targets.Zip(results, (target, result) => (target, result)).Where(pair => pair.target is not null))
                {
                    Assign(target!, result, call.Span);
                }

                break;
            case IfStatement choice:
                If(choice);
                break;
            case ForStatement loop:
                For(loop);
                break;
            case WhileStatement loop:
                While(loop);
                break;
            default:
                Frame[statement is BreakStatement ? HasBroken : HasReturned] = Pool.One;
                break;
        }
    }

    /// <summary>As with if-equations, a condition on parameters selects its branch if the other does not make sense.</summary>
    private void If(IfStatement choice)
    {
        Expr condition = Evaluate(choice.Condition).Scalar;
        Checkpoint start = Mark();
        try
        {
            Branch(condition, () => Execute(choice.Then), () => Execute(choice.Else), choice.Span);
        }
        catch (EqSimException) when (!condition.IsConstant && SelectsBranches)
        {
            if (Translation.Parameters.TryEvaluate(condition) is not { } known)
            {
                throw;
            }

            Undo(start);
            Execute(known.IsZero ? choice.Else : choice.Then);
        }
    }

    protected Checkpoint Mark() => new(Frame.Mark(), Actions.Count);

    protected void Undo(Checkpoint start)
    {
        Frame.Undo(start.Values);
        Actions.RemoveRange(start.ActionCount, Actions.Count - start.ActionCount);
    }

    protected Value Evaluate(TypedExpression expression) => Translation.Scalariser.Evaluate(expression, Frame);

    protected void Branch(Expr condition, Action then, Action otherwise, SourceSpan span)
    {
        if (condition.IsConstant)
        {
            (condition.IsZero ? otherwise : then)();
            return;
        }

        Dictionary<object, Value> ifTrue = Isolated(condition, then), ifFalse = Isolated(!condition, otherwise);
        foreach (object key in ifTrue.Keys.Union(ifFalse.Keys))
        {
            Value before = key is Local local ? Evaluate(new LocalExpression(local, span)) : Frame[key].IsNone ? Pool.Zero : Frame[key];
            Frame[key] = Shapes.Choose(condition, ifTrue.GetValueOrDefault(key, before), ifFalse.GetValueOrDefault(key, before), span);
        }
    }

    protected void Assign(TypedExpression target, Value value, SourceSpan span)
    {
        const string Subject = "The target and the value";
        switch (target)
        {
            case LocalExpression local:
                Translation.Scalariser.CheckSizes(Frame.Declarations![local.Local], value, Frame, span);
                Frame[local.Local] = value;
                break;
            case ComponentReference reference:
                Shapes.Zip(Translation.References.Read(reference, Frame, ReadMode.Variable), value, (chain, scalar) =>
                {
                    SubscriptEvaluator.ForEachChoice(chain, Pool.One, (variable, isChosen) =>
                        Frame[variable] = Pool.If(isChosen, scalar, Frame[variable].Scalar ?? variable));
                    return chain;
                }, Subject, span);
                break;
            case FieldExpression field:
                Value records = Evaluate(field.Operand);
                int rank = field.Operand.Type.Rank;
                Assign(field.Operand, Shapes.Agree(Evaluate(field).Sizes.AsSpan(0, rank), value.Sizes.AsSpan(0, rank))
                    ? Value.Of(records.Sizes, [.. records.Elements.Select((record, i) =>
                        Value.Record([.. record.Fields!.Select((old, position) => position == field.Field ? Shapes.Slice(value, rank, i) : old)]))])
                    : throw Shapes.Mismatch(Subject, records.Sizes, value.Sizes, span), span);
                break;
            default:
                AssignElements((IndexExpression)target, value, span);
                break;
        }
    }

    private void AssignElements(IndexExpression target, Value value, SourceSpan span)
    {
        Value array = Evaluate(target.Operand);
        Value offsets = Translation.Subscripts.Select(array.Sizes, Translation.Subscripts.PositionsOf(array.Sizes, target.Subscripts, Frame), offset => Pool.Constant(offset), 0, span);
        if (!Shapes.Agree(offsets.Sizes, value.Sizes))
        {
            throw Shapes.Mismatch("The target and the value", offsets.Sizes, value.Sizes, span);
        }

        Value[] elements = [.. array.Elements];
        foreach (var (chain, element) in offsets.Elements.Zip(value.Elements, (chain, element) => (chain, element)))
        {
            SubscriptEvaluator.ForEachChoice(chain.Scalar, Pool.One, (offset, isChosen) =>
                elements[offset.Index] = isChosen.Is(1) ? element : Shapes.Choose(isChosen, element, elements[offset.Index], span));
        }

        Assign(target.Operand, Value.Of(array.Sizes, elements), span);
    }

    private Expr Flag(object key) => Frame[key].Scalar ?? Pool.Zero;

    private Dictionary<object, Value> Isolated(Expr condition, Action run)
    {
        Expr outer = Guard;
        int mark = Frame.Mark();
        Dictionary<object, Value> changes;
        Guard &= condition;
        try
        {
            run();
        }
        finally
        {
            Guard = outer;
            changes = Frame.Undo(mark);
        }

        return changes;
    }

    /// <summary>A loop is reached only if nothing has been left, so it starts and ends with no break pending.</summary>
    protected void InLoop(Action run)
    {
        Expr hadBroken = Flag(HasBroken);
        Frame[HasBroken] = Pool.Zero;
        run();
        Frame[HasBroken] = hadBroken;
    }

    private void For(ForStatement loop) => InLoop(() =>
        Frame.Loop(loop.Iterator, Evaluate(loop.Range).Elements.TakeWhile(_ => !HasLeft.Is(1)), () =>
            Execute(loop.Body), Translation.Options.Cancellation));

    protected virtual void While(WhileStatement loop) => InLoop(() =>
    {
        for (int round = 0; (Evaluate(loop.Condition).Scalar & !HasLeft) is { IsZero: false } goesOn; round++)
        {
            Execute(goesOn.IsConstant && round < MostRounds ? loop.Body : throw Speculation.Abandon(loop.Span));
        }
    });

    protected readonly record struct Checkpoint(int Values, int ActionCount);
}
