using System.Reflection.Emit;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Functions.Compiling;

namespace EqSim.CodeGen;

/// <summary>
/// Compiles one method of a kernel: straight-line code if it is fused, and otherwise a loop over its operand map.
/// </summary>
internal sealed class KernelIl
{
    private readonly Kernel kernel;
    private readonly KernelTrees trees;
    private readonly Callees callees;
    private readonly MethodWriter method;
    private readonly ILGenerator il;
    private readonly int width;

    public KernelIl(Kernel kernel, KernelTrees trees, Callees callees)
        : this(kernel, trees, callees, typeof(OperandMap)) { }

    /// <param name="operands">The type of the parameter that follows the frame.</param>
    private KernelIl(Kernel kernel, KernelTrees trees, Callees callees, Type operands)
    {
        method = new MethodWriter("Kernel", typeof(void), typeof(Frame), operands);
        this.kernel = kernel;
        this.trees = trees;
        this.callees = callees;
        il = method.Il;
        width = kernel.Strides.Length;
    }

    private delegate void RunCode(Frame frame, ref int entry);

    public KernelCode Fused()
    {
        int count = 0;
        foreach (Instruction code in trees.Code)
        {
            count = code.Operation is Operation.Load or Operation.Store ? Math.Max(count, code.A + 1) : count;
        }

        method.Argument(1);
        method.Integer(count);
        LocalBuilder first = KeepResult(nameof(KernelHelpers.FirstSlot));
        void PushAddress(int slot)
        {
            method.Load(first);
            method.Advance(slot);
        }

        NewRow().Write(new RowOperands(PushAddress, method.Integer));
        return method.Compile<KernelCode>();
    }

    /// <summary>For the single rows of an operand map.</summary>
    /// <param name="runs">Is called first if there are runs too.</param>
    public KernelCode Rows(Lazy<KernelCode>? runs)
    {
        CallIfAny(nameof(KernelHelpers.Runs), runs);
        RowIl row = NewRow();
        LocalBuilder values = OfArgument(1, nameof(KernelHelpers.Values));
        ForEachEntry(nameof(KernelHelpers.Rows), width, entry =>
        {
            void PushSlot(int operand) => PushNumberOf(entry, operand);
            row.Write(new RowOperands(operand => PushElement(values, PushSlot, operand), PushSlot));
        });
        return method.Compile<KernelCode>();
    }

    /// <summary>For the runs of an operand map.</summary>
    /// <param name="rows">Is called afterwards if there are single rows too.</param>
    public KernelCode Runs(Lazy<KernelCode>? rows)
    {
        if (kernel.IsVectorisable)
        {
            // A method of its own, so that the loop has all the registers.
            DynamicMethod run = new KernelIl(kernel, trees, callees, typeof(int).MakeByRefType()).VectorRun();
            ForEachEntry(nameof(KernelHelpers.Runs), width + 1, entry =>
            {
                method.Emit(OpCodes.Ldnull);
                method.Argument(1);
                method.Load(entry);
                method.Call(run);
            });
        }
        else
        {
            RowIl row = NewRow();
            LocalBuilder values = OfArgument(1, nameof(KernelHelpers.Values));
            ForEachEntry(nameof(KernelHelpers.Runs), width + 1, entry => ScalarRun(entry, row, values));
        }

        CallIfAny(nameof(KernelHelpers.Rows), rows);
        return method.Compile<KernelCode>();
    }

    public KernelCode OverRoster()
    {
        RowIl row = NewRow();
        LocalBuilder values = OfArgument(1, nameof(KernelHelpers.Values));
        LocalBuilder roster = OfArgument(1, nameof(KernelHelpers.Roster));
        LocalBuilder slots = OfArgument(2, nameof(KernelHelpers.Rows));
        LocalBuilder index = KeepNative(OfArgument(1, nameof(KernelHelpers.From)));
        LocalBuilder end = KeepNative(OfArgument(1, nameof(KernelHelpers.To)));
        void PushSlot(int operand)
        {
            method.Load(slots);
            method.Integer(operand);
            method.Emit(OpCodes.Ldelem_I4);
        }

        var firsts = new LocalBuilder[width];
        foreach (int operand in OperandsOf(code => code.Operation is Operation.Load or Operation.Store))
        {
            if (kernel.Strides[operand] == 0)
            {
                PushElement(values, PushSlot, operand);
                firsts[operand] = method.Keep(typeof(double).MakeByRefType());
            }
            else
            {
                method.Argument(1);
                method.Load(roster);
                PushSlot(operand);
                firsts[operand] = KeepResult(nameof(KernelHelpers.FirstCell));
            }
        }

        if (kernel.IsVectorisable)
        {
            WholeVectors(firsts, index, end);
        }

        var operands = new RowOperands(operand => PushCell(firsts[operand], operand, index), PushSlot)
        {
            PushPicked = LookUpPicked(PushSlot),
        };
        Count(index, end, 1, () => row.Write(operands));
        return method.Compile<KernelCode>();
    }

    private RowIl NewRow() => new(method, kernel, trees, callees);

    private void CallIfAny(string list, Lazy<KernelCode>? code)
    {
        if (code is null)
        {
            return;
        }

        Label none = il.DefineLabel();
        method.Load(OfArgument(2, list));
        method.Emit(OpCodes.Ldlen);
        il.Emit(OpCodes.Brfalse, none);
        method.Constant(code);
        method.Argument(1);
        method.Argument(2);
        method.Call(KernelHelpers.Named(nameof(KernelHelpers.RunOther)));
        il.MarkLabel(none);
    }

    private List<int> OperandsOf(Predicate<Instruction> isUse)
    {
        HashSet<int> operands = [];
        foreach (Instruction code in trees.Code)
        {
            if (isUse(code))
            {
                operands.Add(code.A);
            }
        }

        return [.. operands];
    }

    private void WholeVectors(LocalBuilder[] firsts, LocalBuilder index, LocalBuilder end)
    {
        Label done = il.DefineLabel();
        method.Load(end);
        method.Integer(VectorIl.Width - 1);
        method.Emit(OpCodes.Sub);
        LocalBuilder limit = method.Keep(typeof(nint));
        method.Load(index);
        method.Load(limit);
        il.Emit(OpCodes.Bge, done);
        var vector = new VectorIl(method, kernel, trees);
        foreach (int operand in OperandsOf(code => code.HasOperand))
        {
            method.Load(firsts[operand]);
            vector.TakeOperand(operand);
        }

        Count(index, limit, VectorIl.Width, () => vector.Write(index));
        il.MarkLabel(done);
    }

    private Action<int> LookUpPicked(Action<int> pushSlot)
    {
        LocalBuilder LookUp(int operand, string name)
        {
            var lookUp = typeof(Frame).GetMethod(name)!;
            method.Argument(1);
            pushSlot(operand);
            method.Call(lookUp);
            return method.Keep(lookUp.ReturnType);
        }

        var found = new LocalBuilder[width][];
        foreach (int operand in OperandsOf(code => code.Operation == Operation.Pick))
        {
            found[operand] = [LookUp(operand, nameof(Frame.ColumnOf)), LookUp(operand, nameof(Frame.OrderOf))];
        }

        return operand => Array.ForEach(found[operand], method.Load);
    }

    private void ScalarRun(LocalBuilder entry, RowIl row, LocalBuilder values)
    {
        PushNumberOf(entry, 0);
        LocalBuilder count = method.Keep(typeof(int));
        method.Integer(0);
        LocalBuilder index = method.Keep(typeof(int));
        void PushSlot(int operand)
        {
            PushNumberOf(entry, operand + 1);
            if (kernel.Strides[operand] != 0)
            {
                method.Load(index);
                method.Emit(OpCodes.Add);
            }
        }

        var operands = new RowOperands(operand => PushElement(values, PushSlot, operand), PushSlot);
        Count(index, count, 1, () => row.Write(operands));
    }

    /// <summary>It has no constants.</summary>
    private DynamicMethod VectorRun()
    {
        method.Argument(2);
        LocalBuilder entry = method.Keep(typeof(int).MakeByRefType());
        var vector = new VectorIl(method, kernel, trees);
        foreach (int operand in OperandsOf(code => code.HasOperand))
        {
            method.Argument(1);
            PushNumberOf(entry, operand + 1);
            method.Call(typeof(Lanes).GetMethod(nameof(Lanes.At))!);
            vector.TakeOperand(operand);
        }

        PushNumberOf(entry, 0);
        LocalBuilder count = KeepNative(method.Keep(typeof(int)));
        method.Load(count);
        method.Integer(VectorIl.Width);
        method.Emit(OpCodes.Sub);
        LocalBuilder last = method.Keep(typeof(nint));
        method.Integer(0);
        LocalBuilder index = KeepNative(method.Keep(typeof(int)));
        Label next = il.DefineLabel();
        Label done = il.DefineLabel();
        il.MarkLabel(next);
        vector.Write(index);
        Increase(index, VectorIl.Width);
        method.Load(index);
        method.Load(last);
        il.Emit(OpCodes.Ble, next);

        // The last vector overlaps the one before it.
        method.Load(index);
        method.Load(count);
        il.Emit(OpCodes.Bge, done);
        method.Load(last);
        method.Store(index);
        il.Emit(OpCodes.Br, next);
        il.MarkLabel(done);
        method.Compile<RunCode>();
        return method.Method;
    }

    /// <param name="write">Is given a reference to the entry's first number.</param>
    private void ForEachEntry(string list, int length, Action<LocalBuilder> write)
    {
        LocalBuilder entries = OfArgument(2, list);
        method.Load(entries);
        method.Emit(OpCodes.Ldlen);
        method.Emit(OpCodes.Conv_I4);
        LocalBuilder end = method.Keep(typeof(int));
        method.Integer(0);
        LocalBuilder start = method.Keep(typeof(int));
        Count(start, end, length, () =>
        {
            method.Load(entries);
            method.Load(start);
            method.Integer(length);
            write(KeepResult(nameof(KernelHelpers.Entries)));
        });
    }

    /// <summary>A loop that goes on while the index is below the end.</summary>
    private void Count(LocalBuilder index, LocalBuilder end, int step, Action writeBody)
    {
        Label next = il.DefineLabel();
        Label done = il.DefineLabel();
        method.Load(index);
        method.Load(end);
        il.Emit(OpCodes.Bge, done);
        il.MarkLabel(next);
        writeBody();
        Increase(index, step);
        method.Load(index);
        method.Load(end);
        il.Emit(OpCodes.Blt, next);
        il.MarkLabel(done);
    }

    private void Increase(LocalBuilder index, int step)
    {
        method.Load(index);
        method.Integer(step);
        method.Emit(OpCodes.Add);
        method.Store(index);
    }

    private void PushNumberOf(LocalBuilder entry, int position)
    {
        method.Load(entry);
        method.Advance(position, sizeof(int));
        method.Emit(OpCodes.Ldind_I4);
    }

    private void PushElement(LocalBuilder values, Action<int> pushSlot, int operand)
    {
        method.Load(values);
        pushSlot(operand);
        il.Emit(OpCodes.Ldelema, typeof(double));
    }

    private void PushCell(LocalBuilder first, int operand, LocalBuilder index)
    {
        method.Load(first);
        if (kernel.Strides[operand] != 0)
        {
            method.Load(index);
            method.Integer(sizeof(double));
            method.Emit(OpCodes.Mul);
            method.Emit(OpCodes.Add);
        }
    }

    private LocalBuilder KeepNative(LocalBuilder integer)
    {
        method.Load(integer);
        method.Emit(OpCodes.Conv_I);
        return method.Keep(typeof(nint));
    }

    private LocalBuilder OfArgument(int position, string helper)
    {
        method.Argument(position);
        return KeepResult(helper);
    }

    private LocalBuilder KeepResult(string helper)
    {
        var callee = KernelHelpers.Named(helper);
        method.Call(callee);
        return method.Keep(callee.ReturnType);
    }
}
