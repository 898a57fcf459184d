using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>Executes a function's body on symbolic arguments, so that the back end can solve and differentiate through it.</summary>
internal sealed class Inliner(Translation translation)
{
    private const int SmallStatements = 40;
    private const int SmallNodes = 400;
    private const int LargeStatements = 100_000;
    private const int DeepestCall = 50;
    private readonly HashSet<TypedFunction> active = [];
    private readonly HashSet<(TypedFunction, string Constants)> failed = [];
    private readonly Dictionary<TypedFunction, Dictionary<Local, Declaration>> declarations = [];
    private int eventDepth;

    /// <summary>A frame with the inputs bound and their sizes checked.</summary>
    public Activation Enter(TypedFunction function, Value[] arguments, Activation caller, SourceSpan span)
    {
        if (!declarations.TryGetValue(function, out var declared))
        {
            declarations[function] = declared = function.Body.Declarations.ToDictionary(declaration => declaration.Local);
        }

        var frame = new Activation(caller.Scope) { Declarations = declared };
        for (int i = 0; i < arguments.Length; i++)
        {
            frame.Bind(function.Inputs[i], arguments[i]);
        }

        for (int i = 0; i < arguments.Length; i++)
        {
            translation.Scalariser.CheckSizes(declared[function.Inputs[i]], arguments[i], frame, span);
        }

        return frame;
    }

    /// <summary>
    /// Null if the function is better called, or does what an expression cannot. <paramref name="isNeeded"/> lifts the limit on its size.
    /// </summary>
    public Value[]? TryInline(TypedFunction function, Value[] arguments, Activation caller, SourceSpan span, bool isNeeded)
    {
        Inlining inlining = translation.Typer.Functions.InliningOf(function);
        if (inlining == Inlining.Never || active.Contains(function) || active.Count == DeepestCall
            || (!isNeeded && (inlining == Inlining.IfNeeded || HasImpureCall(arguments))))
        {
            return null;
        }

        // What stopped one attempt will stop the next with the same arguments constant, and trying is costly.
        var attempt = (function, string.Concat(Value.Record(arguments).Scalars().Select(scalar => scalar.IsConstant ? 'c' : 'v')));
        Value[]? results = !isNeeded && failed.Contains(attempt) ? null : Inline(function, arguments, caller, span, isNeeded);
        if (results is null)
        {
            failed.Add(attempt);
        }

        return results;
    }

    /// <summary>Inlines a function with GenerateEvents, whatever its size (section 12.8). Null if this call can have no events.</summary>
    public Value[]? InlineForEvents(TypedFunction function, Value[] arguments, Activation caller, SourceSpan span)
    {
        if (!function.GeneratesEvents || !caller.HasEvents || !EventRules.Sources(function.Body).Any()
            || !Value.Record(arguments).Scalars().Exists(MayChangeBetweenEvents))
        {
            return null;
        }

        if (function.Body.Declarations.Any(declaration => declaration is { Local.Type.Element: ExternalObjectType, Value: not null }))
        {
            throw WithoutEvents(function, "it has an external object of its own.", span);
        }

        if (eventDepth == DeepestCall)
        {
            throw WithoutEvents(function, $"it calls itself more than {DeepestCall} levels deep, or as often as its arguments say.", span);
        }

        Activation frame = Enter(function, arguments, caller, span);
        frame.HasEvents = true;
        frame.Guard = caller.Reached(translation.Pool);
        frame.Table = caller.Table;
        frame.Sweep = caller.Sweep;
        eventDepth++;
        try
        {
            var executor = new EventExecutor(translation, frame, function);
            int effectsBefore = translation.Calls.EffectCount;
            Value[] results = Run(function, frame, executor, span);
            return executor.ImpureStatementCount == 0 || translation.Calls.EffectCount - effectsBefore == executor.ImpureStatementCount
                ? results
                : throw WithoutEvents(function, "the order of its impure calls would be lost.", span);
        }
        catch (EqSimException failure)
            when (failure.Error.Code is SemanticCodes.NotEvaluable or SemanticCodes.SizeMismatch or SemanticCodes.SubscriptOutOfRange)
        {
            throw WithoutEvents(function, failure.Error.Message, span);
        }
        finally
        {
            eventDepth--;
        }
    }

    private Value[]? Inline(TypedFunction function, Value[] arguments, Activation caller, SourceSpan span, bool isNeeded)
    {
        FunctionTyper functions = translation.Typer.Functions;
        bool isLarge = isNeeded || functions.InliningOf(function) == Inlining.Preferred;
        Activation frame = Enter(function, arguments, caller, span);
        frame.MayEvaluate = isNeeded && caller.MayEvaluate;
        int effectsBefore = translation.Calls.EffectCount;
        active.Add(function);
        try
        {
            Value[] results = Run(function, frame, new BodyExecutor(translation, frame, isLarge ? LargeStatements : SmallStatements), span);
            List<Expr> scalars = Value.Record(results).Scalars();
            if (translation.Calls.EffectCount == effectsBefore && !HasImpureCall(arguments))
            {
                return isLarge || IsSmall(scalars, arguments) ? results : null;
            }

            // An expression would drop, repeat or reorder an impure call, so only the sizes of the results are of use.
            ValueShape[] shapes = [.. results.Select((result, i) => Shapes.Of(result, function.Outputs[i].Type, span))];
            return isNeeded ? translation.Calls.Opaque(function, arguments, shapes, span) : null;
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

    private Value[] Run(TypedFunction function, Activation frame, SymbolicExecutor executor, SourceSpan span)
    {
        foreach (Declaration declaration in function.Body.Declarations.Where(declaration => frame[declaration.Local].IsNone))
        {
            frame.Bind(declaration.Local, translation.Scalariser.Start(declaration, frame));
        }

        executor.Execute(function.Body.Statements);
        return [.. function.Outputs.Select(output => translation.Scalariser.Evaluate(new LocalExpression(output, span), frame))];
    }

    private bool MayChangeBetweenEvents(Expr value) => value.Has(Contents.Time | Contents.Der | Contents.ImpureCall)
        || new VariableFinder().All(value).Any(variable => variable >= translation.Tree.VariableCount
            || translation.Tree.OwnerOf(variable).Component
                is { Variability: Variability.Continuous, Type.Element.Scalar: ScalarType.Real });

    private static EqSimException WithoutEvents(TypedFunction function, string reason, SourceSpan span) => new(
        SemanticCodes.UnsupportedConstruct,
        $"'{function.Name}' has GenerateEvents = true, but its events cannot be generated: {reason}", span,
        "Move the relations that need events into a function of their own, or call it under noEvent().");

    private static bool HasImpureCall(Value[] arguments) =>
        Value.Record(arguments).Scalars().Exists(scalar => scalar.Has(Contents.ImpureCall));

    private static bool IsSmall(List<Expr> results, Value[] arguments)
    {
        HashSet<Expr> seen = [.. Value.Record(arguments).Scalars()];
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

    private sealed class BodyExecutor(Translation translation, Activation frame, int budget) : SymbolicExecutor(translation, frame)
    {
        private int executed;

        protected override bool SelectsBranches => false;

        protected override void Execute(TypedStatement statement)
        {
            if (++executed > budget)
            {
                throw Speculation.Abandon(statement.Span);
            }

            switch (statement)
            {
                case AssertStatement assertion when Evaluate(assertion.Condition).Scalar.Is(1):
                    break;
                case AssertStatement or CallStatement { Targets.Count: 0 }:
                    throw Speculation.Abandon(statement.Span);
                default:
                    base.Execute(statement);
                    break;
            }
        }
    }
}
