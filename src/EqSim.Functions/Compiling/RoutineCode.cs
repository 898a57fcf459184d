using System.Diagnostics.CodeAnalysis;
using System.Reflection.Emit;
using EqSim.Execution;
using EqSim.Functions.Code;

namespace EqSim.Functions.Compiling;

/// <summary>
/// The method of a routine, which all its callers share, on any thread. It takes the context and the inputs, returns
/// the first output, and writes each other to an address on its caller's stack.
/// </summary>
internal sealed class RoutineCode
{
    private const int FirstInput = 2;

    // IL numbers locals and arguments with 16 bits, and a variable may need several.
    private const int MostVariables = 10_000;

    private readonly Routine routine;
    private readonly bool isCounted;
    private readonly Type[] parameters;
    private readonly Type result;
    private readonly MethodWriter method;
    private readonly Lock gate = new();
    private bool isWritten;
    private volatile bool isCompiled;

    private RoutineCode(Routine routine, bool isCounted)
    {
        this.routine = routine;
        this.isCounted = isCounted;
        parameters =
        [
            typeof(FunctionContext),
            .. routine.Inputs.Select(input => MethodWriter.TypeOf(input.Rank)),
            .. routine.Outputs.Skip(1).Select(_ => typeof(nint)),
        ];
        result = MethodWriter.TypeOf(routine.Outputs.Count == 0 ? 0 : routine.Outputs[0].Rank);
        method = new MethodWriter(routine.Name, result, parameters);
    }

    /// <param name="isCounted">Whether it tells an <see cref="Allowance"/> of its calls and rounds.</param>
    public static RoutineCode Of(Routine routine, bool isCounted)
    {
        ref object? known = ref routine.Usage(isCounted).Method;
        if (known is null)
        {
            Interlocked.CompareExchange(ref known, new RoutineCode(routine, isCounted), null);
        }

        return (RoutineCode)known;
    }

    public static bool CanCompile(Routine routine) =>
        Routine.Reach([routine]).TrueForAll(reached => reached.Body.Variables.Count <= MostVariables);

    /// <summary>Writes these and all that they call, and then runs the JIT on them.</summary>
    public static void Compile(IEnumerable<RoutineCode> roots)
    {
        HashSet<RoutineCode> seen = [];
        bool IsNew(RoutineCode code) => !code.isCompiled && seen.Add(code);
        List<RoutineCode> reached = [.. roots.Where(IsNew)];
        for (int index = 0; index < reached.Count; index++)
        {
            reached[index].Write();
            reached.AddRange(reached[index].method.Callees.Where(IsNew));
        }

        for (int index = reached.Count - 1; index >= 0; index--)
        {
            reached[index].RunJit();
        }
    }

    /// <param name="results">One for each output; null discards it.</param>
    public void WriteCall(MethodWriter caller, LocalBuilder context, Action<int> pushInput, LocalBuilder?[] results)
    {
        caller.Callees.Add(this);
        caller.Constant(method.Constants);
        caller.Load(context);
        for (int input = 0; input < routine.Inputs.Count; input++)
        {
            pushInput(input);
        }

        // By way of other locals, since one whose address is taken never lives in a register.
        LocalBuilder[] further =
        [
            .. routine.Outputs.Skip(1).Select(output => caller.Borrow(MethodWriter.TypeOf(output.Rank))),
        ];
        foreach (LocalBuilder output in further)
        {
            caller.Il.Emit(OpCodes.Ldloca, output);
            caller.Emit(OpCodes.Conv_U);
        }

        caller.Call(method.Method);
        if (results is [{ } first, ..])
        {
            caller.Store(first);
        }
        else
        {
            caller.Emit(OpCodes.Pop);
        }

        for (int index = 0; index < further.Length; index++)
        {
            if (results[index + 1] is { } target)
            {
                caller.Load(further[index]);
                caller.Store(target);
            }

            caller.GiveBack(further[index]);
        }
    }

    private void Write()
    {
        lock (gate)
        {
            if (!isWritten)
            {
                WriteBody();
                isWritten = true;
            }
        }
    }

    private void WriteBody()
    {
        method.Argument(1);
        LocalBuilder[] outputs = new StepIl(method, method.Keep(typeof(FunctionContext)), isCounted).WriteRoutine(
            routine,
            input => method.Argument(FirstInput + input)
        );
        for (int index = 1; index < outputs.Length; index++)
        {
            method.Argument(FirstInput + routine.Inputs.Count + index - 1);
            method.Load(outputs[index]);
            method.Emit(routine.Outputs[index].Rank == 0 ? OpCodes.Stind_R8 : OpCodes.Stind_Ref);
        }

        if (outputs.Length == 0)
        {
            method.Number(0);
        }
        else
        {
            method.Load(outputs[0]);
        }

        method.End();
    }

    // Making a delegate is the only way to ask for the JIT. A method that no Func fits waits for its first call.
    [UnconditionalSuppressMessage("Trimming", "IL2055", Justification = "Func has no constraints.")]
    [UnconditionalSuppressMessage("Trimming", "IL2057", Justification = "It does without a type that is missing.")]
    private void RunJit()
    {
        string name = FormattableString.Invariant($"System.Func`{parameters.Length + 1}");
        if (!isCompiled && Type.GetType(name) is { } func)
        {
            method.Method.CreateDelegate(func.MakeGenericType([.. parameters, result]), method.Constants);
        }

        isCompiled = true;
    }
}
