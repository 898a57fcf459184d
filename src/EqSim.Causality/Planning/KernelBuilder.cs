using EqSim.Equations;
using EqSim.Execution;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Lowers statements to the register code of one kernel, computing each subexpression once.</summary>
/// <param name="isOperand">Whether a constant is read through the table instead of being part of the code.</param>
internal sealed class KernelBuilder(SymbolTable symbols, KernelLibrary library, SourceTable sources, Cost cost, Func<Expr, bool> isOperand)
{
    // Below this it is faster to compute both branches than to jump.
    private const int DearestSelect = 8;

    private readonly List<Instruction> code = [];
    private readonly List<double> constants = [];
    private readonly List<int> callArguments = [];
    private readonly Dictionary<Expr, int> registers = [];
    private readonly List<Expr> computed = [];
    private readonly Dictionary<Expr, int> operandNumbers = [];
    private KeptArgument[] kept = [];
    private int skipped;
    private int registerCount;
    private Origin origin;

    /// <summary>The leaves that the kernel reads or writes, by operand number.</summary>
    public List<Expr> Operands { get; } = [];

    /// <summary>Of what an executor runs.</summary>
    public int Length => code.Count - skipped;

    public Kernel Build(int[] strides) => new([.. code], [.. constants], [.. callArguments], registerCount, strides);

    public void Add(Block statement)
    {
        if (statement is Assignment assignment)
        {
            (origin, kept) = (assignment.Origin, []);
            Store(assignment.Target, Lower(assignment.Value));
            return;
        }

        var call = (GuardedCall)statement;
        (origin, kept) = (call.Origin, call.Kept);
        if (call.Guard.Is(1))
        {
            StoreResults(call);
            return;
        }

        // Nothing reads this branch's value, so any register will do.
        int guard = Lower(call.Guard);
        Branch(guard, () => StoreResults(call), () => guard);
    }

    private int StoreResults(GuardedCall call)
    {
        for (int i = 0; i < call.Targets.Length; i++)
        {
            Store(call.Targets[i], Lower(call.Results[i]));
        }

        return Lower(call.Results[0]);
    }

    private void Store(Symbol target, int register)
    {
        code.Add(new Instruction(Operation.Store, default, 0, Operand(target.Node), register, sources.OfText(origin)));
        Remember(target.Node, register);
    }

    private int Operand(Expr leaf)
    {
        if (operandNumbers.TryAdd(leaf, Operands.Count))
        {
            Operands.Add(leaf);
        }

        return operandNumbers[leaf];
    }

    private int Remember(Expr node, int register)
    {
        computed.Add(node);
        return registers[node] = register;
    }

    private int Emit(Operation operation, Op op, int a, int b = 0, int c = 0)
    {
        code.Add(new Instruction(operation, op, registerCount, a, b, c));
        return registerCount++;
    }

    private int Lower(Expr node) => registers.TryGetValue(node, out int register) ? register : Remember(node, node.Op switch
    {
        Op.Constant or Op.Text or Op.Variable or Op.Time => Leaf(node),
        Op.If when Remaining(node[1]) + Remaining(node[2]) <= DearestSelect => Emit(Operation.Select, default, Lower(node[0]), Lower(node[1]), Lower(node[2])),
        Op.If => Branch(Lower(node[0]), () => Lower(node[1]), () => Lower(node[2])),
        Op.Output => Lower(node[0]) + node.Index,
        Op.Homotopy => Lower(node[0]),
        Op.Call => node.Function is TableFunction function ? ReadTable(node, function) : Call(node),
        Op.History => Emit(Operation.History, default, Lower(node[0]), Lower(node[1])),
        var op when op.IsUnary() => Emit(Operation.Unary, op, Lower(node[0])),
        var op when op.IsBinary() => Emit(Operation.Binary, op, Lower(node[0]), Lower(node[1])),
        _ => throw new InvalidOperationException($"{node.Op} must be lowered before a kernel is built."),
    });

    private int Remaining(Expr node) => registers.ContainsKey(node) ? 0 : cost.Of(node);

    private int Leaf(Expr leaf) => leaf.Op is Op.Constant or Op.Text && !isOperand(leaf) ? Constant(leaf.Value) : Emit(Operation.Load, default, Operand(leaf));

    private int Constant(double value)
    {
        constants.Add(value);
        return Emit(Operation.Constant, default, constants.Count - 1);
    }

    // The size is no input, but as an operand it tells the run when to compute this again.
    private int ReadTable(Expr call, TableFunction function)
    {
        Operand(call[0]);
        return function.Access == TableAccess.Total ? Emit(Operation.Total, function.Op, Operand(call[1]))
            : IsColumn(call[1]) ? Emit(Operation.Pick, default, Operand(call[1]), Lower(call[2]), sources.OfText(origin))
            : Lower(TableFunction.Pick(call[0], call[1], call[2], IsColumn));

        bool IsColumn(Expr leaf) => symbols.AsSymbol(leaf)?.Table == symbols.Domains.Measured(call[0]);
    }

    private int Call(Expr call)
    {
        int[] arguments = new int[call.Arguments.Length];
        for (int i = 0; i < arguments.Length; i++)
        {
            arguments[i] = IsKept(i) ? 0 : Lower(call[i]);
        }

        // Last, so that nothing can fail between handing an array over and the call. Nothing else may use registers that are skipped.
        foreach (var (position, count, head) in kept)
        {
            Emit(Operation.Load, default, Operand(head), count, position);
            skipped += count;
            for (int i = position; i < position + count; i++)
            {
                arguments[i] = Leaf(call[i]);
            }
        }

        int first = Emit(Operation.Call, default, library.NumberOf((ScalarFunction)call.Function), callArguments.Count, arguments.Length);
        callArguments.AddRange(arguments);
        registerCount += Math.Max(0, call.Function.OutputCount - 1);
        return first;
    }

    private bool IsKept(int position)
    {
        foreach (KeptArgument array in kept)
        {
            if (position >= array.Position && position < array.Position + array.Count)
            {
                return true;
            }
        }

        return false;
    }

    private int Branch(int condition, Func<int> then, Func<int> otherwise)
    {
        int ifAt = code.Count, target = Emit(Operation.If, default, condition);
        int elseAt = Arm(Operation.Else, target, then);
        int endAt = Arm(Operation.EndIf, target, otherwise);
        code[ifAt] = code[ifAt] with { B = elseAt };
        code[elseAt] = code[elseAt] with { B = endAt };
        return target;
    }

    private int Arm(Operation closer, int target, Func<int> lower)
    {
        int known = computed.Count, value = lower();
        code.Add(new Instruction(closer, default, target, value));
        foreach (Expr local in computed.Skip(known))
        {
            registers.Remove(local);
        }

        computed.RemoveRange(known, computed.Count - known);
        return code.Count - 1;
    }
}
