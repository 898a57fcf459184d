using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>Inlines a function with GenerateEvents, whatever its size (section 12.8).</summary>
internal sealed class EventInliner(
    ExprPool pool,
    InstanceTree tree,
    IEvaluator evaluator,
    ParameterEvaluator parameters,
    FunctionFrames frames,
    Assigner assigner,
    CallNodes callNodes,
    ActionEmitter actionEmitter,
    FlatOutput output,
    CancellationToken cancellation
)
{
    private int depth;

    /// <summary>Null if this call can have no events.</summary>
    public SymbolicValue[]? TryInline(
        TypedFunction function,
        SymbolicValue[] arguments,
        Activation caller,
        SourceSpan span
    )
    {
        if (
            !function.GeneratesEvents
            || !caller.HasEvents
            || !EventRules.Sources(function.Body).Any()
            || !SymbolicValue.Record(arguments).StoredScalars().Exists(MayChangeBetweenEvents)
        )
        {
            return null;
        }

        CheckInlinable(function, span);
        Activation frame = frames.Enter(function, arguments, caller, span);
        frame.HasEvents = true;
        frame.Guard = caller.Reached(pool);
        frame.Roster = caller.Roster;
        frame.Sweep = caller.Sweep;
        depth++;
        try
        {
            var executor = new EventExecutor(
                pool,
                evaluator,
                parameters,
                assigner,
                callNodes,
                actionEmitter,
                output.Actions,
                frame,
                function,
                cancellation
            );
            int effectsBefore = callNodes.EffectCount;
            SymbolicValue[] results = frames.Run(function, frame, executor.Execute, span);
            return
                executor.ImpureStatementCount == 0
                || callNodes.EffectCount - effectsBefore == executor.ImpureStatementCount
                ? results
                : throw WithoutEvents(function, "the order of its impure calls would be lost.", span);
        }
        catch (EqSimException failure)
            when (failure.Error.Code
                    is SemanticCodes.NotEvaluable
                        or SemanticCodes.SizeMismatch
                        or SemanticCodes.SubscriptOutOfRange
            )
        {
            throw WithoutEvents(function, failure.Error.Message, span);
        }
        finally
        {
            depth--;
        }
    }

    private void CheckInlinable(TypedFunction function, SourceSpan span)
    {
        if (
            function.Body.Declarations.Any(declaration =>
                declaration is { Local.Type.Element: ExternalObjectType, Value: not null }
            )
        )
        {
            throw WithoutEvents(function, "it has an external object of its own.", span);
        }

        if (depth == Inliner.DeepestCall)
        {
            throw WithoutEvents(
                function,
                $"it calls itself more than {Inliner.DeepestCall} levels deep, or as often as its arguments say.",
                span
            );
        }
    }

    private static EqSimException WithoutEvents(TypedFunction function, string reason, SourceSpan span) =>
        new(
            SemanticCodes.UnsupportedConstruct,
            $"'{function.Name}' has GenerateEvents = true, but its events cannot be generated: {reason}",
            span,
            "Move the relations that need events into a function of their own, or call it under noEvent()."
        );

    private bool MayChangeBetweenEvents(Expr value) =>
        value.Has(Contents.Time | Contents.Der | Contents.ImpureCall)
        || new VariableFinder()
            .All(value)
            .Any(variable =>
                tree.Variables.OwnerOf(variable) is not { } slot
                    ? !tree.Variables.IsIterator(variable)
                    : slot.Component is { Variability: Variability.Continuous, Type.Element.Scalar: ScalarType.Real }
            );
}
