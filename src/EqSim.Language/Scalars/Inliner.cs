using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Instances;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>
/// Executes a function's body on symbolic arguments, so that the back end can solve and differentiate through it.
/// </summary>
internal sealed class Inliner(
    ExprPool pool,
    FunctionTyper functions,
    IEvaluator evaluator,
    ParameterEvaluator parameters,
    FunctionFrames frames,
    Assigner assigner,
    CallNodes callNodes,
    CancellationToken cancellation
)
{
    public const int DeepestCall = 50;

    private const int SmallStatements = 40;
    private const int SmallNodes = 400;
    private const int LargeStatements = 100_000;
    private readonly HashSet<TypedFunction> active = [];
    private readonly HashSet<(TypedFunction, string Constants)> failed = [];

    /// <summary>
    /// Null if the function is better called, or does what an expression cannot. <paramref name="isNeeded"/> lifts the
    /// limit on its size.
    /// </summary>
    public SymbolicValue[]? TryInline(
        TypedFunction function,
        SymbolicValue[] arguments,
        Activation caller,
        SourceSpan span,
        bool isNeeded
    )
    {
        InliningChoice inlining = functions.InliningOf(function);
        if (
            inlining == InliningChoice.Never
            || active.Contains(function)
            || active.Count == DeepestCall
            || (!isNeeded && (inlining == InliningChoice.IfNeeded || HasImpureCall(arguments)))
        )
        {
            return null;
        }

        // What stopped one attempt will stop the next with the same arguments constant, and trying is costly.
        var attempt = (
            function,
            string.Concat(
                SymbolicValue.Record(arguments).StoredScalars().Select(scalar => scalar.IsConstant ? 'c' : 'v')
            )
        );
        SymbolicValue[]? results =
            !isNeeded && failed.Contains(attempt) ? null : Inline(function, arguments, caller, span, isNeeded);
        if (results is null)
        {
            failed.Add(attempt);
        }

        return results;
    }

    private SymbolicValue[]? Inline(
        TypedFunction function,
        SymbolicValue[] arguments,
        Activation caller,
        SourceSpan span,
        bool isNeeded
    )
    {
        bool isLarge = isNeeded || functions.InliningOf(function) == InliningChoice.Preferred;
        Activation frame = frames.Enter(function, arguments, caller, span);
        frame.MayEvaluate = isNeeded && caller.MayEvaluate;
        int effectsBefore = callNodes.EffectCount;
        active.Add(function);
        try
        {
            var executor = new BodyExecutor(
                pool,
                evaluator,
                parameters,
                assigner,
                frame,
                isLarge ? LargeStatements : SmallStatements,
                cancellation
            );
            SymbolicValue[] results = frames.Run(function, frame, executor.Execute, span);
            List<Expr> scalars = SymbolicValue.Record(results).StoredScalars();
            if (callNodes.EffectCount == effectsBefore && !HasImpureCall(arguments))
            {
                return isLarge || IsSmall(scalars, arguments) ? results : null;
            }

            // An expression would drop, repeat or reorder an impure call, so only the sizes of the results are of use.
            ValueShape[] shapes =
            [
                .. results.Select((result, i) => ValueShapes.Of(result, function.Outputs[i].Type, span)),
            ];
            return isNeeded ? callNodes.Opaque(function, arguments, shapes, span) : null;
        }
        catch (EqSimException)
        {
            // If the fault is real and is reached, the call reports it.
            return null;
        }
        finally
        {
            active.Remove(function);
        }
    }

    private static bool HasImpureCall(SymbolicValue[] arguments) =>
        SymbolicValue.Record(arguments).StoredScalars().Exists(scalar => scalar.Has(Contents.ImpureCall));

    private static bool IsSmall(List<Expr> results, SymbolicValue[] arguments)
    {
        HashSet<Expr> seen = [.. SymbolicValue.Record(arguments).StoredScalars()];
        int limit = seen.Count + SmallNodes;
        var pending = new Stack<Expr>(results);
        while (seen.Count <= limit && pending.TryPop(out Expr? node))
        {
            foreach (Expr argument in seen.Add(node) ? node.Arguments : [])
            {
                pending.Push(argument);
            }
        }

        return seen.Count <= limit;
    }

    private sealed class BodyExecutor(
        ExprPool pool,
        IEvaluator evaluator,
        ParameterEvaluator parameters,
        Assigner assigner,
        Activation frame,
        int budget,
        CancellationToken cancellation
    ) : SymbolicExecutor(pool, evaluator, parameters, assigner, actions: [], frame, cancellation)
    {
        private int executed;

        protected override bool SelectsBranches => false;

        protected override void Execute(TypedStatement statement)
        {
            if (++executed > budget)
            {
                throw new NotEvaluableException(statement.Span);
            }

            switch (statement)
            {
                case AssertStatement assertion when Evaluate(assertion.Condition).Scalar.Is(1):
                    break;
                case AssertStatement or CallStatement { Targets.Count: 0 }:
                    throw new NotEvaluableException(statement.Span);
                default:
                    base.Execute(statement);
                    break;
            }
        }
    }
}
