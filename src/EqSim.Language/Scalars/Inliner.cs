using EqSim.Equations;
using EqSim.Equations.Tree;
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
        if (translation.Typer.Functions.InliningOf(function) == Inlining.Never || active.Contains(function) || active.Count == DeepestCall)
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

    private Value[]? Inline(TypedFunction function, Value[] arguments, Activation caller, SourceSpan span, bool isNeeded)
    {
        FunctionTyper functions = translation.Typer.Functions;
        bool isLarge = isNeeded || functions.InliningOf(function) == Inlining.Preferred;
        Activation frame = Enter(function, arguments, caller, span);
        frame.MayEvaluate = isNeeded && caller.MayEvaluate;
        frame.HasEvents = caller.HasEvents && functions.DefinitionOf(function)?.Class.Flag("GenerateEvents") == true;
        active.Add(function);
        try
        {
            foreach (Declaration declaration in function.Body.Declarations.Where(declaration => frame[declaration.Local].IsNone))
            {
                frame.Bind(declaration.Local, translation.Scalariser.Start(declaration, frame));
            }

            new BodyExecutor(translation, frame, isLarge ? LargeStatements : SmallStatements).Execute(function.Body.Statements);
            Value[] results = [.. function.Outputs.Select(output => translation.Scalariser.Evaluate(new LocalExpression(output, span), frame))];
            List<Expr> scalars = Value.Record(results).Scalars();
            return !scalars.Exists(scalar => scalar.Has(Contents.ImpureCall)) && (isLarge || IsSmall(scalars, arguments)) ? results : null;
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
