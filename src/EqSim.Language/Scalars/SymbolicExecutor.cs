using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Instances;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>
/// Executes statements on expressions: loops are unrolled, and both branches of an if-statement are run and then
/// merged.
/// </summary>
internal abstract class SymbolicExecutor(
    ExprPool pool,
    IEvaluator evaluator,
    ParameterEvaluator parameters,
    Assigner assigner,
    List<FlatAction> actions,
    Activation frame,
    CancellationToken cancellation
)
{
    private const int MostRounds = 64;

    // Whether the loop or the function has been left is state like any other, so that merging handles it.
    protected static readonly object HasBroken = new();
    protected static readonly object HasReturned = new();

    protected ParameterEvaluator Parameters { get; } = parameters;

    protected Activation Frame { get; } = frame;

    protected ExprPool Pool { get; } = pool;

    /// <summary>The condition under which the present statement is reached.</summary>
    protected Expr Guard
    {
        get => Frame.Guard ?? Pool.One;
        private set => Frame.Guard = value;
    }

    /// <summary>Where assertions and calls without results go.</summary>
    protected List<FlatAction> Actions { get; } = actions;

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
                assigner.Assign(assignment.Target, Evaluate(assignment.Value), Frame, assignment.Span);
                break;
            case CallStatement call:
                assigner.AssignResults(call, Frame);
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

    /// <summary>
    /// As with if-equations, a condition on parameters selects its branch if the other does not make sense.
    /// </summary>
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
            if (Parameters.TrySettle(condition) is not { } known)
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

    protected SymbolicValue Evaluate(TypedExpression expression) => evaluator.Evaluate(expression, Frame);

    protected void Branch(Expr condition, Action then, Action otherwise, SourceSpan span)
    {
        if (condition.IsConstant)
        {
            (condition.IsZero ? otherwise : then)();
            return;
        }

        Dictionary<object, SymbolicValue> ifTrue = Isolated(condition, then);
        Dictionary<object, SymbolicValue> ifFalse = Isolated(!condition, otherwise);
        foreach (object key in ifTrue.Keys.Union(ifFalse.Keys))
        {
            SymbolicValue before =
                key is Local local ? Evaluate(new LocalExpression(local, span))
                : Frame[key].IsNone ? Pool.Zero
                : Frame[key];
            Frame[key] = ValueShapes.Choose(
                condition,
                ifTrue.GetValueOrDefault(key, before),
                ifFalse.GetValueOrDefault(key, before),
                span
            );
        }
    }

    private Expr Flag(object key) => Frame[key].Scalar ?? Pool.Zero;

    private Dictionary<object, SymbolicValue> Isolated(Expr condition, Action run)
    {
        Expr outer = Guard;
        int mark = Frame.Mark();
        Dictionary<object, SymbolicValue> changes;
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

    private void For(ForStatement loop) =>
        InLoop(() =>
            Frame.Loop(
                loop.Iterator,
                Evaluate(loop.Range).Elements.TakeWhile(_ => !HasLeft.Is(1)),
                () => Execute(loop.Body),
                cancellation
            )
        );

    protected virtual void While(WhileStatement loop) =>
        InLoop(() =>
        {
            for (int round = 0; (Evaluate(loop.Condition).Scalar & !HasLeft) is { IsZero: false } goesOn; round++)
            {
                Execute(
                    goesOn.IsConstant && round < MostRounds ? loop.Body : throw new NotEvaluableException(loop.Span)
                );
            }
        });

    protected readonly record struct Checkpoint(int Values, int ActionCount);
}
