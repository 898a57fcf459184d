using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>
/// Reads a kernel back into statements. Each has one operation, so that an infinite slope meets a factor of zero only
/// in <see cref="Gradient.Combine"/>. A choice becomes a guarded statement for each branch, so that nothing of the
/// branch not taken reaches a derivative. A call has a new variable for each argument and each output.
/// </summary>
internal sealed class KernelReader
{
    private readonly StatementList list;
    private readonly ExprPool pool;
    private readonly Kernel kernel;
    private readonly int[] row;
    private readonly PlanFunction[] functions;
    private readonly Expr[] registers;
    private readonly Dictionary<int, int> storesToCome;
    private readonly Stack<(Expr OuterGuard, Expr Condition)> branches = new();
    private Expr guard;

    private KernelReader(StatementList list, Kernel kernel, int[] row, PlanFunction[] functions)
    {
        this.list = list;
        this.kernel = kernel;
        this.row = row;
        this.functions = functions;
        pool = list.Pool;
        guard = pool.One;
        registers = new Expr[kernel.RegisterCount];
        storesToCome = kernel
            .Instructions.Where(code => code.Operation == Operation.Store)
            .CountBy(code => code.A)
            .ToDictionary();
    }

    /// <summary>Adds a kernel's statements to a list.</summary>
    /// <param name="row">Given, its slots take the place of the kernel's operands.</param>
    public static void Read(StatementList list, Kernel kernel, int[] row, PlanFunction[] functions) =>
        Array.ForEach(kernel.Instructions, new KernelReader(list, kernel, row, functions).Read);

    private void Read(Instruction code)
    {
        switch (code.Operation)
        {
            case Operation.Load:
                Expr operand = pool.Variable(OperandOf(code).Variable);
                registers[code.Target] =
                    storesToCome.GetValueOrDefault(code.A) > 0 ? list.Name(guard, operand) : operand;
                break;
            case Operation.Store:
                Store(code);
                break;
            case Operation.Constant:
                registers[code.Target] = pool.Constant(kernel.Constants[code.A]);
                break;
            case Operation.Unary:
                registers[code.Target] = list.Name(guard, pool.Apply(code.Op, registers[code.A]));
                break;
            case Operation.Binary:
                registers[code.Target] = list.Name(guard, pool.Apply(code.Op, registers[code.A], registers[code.B]));
                break;
            case Operation.Select:
                EnterThen(code.Target, registers[code.A]);
                EnterElse(code.Target, registers[code.B]);
                LeaveChoice(code.Target, registers[code.C]);
                break;
            case Operation.If:
                EnterThen(code.Target, registers[code.A]);
                break;
            case Operation.Else:
                EnterElse(code.Target, registers[code.A]);
                break;
            case Operation.EndIf:
                LeaveChoice(code.Target, registers[code.A]);
                break;
            case Operation.Call:
                Call(code);
                break;
            default:
                registers[code.Target] = list.Name(guard, pool.Output(pool.Call(OutsideReadOf(code), []), 0));
                break;
        }
    }

    private OperandVariable OperandOf(Instruction code) => list.OperandOf(row.Length == 0 ? code.A : row[code.A]);

    private Expr CopyOf(int register) => list.Name(guard, registers[register]);

    private void Store(Instruction code)
    {
        OperandVariable target = OperandOf(code);
        target.IsResult = true;
        list.Statements.Add(new Statement(guard, target.Variable, registers[code.B]));
        storesToCome[code.A]--;

        // What follows then reads the model's variable, as its equation did.
        if (storesToCome[code.A] == 0 && branches.Count == 0)
        {
            registers[code.B] = pool.Variable(target.Variable);
        }
    }

    private void EnterThen(int result, Expr condition)
    {
        registers[result] = list.NewVariable();
        branches.Push((guard, condition));
        guard = list.Name(pool.One, guard & condition);
    }

    private void EnterElse(int result, Expr valueOfThen)
    {
        list.Statements.Add(new Statement(guard, registers[result].Index, valueOfThen));
        var (outerGuard, condition) = branches.Peek();
        guard = list.Name(pool.One, outerGuard & !condition);
    }

    private void LeaveChoice(int result, Expr valueOfElse)
    {
        list.Statements.Add(new Statement(guard, registers[result].Index, valueOfElse));
        guard = branches.Pop().OuterGuard;
    }

    private void Call(Instruction code)
    {
        Expr call = pool.Call(functions[code.A], Array.ConvertAll(kernel.RegistersReadBy(code), CopyOf));
        for (int output = 0; output < call.Function.OutputCount; output++)
        {
            registers[code.Target + output] = list.Name(guard, pool.Output(call, output));
        }
    }

    private OutsideRead OutsideReadOf(Instruction code)
    {
        OperandVariable? column = code.HasOperand ? OperandOf(code) : null;
        int a = column?.Variable ?? CopyOf(code.A).Index;
        int b = code.Operation is Operation.Total or Operation.Column ? 0 : CopyOf(code.B).Index;
        int c = code.Operation == Operation.TotalBy ? CopyOf(code.C).Index : code.C;
        return new OutsideRead(code with { A = a, B = b, C = c }, column);
    }
}
