using EqSim.Symbolic;

namespace EqSim.Equations;

/// <summary>What an instruction does. A, B and C are registers unless stated.</summary>
public enum Operation : byte
{
    /// <summary>
    /// Target = operand A. If B is not zero, that is the head of one of the kept arrays, which the next
    /// call takes from position C. The next B instructions then load its elements. They show what the call depends on,
    /// and an executor skips them.
    /// </summary>
    Load,

    /// <summary>Operand A = B. C numbers the source equation, or is -1.</summary>
    Store,

    /// <summary>Target = the kernel's constant number A.</summary>
    Constant,

    /// <summary>Target = Op(A).</summary>
    Unary,

    /// <summary>Target = Op(A, B).</summary>
    Binary,

    /// <summary>Target = A ? B : C.</summary>
    Select,

    /// <summary>
    /// If A is false, go on after instruction number B, its Else. Both branches end by moving a value to Target.
    /// </summary>
    If,

    /// <summary>Target = A, then go on after instruction number B, its EndIf.</summary>
    Else,

    /// <summary>Target = A.</summary>
    EndIf,

    /// <summary>
    /// Calls function number A on C of the kernel's call arguments, from position B. The outputs start at Target.
    /// </summary>
    Call,

    /// <summary>Target = what the <see cref="HistoryKey"/> A reads B seconds ago.</summary>
    History,

    /// <summary>Target = Op over the column that operand A stands for.</summary>
    Total,

    /// <summary>
    /// Target = the column that operand A stands for, at position B. C numbers the source equation, or is -1.
    /// </summary>
    Pick,

    /// <summary>Target = the number that the column which operand A stands for has in its roster.</summary>
    Column,

    /// <summary>
    /// Target = Op over the column that operand A stands for, in the rows whose column of number C holds position B.
    /// </summary>
    TotalBy,
}

public readonly record struct Instruction(Operation Operation, Op Op, int Target, int A, int B = 0, int C = 0)
{
    public bool HasOperand => Operation is Operation.Load or Operation.Store || ReadsAcrossRows;

    /// <summary>Whether its operand stands for a whole column, and not for the cell of the row at hand.</summary>
    public bool ReadsAcrossRows =>
        Operation is Operation.Total or Operation.Pick or Operation.Column or Operation.TotalBy;

    public bool IsKeptArray => Operation == Operation.Load && B > 0;
}

/// <summary>
/// Register code for one equation shape, run once for each row of the map that gives its operands' slots. A fused
/// kernel has no operand map: its operands are slots. Each register is written by one instruction, or by one If.
/// </summary>
/// <param name="Strides">
/// For each operand, how its slot advances within a run: 1, or 0 if it is the same in every row. Empty if fused.
/// </param>
public sealed record Kernel(
    Instruction[] Instructions,
    double[] Constants,
    int[] CallArguments,
    int RegisterCount,
    int[] Strides
)
{
    public bool IsFused => Strides.Length == 0;

    /// <summary>How many of its instructions an executor does not skip.</summary>
    public int ExecutedCount { get; } = CountExecuted(Instructions);

    /// <summary>
    /// Whether it runs over the rows of a roster. Its operand map then has one row, in which a slot at stride 1
    /// stands for a column.
    /// </summary>
    public bool IsOverRows { get; init; }

    /// <summary>
    /// Whether its runs are compiled to vector loops. Those must give the same bits as scalar code, which vector forms
    /// of sin and exp do not.
    /// </summary>
    public bool IsVectorisable =>
        Instructions.All(code =>
            code.Operation switch
            {
                Operation.Load or Operation.Constant or Operation.Select => true,
                Operation.Store => Strides[code.A] == 1,
                Operation.Unary or Operation.Binary => code.Op.IsLogical()
                    || code.Op
                        is Op.Negate
                            or Op.Abs
                            or Op.Sqrt
                            or Op.Add
                            or Op.Subtract
                            or Op.Multiply
                            or Op.Divide
                            or Op.Min
                            or Op.Max,
                _ => false,
            }
        );

    /// <summary>Its instructions, less those that load the elements of kept arrays.</summary>
    public IEnumerable<Instruction> Executed()
    {
        int next = 0;
        while (next < Instructions.Length)
        {
            Instruction instruction = Instructions[next];
            yield return instruction;
            next += instruction.IsKeptArray ? 1 + instruction.B : 1;
        }
    }

    /// <summary>
    /// The slots of its operands in each row that it runs on. A fused kernel has one row, which is empty.
    /// </summary>
    public IEnumerable<int[]> RowsOf(OperandMap operandMap) =>
        IsFused
            ?
            [
                [],
            ]
            : operandMap.AllRows(Strides);

    public int[] RegistersReadBy(Instruction code) =>
        code.Operation switch
        {
            Operation.Load or Operation.Constant or Operation.Total or Operation.Column => [],
            Operation.TotalBy => [code.B, code.C],
            Operation.Store or Operation.Pick => [code.B],
            Operation.Binary or Operation.History => [code.A, code.B],
            Operation.Select => [code.A, code.B, code.C],
            Operation.Call => CallArguments.AsSpan(code.B, code.C).ToArray(),
            _ => [code.A],
        };

    private static int CountExecuted(Instruction[] instructions)
    {
        int count = instructions.Length;
        foreach (Instruction code in instructions)
        {
            count -= code.IsKeptArray ? code.B : 0;
        }

        return count;
    }
}

/// <summary>The slots that a kernel works on. The runs come first, then the rows, in order.</summary>
/// <param name="Runs">
/// For each run of independent rows at the kernel's strides: its length, then the slots of its first row.
/// </param>
/// <param name="Rows">For each other row: its slots.</param>
/// <param name="Sources">The source equation of each row in turn, unless the kernel's stores name theirs.</param>
public sealed record OperandMap(int[] Runs, int[] Rows, int[] Sources)
{
    /// <summary>The widest vector holds this many values.</summary>
    public const int ShortestRun = 8;

    public static OperandMap None { get; } = new([], [], []);

    /// <summary>With those in the runs, for a kernel with so many operands.</summary>
    public int RowCount(int width)
    {
        int count = Rows.Length / width;
        for (int run = 0; run < Runs.Length; run += width + 1)
        {
            count += Runs[run];
        }

        return count;
    }

    /// <summary>The same with its runs spelt out into rows.</summary>
    public OperandMap AsRows(ReadOnlySpan<int> strides) => Runs.Length == 0 ? this : SpeltOut(strides);

    /// <summary>Every row in the order of execution, with the runs spelt out.</summary>
    public IEnumerable<int[]> AllRows(int[] strides)
    {
        for (int run = 0; run < Runs.Length; run += strides.Length + 1)
        {
            for (int step = 0; step < Runs[run]; step++)
            {
                yield return [.. strides.Select((stride, operand) => Runs[run + 1 + operand] + (step * stride))];
            }
        }

        for (int row = 0; row < Rows.Length; row += strides.Length)
        {
            yield return Rows.AsSpan(row, strides.Length).ToArray();
        }
    }

    private OperandMap SpeltOut(ReadOnlySpan<int> strides)
    {
        int[] rows = new int[RowCount(strides.Length) * strides.Length];
        int next = 0;
        foreach (int[] row in AllRows(strides.ToArray()))
        {
            row.CopyTo(rows, next);
            next += row.Length;
        }

        return new OperandMap([], rows, Sources);
    }
}
