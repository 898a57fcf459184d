using System.Reflection.Emit;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Functions;
using EqSim.Functions.Compiling;
using EqSim.Symbolic;

namespace EqSim.CodeGen;

/// <summary>Where the operands of a row are. Each pushes something about one.</summary>
/// <param name="PushAddress">A reference to its value.</param>
/// <param name="PushSlot">The number of its slot, which may stand for a column.</param>
internal sealed record RowOperands(Action<int> PushAddress, Action<int> PushSlot)
{
    /// <summary>Set in a loop that has looked up the columns that it picks from: the column, then the order.</summary>
    public Action<int>? PushPicked { get; init; }
}

/// <summary>Writes one row of a kernel as IL. The method's first parameter is the frame.</summary>
internal sealed class RowIl
{
    private readonly MethodWriter method;
    private readonly ILGenerator il;
    private readonly Kernel kernel;
    private readonly KernelTrees trees;
    private readonly Callees callees;
    private readonly LocalBuilder?[] locals;
    private readonly Stack<(Label Otherwise, Label End)> branches = [];
    private readonly List<Instruction> keptArrays = [];
    private readonly LocalBuilder? context;
    private readonly LocalBuilder? buffer;
    private RowOperands operands = null!;

    /// <summary>Writes what the rows share, and so belongs before the loop.</summary>
    public RowIl(MethodWriter method, Kernel kernel, KernelTrees trees, Callees callees)
    {
        this.method = method;
        this.kernel = kernel;
        this.trees = trees;
        this.callees = callees;
        il = method.Il;
        locals = new LocalBuilder?[kernel.RegisterCount];
        int room = -1;
        foreach (Instruction code in trees.Code)
        {
            if (code.Operation == Operation.Call)
            {
                context ??= KeepContext();
                room = callees.Direct(code) is null ? Math.Max(room, code.C + callees.OutputCount(code)) : room;
            }
        }

        if (room >= 0)
        {
            method.Argument(1);
            method.Integer(room);
            method.Call(KernelHelpers.Named(nameof(KernelHelpers.CallBuffer)));
            buffer = method.Keep(typeof(double).MakeByRefType());
        }
    }

    public void Write(RowOperands where)
    {
        operands = where;
        foreach (Instruction code in trees.Code)
        {
            if (!KernelTrees.IsPlain(code))
            {
                Write(code);
            }
            else if (trees.Reads[code.Target] > 0 && !trees.IsFolded[code.Target])
            {
                locals[code.Target] = method.Keep(Evaluate(code) ? typeof(int) : typeof(double));
            }
        }
    }

    private LocalBuilder KeepContext()
    {
        method.Argument(1);
        method.Call(typeof(Frame).GetProperty(nameof(Frame.Context))!.GetMethod!);
        return method.Keep(typeof(FunctionContext));
    }

    private void Write(Instruction code)
    {
        switch (code.Operation)
        {
            case Operation.Load:
                keptArrays.Add(code);
                break;
            case Operation.Store:
                operands.PushAddress(code.A);
                PushNumber(code.B);
                method.Emit(OpCodes.Stind_R8);
                break;
            case Operation.If:
                branches.Push((il.DefineLabel(), il.DefineLabel()));
                PushTruth(code.A);
                il.Emit(OpCodes.Brfalse, branches.Peek().Otherwise);
                break;
            case Operation.Else:
                EndBranch(code);
                il.Emit(OpCodes.Br, branches.Peek().End);
                il.MarkLabel(branches.Peek().Otherwise);
                break;
            case Operation.EndIf:
                EndBranch(code);
                il.MarkLabel(branches.Pop().End);
                break;
            case Operation.Call when callees.Direct(code) is { } function:
                Call(code, function);
                break;
            case Operation.Call:
                CallThroughBuffer(code);
                break;
            default:
                ReadFromFrame(code);
                locals[code.Target] = method.Keep(typeof(double));
                break;
        }
    }

    private void EndBranch(Instruction code)
    {
        if (trees.Reads[code.Target] > 0)
        {
            PushNumber(code.A);
            method.Store(locals[code.Target] ??= method.Local(typeof(double)));
        }
    }

    private void ReadFromFrame(Instruction code)
    {
        method.Argument(1);
        if (code.Operation is Operation.Total or Operation.TotalBy)
        {
            method.Integer((int)code.Op);
        }

        if (code.HasOperand)
        {
            operands.PushSlot(code.A);
        }

        bool isLookedUp = code.Operation == Operation.Pick && operands.PushPicked is not null;
        if (isLookedUp)
        {
            operands.PushPicked!(code.A);
        }

        Array.ForEach(kernel.RegistersReadBy(code), PushNumber);
        if (code.Operation == Operation.Pick)
        {
            method.Integer(code.C);
        }

        method.Call(
            code.Operation switch
            {
                Operation.Column => KernelHelpers.Named(nameof(KernelHelpers.Column)),
                Operation.Pick => KernelHelpers.Pick(isLookedUp),
                _ => typeof(Frame).GetMethod(code.Operation.ToString())!,
            }
        );
    }

    private void Call(Instruction call, RoutineFunction function)
    {
        var results = new LocalBuilder?[function.Outputs.Count];
        for (int output = 0; output < results.Length; output++)
        {
            int register = call.Target + function.Outputs[output].Offset;
            if (trees.Reads[register] > 0)
            {
                locals[register] = method.Local(typeof(double));
                results[output] = locals[register];
            }
        }

        new StepIl(method, context!, isCounted: false).WriteCall(
            function.Routine,
            input => PushNumber(kernel.CallArguments[call.B + function.Inputs[input].Offset]),
            results
        );
    }

    private void CallThroughBuffer(Instruction call)
    {
        for (int position = 0; position < call.C; position++)
        {
            if (!keptArrays.Exists(kept => position >= kept.C && position < kept.C + kept.B))
            {
                method.Load(buffer!);
                method.Advance(position);
                PushNumber(kernel.CallArguments[call.B + position]);
                method.Emit(OpCodes.Stind_R8);
            }
        }

        foreach (Instruction kept in keptArrays)
        {
            method.Argument(1);
            operands.PushSlot(kept.A);
            method.Integer(kept.C);
            method.Call(KernelHelpers.Named(nameof(KernelHelpers.HandOver)));
        }

        keptArrays.Clear();
        int outputs = callees.OutputCount(call);
        method.Constant(callees.CodeOf(call.A));
        method.Load(context!);
        method.Load(buffer!);
        method.Integer(call.C);
        method.Integer(outputs);
        method.Call(KernelHelpers.Named(nameof(KernelHelpers.Call)));
        for (int output = 0; output < outputs; output++)
        {
            if (trees.Reads[call.Target + output] > 0)
            {
                method.Load(buffer!);
                method.Advance(call.C + output);
                method.Emit(OpCodes.Ldind_R8);
                locals[call.Target + output] = method.Keep(typeof(double));
            }
        }
    }

    private void PushNumber(int register)
    {
        if (Push(register))
        {
            method.Emit(OpCodes.Conv_R8);
        }
    }

    private void PushTruth(int register)
    {
        if (!Push(register))
        {
            method.Number(0);
            method.Compare(Op.NotEqual);
        }
    }

    /// <summary>Tells whether it is a truth, which stays an integer until a number is needed.</summary>
    private bool Push(int register)
    {
        if (trees.IsFolded[register])
        {
            return Evaluate(trees.DefinitionOf(register));
        }

        if (locals[register] is not { } local)
        {
            // The value of a call without outputs.
            method.Number(0);
            return false;
        }

        method.Load(local);
        return local.LocalType == typeof(int);
    }

    /// <inheritdoc cref="Push"/>
    private bool Evaluate(Instruction code)
    {
        switch (code.Operation)
        {
            case Operation.Load:
                operands.PushAddress(code.A);
                method.Emit(OpCodes.Ldind_R8);
                return false;
            case Operation.Constant:
                method.Number(kernel.Constants[code.A]);
                return false;
            case Operation.Select:
                Select(code);
                return false;
            default:
                Apply(code);
                return code.Op.IsLogical();
        }
    }

    private void Select(Instruction code)
    {
        Label otherwise = il.DefineLabel();
        Label end = il.DefineLabel();
        PushTruth(code.A);
        il.Emit(OpCodes.Brfalse, otherwise);
        PushNumber(code.B);
        il.Emit(OpCodes.Br, end);
        il.MarkLabel(otherwise);
        PushNumber(code.C);
        il.MarkLabel(end);
    }

    private void Apply(Instruction code)
    {
        if (code.Op == Op.Not)
        {
            PushTruth(code.A);
            method.Invert();
            return;
        }

        if (code.Op is Op.And or Op.Or)
        {
            PushTruth(code.A);
            PushTruth(code.B);
            method.Emit(code.Op == Op.And ? OpCodes.And : OpCodes.Or);
            return;
        }

        PushNumber(code.A);
        if (code.Operation == Operation.Binary)
        {
            PushNumber(code.B);
        }

        if (code.Op.IsRelation())
        {
            method.Compare(code.Op);
        }
        else
        {
            method.Apply(code.Op);
        }
    }
}
