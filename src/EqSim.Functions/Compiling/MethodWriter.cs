using System.Reflection;
using System.Reflection.Emit;
using EqSim.Execution.Values;
using EqSim.Symbolic;

namespace EqSim.Functions.Compiling;

/// <summary>
/// A dynamic method while its IL is written. Its first argument holds the objects that it refers to, and its delegates
/// are bound to that.
/// </summary>
internal sealed class MethodWriter
{
    private static readonly FieldInfo Items = typeof(MethodConstants).GetField(nameof(MethodConstants.Items))!;

    private readonly List<object> constants = [];
    private readonly Dictionary<object, int> constantNumbers = new(ReferenceEqualityComparer.Instance);
    private readonly List<LocalBuilder> idle = [];
    private readonly MethodInfo?[] operations = new MethodInfo?[(int)Op.Or + 1];

    public MethodWriter(string name, Type result, params ReadOnlySpan<Type> parameters)
    {
        // Only in this form does making a delegate run the JIT, which would otherwise wait for the first call.
        Method = new DynamicMethod(
            name,
            result,
            [typeof(MethodConstants), .. parameters],
            restrictedSkipVisibility: true
        )
        {
            InitLocals = false,
        };
        Il = Method.GetILGenerator();
    }

    public DynamicMethod Method { get; }

    public ILGenerator Il { get; }

    /// <summary>Filled by <see cref="End"/>.</summary>
    public MethodConstants Constants { get; } = new();

    /// <summary>The routines whose own methods it calls.</summary>
    public HashSet<RoutineCode> Callees { get; } = [];

    public int LocalCount { get; private set; }

    public static Type TypeOf(int rank) => rank == 0 ? typeof(double) : typeof(Tensor);

    public LocalBuilder Local(Type type)
    {
        LocalCount++;
        return Il.DeclareLocal(type);
    }

    /// <summary>A local whose address may be taken. Each takes room on the stack, so it is to be given back.</summary>
    public LocalBuilder Borrow(Type type)
    {
        LocalBuilder local = idle.Find(other => other.LocalType == type) ?? Local(type);
        idle.Remove(local);
        return local;
    }

    public void GiveBack(LocalBuilder local) => idle.Add(local);

    public void Emit(OpCode code) => Il.Emit(code);

    public void Number(double value) => Il.Emit(OpCodes.Ldc_R8, value);

    public void Integer(int value) => Il.Emit(OpCodes.Ldc_I4, value);

    public void Text(string value) => Il.Emit(OpCodes.Ldstr, value);

    public void Argument(int position) => Il.Emit(OpCodes.Ldarg, (short)position);

    public void Load(LocalBuilder local) => Il.Emit(OpCodes.Ldloc, local);

    public void Store(LocalBuilder local) => Il.Emit(OpCodes.Stloc, local);

    /// <summary>Moves the value on the stack to a new local.</summary>
    public LocalBuilder Keep(Type type)
    {
        LocalBuilder local = Local(type);
        Store(local);
        return local;
    }

    public void Call(MethodInfo method) => Il.Emit(OpCodes.Call, method);

    public void Constant(object value)
    {
        if (constantNumbers.TryAdd(value, constants.Count))
        {
            constants.Add(value);
        }

        Argument(0);
        Il.Emit(OpCodes.Ldfld, Items);
        Integer(constantNumbers[value]);
        Emit(OpCodes.Ldelem_Ref);
    }

    /// <summary>Moves the reference on the stack on by so many elements, unchecked.</summary>
    public void Advance(int count, int elementBytes = sizeof(double))
    {
        if (count != 0)
        {
            Il.Emit(OpCodes.Ldc_I8, (long)count * elementBytes);
            Emit(OpCodes.Conv_I);
            Emit(OpCodes.Add);
        }
    }

    /// <summary>An operation of <see cref="Arithmetic"/> that is not logical, on the numbers on the stack.</summary>
    public void Apply(Op op)
    {
        switch (op)
        {
            case Op.Negate:
                Emit(OpCodes.Neg);
                break;
            case Op.Add:
                Emit(OpCodes.Add);
                break;
            case Op.Subtract:
                Emit(OpCodes.Sub);
                break;
            case Op.Multiply:
                Emit(OpCodes.Mul);
                break;
            case Op.Divide:
                Emit(OpCodes.Div);
                break;
            default:
                Call(operations[(int)op] ??= MethodOf(op));
                break;
        }
    }

    /// <summary>Compares the two numbers on the stack, and leaves an integer.</summary>
    public void Compare(Op relation)
    {
        Emit(
            relation switch
            {
                Op.Less => OpCodes.Clt,
                Op.LessOrEqual => OpCodes.Cgt_Un,
                _ => OpCodes.Ceq,
            }
        );
        if (relation is Op.LessOrEqual or Op.NotEqual)
        {
            Invert();
        }
    }

    /// <summary>Of the integer on the stack, as a truth.</summary>
    public void Invert()
    {
        Integer(0);
        Emit(OpCodes.Ceq);
    }

    public void End()
    {
        Emit(OpCodes.Ret);
        Constants.Items = [.. constants];
    }

    /// <summary>Ends the method, and has the JIT compile it and all that it calls.</summary>
    public T Compile<T>()
        where T : Delegate
    {
        End();
        RoutineCode.Compile(Callees);
        return Method.CreateDelegate<T>(Constants);
    }

    private static MethodInfo MethodOf(Op op)
    {
        Type[] parameters = op.IsUnary() ? [typeof(double)] : [typeof(double), typeof(double)];
        return op == Op.Sign
            ? typeof(Arithmetic).GetMethod(nameof(Arithmetic.Sign))!
            : typeof(Math).GetMethod(op == Op.Power ? nameof(Math.Pow) : op.ToString(), parameters)!;
    }
}

/// <summary>The objects that a dynamic method refers to. Its callers can hold this before it is written.</summary>
internal sealed class MethodConstants
{
    public object[] Items = [];
}
