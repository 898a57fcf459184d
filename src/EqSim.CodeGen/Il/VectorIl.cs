using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.Intrinsics;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Functions.Compiling;
using EqSim.Symbolic;

namespace EqSim.CodeGen;

/// <summary>Writes a vector of rows of a kernel as IL, at the width that suits the machine.</summary>
internal sealed class VectorIl(MethodWriter method, Kernel kernel, KernelTrees trees)
{
    private readonly LocalBuilder?[] locals = new LocalBuilder?[kernel.RegisterCount];
    private readonly LocalBuilder?[] operands = new LocalBuilder?[kernel.Strides.Length];
    private LocalBuilder row = null!;

    public static int Width => NarrowLanes.SuitMachine ? NarrowLanes.Count : OperandMap.ShortestRun;

    [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicMethods)]
    private static Type Operations => NarrowLanes.SuitMachine ? typeof(NarrowLanes) : typeof(Lanes);

    [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicMethods)]
    private static Type VectorType => NarrowLanes.SuitMachine ? typeof(Vector<double>) : typeof(Vector512<double>);

    /// <summary>Takes the reference on the stack as that to an operand's first row.</summary>
    public void TakeOperand(int operand)
    {
        if (kernel.Strides[operand] == 0)
        {
            method.Emit(OpCodes.Ldind_R8);
            method.Call(Named(nameof(Lanes.All)));
            operands[operand] = method.Keep(VectorType);
        }
        else
        {
            operands[operand] = method.Keep(typeof(double).MakeByRefType());
        }
    }

    /// <param name="firstRow">A native integer.</param>
    public void Write(LocalBuilder firstRow)
    {
        row = firstRow;
        foreach (Instruction code in trees.Code)
        {
            if (code.Operation == Operation.Store)
            {
                PushAddress(code.A);
                Push(code.B);
                method.Il.Emit(OpCodes.Unaligned, (byte)1);
                method.Il.Emit(OpCodes.Stobj, VectorType);
            }
            else if (trees.Reads[code.Target] > 0 && !trees.IsFolded[code.Target])
            {
                Evaluate(code);
                locals[code.Target] = method.Keep(VectorType);
            }
        }
    }

    private static MethodInfo Named(string name) => Operations.GetMethod(name)!;

    private static MethodInfo MethodOf(Op op) =>
        op switch
        {
            Op.Negate => VectorType.GetMethod("op_UnaryNegation")!,
            Op.Add => Infix("op_Addition"),
            Op.Subtract => Infix("op_Subtraction"),
            Op.Multiply => Infix("op_Multiply"),
            Op.Divide => Infix("op_Division"),
            _ => Named(op.ToString()),
        };

    private static MethodInfo Infix(string name) => VectorType.GetMethod(name, [VectorType, VectorType])!;

    private void PushAddress(int operand)
    {
        method.Load(operands[operand]!);
        method.Load(row);
        method.Integer(sizeof(double));
        method.Emit(OpCodes.Mul);
        method.Emit(OpCodes.Add);
    }

    private void Push(int register)
    {
        if (trees.IsFolded[register])
        {
            Evaluate(trees.DefinitionOf(register));
        }
        else
        {
            method.Load(locals[register]!);
        }
    }

    private void Evaluate(Instruction code)
    {
        Array.ForEach(kernel.RegistersReadBy(code), Push);
        switch (code.Operation)
        {
            case Operation.Load when kernel.Strides[code.A] == 0:
                method.Load(operands[code.A]!);
                break;
            case Operation.Load:
                PushAddress(code.A);
                method.Il.Emit(OpCodes.Unaligned, (byte)1);
                method.Il.Emit(OpCodes.Ldobj, VectorType);
                break;
            case Operation.Constant:
                method.Number(kernel.Constants[code.A]);
                method.Call(Named(nameof(Lanes.All)));
                break;
            case Operation.Select:
                method.Call(Named(nameof(Lanes.Select)));
                break;
            default:
                method.Call(MethodOf(code.Op));
                break;
        }
    }
}
