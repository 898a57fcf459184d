using System.Reflection.Emit;
using EqSim.Execution;
using EqSim.Execution.Values;
using EqSim.Functions.Code;

namespace EqSim.Functions.Compiling;

/// <summary>Compiles the methods that take work over from the interpreter, with the variables on its stack.</summary>
internal sealed class TakeoverIl
{
    private readonly MethodWriter method;
    private readonly StepIl steps;

    private TakeoverIl(Routine routine, bool isCounted, Type result, params ReadOnlySpan<Type> further)
    {
        method = new MethodWriter(
            routine.Name,
            result,
            [typeof(FunctionContext), typeof(Value[]).MakeByRefType(), typeof(int), .. further]
        );
        steps = new StepIl(method, KeepArgument(1, typeof(FunctionContext)), isCounted);
    }

    public static CallTakeover OfCall(Routine routine, bool isCounted)
    {
        var takeover = new TakeoverIl(routine, isCounted, typeof(void));
        IReadOnlyList<Variable> variables = routine.Body.Variables;
        Variable[] outputs = [.. variables.Skip(routine.Inputs.Count).Take(routine.Outputs.Count)];
        takeover.steps.WriteCall(
            routine,
            input => takeover.PushFromStack(variables[input]),
            Array.ConvertAll(outputs, takeover.steps.Terms.LocalOf)
        );
        Array.ForEach(outputs, takeover.PutOnStack);
        return takeover.method.Compile<CallTakeover>();
    }

    public static LoopTakeover OfLoop(Routine routine, Step loop, bool isCounted)
    {
        var takeover = new TakeoverIl(routine, isCounted, typeof(bool), typeof(long), typeof(double), typeof(double));
        List<Step> inside = Step.Flatten([loop]);
        foreach (Variable variable in StepIl.VariablesOf(inside))
        {
            takeover.PushFromStack(variable);
            takeover.method.Store(takeover.steps.Terms.LocalOf(variable));
        }

        LocalBuilder hasReturned = takeover.steps.WriteRest(
            loop,
            round: takeover.KeepArgument(4, typeof(long)),
            counter: takeover.KeepArgument(5, typeof(double)),
            last: takeover.KeepArgument(6, typeof(double))
        );
        foreach (Variable variable in inside.SelectMany(step => step.Writes).Distinct())
        {
            takeover.PutOnStack(variable);
        }

        takeover.method.Load(hasReturned);
        return takeover.method.Compile<LoopTakeover>();
    }

    private LocalBuilder KeepArgument(int position, Type type)
    {
        method.Argument(position);
        return method.Keep(type);
    }

    private void PushAddress(Variable variable)
    {
        method.Argument(2);
        method.Emit(OpCodes.Ldind_Ref);
        method.Argument(3);
        method.Integer(variable.Slot);
        method.Emit(OpCodes.Add);
        method.Il.Emit(OpCodes.Ldelema, typeof(Value));
    }

    private void PushFromStack(Variable variable)
    {
        PushAddress(variable);
        method.Call(variable.Rank == 0 ? Members.NumberOfValue : Members.ArrayOfValue);
    }

    private void PutOnStack(Variable variable)
    {
        PushAddress(variable);
        steps.Terms.Push(variable);
        method.Call(Members.ValueOf(variable.Rank));
        method.Il.Emit(OpCodes.Stobj, typeof(Value));
    }
}
