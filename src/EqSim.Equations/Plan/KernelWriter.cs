using EqSim.Symbolic;

namespace EqSim.Equations;

/// <summary>
/// Lowers expressions to the register code of one kernel, computing each subexpression once. A subclass says what
/// leaves and calls become.
/// </summary>
public abstract class KernelWriter
{
    private const int Forgotten = -1;

    private readonly List<Instruction> code = [];
    private readonly List<double> constants = [];
    private readonly List<int> callArguments = [];
    private readonly ExprMap<int> registers = new();
    private readonly List<Expr> computed = [];
    private int registerCount;

    protected int InstructionCount => code.Count;

    public Kernel Build(int[] strides) => new([.. code], [.. constants], [.. callArguments], registerCount, strides);

    /// <summary>Begins another kernel in the same buffers.</summary>
    public virtual void Clear()
    {
        code.Clear();
        constants.Clear();
        callArguments.Clear();
        registers.Clear();
        computed.Clear();
        registerCount = 0;
    }

    protected abstract int LowerLeaf(Expr leaf);

    /// <summary>Gives the register of the first output.</summary>
    protected abstract int LowerCall(Expr node);

    /// <summary>Whether an if-expression computes both its branches and selects one, where it could jump.</summary>
    protected abstract bool ComputesBothBranches(Expr choice);

    protected bool IsComputed(Expr node) => registers.TryGet(node, out int register) && register != Forgotten;

    /// <summary>Gives the register that holds the value.</summary>
    protected int Lower(Expr node) =>
        registers.TryGet(node, out int register) && register != Forgotten
            ? register
            : Remember(
                node,
                node.Op switch
                {
                    Op.Constant or Op.Text or Op.Variable or Op.Time => LowerLeaf(node),
                    Op.If when ComputesBothBranches(node) => Emit(
                        Operation.Select,
                        default,
                        Lower(node[0]),
                        Lower(node[1]),
                        Lower(node[2])
                    ),
                    Op.If => LowerJumps(node),
                    Op.Output => Lower(node[0]) + node.Index,
                    Op.Homotopy => Lower(node[0]),
                    Op.Call => LowerCall(node),
                    Op.History => Emit(Operation.History, default, Lower(node[0]), Lower(node[1])),
                    var op when op.IsUnary() => Emit(Operation.Unary, op, Lower(node[0])),
                    var op when op.IsBinary() => Emit(Operation.Binary, op, Lower(node[0]), Lower(node[1])),
                    _ => throw new InvalidOperationException($"{node.Op} must be lowered before a kernel is built."),
                }
            );

    /// <summary>Adds an instruction, and gives the new register that it writes.</summary>
    protected int Emit(Operation operation, Op op, int a, int b = 0, int c = 0)
    {
        code.Add(new Instruction(operation, op, registerCount, a, b, c));
        return registerCount++;
    }

    protected int EmitConstant(double value)
    {
        constants.Add(value);
        return Emit(Operation.Constant, default, constants.Count - 1);
    }

    protected int EmitCall(int number, int[] arguments, int outputCount)
    {
        int first = Emit(Operation.Call, default, number, callArguments.Count, arguments.Length);
        callArguments.AddRange(arguments);
        registerCount += Math.Max(0, outputCount - 1);
        return first;
    }

    /// <param name="target">The leaf that the operand stands for. It is read from the register from now on.</param>
    protected void EmitStore(Expr target, int operand, int register, int source)
    {
        code.Add(new Instruction(Operation.Store, default, 0, operand, register, source));
        Remember(target, register);
    }

    /// <summary>Gives the register that takes the value of the branch that has run.</summary>
    protected int Branch(int condition, Func<int> ifTrue, Func<int> ifFalse)
    {
        int ifAt = code.Count;
        int target = Emit(Operation.If, default, condition);
        int elseAt = Arm(Operation.Else, target, ifTrue);
        int endAt = Arm(Operation.EndIf, target, ifFalse);
        code[ifAt] = code[ifAt] with { B = elseAt };
        code[elseAt] = code[elseAt] with { B = endAt };
        return target;
    }

    private int LowerJumps(Expr choice) => Branch(Lower(choice[0]), () => Lower(choice[1]), () => Lower(choice[2]));

    private int Remember(Expr node, int register)
    {
        computed.Add(node);
        registers[node] = register;
        return register;
    }

    private int Arm(Operation closer, int target, Func<int> lower)
    {
        int known = computed.Count;
        int value = lower();
        code.Add(new Instruction(closer, default, target, value));
        for (int i = known; i < computed.Count; i++)
        {
            registers[computed[i]] = Forgotten;
        }

        computed.RemoveRange(known, computed.Count - known);
        return code.Count - 1;
    }
}
