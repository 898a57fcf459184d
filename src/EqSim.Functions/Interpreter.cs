using EqSim.Equations;
using EqSim.Execution;
using EqSim.Execution.Values;
using EqSim.Functions.Code;
using EqSim.Symbolic;

namespace EqSim.Functions;

/// <summary>
/// Runs routines to the same last bit as their code. It hands a call or the rest of a loop to such code once that pays.
/// </summary>
internal sealed class Interpreter(FunctionContext context, Allowance? allowance)
{
    // A call takes far more of the thread's stack here than in code, and where that ends must not depend on the
    // executor.
    private const int DeepestInterpreted = 200;

    // The variables of all active calls, and above each call's, the operands that it is gathering.
    private Value[] stack = new Value[256];
    private int frame;
    private int top;
    private RoutineUsage? running;

    private enum Flow
    {
        Next,
        Break,
        Return,
    }

    public static Interpreter Of(FunctionContext context) =>
        (Interpreter)(context.Interpreter ??= new Interpreter(context, context.Allowance));

    /// <summary>Gives the outputs, which last until the next run.</summary>
    public ReadOnlySpan<Value> Run(Routine routine, ReadOnlySpan<Value> inputs)
    {
        int oldFrame = frame;
        int oldTop = top;
        RoutineUsage? oldRunning = running;
        allowance?.Begin(routine);
        try
        {
            foreach (Value input in inputs)
            {
                Push(input);
            }

            Enter(routine, oldTop);
            return stack.AsSpan(oldTop + inputs.Length, routine.Outputs.Count);
        }
        finally
        {
            frame = oldFrame;
            top = oldTop;
            running = oldRunning;
        }
    }

    private void Enter(Routine routine, int firstInput)
    {
        int end = firstInput + routine.Body.Variables.Count;
        if (end > stack.Length)
        {
            Array.Resize(ref stack, 2 * end);
        }

        RoutineUsage? usage = context.MayCompile ? routine.Usage(isCounted: allowance is not null) : null;
        if (usage is { Call: null } && context.Depth >= DeepestInterpreted)
        {
            usage.CompileCall(context);
        }

        if (usage?.Call is { } compiled)
        {
            compiled(context, ref stack, firstInput);
        }
        else
        {
            long workBefore = context.Work;
            Interpret(routine, usage, firstInput, end);
            usage?.Add(context, context.Work - workBefore);
        }

        top = firstInput;
    }

    private void Interpret(Routine routine, RoutineUsage? usage, int start, int end)
    {
        using var depth = new CallDepth(context, routine.Place);
        allowance?.Count(routine.Span);
        stack.AsSpan(top, end - top).Clear();
        int callerFrame = frame;
        RoutineUsage? caller = running;
        frame = start;
        top = end;
        running = usage;
        Execute(routine.Body.Steps);
        frame = callerFrame;
        running = caller;
    }

    private Flow Execute(Step[] steps)
    {
        context.Work += steps.Length;
        foreach (Step step in steps)
        {
            Flow flow = Flow.Next;
            switch (step)
            {
                case AssignStep assign:
                    Set(assign.Target, Evaluate(assign.Value));
                    break;
                case IfStep branch:
                    flow = Execute(Number(branch.Condition) != 0 ? branch.Then : branch.Else);
                    break;
                case StoreStep store:
                    Store(store);
                    break;
                case CallStep call:
                    Call(call);
                    break;
                case ForStep loop:
                    flow = Count(loop);
                    break;
                case LoopStep loop:
                    flow = Repeat(loop);
                    break;
                case TryStep attempt:
                    flow = Try(attempt);
                    break;
                case CheckStep check:
                    Evaluate(check.Check);
                    break;
                case ExternalStep external:
                    CallExternal(external);
                    break;
                case FailStep failure:
                    Checks.Fail(context, failure.Place, Number(failure.Message), Number(failure.IsWarning));
                    break;
                default:
                    return step is BreakStep ? Flow.Break
                        : step is ReturnStep ? Flow.Return
                        : throw new InvalidOperationException($"Cannot run {step}.");
            }

            if (flow != Flow.Next)
            {
                return flow;
            }
        }

        return Flow.Next;
    }

    private Flow Count(ForStep loop)
    {
        Flow flow = Flow.Next;
        long round = 0;
        long workBefore = context.Work;
        double first = Number(loop.First);
        double last = Number(loop.Last);
        for (double counter = first; counter <= last && flow == Flow.Next; counter++)
        {
            if (CodeFor(loop, ref workBefore) is { } rest)
            {
                return rest(context, ref stack, frame, round, counter, last) ? Flow.Return : Flow.Next;
            }

            Checks.Round(context, loop.Place, round++);
            allowance?.Count(loop.Span);
            Set(loop.Counter, counter);
            flow = Execute(loop.Body);
        }

        return flow == Flow.Return ? flow : Flow.Next;
    }

    private Flow Repeat(LoopStep loop)
    {
        Flow flow = Flow.Next;
        long workBefore = context.Work;
        for (long round = 0; flow == Flow.Next; round++)
        {
            if (CodeFor(loop, ref workBefore) is { } rest)
            {
                return rest(context, ref stack, frame, round, counter: 0, last: 0) ? Flow.Return : Flow.Next;
            }

            Checks.Round(context, loop.Place, round);
            allowance?.Count(loop.Span);
            flow = Execute(loop.Body);
        }

        return flow == Flow.Return ? flow : Flow.Next;
    }

    /// <summary>
    /// Null unless the loop has run for long enough. One that cannot have code starts its count anew.
    /// </summary>
    private LoopTakeover? CodeFor(Step loop, ref long workBefore)
    {
        if (running?.IsDue(context, context.Work - workBefore) != true)
        {
            return null;
        }

        workBefore = context.Work;
        return running.CompileLoop(context, loop);
    }

    private Flow Try(TryStep attempt)
    {
        int ownFrame = frame;
        int ownTop = top;
        RoutineUsage? own = running;
        try
        {
            return Execute(attempt.Body);
        }
        catch (EqSimException failure) when (Checks.IsOutOfRange(failure))
        {
            frame = ownFrame;
            top = ownTop;
            if (Number(attempt.IsOptional) == 0)
            {
                throw;
            }

            return Flow.Next;
        }
        finally
        {
            frame = ownFrame;
            top = ownTop;
            running = own;
            Execute(attempt.Cleanup);
        }
    }

    private void Store(StoreStep store)
    {
        Tensor target = stack[frame + store.Target.Slot].Array!;
        Value value = Evaluate(store.Value);
        int first = PushAll(store.Subscripts);
        if (value.Array is null)
        {
            target.At(store.Place, Pop(first)) = value.Number;
        }
        else
        {
            target.SetSlice(store.Place, value.Array, Pop(first));
        }
    }

    private void Call(CallStep call)
    {
        int first = PushAll(call.Arguments);
        Enter(call.Routine, first);
        for (int output = 0; output < call.Results.Length; output++)
        {
            Set(call.Results[output], stack[first + call.Arguments.Length + output]);
        }
    }

    private void CallExternal(ExternalStep call)
    {
        int first = PushAll(call.Arguments);
        Span<Value> arguments = stack.AsSpan(first, call.Arguments.Length);
        double result = call.Run(context, arguments);
        for (int index = 0; index < arguments.Length; index++)
        {
            Set(call.Written[index], arguments[index]);
        }

        Set(call.Result, result);
        top = first;
    }

    private Value Evaluate(Term term) =>
        term switch
        {
            Variable variable => stack[frame + variable.Slot],
            PrimitiveTerm call => call.Primitive.Run(context, call.Place, Pop(PushAll(call.Operands))),
            ChoiceTerm choice => Evaluate(choice.Operands[Number(choice.Operands[0]) != 0 ? 1 : 2]),
            { Rank: 0 } => Number(term),
            ArrayTerm constant => constant.Value,
            MapTerm { Operands: [var only] } map => Arrays.Map(map.Place, map.Op, Evaluate(only).Array!),
            MapTerm map => Arrays.Map(map.Place, map.Op, Evaluate(map.Operands[0]), Evaluate(map.Operands[1])),
            _ => Value.All,
        };

    private double Number(Term term) =>
        term switch
        {
            Variable variable => stack[frame + variable.Slot].Number,
            NumberTerm number => number.Value,
            OperationTerm { Operands: [var left, var right] } operation => operation.Op switch
            {
                Op.Add => Number(left) + Number(right),
                Op.Multiply => Number(left) * Number(right),
                Op.And => Number(left) != 0 && Number(right) != 0 ? 1 : 0,
                Op.Or => Number(left) != 0 || Number(right) != 0 ? 1 : 0,
                _ => Scalars.Apply(operation.Place, operation.Op, Number(left), Number(right)),
            },
            OperationTerm operation => Scalars.Apply(operation.Place, operation.Op, Number(operation.Operands[0])),
            TextTerm text => context.Strings.Intern(text.Value),
            _ => Evaluate(term).Number,
        };

    private void Set(Variable? variable, Value value)
    {
        if (variable is not null)
        {
            stack[frame + variable.Slot] = value;
        }
    }

    private void Push(Value value)
    {
        if (top == stack.Length)
        {
            Array.Resize(ref stack, 2 * top);
        }

        stack[top++] = value;
    }

    private int PushAll(Term[] terms)
    {
        int first = top;
        foreach (Term term in terms)
        {
            Push(Evaluate(term));
        }

        return first;
    }

    private ReadOnlySpan<Value> Pop(int first)
    {
        ReadOnlySpan<Value> values = stack.AsSpan(first, top - first);
        top = first;
        return values;
    }
}
