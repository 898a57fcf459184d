using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>Statements as ordinary fused kernels, whose slots are their variables.</summary>
/// <param name="Pieces">To be run in turn.</param>
/// <param name="Functions">By the numbers that its calls have.</param>
internal sealed record StatementKernel(Kernel[] Pieces, Callable[] Functions, OperandVariable[] Operands, int SlotCount)
{
    // The JIT does not optimise a method that is much longer.
    private const int LongestPiece = 1500;

    public static StatementKernel Of(StatementList list)
    {
        var writer = new Writer(list.Pool);
        List<Statement> statements = list.Statements;
        List<Kernel> pieces = [];
        bool[] isAmidCall = FindCalls(statements);
        for (int start = 0; start < statements.Count; )
        {
            if (writer.Length >= LongestPiece && !isAmidCall[start])
            {
                pieces.Add(writer.Build(strides: []));
                writer.Clear();
            }

            Expr guard = statements[start].Guard;
            int end =
                guard.Is(1) ? start + 1
                : statements.FindIndex(start, statement => statement.Guard != guard) is >= 0 and int other ? other
                : statements.Count;
            writer.Write(guard, statements[start..end]);
            start = end;
        }

        return new StatementKernel(
            [.. pieces, writer.Build(strides: [])],
            [.. writer.Functions],
            [.. list.Operands],
            list.VariableCount
        );
    }

    // For each statement, whether a call before it has outputs that are still to be taken. A cut there would repeat it.
    private static bool[] FindCalls(List<Statement> statements)
    {
        bool[] isAmidCall = new bool[statements.Count];
        Dictionary<Expr, int> lastTaken = [];
        for (int index = 0; index < statements.Count; index++)
        {
            if (statements[index].Value is { Op: Op.Output } output)
            {
                int earlier = lastTaken.GetValueOrDefault(output[0], index);
                Array.Fill(isAmidCall, true, earlier + 1, index - earlier);
                lastTaken[output[0]] = index;
            }
        }

        return isAmidCall;
    }

    private sealed class Writer(ExprPool pool) : KernelWriter
    {
        public List<Callable> Functions { get; } = [];

        public int Length => InstructionCount;

        public void Write(Expr guard, List<Statement> statements)
        {
            if (guard.Is(1))
            {
                statements.ForEach(Store);
                return;
            }

            // Nothing reads this branch's value, so any register will do.
            int condition = Lower(guard);
            int StoreAll()
            {
                statements.ForEach(Store);
                return condition;
            }

            Branch(condition, StoreAll, () => condition);
        }

        protected override int LowerLeaf(Expr leaf) =>
            leaf.IsConstant ? EmitConstant(leaf.Value) : Emit(Operation.Load, default, leaf.Index);

        protected override int LowerCall(Expr node)
        {
            if (node.Function is OutsideRead { Instruction: var code })
            {
                int a = code.HasOperand ? code.A : Lower(pool.Variable(code.A));
                int b = code.Operation is Operation.Total or Operation.Column ? 0 : Lower(pool.Variable(code.B));
                int c = code.Operation == Operation.TotalBy ? Lower(pool.Variable(code.C)) : code.C;
                return Emit(code.Operation, code.Op, a, b, c);
            }

            if (!Functions.Contains(node.Function))
            {
                Functions.Add(node.Function);
            }

            return EmitCall(
                Functions.IndexOf(node.Function),
                Array.ConvertAll(node.Arguments, Lower),
                node.Function.OutputCount
            );
        }

        // Only the rules of differentiation make if-expressions here, and their branches are short.
        protected override bool ComputesBothBranches(Expr choice) => true;

        private void Store(Statement statement) =>
            EmitStore(pool.Variable(statement.Target), statement.Target, Lower(statement.Value), source: -1);
    }
}
