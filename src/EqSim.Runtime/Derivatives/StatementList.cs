using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>If the guard is true, the variable of the number <paramref name="Target"/> takes the value.</summary>
/// <param name="Guard">A variable or a constant.</param>
internal readonly record struct Statement(Expr Guard, int Target, Expr Value)
{
    /// <summary>What it calls, if the value is the output of a call.</summary>
    public Callable? Function => Value.Op == Op.Output ? Value[0].Function : null;
}

/// <summary>The variable that stands for one of a kernel's operands.</summary>
internal sealed record OperandVariable(int Operand, int Variable)
{
    /// <summary>Whether the kernel writes it.</summary>
    public bool IsResult { get; set; }

    /// <param name="row">Empty if operands are slots.</param>
    public int SlotIn(int[] row) => row.Length == 0 ? Operand : row[Operand];
}

/// <summary>
/// Kernels as statements over variables of their own: the form in which they are differentiated.
/// <see cref="KernelReader"/> makes it, and <see cref="StatementKernel"/> is a kernel again. A variable keeps its value
/// from the time that anything but a copy has read it.
/// </summary>
internal sealed class StatementList(ExprPool pool)
{
    private readonly Dictionary<int, OperandVariable> operands = [];

    public ExprPool Pool => pool;

    public List<Statement> Statements { get; } = [];

    public Dictionary<int, OperandVariable>.ValueCollection Operands => operands.Values;

    public int VariableCount { get; private set; }

    public OperandVariable OperandOf(int operand)
    {
        if (!operands.TryGetValue(operand, out OperandVariable? known))
        {
            known = new OperandVariable(operand, NewVariable().Index);
            operands[operand] = known;
        }

        return known;
    }

    public Expr NewVariable() => pool.Variable(VariableCount++);

    /// <summary>Adds a statement that gives a value to a new variable, and gives that variable.</summary>
    public Expr Name(Expr guard, Expr value)
    {
        Expr variable = NewVariable();
        Statements.Add(new Statement(guard, variable.Index, value));
        return variable;
    }

    /// <summary>The same variables without statements, for a pass to fill.</summary>
    public StatementList WithoutStatements()
    {
        var list = new StatementList(pool) { VariableCount = VariableCount };
        foreach (OperandVariable operand in Operands)
        {
            list.operands[operand.Operand] = operand;
        }

        return list;
    }
}
