using System.Reflection;
using System.Reflection.Emit;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Execution.Values;
using EqSim.Externals;
using EqSim.Functions.Code;

namespace EqSim.Functions.Compiling;

/// <summary>Writes the steps of one routine as IL: as a method, or in the place of a call.</summary>
internal sealed class StepIl
{
    // The JIT inlines no dynamic method, so that is done here for routines of up to so many steps and operations.
    private const int LargestInlined = 12;

    // The JIT keeps only about a thousand locals in registers.
    private const int MostLocalsForInlining = 400;

    private readonly MethodWriter method;
    private readonly ILGenerator il;
    private readonly LocalBuilder context;
    private readonly bool isCounted;
    private readonly Label exit;
    private Label afterLoop;
    private int tryDepth;

    /// <param name="isCounted">Whether it tells an <see cref="Allowance"/> of its calls and rounds.</param>
    public StepIl(MethodWriter method, LocalBuilder context, bool isCounted)
    {
        this.method = method;
        this.context = context;
        this.isCounted = isCounted;
        il = method.Il;
        exit = il.DefineLabel();
        Terms = new TermIl(method, context);
    }

    public TermIl Terms { get; }

    /// <summary>The stack must be empty.</summary>
    /// <param name="results">One for each output; null discards it.</param>
    public void WriteCall(Routine routine, Action<int> pushInput, LocalBuilder?[] results)
    {
        if (method.LocalCount > MostLocalsForInlining || !IsSmall(routine))
        {
            RoutineCode.Of(routine, isCounted).WriteCall(method, context, pushInput, results);
            return;
        }

        LocalBuilder[] outputs = new StepIl(method, context, isCounted).WriteRoutine(routine, pushInput);
        for (int index = 0; index < outputs.Length; index++)
        {
            if (results[index] is { } result)
            {
                method.Load(outputs[index]);
                method.Store(result);
            }
        }
    }

    /// <summary>Gives the locals that then hold its outputs.</summary>
    public LocalBuilder[] WriteRoutine(Routine routine, Action<int> pushInput)
    {
        IReadOnlyList<Variable> variables = routine.Body.Variables;
        Variable[] outputs = [.. variables.Skip(routine.Inputs.Count).Take(routine.Outputs.Count)];
        HashSet<Variable> used = [.. outputs, .. VariablesOf(routine.AllSteps)];
        foreach (Variable variable in variables)
        {
            if (variable.Slot < routine.Inputs.Count)
            {
                pushInput(variable.Slot);
            }
            else if (!used.Contains(variable))
            {
                continue;
            }
            else if (variable.Rank == 0)
            {
                method.Number(0);
            }
            else
            {
                method.Emit(OpCodes.Ldnull);
            }

            method.Store(Terms.LocalOf(variable));
        }

        LocalBuilder? depth = routine.IsRecursive ? BeginCountingDepth(routine) : null;
        LocalBuilder? arrays = routine.ReleasesArrays ? BeginReuse(method) : null;
        Count(routine.Span);
        Write(routine.Body.Steps);
        il.MarkLabel(exit);
        if (arrays is not null)
        {
            EndReuse(method, arrays);
        }

        if (depth is not null)
        {
            DisposeFinally(method, depth, Members.EndCallDepth);
        }

        return Array.ConvertAll(outputs, Terms.LocalOf);
    }

    /// <summary>Writes the rounds of a loop from the one that the locals tell.</summary>
    /// <param name="counter">Unused unless the loop counts, as is the last value.</param>
    /// <returns>A local that tells whether the loop has ended by a return.</returns>
    public LocalBuilder WriteRest(Step loop, LocalBuilder round, LocalBuilder counter, LocalBuilder last)
    {
        method.Integer(1);
        LocalBuilder hasReturned = method.Keep(typeof(bool));
        Rounds(loop, round, counter, last);
        method.Integer(0);
        method.Store(hasReturned);
        il.MarkLabel(exit);
        return hasReturned;
    }

    public static HashSet<Variable> VariablesOf(IEnumerable<Step> steps)
    {
        HashSet<Variable> used = [];
        foreach (Term term in steps.SelectMany(step => step.Reads.Concat(step.Writes)))
        {
            term.FindVariables(used);
        }

        return used;
    }

    /// <summary>Opens an <see cref="ArrayScope"/>.</summary>
    public static LocalBuilder BeginReuse(MethodWriter method)
    {
        method.Call(typeof(ArrayScope).GetMethod(nameof(ArrayScope.Reuse))!);
        LocalBuilder scope = method.Keep(typeof(ArrayScope));
        method.Il.BeginExceptionBlock();
        return scope;
    }

    public static void EndReuse(MethodWriter method, LocalBuilder scope) =>
        DisposeFinally(method, scope, typeof(ArrayScope).GetMethod(nameof(ArrayScope.Dispose))!);

    private static void DisposeFinally(MethodWriter method, LocalBuilder resource, MethodInfo dispose)
    {
        method.Il.BeginFinallyBlock();
        method.Il.Emit(OpCodes.Ldloca, resource);
        method.Call(dispose);
        method.Il.EndExceptionBlock();
    }

    private static bool IsSmall(Routine routine)
    {
        static int Operations(Term term) => term.Operands.Length == 0 ? 0 : 1 + term.Operands.Sum(Operations);
        return routine.AllSteps.Count <= LargestInlined
            && routine.AllSteps.All(step => step is AssignStep or CallStep or IfStep or ReturnStep)
            && routine.AllSteps.Sum(step => 1 + step.Reads.Sum(Operations)) <= LargestInlined
            && !routine.ReleasesArrays
            && !routine.IsRecursive;
    }

    private LocalBuilder BeginCountingDepth(Routine routine)
    {
        method.Load(context);
        method.Text(routine.Place);
        il.Emit(OpCodes.Newobj, Members.NewCallDepth);
        LocalBuilder depth = method.Keep(typeof(CallDepth));
        il.BeginExceptionBlock();
        return depth;
    }

    private void Count(SourceSpan span)
    {
        if (isCounted)
        {
            method.Load(context);
            method.Constant(span);
            method.Call(Members.Count);
        }
    }

    private void Write(Step[] steps)
    {
        foreach (Step step in steps)
        {
            Write(step);
        }
    }

    private void Write(Step step)
    {
        switch (step)
        {
            case AssignStep assign:
                Terms.Push(assign.Value);
                method.Store(Terms.LocalOf(assign.Target));
                break;
            case StoreStep store:
                Store(store);
                break;
            case CheckStep check:
                Terms.Push(check.Check);
                method.Emit(OpCodes.Pop);
                break;
            case CallStep call:
                WriteCall(
                    call.Routine,
                    input => Terms.Push(call.Arguments[input]),
                    Array.ConvertAll(call.Results, result => result is null ? null : Terms.LocalOf(result))
                );
                break;
            case ExternalStep call:
                CallExternal(call);
                break;
            case IfStep branch:
                Branch(branch);
                break;
            case ForStep or LoopStep:
                Loop(step);
                break;
            case TryStep attempt:
                Try(attempt);
                break;
            case FailStep failure:
                method.Load(context);
                method.Text(failure.Place);
                Terms.Push(failure.Message);
                Terms.Push(failure.IsWarning);
                method.Call(Members.Fail);
                break;
            case BreakStep:
                il.Emit(OpCodes.Br, afterLoop);
                break;
            case ReturnStep:
                il.Emit(tryDepth > 0 ? OpCodes.Leave : OpCodes.Br, exit);
                break;
            default:
                throw new InvalidOperationException($"Cannot write {step}.");
        }
    }

    private void Branch(IfStep first)
    {
        Label end = il.DefineLabel();
        Step[] rest = [first];
        while (rest is [IfStep branch])
        {
            Label otherwise = il.DefineLabel();
            Terms.Jump(branch.Condition, when: false, otherwise);
            Write(branch.Then);
            rest = branch.Else;
            if (rest.Length > 0)
            {
                il.Emit(OpCodes.Br, end);
            }

            il.MarkLabel(otherwise);
        }

        Write(rest);
        il.MarkLabel(end);
    }

    private void Loop(Step loop)
    {
        Terms.Push((loop as ForStep)?.First ?? NumberTerm.Zero);
        LocalBuilder counter = method.Keep(typeof(double));
        Terms.Push((loop as ForStep)?.Last ?? NumberTerm.Zero);
        LocalBuilder last = method.Keep(typeof(double));
        il.Emit(OpCodes.Ldc_I8, 0L);
        Rounds(loop, method.Keep(typeof(long)), counter, last);
    }

    private void Rounds(Step loop, LocalBuilder round, LocalBuilder counter, LocalBuilder last)
    {
        var counting = loop as ForStep;
        Label outer = afterLoop;
        Label start = il.DefineLabel();
        afterLoop = il.DefineLabel();
        il.MarkLabel(start);
        if (counting is not null)
        {
            method.Load(counter);
            method.Load(last);
            il.Emit(OpCodes.Bgt_Un, afterLoop);
        }

        method.Load(context);
        method.Text(counting?.Place ?? ((LoopStep)loop).Place);
        method.Load(round);
        method.Call(Members.Round);
        Count(loop.Span);
        if (counting is not null)
        {
            method.Load(counter);
            method.Store(Terms.LocalOf(counting.Counter));
        }

        Write(counting?.Body ?? ((LoopStep)loop).Body);
        method.Load(counter);
        method.Number(1);
        method.Emit(OpCodes.Add);
        method.Store(counter);
        method.Load(round);
        il.Emit(OpCodes.Ldc_I8, 1L);
        method.Emit(OpCodes.Add);
        method.Store(round);
        il.Emit(OpCodes.Br, start);
        il.MarkLabel(afterLoop);
        afterLoop = outer;
    }

    private void Try(TryStep attempt)
    {
        tryDepth++;
        il.BeginExceptionBlock();
        Write(attempt.Body);
        if (attempt.IsOptional is not NumberTerm { Value: 0 })
        {
            Label fatal = il.DefineLabel();
            Label forgiven = il.DefineLabel();
            il.BeginCatchBlock(typeof(EqSimException));
            method.Call(Members.IsOutOfRange);
            il.Emit(OpCodes.Brfalse, fatal);
            Terms.Jump(attempt.IsOptional, when: true, forgiven);
            il.MarkLabel(fatal);
            method.Emit(OpCodes.Rethrow);
            il.MarkLabel(forgiven);
        }

        il.BeginFinallyBlock();
        Write(attempt.Cleanup);
        il.EndExceptionBlock();
        tryDepth--;
    }

    // The value comes before the subscripts, so that its error is the one reported if both have one.
    private void Store(StoreStep store)
    {
        Terms.Push(store.Value);
        LocalBuilder value = method.Keep(MethodWriter.TypeOf(store.Value.Rank));
        if (store.Value.Rank == 0)
        {
            Terms.PushElementAddress(store.Target, store.Subscripts, store.Place);
            method.Load(value);
            method.Emit(OpCodes.Stind_R8);
            return;
        }

        Terms.Push(store.Target);
        method.Text(store.Place);
        method.Load(value);
        LocalBuilder room = Terms.PushList(store.Subscripts, isWritable: false);
        method.Call(Members.SetSlice);
        method.GiveBack(room);
    }

    private void CallExternal(ExternalStep call)
    {
        Label done = il.DefineLabel();
        if (call.Shortcut is { } shortcut)
        {
            LocalBuilder found = method.Borrow(typeof(double));
            Label missed = il.DefineLabel();
            method.Load(context);
            Array.ForEach(call.Arguments, Terms.Push);
            il.Emit(OpCodes.Ldloca, found);
            method.Call(typeof(CurveShortcuts).GetMethod(shortcut)!);
            il.Emit(OpCodes.Brfalse, missed);
            method.Load(found);
            method.Store(Terms.LocalOf(call.Result!));
            il.Emit(OpCodes.Br, done);
            il.MarkLabel(missed);
            method.GiveBack(found);
        }

        method.Load(context);
        method.Constant(call);
        LocalBuilder room = Terms.PushList(call.Arguments, isWritable: true);
        method.Call(Members.CallExternal);
        LocalBuilder result = method.Keep(typeof(double));
        for (int index = 0; index < call.Written.Length; index++)
        {
            if (call.Written[index] is { Rank: 0 } written)
            {
                Terms.PushListItem(room, index);
                method.Call(Members.NumberOfValue);
                method.Store(Terms.LocalOf(written));
            }
        }

        if (call.Result is not null)
        {
            method.Load(result);
            method.Store(Terms.LocalOf(call.Result));
        }

        method.GiveBack(room);
        il.MarkLabel(done);
    }
}
