using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>
/// Executes the body of a function that generates events as if it stood in the model: its assertions become the
/// model's, and a loop that cannot be unrolled becomes a call.
/// </summary>
internal sealed class EventExecutor(
    ExprPool pool,
    IEvaluator evaluator,
    ParameterEvaluator parameters,
    Assigner assigner,
    CallNodes callNodes,
    ActionEmitter actionEmitter,
    List<FlatAction> actions,
    Activation frame,
    TypedFunction function,
    CancellationToken cancellation
) : SymbolicExecutor(pool, evaluator, parameters, assigner, actions, frame, cancellation)
{
    private const int MostCountedRounds = 100_000;
    private const int MostSearchRounds = 1000;

    /// <summary>How many impure calls without results have become actions.</summary>
    public int ImpureStatementCount { get; private set; }

    protected override void Execute(TypedStatement statement)
    {
        if (statement is AssertStatement or CallStatement { Targets.Count: 0 })
        {
            int before = callNodes.EffectCount;
            Actions.AddRange(actionEmitter.ActionsFor(statement, Guard, Frame, isInWhen: false));
            ImpureStatementCount += callNodes.EffectCount - before;
            return;
        }

        Checkpoint start = Mark();
        try
        {
            base.Execute(statement);
        }
        catch (EqSimException failure)
            when (failure is NotEvaluableException or SubscriptOutOfRangeException && MayBecomeCall(statement))
        {
            Undo(start);
            Outline(statement);
        }
    }

    protected override void While(WhileStatement loop)
    {
        // A parameter that bounds the counter must be known for the rounds to end.
        foreach (
            Local bound in LocalsIn(TreeWalker.Descendants(loop.Condition))
                .Where(local => local.Type == DataType.Integer)
        )
        {
            if (Frame[bound].Scalar is { } value && Parameters.TryEvaluate(value) is { } known)
            {
                Frame[bound] = known;
            }
        }

        // Events on the test of an iteration's convergence would be noise.
        InLoop(() => Unroll(loop, EventRules.ComparesWhatItChanges(loop) ? 0 : MostSearchRounds));
    }

    // Relations in a while-loop count as under noEvent (section 11.2.3), so one that cannot be unrolled loses nothing
    // that was promised.
    private static bool MayBecomeCall(TypedStatement statement) =>
        statement is WhileStatement || (statement is ForStatement && !EventRules.Sources([statement]).Any());

    private static IEnumerable<Local> LocalsIn(IEnumerable<TypedExpression> nodes) =>
        nodes.OfType<LocalExpression>().Select(read => read.Local);

    /// <summary>
    /// Each round whose condition varies holds the later ones in its branch, where a counter is still a constant.
    /// </summary>
    private void Unroll(WhileStatement loop, int varyingRoundsLeft)
    {
        for (int round = 0; round < MostCountedRounds && !HasLeft.Is(1); round++)
        {
            Expr goesOn = ConditionOf(loop) & !HasLeft;
            goesOn = Parameters.TryEvaluate(goesOn) ?? goesOn;
            if (goesOn.IsZero)
            {
                return;
            }

            if (!goesOn.IsConstant)
            {
                Branch(
                    varyingRoundsLeft > 0 ? goesOn : throw new NotEvaluableException(loop.Span),
                    GoOn,
                    () => { },
                    loop.Span
                );
                return;
            }

            Execute(loop.Body);
        }

        if (!HasLeft.Is(1))
        {
            throw new NotEvaluableException(loop.Span);
        }

        void GoOn()
        {
            Frame[HasBroken] = Pool.Zero;
            Frame[HasReturned] = Pool.Zero;
            Execute(loop.Body);
            Unroll(loop, varyingRoundsLeft - 1);
        }
    }

    /// <summary>
    /// A search that relies on finding something ends at the end of its array, and stops the run if it gets there.
    /// </summary>
    private Expr ConditionOf(WhileStatement loop)
    {
        try
        {
            return Evaluate(loop.Condition).Scalar;
        }
        catch (SubscriptOutOfRangeException failure)
            when (loop.Condition is OperationExpression { Op: Op.Less or Op.LessOrEqual })
        {
            Origin origin = Frame.OriginOf(loop.Condition.Span);
            Expr message = Pool.Text(failure.Error.Message);
            Actions.Add(
                new AssertAction(Guard & !HasLeft, Pool.Zero, message, Pool.Zero, origin) { Sweep = Frame.Sweep }
            );
            return Pool.Zero;
        }
    }

    /// <summary>
    /// Calls a function that takes the locals which the loop names, and gives those that it assigns and whether it has
    /// returned.
    /// </summary>
    private void Outline(TypedStatement loop)
    {
        SourceSpan span = loop.Span;
        LocalExpression Read(Local local) => new(local, span);

        Local[] named =
        [
            .. LocalsIn(TreeWalker.Expressions([loop]))
                .Distinct()
                .Where(local => Frame.Declarations!.ContainsKey(local) || Frame.Iterators.Contains(local)),
        ];
        Local[] assigned = [.. LocalsIn(TreeWalker.Targets([loop]).Select(ClauseTyper.RootOf)).Distinct()];
        Dictionary<Local, Local> starts = assigned.ToDictionary(
            local => local,
            local => new Local(local.Name + "Before", local.Type)
        );
        var hasEnded = new Local("hasEnded", DataType.Boolean);
        TypedFunction outlined = Build.Function(
            function.Name,
            [.. named.Select(local => starts.GetValueOrDefault(local) ?? local)],
            [.. assigned, hasEnded],
            [
                .. assigned.Select(local => new AssignStatement(Read(local), Read(starts[local]), span)),
                loop,
                new AssignStatement(Read(hasEnded), Build.Boolean(true, span), span),
            ],
            span
        );
        ValueShape[] shapes =
        [
            .. assigned.Select(local => ValueShapes.Of(Evaluate(Read(local)), local.Type, span)),
            ValueShape.Scalar,
        ];
        SymbolicValue[] results = callNodes.Opaque(
            outlined,
            [.. named.Select(local => Evaluate(Read(local)))],
            shapes,
            span
        );
        for (int i = 0; i < assigned.Length; i++)
        {
            Frame[assigned[i]] = results[i];
        }

        if (TreeWalker.Descendants([loop]).Any(inner => inner is ReturnStatement))
        {
            Frame[HasReturned] = !results[^1].Scalar;
        }
    }
}
